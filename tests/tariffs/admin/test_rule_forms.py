from datetime import date
from decimal import Decimal
from html.parser import HTMLParser
from typing import Literal

import pytest
from django.http import QueryDict
from pydantic import BaseModel

from tariffs.admin import rule_list
from tariffs.admin.provision_form import ProvisionForm
from tariffs.bundle import files
from tariffs.files import examples
from tariffs.provisions import KINDS
from tariffs.provisions.base import OptionalElement, Rule, Selectors
from tests.desk import url


class Browser(HTMLParser):
    """Reads a form's HTML, and collects what a browser would post."""

    def __init__(self, form):
        super().__init__()
        self.data, self.within, self.templates = QueryDict(mutable=True), None, 0
        self.feed("".join(str(field) for field in form))

    def handle_starttag(self, tag, attributes):
        attrs = dict(attributes)
        self.templates += tag == "template"
        if self.templates or "disabled" in attrs:
            return
        if tag in ("select", "textarea"):
            self.within = tag, attrs["name"]
        elif tag == "option" and "selected" in attrs:
            self.data[self.within[1]] = attrs["value"]
        elif tag == "input" and attrs["type"] != "checkbox":
            self.data[attrs["name"]] = attrs.get("value", "")
        elif tag == "input" and "checked" in attrs:
            self.data.appendlist(attrs["name"], attrs.get("value", "on"))

    def handle_data(self, text):
        if self.within and self.within[0] == "textarea":
            self.data[self.within[1]] = text

    def handle_endtag(self, tag):
        self.templates -= tag == "template"
        if tag in ("select", "textarea"):
            self.within = None


class Offers:
    """Stands in for a tariff that has just these elements and variants."""

    def __init__(self, *selectors):
        self.selectors, self.label = lambda: list(dict.fromkeys(selectors)), str


def through_its_form(rule):
    tariff = Offers("another", *rule.selectors(), "port", "modem")
    posted = Browser(ProvisionForm(None, tariff, type(rule), rule.code, rule)).data
    form = ProvisionForm(posted, tariff, type(rule), rule.code, rule)
    assert form.errors == {}, rule
    return form.rule


@pytest.mark.parametrize("book", [*files.read(), *examples.books()], ids=lambda book: book.code)
def test_every_shipped_rule_comes_back_from_its_form_unchanged(book):
    for provisions in (book.provisions, *(later.provisions for later in book.revisions)):
        for rule in provisions.values():
            assert through_its_form(rule).same_as(rule)


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_a_blank_form_has_every_parameter_and_asks_only_for_what_is_needed(kind):
    tariff = Offers("port")
    blank = ProvisionForm(None, tariff, kind, "new", None)
    assert set(blank.fields) == set(kind.model_fields) - {"code", "since", "revision"}
    form = ProvisionForm(Browser(blank).data, tariff, kind, "new", None)
    needed = {name for name, info in kind.model_fields.items() if info.is_required()}
    assert set(form.errors) - {"__all__"} <= needed
    assert bool(form.errors) >= bool(needed)
    if not form.errors:
        assert form.rule.same_as(kind(code="new"))


def test_every_kind_is_explained_with_an_example():
    entries = rule_list.entries()
    assert set(entries) == set(KINDS)
    assert [entry.kind for entry in entries.values() if not (entry.does and entry.example)] == []


class Step(BaseModel, frozen=True):
    after: int = 1
    fee: Decimal


class Part(BaseModel, frozen=True):
    element: OptionalElement = ""
    others: Selectors = ()
    base: Literal["paid", "listed"] = "paid"
    prorated: bool = True
    until: date | None = None
    steps: tuple[Step, ...] = ()


class Nested(Rule):
    """It has no `kind`, so it is never offered."""

    parts: tuple[Part, ...]
    last: Step | None = None
    most: int | None = 3


def test_tables_within_tables_and_every_type_of_column():
    steps = (Step(after=0, fee=0), Step(fee="1.005"))
    first = Part(element="port", others=("port", "modem"), base="listed", prorated=False, steps=steps)
    rule = Nested(parts=(first, Part(), Part(until=date(2030, 1, 2))), last=Step(fee=7), most=None)
    assert through_its_form(rule) == rule


def exit_charge(**cells):
    data = QueryDict("elements=port", mutable=True)
    data.update({f"bands-{name[-1]}-{name[:-2]}": value for name, value in cells.items()})
    return ProvisionForm(data, Offers("port"), KINDS["exit-remaining-months"], "exit", None)


def test_blank_and_removed_rows_are_left_out_and_the_rest_keep_their_order():
    form = exit_charge(percent_7="0", first_month_7="13", percent_1="", percent_2="100", last_month_2="12")
    assert form.errors == {}
    assert [(band.first_month, band.last_month, band.percent) for band in form.rule.bands] == [
        (1, 12, 100),
        (13, None, 0),
    ]


@pytest.mark.parametrize(
    ("cells", "error"),
    [
        ({}, "Fill in at least one row."),
        ({"percent_1": "50", "first_month_2": "13"}, "Row 2, Percent: This field is required."),
        ({"percent_1": "half"}, "Row 1, Percent: Enter a number."),
        ({"percent_1": "101"}, "Row 1, Percent: This should be less than or equal to 100"),
        ({"percent_1": "5", "first_month_1": "9", "last_month_1": "3"}, "Row 1: A band from month 9 cannot end"),
    ],
)
def test_a_slip_in_a_table_is_named_by_row_and_column(cells, error):
    assert exit_charge(**cells).errors["bands"][0].startswith(error)


def test_the_list_links_to_every_kind(editor):
    revision = editor.draft()
    listed = editor.get(url(revision, "ok-csme/provisions/")).text
    assert [kind for kind in KINDS if f'?kind={kind}"' not in listed] == []


def test_a_preview_shows_the_sentence_and_stores_nothing(editor):
    revision = editor.draft()
    page = editor.provision(revision, "ok-csme", "kind=renewal-deadline", days=45, preview="1")
    assert "at least 45 days before" in page.text
    assert not revision.provisions.exists()
