import pytest
from django.core.management import CommandError

from billing.documents.invoice_layout import InvoiceLayout
from billing.models import Invoice, UnratedUsage, UsageRecord
from tests.desk import staff_user, with_token

WHEN = {"started_at": "2026-01-05 10:00"}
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


class TestLength:
    """Missouri DigiLine's package A includes 600 minutes, and each further one is $0.04."""

    @pytest.fixture
    def measured(self, carrier):
        carrier.service("mo-digiline", "basic-rate-interface", "usage-package/a")
        return carrier

    def test_a_call_that_is_priced_by_time_needs_its_length(self, measured):
        for row in (WHEN, WHEN | {"seconds": ""}, WHEN | {"started_at": "2011-01-05 10:00"}):
            with pytest.raises(CommandError, match=r"column seconds: A value is required, since .* priced by time"):
                measured.usage(row)
        assert "Rows: 3" in measured.usage(WHEN | {"seconds": 0}, WHEN | {"type": "trace"}, WHEN | {"type": "packet"})

    def test_a_counted_call_needs_none(self, carrier):
        carrier.service("ok-intellinumber", "number", "trade-area")
        assert "stored: 1" in carrier.usage(WHEN)

    @pytest.mark.parametrize(
        "columns", [{"billsec": 42000}, {"duration": "11:40:00"}, {"duration": 42060, "billsec": 42000}]
    )
    def test_other_names_for_it(self, measured, columns):
        measured.usage(WHEN | columns)
        measured.bill("2026-02-01")
        assert str(measured.net("2026-01-01")["usage"]) == "4.00"  # 100 minutes over.

    def test_a_call_that_an_earlier_release_stored_without_it_can_be_given_it_once(self, measured):
        row = WHEN | {"id": "u1"}
        measured.usage(row | {"seconds": 0})
        with pytest.raises(CommandError, match="with other values"):
            measured.usage(row | {"billsec": 42000})
        UsageRecord.objects.update(stored_by=None)
        assert "already known: 1" in measured.usage(row)
        assert "now given a length: 1" in measured.usage(row | {"billsec": 42000})
        assert "already known: 1" in measured.usage(row | {"billsec": 42000})
        measured.bill("2026-02-01")
        assert str(measured.net("2026-01-01")["usage"]) == "4.00"

    def test_the_api_needs_it_too(self, measured):
        client = with_token(staff_user("clerk@example.com", "Billing clerk"))
        records = [WHEN | {"id": "u1", "service": "S1"}]
        refused = client.post("/api/v1/usage/", {"records": records}, "application/json")
        assert (refused.status_code, "records.0.seconds" in refused.text) == (400, True)
