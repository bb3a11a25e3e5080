"""The public guidebook, and the staff's views of the past."""

import io
from datetime import date

import pytest
from pypdf import PdfReader

from tariffs import snapshot
from tariffs.models import Offering
from tariffs.sheets import Sheet
from tests.desk import Clerk


def pdf_text(response):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(response.content)).pages).split())


def found(client, query):
    return [row["sheet"].tariff.code for row in client.get(f"/guidebook/?{query}").context["found"]]


def test_search_by_name_or_usoc(carrier, client):
    assert len(found(client, "")) == 12
    assert found(client, "q=digiline") == ["mo-digiline", "ok-digiline", "tx-digiline"]
    assert found(client, "q=/n2y1x/") == ["ok-supertrunk"]
    assert found(client, "q=repeater") == ["ok-csme"]
    assert "Nothing matches" in client.get("/guidebook/?q=zzz").text


@pytest.mark.parametrize(("day", "status"), [("2014-04-30", "Open"), ("2014-05-01", "Grandfathered")])
def test_status_follows_the_date(carrier, client, day, status):
    assert f">{status}<" in client.get(f"/guidebook/ok-selectdata/?on={day}").text


def test_only_two_offerings_are_open_today(carrier):
    open_now = [tariff.code for tariff in snapshot.current() if not Sheet(tariff, date(2026, 1, 1)).closure]
    assert open_now == ["mo-digiline", "tx-digiline"]


def test_a_draft_never_shows_and_a_publication_has_its_symbol(editor, approver, client):
    revision = editor.submitted("9.27")
    page, sheet = "/guidebook/mo-digiline/?on=2040-06-01", "/guidebook/mo-digiline/sheet.pdf?on=2040-06-01"
    assert "9.27" not in client.get(page).text + pdf_text(client.get(sheet))
    assert "Price review" not in client.get(page).text
    approver.step(revision, "approve")
    assert "$9.27" in client.get(page).text
    assert "Caller ID ZCN $9.27 $6.50 $6.50 L.3 (I)" in pdf_text(client.get(sheet))


def test_every_offering_prints(carrier, client):
    for tariff in snapshot.current():
        assert str(tariff) in pdf_text(client.get(f"/guidebook/{tariff.code}/sheet.pdf"))


def test_a_bad_date_is_explained(carrier, client):
    response = client.get("/guidebook/ok-csme/sheet.pdf?on=0001-01-01")
    assert (response.status_code, "is not between 1900 and 2099" in response.text) == (400, True)


def test_an_auditor_can_answer_a_regulator(editor, approver):
    first = editor.submitted("9.25")
    approver.step(first, "approve")
    second = editor.submitted("9.10")
    approver.step(second, "approve")
    auditor = Clerk("auditor@example.com", "Auditor")
    offering = f"/admin/tariffs/offering/{Offering.objects.get(code='mo-digiline').pk}"

    then = auditor.get(f"{offering}/sheet/", {"on": "2040-06-01", "known_at": first.published_at.isoformat()})
    assert ("$9.25" in then.text, "$9.10" in then.text) == (True, False)
    [row] = auditor.get(f"{offering}/sheet/", {"on": "2040-06-01", "since": "2040-05-31"}).context["change"].prices
    assert (row.symbols, str(row.old.monthly), str(row.new.monthly)) == ("I", "8.50", "9.10")

    history = auditor.get(f"{offering}/price/?element=caller-id")
    assert [entry.overruled for entry in history.context["entries"]] == ["", f"Replaced by {second}", ""]
    assert history.context["chart"]["series"][0]["data"] == [8.5, 9.1, 9.1]
    assert "editor@example.com" in history.text
    assert "by approver@example.com" in history.text
