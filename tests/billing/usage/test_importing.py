import pytest
from django.core.management import CommandError

from billing.documents.invoice_layout import InvoiceLayout
from billing.models import Invoice, UnratedUsage, UsageRecord, UsageSource

CALL = {"started_at": "2026-01-05 10:00", "seconds": 600, "kbps": 384}


@pytest.fixture
def video(carrier):
    carrier.service("ok-selectvideo", "control-link/option-1", numbers="405-555-0142")
    return carrier


def test_the_summary_accounts_for_every_row(video):
    video.usage(CALL | {"id": "a"})
    rows = [CALL | {"id": "a"}, CALL, CALL | {"kbps": 1536}, CALL | {"started_at": "2011-12-31 10:00"}]
    summary = video.usage(*rows)
    assert all(words in summary for words in ("Rows: 4", "stored: 1", "already known: 1"))
    assert summary.count("listed for staff") == UnratedUsage.objects.count() == 2
    video.bill("2026-02-01")
    assert str(video.net("2026-01-01")["usage"]) == "5.40"  # 20 minutes at 0.27


def test_a_listed_record_is_rated_once_an_order_allows_it(carrier):
    carrier.service("ok-selectvideo", "control-link/option-1", bill_from="2013-01-01")
    carrier.usage({"started_at": "2013-01-05 10:00", "seconds": 60, "kbps": 1536})
    carrier.bill("2013-02-01")
    assert (UnratedUsage.objects.count(), carrier.net("2013-01-01")["usage"]) == (1, 0)
    carrier.order([{"action": "change", "items": ["communication-link/option-1"]}], "2013-01-02")
    carrier.bill("2013-03-01")
    assert (UnratedUsage.objects.count(), str(carrier.net("2013-01-01")["usage"])) == (0, "1.08")


def test_a_fault_in_a_later_chunk_stores_nothing(video, monkeypatch):
    monkeypatch.setattr("common.tables.reader.ROWS_PER_BATCH", 2)
    rows = [CALL | {"id": "a"}, CALL, CALL | {"id": "a", "seconds": 1}, CALL | {"service": "S9"}]
    with pytest.raises(CommandError, match=r"(?s)4.*a is known, with other values.*5.*no service S9"):
        video.usage(*rows)
    assert not UsageRecord.objects.exists()


def quoted(cells):
    return ",".join(f'"{cell}"' for cell in cells) + "\n"


def asterisk(width=18, src="4055550142", leg="SIP/b-1", outcome="ANSWERED", answer="2026-02-01 05:59:00", name="Pat"):
    cells = ["", src, "4055550101", "out", name, "SIP/a-1", leg, "Dial", "SIP/b,30", "2026-02-01 05:58:50", answer]
    cells += ["2026-02-01 06:09:00", 610, 600, outcome, "DOCUMENTATION", "1769925530.1", "", "", "1769925530.1", 7]
    return quoted(cells[:width])


def freeswitch(uuid, answer):
    cells = ["Pat", "+14055550142", "4055550101", "default", "2026-02-01 05:58:50", answer, "2026-02-01 06:09:00"]
    return quoted([*cells, 610, 600 if answer else 0, "NORMAL_CLEARING", uuid, "", "", "PCMU", "PCMU"])


def read(carrier, layout, content):
    UsageSource.objects.get_or_create(name=layout, layout=layout, time_zone="UTC")
    return carrier.run("import_usage", carrier.file(content), "--source", layout)


@pytest.mark.parametrize("width", range(16, 22))
def test_asterisk_rows_of_every_width(video, width):
    rows = [
        asterisk(width, name="Ren\xe9e"),
        asterisk(width, leg="SIP/c-2"),  # The same uniqueid.
        asterisk(width, leg="SIP/d-3", outcome="NO ANSWER"),  # With billsec above 0.
        asterisk(width, src="4055550199"),
    ]
    summary = read(video, "asterisk", "".join(rows).encode("latin-1"))
    assert all(words in summary for words in ("Rows: 4", "stored: 2", "not answered", "no service"))
    video.bill("2026-02-01")
    assert str(video.net("2026-01-01")["usage"]) == "0.90"  # Still January in Oklahoma: 20 minutes at 0.045.


def test_freeswitch_goes_by_the_answer_time(video):
    assert "stored: 1" in read(video, "freeswitch", freeswitch("u1", "2026-02-01 05:59:00") + freeswitch("u2", ""))


def test_a_file_that_has_grown_adds_only_its_new_rows(video):
    first, second = asterisk(), asterisk(leg="SIP/c-2")
    assert "unfinished" in read(video, "asterisk", first + second[:70])
    assert "stored: 1; already known: 1" in read(video, "asterisk", first + second)
    assert UsageRecord.objects.count() == 2


def test_the_wrong_layout_is_named(video):
    with pytest.raises(CommandError, match="15 columns, which is not Asterisk"):
        read(video, "asterisk", freeswitch("u1", ""))


def test_the_called_number_pays_for_routed_calls(carrier):
    carrier.service("ok-intellinumber", "number", "trade-area", numbers="4055550101")
    read(carrier, "asterisk", asterisk(src="9185550177"))
    carrier.bill("2026-02-01")
    assert str(carrier.net("2026-01-01")["usage"]) == "0.08"


@pytest.mark.parametrize("written", ["4055550142.0", "4,055,550,142", "4\u202f055\u202f550\u202f142"])
def test_a_number_that_a_spreadsheet_has_formatted_still_finds_its_service(video, written):
    assert "stored: 1" in read(video, "asterisk", asterisk(src=written))
    with pytest.raises(CommandError, match="shortened a telephone number"):
        read(video, "asterisk", asterisk(src="4.05555E+09"))


def test_a_call_in_the_future_is_refused(video):
    with pytest.raises(CommandError, match="2062-11-20 is in the future"):
        video.usage(CALL | {"started_at": "11/20/2062 10:00"})


def test_a_voided_record_is_given_back_and_stays_on_its_invoice(video, staff):
    video.usage({"started_at": "2026-01-05 10:00", "seconds": 600, "kbps": 384})
    video.bill("2026-02-01")
    assert video.net("2026-01-01")["usage"] > 0
    page = f"/admin/billing/usagerecord/{UsageRecord.objects.get().pk}/"
    assert "A test call" in staff.post(f"{page}void/", {"reason": "A test call"}, follow=True).text
    assert "already void" in staff.post(f"{page}void/", {"reason": "Again"}).text
    video.bill("2026-03-01")
    assert video.net("2026-01-01")["usage"] == 0
    assert [InvoiceLayout(invoice).usage.count() for invoice in Invoice.objects.order_by("number")] == [1, 0]
    assert "No differences" in video.run("verify_billing")
