"""The published JSON Schema, as an editor's validator applies it."""

import json

import pytest
import yaml
from jsonschema import Draft202012Validator

from tariffs.bundle import files
from tariffs.files import examples
from tariffs.files.schema import json_schema
from tariffs.provisions import KINDS
from tariffs.provisions.base import Count, Rule
from tests.tariffs.files.samples import CALLS, FIBER, LATER, TRIAL, edited


def errors(text):
    """An editor reads numbers as numbers, and dates and keys as text."""
    data = json.loads(json.dumps(yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)), default=str))
    validator = Draft202012Validator(json_schema(), format_checker=Draft202012Validator.FORMAT_CHECKER)
    return [error.message for error in validator.iter_errors(data)]


def test_it_is_a_schema_and_accepts_every_bundled_file():
    Draft202012Validator.check_schema(json_schema())
    for path in [*files.FOLDER.glob("*.yaml"), *examples.FOLDER.glob("*.yaml")]:
        assert errors(path.read_text()) == [], path
    assert errors(CALLS) == []
    assert errors(edited("name: Router", "name: Router\n    paragraph: 4.1") + LATER + TRIAL) == []


def test_it_accepts_every_export(carrier):
    for book in files.read():
        assert errors(carrier.run("export_offering", book.code)) == [], book.code


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("monthly: 700", "montly: 700"),
        ("15.00", "free"),
        ("Denver", "Denvr"),
        ("code: fiber", "code: My Fiber"),
        ("  router:", "  Router:"),
        ("    name: Router\n", ""),
        ("kind: terms", "kind: term"),
        ("    kind: terms\n", ""),
        ("months: [0, 12]", "months: [0, 12]\n    percent: 5"),
        ("[0, 12]", "12"),
        ("percent: 50", "percent: 150"),
        ("first_month", "from_month"),
        ("2041-01-01", "January"),
    ],
)
def test_it_rejects_a_slip_with_one_message(old, new):
    assert len(errors(edited(old, new, text=FIBER + LATER))) == 1


def test_it_follows_a_new_kind_of_provision(monkeypatch):
    class Quota(Rule):
        most: Count

    text = edited("provisions:", "provisions:\n  quota: {kind: quota, most: 3}")
    assert errors(text)
    Quota.kind = Quota.title = "quota"
    monkeypatch.setitem(KINDS, "quota", Quota)
    assert errors(text) == []
    assert errors(text.replace("most: 3", "most: -3"))


def test_an_export_points_at_the_public_schema(carrier, client, settings):
    first_line = carrier.run("export_offering", "ok-supertrunk").splitlines()[0]
    response = client.get(first_line.removeprefix(f"# yaml-language-server: $schema={settings.SITE_URL}"))
    assert json.loads(response.content) == json.loads(carrier.run("export_offering", "--schema")) == json_schema()
