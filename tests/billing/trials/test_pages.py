from datetime import date
from decimal import Decimal
from urllib.parse import urlencode

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.admin.trial_form import TrialForm, data_of
from billing.models import InvoiceLine
from billing.trials import checking
from tariffs.bundle import files
from tariffs.models import Offering, SavedTrial
from tariffs.trials import saved
from tariffs.trials.spec import Trial
from tests import pure
from tests.desk import Clerk, url
from tests.revising import publish

LINE = {"items-0-item": "line", "term": "0", "start": "2026-01-01", "months": "3"}


def load(code):
    path = files.FOLDER.with_name("examples") / f"{code}.yaml"
    call_command("import_offering", str(path), "--effective=2000-01-01", "--reason=A test", "--publish")


@pytest.fixture
def editor(carrier):
    load("local-line")
    SavedTrial.objects.all().delete()
    return Clerk("editor@example.com", "Tariff editor")


def page(draft=None, code="local-line", **query):
    where = f"revision/{draft.pk}" if draft else "published"
    return f"/admin/tariffs/savedtrial/try/{code}/{where}/?{urlencode(query)}"


def save(clerk, name="A line", draft=None, **query):
    return clerk.post(page(draft, **LINE | query), {"step": "save", "name": name}, follow=True)


def dearer(editor, effective="2040-06-01"):
    draft = editor.draft(effective)
    editor.rates(draft, "local-line", {"line@any": "30.00"})
    return draft


def expected_monthly(draft=None):
    return saved.trials_of(Offering.objects.get(code="local-line").pk, draft)["A line"].expect.monthly


def test_a_draft_is_tried_on_its_own_dates_and_nothing_is_written(editor):
    draft = dearer(editor)
    assert 'value="2040-06-01"' in editor.get(page(draft)).text
    with CaptureQueriesContext(connection) as queries:
        response = editor.get(page(draft, **LINE | {"start": "2040-05-01"}))
    assert not [query for query in queries if query["sql"].startswith(("INSERT", "UPDATE", "DELETE"))]
    assert response.context["chart"]["series"] == [
        {"label": "Monthly charges", "data": [27.5, 30, 30]},
        {"label": "One-time charges", "data": [35, 0, 0]},
    ]
    assert "$122.50" in response.text


def test_a_trial_bills_what_a_real_order_is_billed(carrier):
    load("cable-internet")
    query = {"items-0-item": "internet", "term": 24, "start": "2025-01-20", "leave": "2025-05-11"}
    query |= {"usage-0-type": "data-gb", "usage-0-quantity": "420.5", "usage-0-months": "2"}
    bills = Clerk("desk@example.com", "Order desk").get(page(code="cable-internet", **query)).context["run"].bills

    install = {"action": "install", "offering": "cable-internet", "term_months": 24, "items": ["internet"]}
    carrier.order([install], "2025-01-20")
    carrier.usage({"type": "data-gb", "started_at": "2025-02-10 10:00", "quantity": "420.5"})
    carrier.order([{"action": "disconnect"}], "2025-05-11")
    carrier.bill("2025-07-01")
    tried = [(bill.period.start, line.cents, line.arithmetic) for bill in bills for line in bill.charges]
    assert len(tried) == 8
    assert sorted(tried) == sorted(InvoiceLine.objects.values_list("period_start", "amount_cents", "arithmetic"))


def test_a_review_shows_what_differs_and_accepted_amounts_wait_for_publication(editor):
    assert "It comes to its expected amounts" in save(editor).text
    draft = dearer(editor)
    review = editor.get(url(draft))
    [finding] = review.context["review"].trials
    assert [(entry.what, entry.expected, entry.actual) for entry in finding.differences] == [
        ("Monthly charge, as quoted", Decimal("27.50"), 30),
        ("Month 1", Decimal("62.50"), 65),
        ("Each of months 2 to 3", Decimal("27.50"), 30),
        ("All the months together", Decimal("117.50"), 125),
    ]
    assert not finding.failed_before
    assert "the saved trial “A line” does not come to its amounts" in review.text

    editor.post(page(draft), {"step": "accept", "name": "A line"})
    assert (expected_monthly(), expected_monthly(draft)) == (Decimal("27.50"), 30)
    editor.step(draft, "submit")
    approver = Clerk("approver@example.com", "Tariff approver")
    review = approver.get(url(draft))
    assert "holds, with new amounts that were accepted in this revision" in review.text
    assert "$117.50" in review.text
    assert "trials can be changed" in editor.post(page(draft), {"step": "delete", "name": "A line"}, follow=True).text
    approver.step(draft, "approve")
    assert expected_monthly() == 30
    assert [row.revision for row in editor.get("/admin/tariffs/savedtrial/").context["cl"].result_list] == [draft]
    assert SavedTrial.history.first().history_change_reason == "Accepted the new amounts"


