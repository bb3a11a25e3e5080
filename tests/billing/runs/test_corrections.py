from datetime import date
from decimal import Decimal

import pytest

from accounts.models import Account
from billing import adjustments
from billing.models import Exemption, Invoice, InvoiceLine, Surcharge
from billing.taxes import operations
from common.errors import Refused
from common.history import Audit
from tests.revising import publish

JANUARY = date(2026, 1, 1)


@pytest.fixture
def audit(carrier):
    carrier.service("ok-access-advantage", "transport", "voice-line x4")  # 500 + 4 × 25
    return Audit.by_system("operator", "Goodwill")


def test_a_correction_names_its_line_and_its_cause(carrier):
    install = {"action": "install", "offering": "mo-digiline", "items": ["basic-rate-interface", "usage-package/a"]}
    carrier.order([install], "2026-01-01")
    carrier.bill("2026-01-01")
    price = {"element": "basic-rate-interface", "term": 0, "monthly": 1575, "nonrecurring_first": 200}
    revision = publish("mo-digiline", "2026-01-01", price)
    carrier.bill("2026-02-01")
    line = InvoiceLine.objects.exclude(corrects=None).get()
    assert (line.kind, line.amount_cents, line.corrects.amount_cents) == ("nonrecurring", -5000, 25000)
    assert f"It corrects invoice 1, because of tariff revision {revision.pk}." in line.remarks


def test_a_month_credited_in_full_and_then_disconnected_is_not_credited_twice(carrier, audit):
    carrier.bill("2026-01-01")
    for line in InvoiceLine.objects.all():
        adjustments.credit_line(line, line.amount_cents, JANUARY, audit)
        with pytest.raises(Refused, match=r"at most the \$0.00 left"):
            adjustments.credit_line(line, 1, JANUARY, audit)
    carrier.bill("2026-02-01")
    carrier.order([{"action": "disconnect"}], "2026-01-16")
    carrier.bill("2026-03-01")
    assert carrier.net("2026-01-01") == {"recurring": 300, "credit": -300}
    assert carrier.invoice_totals() == [600, 0, -600]
    assert str(Invoice.objects.get(number=3)) == "Credit note 3"


def test_a_manual_charge_comes_once_with_its_reason(carrier, audit):
    adjustments.adjust(Account.objects.get(), 2500, date(2026, 1, 10), audit)
    for day in ("2026-01-01", "2026-02-01", "2026-03-01"):
        carrier.bill(day)
    assert carrier.invoice_totals() == [600, 625, 600]
    assert "Goodwill" in str(carrier.charges())


def surcharge(audit, **fields):
    usual = {"code": "tax", "name": "Example tax", "kinds": ["recurring"], "starts_on": JANUARY}
    operations.save_surcharge(Surcharge(**usual | fields), audit)


def test_surcharges_go_by_state_kind_element_and_date(carrier, audit):
    surcharge(audit, state="OK", percent=Decimal("4.125"), ends_on=date(2026, 2, 1))
    surcharge(audit, code="line", per_unit=Decimal("0.75"), elements="voice-line")
    surcharge(audit, code="texas", state="TX", percent=10)
    surcharge(audit, code="calls", kinds=["usage"], percent=10)
    carrier.bill("2026-02-01")
    assert carrier.net("2026-01-01")["surcharge"] == Decimal("27.75")  # 4.125% of 600, and 4 × 0.75
    assert carrier.net("2026-02-01")["surcharge"] == 3


def test_a_late_surcharge_and_a_late_exemption_are_billed_by_difference(carrier, audit):
    carrier.bill("2026-01-01")
    surcharge(audit, percent=5)
    carrier.bill("2026-02-01")
    operations.save_exemption(Exemption(account=Account.objects.get(), starts_on=date(2026, 2, 1)), audit)
    carrier.bill("2026-03-01")
    assert carrier.invoice_totals() == [600, 600 + 2 * 30, 600 - 30]


def test_staff_enter_an_outage_and_credit_a_line(carrier, staff, time_machine):
    carrier.service("ok-csme", "connection/10m")
    carrier.bill("2026-01-01")
    line = InvoiceLine.objects.get()
    staff.post(f"/admin/billing/adjustment/add/?line={line.pk}", {"amount": "50", "reason": "Missed visit"})
    outage = {"reference": "T1", "service": line.service_id, "seconds": 3600, "cause": "company"}
    staff.post("/admin/billing/outage/add/", outage | {"started_at_0": "2026-01-09", "started_at_1": "10:00"})
    carrier.bill("2026-02-01")
    assert carrier.net("2026-01-01")["credit"] == Decimal("-71.53")  # 50, and 12 × 10/8640 of 1,550


def test_a_credit_follows_its_calls_into_another_tier(carrier):
    carrier.service("ok-intellinumber", "number", "trade-area")
    carrier.usage({"started_at": "2026-01-05 10:00", "quantity": 4999})
    carrier.bill("2026-02-01")
    adjustments.credit_line(InvoiceLine.objects.get(kind="usage"), 10000, JANUARY, Audit.by_system("operator", "Sorry"))
    carrier.usage({"started_at": "2026-01-06 10:00"})
    carrier.bill("2026-03-01")
    assert (carrier.net("2026-01-01")["usage"], carrier.net("2026-01-01")["credit"]) == (350, -100)


def test_a_credit_gives_back_the_tax_that_its_line_bore_and_no_other(carrier, audit):
    surcharge(audit, percent=10, elements="transport")
    surcharge(audit, code="credits", percent=1, kinds=["credit"])
    carrier.bill("2026-01-01")
    for line in InvoiceLine.objects.filter(kind="recurring"):
        adjustments.credit_line(line, 10000, JANUARY, audit)
    carrier.bill("2026-02-01")
    assert carrier.net("2026-01-01")["surcharge"] == 40  # 10% of 500 - 100
