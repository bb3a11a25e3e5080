from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.desk import url
from tests.revising import publish


def drafted(revision, amount="monthly"):
    return {(row.element.code, row.term): getattr(row, amount) for row in revision.prices.all()}


def changes(editor, revision):
    [change] = editor.get(url(revision)).context["review"].changes
    return change


def warnings(editor, revision):
    return " ".join(editor.get(url(revision)).context["warnings"])


def test_a_draft_holds_only_what_differs(editor):
    revision = editor.draft()
    editor.rates(revision, "ok-supertrunk", {"port@0": "$5,400", "port@12": "250"})
    assert drafted(revision) == {("port", 0): 5400}
    assert drafted(revision, "nonrecurring_first") == {("port", 0): 200}
    editor.rates(revision, "ok-supertrunk", {"port@0": "5355"})
    assert drafted(revision) == {}


def test_a_page_opened_earlier_does_not_undo_a_colleagues_edit(editor):
    revision = editor.draft()
    address = url(revision, "ok-supertrunk/rates/")
    stale = editor.grid_form(address)
    editor.rates(revision, "ok-supertrunk", {"port@0": "5400"})
    editor.post(address, stale | {"port@12": "260"})
    assert drafted(revision) == {("port", 0): 5400, ("port", 12): 260}


def test_a_bad_cell_saves_nothing(editor):
    revision = editor.draft()
    assert "is not a number" in editor.rates(revision, "ok-supertrunk", {"port@0": "lots", "port@12": "260"}).text
    assert drafted(revision) == {}


def test_raising_by_a_percentage(editor):
    revision = editor.draft()
    editor.rates(revision, "ok-access-advantage", {"ticked": ["voice-line"], "percent": "2.5", "raise": ""})
    # 25, 19, 14 and 13.60, each times 1.025; 25.625 and 19.475 round up.
    expected = {0: "25.63", 12: "19.48", 24: "14.35", 36: "13.94"}
    assert drafted(revision) == {("voice-line", term): Decimal(price) for term, price in expected.items()}


def test_lowering_one_term_of_a_price_per_use(editor):
    revision = editor.draft()
    form = {"ticked": ["completed-call/50000+"], "percent": "-10", "only_term": 36, "raise": ""}
    editor.rates(revision, "ok-intellinumber", form, "per_use")
    assert drafted(revision, "per_use") == {("completed-call", 36): Decimal("0.0428")}  # 0.0475 × 0.9 = 0.04275


def test_every_margin_symbol(editor):
    revision = editor.draft()
    cells = {"caller-id@any": "9", "call-pickup@any": "0.40", "ticked": ["hunt-csd"], "withdraw": ""}
    editor.rates(revision, "mo-digiline", cells)
    editor.post(url(revision, "mo-digiline/price/"), {"element": "usage-package", "variant": "C", "monthly": "30"})
    same = {"monthly": "2.80", "nonrecurring_first": "0", "nonrecurring_additional": "0", "usoc": "NEW"}
    editor.post(url(revision, "mo-digiline/price/?element=hunt-csv"), same)
    assert {str(row.key.item): row.symbols for row in changes(editor, revision).prices} == {
        "usage-package/c": "N",
        "caller-id": "I",
        "call-pickup": "R",
        "hunt-csv": "C",
        "hunt-csd": "D",
    }


def test_a_change_can_be_taken_back_out(editor):
    revision = editor.draft()
    editor.rates(revision, "mo-digiline", {"ticked": ["hunt-csd"], "withdraw": ""})
    editor.step(revision, "drop", price=revision.prices.get().pk)
    assert drafted(revision) == {}


@pytest.mark.parametrize(("price", "warned"), [("12.75", False), ("12.76", True), ("4.25", False), ("4.24", True)])
def test_a_change_of_over_half_is_pointed_out(editor, price, warned):
    assert ("over 50%" in warnings(editor, editor.submitted(price))) == warned


def test_back_dating_is_pointed_out(editor):
    assert "back-dated" in warnings(editor, editor.submitted(effective="2020-01-01"))
    assert warnings(editor, editor.submitted()) == ""


@pytest.mark.parametrize(("element", "warned"), [("caller-id", True), ("call-pickup", False)])
def test_a_service_left_without_a_price_is_pointed_out(carrier, editor, element, warned):
    carrier.service("mo-digiline", "basic-rate-interface", "flat-b-channel", "caller-id")
    revision = editor.draft()
    editor.rates(revision, "mo-digiline", {"ticked": [element], "withdraw": ""})
    assert ("could not be billed: S1." in warnings(editor, revision)) == warned


def test_an_upload_goes_into_the_draft_after_a_preview(editor):
    revision = editor.draft()
    file = SimpleUploadedFile("p.csv", b"offering,element,variant,term,monthly\nok-supertrunk,port,,MTM,5400")
    preview = editor.post(url(revision, "upload/"), {"file": file})
    assert "Prices changed: 1" in preview.text
    assert "from $5,355.00 to $5,400.00" in preview.text
    assert drafted(revision) == {}
    editor.post(url(revision, "upload/"), {"upload": preview.context["form"]["upload"].value(), "confirm": ""})
    assert drafted(revision) == {("port", 0): 5400}


def test_provisions_are_added_changed_and_discontinued_in_forms(editor):
    revision = editor.draft()
    editor.provision(revision, "ok-csme", "code=renewal-deadline", days=60)
    editor.provision(revision, "ok-csme", "code=term-first", discontinue="")
    editor.provision(
        revision, "ok-csme", "kind=capacity", elements=["repeater"], carried_by_0="connection", carried_by_1=2
    )
    assert [(row.symbols, row.new_sentence) for row in changes(editor, revision).provisions] == [
        ("C", "A renewal must be requested in writing at least 60 days before the term's last day."),
        ("D", ""),
        ("N", "The limit on Repeater is 2 for each Connection."),
    ]


@pytest.mark.parametrize(
    ("kind", "fields", "error"),
    [
        ("quantity", {"elements": ["evc"], "at_least": 3, "at_most": 2}, "upper limit is below"),
        ("terms", {"months": "12, many"}, "valid integer"),
        ("capacity", {"elements": ["evc"], "carried_by_0": "connection"}, "both halves"),
        ("capacity", {"elements": ["evc"]}, "Give at least one"),
        ("requires", {"elements": ["nothing"], "any_of": ["evc"]}, "valid choice"),
    ],
)
def test_a_provision_that_makes_no_sense_is_refused(editor, kind, fields, error):
    revision = editor.draft()
    assert error in editor.provision(revision, "ok-csme", f"kind={kind}", **fields).text
    assert not revision.provisions.exists()


def test_enter_in_the_percentage_raises(editor):
    page = editor.rates(editor.draft(), "mo-digiline", {"ticked": "caller-id", "percent": "10"})
    assert "Changed 1 price in the draft by 10%" in page.text


def test_a_stale_price_that_would_undo_a_coming_rise_is_pointed_out(editor):
    rise = publish("mo-digiline", "2040-01-01", {"element": "caller-id", "monthly": 9})
    editor.rates(revision := editor.draft(), "mo-digiline", {"caller-id@any": "8.50"})
    assert f"undoing revision {rise.pk}" in editor.get(url(revision)).text
