import pytest
from django.core.management import CommandError

from tariffs.models import Element, Revision

PORT = {"offering": "ok-supertrunk", "element": "port", "term": 0, "monthly": "5400"}


def staff_revisions():
    return Revision.objects.filter(bundled=False)


def test_an_export_imports_again_as_no_change(carrier):
    file = carrier.file(carrier.run("export_prices", "--on", "2026-01-01"))
    summary = carrier.run("import_prices", file, "--effective", "2026-01-01", "--reason", "Again", "--publish")
    assert "Prices changed: 0; unchanged: 853" in summary
    assert not staff_revisions().exists()


def test_a_blank_amount_stays_as_it_was(carrier):
    carrier.prices([PORT | {"monthly": "", "nonrecurring_first": "210"}], "2026-01-01", "--publish")
    row = carrier.export("export_prices", "--offering", "ok-supertrunk", "--on", "2026-01-01")[0]
    assert [row[name] for name in ("monthly", "nonrecurring_first", "usoc")] == ["5355.00", "210.00", "N2Y1X"]


def test_a_repeat_makes_no_second_revision(carrier):
    for options in ([], [], ["--publish"], ["--publish"]):
        carrier.prices([PORT], "2026-01-01", *options)
    revision = staff_revisions().get()
    assert revision.status == "published"
    assert revision.history.latest().history_change_reason.startswith("Published without approval. Imported from")


def test_a_dry_run_publishes_nothing_and_still_warns(carrier):
    carrier.prices([PORT | {"monthly": "54000"}], "2026-01-01", "--publish", "--dry-run")
    assert "over 50%" in carrier.remarks
    assert not staff_revisions().exists()


def test_a_new_element_needs_a_name(carrier):
    row = PORT | {"element": "rush", "term": "", "monthly": "", "nonrecurring_first": "75"}
    with pytest.raises(CommandError, match="A new element needs a code and a name"):
        carrier.prices([row], "2026-01-01")
    carrier.prices([row | {"name": "Rush order"}], "2026-01-01")
    assert "rush is new to SuperTrunk" in carrier.remarks
    assert Element.objects.get(code="rush").kind == "charge"


@pytest.mark.parametrize(
    ("rows", "error"),
    [
        ([PORT | {"term": ""}], "line 2, column term: port is priced by term"),
        ([PORT, PORT | {"monthly": 1}], "line 3, column element: This price is also on line 2"),
        ([PORT | {"element": "switch-use"}], "column variant: switch-use needs a variant"),
        ([PORT | {"offering": "supertrunk"}], "column offering"),
        ([{"offering": "ok-supertrunk", "element": "port"}], "The header needs one of monthly"),
    ],
)
def test_a_bad_file_makes_no_revision(carrier, rows, error):
    with pytest.raises(CommandError, match=error):
        carrier.prices(rows, "2026-01-01")
    assert not staff_revisions().exists()
