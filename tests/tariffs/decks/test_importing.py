"""A rate deck from its spreadsheet, through review, to the bill and the public pages."""

from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

from billing.impact import job
from billing.models import AccountImpact, UnratedUsage
from tariffs.decks import sheet
from tariffs.models import Revision, StoredDeck
from tests.desk import Clerk, url

CALL = {"type": "outbound", "started_at": "2026-03-10 09:00", "seconds": 60, "quantity": 100}


@pytest.fixture
def trunks(carrier):
    carrier.run("import_offering", "sip-trunk", "--effective", "2011-01-01", "--reason", "New", "--publish")
    carrier.service("sip-trunk", "trunk", bill_from="2026-03-01")
    return carrier


def load(carrier, text, *options, offering="sip-trunk", effective="2026-03-01"):
    words = "--offering", offering, "--effective", effective, "--reason", "New rates"
    return carrier.run("import_deck", carrier.file(text, "deck.csv"), *words, *options)


def rates(carrier, *options):
    return {row["prefix"]: row["rate"] for row in carrier.export("export_deck", "--offering", "sip-trunk", *options)}


def test_a_deck_is_dated_and_a_back_dated_one_corrects_the_bill(trunks):
    trunks.usage(CALL | {"to": "+1 212 555 0101"})
    trunks.bill("2026-04-01")
    assert "raised: 1; added: 1; removed: 6" in load(trunks, "Prefix,Rate,Timing\n+1,$0.02,6/6\n*,1,\n", "--publish")
    assert rates(trunks) == {"default": "1.00", "1": "0.02"}
    assert rates(trunks, "--on", "2026-02-28")["1"] == "0.01"
    trunks.bill("2026-05-01")
    assert [row["amount"] for row in trunks.charges() if row["kind"] == "usage"] == ["1.00", "1.00"]
    trunks.run("verify_billing")


def test_a_merged_file_keeps_the_other_prefixes(trunks):
    load(trunks, "prefix,rate\n49,0.04\n", "--merge", "--publish")
    assert len(rates(trunks)) == 8


def test_a_repeat_a_dry_run_and_an_export_change_nothing(trunks):
    before = Revision.objects.count(), StoredDeck.objects.count()
    assert "Nothing differs" in load(trunks, trunks.run("export_deck", "--offering", "sip-trunk"))
    load(trunks, "prefix,rate\n1,0.02\n", "--dry-run")
    assert (Revision.objects.count(), StoredDeck.objects.count()) == before
    for _ in range(2):
        load(trunks, "prefix,rate\n1,0.02\n")
    assert Revision.objects.count() == before[0] + 1


def test_every_bad_row_is_named(trunks):
    text = 'prefix,rate,timing\n"441,442",1,\n1,-1,\n7,1,30-Jun\n33,1,\n33,2,\n49,,\n1-907,1,\n'
    with pytest.raises(CommandError) as error:
        load(trunks, text)
    assert [f"line {line}, column" in str(error.value) for line in range(2, 9)] == [True] * 3 + [False] + [True] * 3
    assert StoredDeck.objects.count() == 1


def test_a_deck_has_a_limit_and_at_least_one_row(trunks, monkeypatch):
    monkeypatch.setattr(sheet, "MOST_PREFIXES", 2)
    with pytest.raises(CommandError, match="at most 2 prefixes"):
        load(trunks, "prefix,rate\n1,1\n2,1\n3,1\n")
    with pytest.raises(CommandError, match="no rows"):
        load(trunks, "prefix,rate\n")


def test_an_offerings_first_deck_brings_its_provision_and_a_later_one_rates_what_it_could_not(carrier):
    carrier.run("import_offering", "local-line", "--effective", "2011-01-01", "--reason", "New", "--publish")
    carrier.service("local-line", "line", bill_from="2026-03-01")
    load(carrier, "prefix,rate\n1,0.02\n", "--publish", offering="local-line")
    assert "no default rate" in carrier.remarks
    assert "the rate deck has no rate" in carrier.usage(CALL | {"to": "33199000107"})
    carrier.bill("2026-04-01")
    assert UnratedUsage.objects.exists()
    load(carrier, "prefix,rate\n33,0.10\n", "--publish", "--merge", offering="local-line")
    carrier.bill("2026-05-01")
    assert carrier.net("2026-03-01")["usage"] == 10
    assert not UnratedUsage.objects.exists()


def test_an_upload_is_previewed_reviewed_and_kept_from_the_public_until_it_is_approved(trunks, client):
    editor = Clerk("editor@example.com", "Tariff editor")
    draft = editor.draft("2040-06-01")
    file = SimpleUploadedFile("deck.csv", b"prefix,destination,rate\n1,<b>Home</b>,0.02\n")
    preview = editor.post(url(draft, "deck/"), {"offering": "sip-trunk", "file": file})
    editor.post(url(draft, "deck/"), {"offering": "sip-trunk", "upload": preview.context["upload"].pk, "confirm": ""})
    assert "1 &lt;b&gt;Home&lt;/b&gt;: $0.01 (6/6) → $0.02" in editor.get(url(draft)).text
    digest = draft.provisions.get().parameters["deck"]
    assert "$0.02" in editor.get(f"/admin/tariffs/revision/deck/{digest}/?number=12125550101").text

    page = "/guidebook/sip-trunk/calls/?number=212-555-0101&on=2040-06-01"
    assert "$0.01 a minute" in client.get(page).text
    editor.step(draft, "submit")
    Clerk("approver@example.com", "Tariff approver").step(draft, "approve")
    assert "$0.02 a minute" in client.get(page).text
    assert b"1,<b>Home</b>,0.02" in client.get("/guidebook/sip-trunk/calls.csv?on=2040-06-01").getvalue()


def test_the_api_gives_a_numbers_rate(trunks, client):
    route = "/api/v1/offerings/sip-trunk/call-rates/?number="
    [found] = client.get(f"{route}19075550101").json()["results"]
    assert found["rate"] == {
        "prefix": "1907",
        "destination": "Alaska",
        "per_minute": "0.085",
        "first_seconds": 30,
        "then_seconds": 6,
    }
    assert client.get(f"{route}home").status_code == 400


def test_customers_hear_of_the_destinations_that_they_call(trunks):
    trunks.usage(CALL | {"to": "12125550101"})
    load(trunks, "prefix,rate\n1,0.02\n44,9\n", "--merge", effective="2026-05-01")
    job.preview(Revision.objects.latest("pk"), date(2026, 4, 10))
    job.sweep(date(2026, 4, 10))
    [move] = AccountImpact.objects.get(impact__as_published=False).moves
    assert (move["item"], move["old"], move["new"]) == ("Calls to numbers that begin +1", "0.01", "0.02")
