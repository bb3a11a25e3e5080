"""A carrier's first month, as its billing clerk sees it."""

from decimal import Decimal

import pytest
from django.core.management import CommandError

from billing.models import BillRun, Invoice, InvoiceLine
from tests.desk import member, signed_in

OWED = {"account": "A1", "amount": "300.00", "due_on": "2025-12-20"}


@pytest.fixture(autouse=True)
def base(carrier, time_machine):
    time_machine.move_to("2026-01-02T18:00Z")
    carrier.service("ok-access-advantage", "transport", term_months=12, term_start="2025-01-16")


def test_an_opening_balance_is_aged_paid_first_and_is_not_revenue(carrier, mailoutbox):
    assert "They come to $300.00" in carrier.load("import_balances", [OWED])
    assert "already known: 1" in carrier.load("import_balances", [OWED])
    with pytest.raises(CommandError, match="already opens with"):
        carrier.load("import_balances", [OWED | {"amount": 1}])
    carrier.bill("2026-01-02")
    carrier.daily("2026-01-02")
    assert "$300.00 is overdue on account A1" in [mail.subject for mail in mailoutbox]
    assert (Invoice.objects.get().previous_balance_cents, Invoice.objects.get().total_cents) == (30000, 50000)

    customer = signed_in(member())
    carrier.pay(450, "2026-01-02")
    assert "<strong>$350.00</strong> of this invoice is still to pay" in customer.get("/invoices/1/").text
    carrier.pay(350, "2026-01-02")
    assert "This invoice is paid" in customer.get("/invoices/1/").text
    assert "No differences" in carrier.run("verify_billing")
    credits = [(row["ledger_account"], Decimal(row["credit"])) for row in carrier.export("export_journal")]
    assert {("opening-balances", 300), ("revenue-recurring", 500)} <= set(credits)


def test_a_dry_run_shows_each_account(carrier, staff):
    assert "A1: $500.00, against $0.00" in carrier.bill("2026-01-02", "--dry-run")
    page = f"/admin/billing/billrun/{BillRun.objects.get().pk}/change/"
    assert "Run it for real" in staff.get(page).text
    assert b"".join(staff.get(page, {"format": "csv"})).endswith(b"A1,500.00,0.00\n")


def test_a_credit_starts_from_its_own_line(carrier, staff):
    carrier.prices(
        [{"offering": "ok-access-advantage", "element": "transport", "term": 0, "monthly": 900}],
        "2026-01-01",
        "--publish",
    )
    carrier.bill("2026-01-02")
    forms = [
        staff.get("/admin/billing/adjustment/add/", {"line": line.pk}).context["form"]
        for line in InvoiceLine.objects.order_by("pk")
    ]
    assert [form.initial["amount"] for form in forms] == [250, 450]  # Half a month at $500, and half at $900.


def test_a_search_for_a_number_finds_the_account_and_the_invoice(carrier, staff):
    carrier.accounts({"account": "1"})
    carrier.service("ok-access-advantage", "transport", account="1", service="S2")
    carrier.bill("2026-01-02")
    assert [invoice.number for invoice in staff.get("/admin/billing/invoice/?q=1").context["cl"].result_list] == [2, 1]