def test_a_trial_holds_if_the_revision_does_not_reach_it_and_an_older_difference_is_not_blamed_on_it(editor):
    save(editor)
    draft = editor.draft("2041-02-17")
    editor.rates(draft, "local-line", {"dsl@any": "55.00"})
    assert "holds." in editor.get(url(draft)).text
    publish("local-line", "2039-01-01", {"element": "line", "monthly": 28})
    assert "It does the same without this revision" in editor.get(url(draft)).text


def test_a_review_runs_only_so_many_months(editor, monkeypatch):
    monkeypatch.setattr(checking, "MOST_MONTHS_IN_A_REVIEW", 3)
    save(editor, "A")
    save(editor, "B")
    review = editor.get(url(dearer(editor)))
    assert [finding.was_run for finding in review.context["review"].trials] == [True, False]
    assert "was not run" in review.text


def test_a_review_warns_of_a_slip(editor):
    draft = editor.draft()
    editor.provision(draft, "local-line", "kind=exit-limit", at_most="5", during="any-term")
    assert "can never apply: it is for a term" in editor.get(url(draft)).text


def test_saving_altering_and_deleting(editor):
    name = "<b>Tom & Ann</b> #1?"
    response = save(editor, name)
    assert response.context["row"].name == name
    assert name not in response.text
    assert "already a trial named" in save(editor, name, months="1").text
    altered = editor.post(page(**LINE | {"months": "1", "name": name}), {"step": "save", "name": name}, follow=True)
    assert altered.context["row"].spec["expect"]["total"] == "62.50"
    editor.post(page(), {"step": "delete", "name": name})
    assert [entry.history_type for entry in SavedTrial.history.filter(name=name)] == ["-", "~", "+"]
    assert editor.get(page(trial=name)).status_code == 404


def test_what_cannot_be_saved(editor):
    assert "does not run to its end" in save(editor, **{"items-0-item": "dsl"}).text
    assert "Only a trial that runs" in save(editor, start="soon").text
    assert "Give the trial a name" in save(editor, " ").text
    assert save(Clerk("approver@example.com", "Tariff approver")).status_code == 403
    assert not SavedTrial.objects.exists()


def form_for(code, data):
    return TrialForm(data, pure.tariff(code), date(2026, 1, 1), date(2026, 1, 1))


TRUNK = {"items-0-item": "trunk", "term": "12", "start": "2026-01-01"}
CALLS = {"usage-1-type": "outbound", "usage-1-quantity": "5", "usage-1-seconds": "60"}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ({"items-0-item": ""}, "at least one item"),
        ({"items-1-quantity": "2"}, "required"),
        ({"items-0-quantity": "0"}, "greater than or equal to 1"),
        ({"items-0-price": "-1"}, "greater than or equal to 0"),
        ({"months": "9999"}, "less than or equal to 252"),
        ({"leave": "2025-01-01"}, "must be after"),
        ({"start": "2099-01-01"}, "2075"),
        (CALLS | {"usage-1-months": "1-999"}, "from 1 to 252"),
        (CALLS | {"usage-1-months": "May"}, "by their numbers"),
        (CALLS | {"usage-1-to": "home"}, "up to 15 digits"),
        (CALLS | {"usage-1-quantity": "1e30"}, "less than or equal to"),
    ],
)
def test_bad_input_is_named(data, words):
    form = form_for("sip-trunk", TRUNK | data)
    assert not form.is_valid()
    assert words in str([form.errors, *(row.errors for rows in form.tables.values() for row in rows)])


def test_the_form_gives_back_the_trial_that_filled_it():
    trial = Trial(
        items=[{"item": "trunk", "price": "20.5"}, {"item": "number", "quantity": 3}],
        start="2026-01-05",
        commitment="100",
        usage=[{"type": "outbound", "seconds": 5, "to": "44", "months": [1, 2, 5]}],
        outages=[{"seconds": 60}],
        decline_renewal=True,
        leave="2026-09-01",
        notice="2026-08-01",
    )
    form = form_for("sip-trunk", data_of(trial))
    assert form.is_valid()
    assert form.trial == trial


def test_the_form_has_only_the_fields_that_the_offering_needs():
    form = form_for("local-line", None)
    assert list(form.fields) == ["term", "start", "leave", "months", "held"]
    assert [list(rows[0].fields) for rows in form.tables.values() if rows] == [["item", "quantity"]]
