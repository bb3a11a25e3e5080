import csv
import io

import pytest
from django.core.management import CommandError
from django.db import connection

from tests.revising import publish


@pytest.fixture
def billed(carrier, time_machine):
    time_machine.move_to("2026-02-10T18:00Z")
    carrier.service("ok-access-advantage", "transport", "voice-line x4")
    carrier.bill("2026-01-01")
    carrier.bill("2026-02-01")
    return carrier


def test_a_pending_correction_is_no_fault(billed):
    publish("ok-access-advantage", "2026-01-01", {"element": "transport", "term": 0, "monthly": 510})
    assert "No differences in 1 account. $20.00 is pending." in billed.run("verify_billing")


@pytest.mark.parametrize(
    ("damage", "report"),
    [
        (
            "UPDATE orders_item SET quantity = 5 WHERE quantity = 4",
            r"2026-01-01, S1 recurring voice-line: $25.00 short",
        ),
        ("UPDATE billing_invoice SET total_cents = 1 WHERE number = 1", "Invoice 1 does not equal the sum"),
        ("UPDATE billing_invoice SET number = 3 WHERE number = 2", "gaps"),
        ("UPDATE billing_ledger SET balance_cents = 0", "payments make $1,200.00"),
    ],
)
def test_a_change_behind_the_back_of_billing_is_found(billed, damage, report):
    with connection.cursor() as cursor:
        cursor.execute(damage)
    out = io.StringIO()
    with pytest.raises(CommandError, match="found"):
        billed.run("verify_billing", out=out)
    assert report in out.getvalue()


OTHER_BILL = """account,service,period,usoc,amount
A1,S1,2025-12,/EMZDX/,520.00
A1,S1,2025-12,voice-line,100.00
A1,S1,2026-01-01,transport,499.99
"""


def test_another_system_is_checked_even_before_the_cut_over(billed):
    found = csv.DictReader(io.StringIO(billed.run("audit_bill", billed.file(OTHER_BILL))))
    assert [(row["finding"], row["element"], row["difference"], row["paragraph"]) for row in found] == [
        ("overcharge", "transport", "20.00", "G.6"),
        ("undercharge", "transport", "-0.01", "G.6"),
        ("missing", "voice-line", "-100.00", "G.6"),
    ]


def test_the_audit_page_shows_the_same(billed, staff):
    with billed.file(OTHER_BILL).open("rb") as file:
        page = staff.post("/admin/billing/invoice/audit/", {"file": file}).text.lower()
    assert all(word in page for word in ("overcharge", "undercharge", "missing"))


def test_the_line_of_a_pool_is_checked_with_no_service(carrier):
    carrier.offering("business-pri")
    carrier.service("business-pri", "pri")
    carrier.usage({"type": "long-distance", "started_at": "2026-01-05 12:00", "seconds": 600, "quantity": 210})
    bill = "account,service,period,element,amount\nA1,S1,2026-01,pri,600.00\nA1,,2026-01,long-distance,3.50\n"
    found = csv.DictReader(io.StringIO(carrier.run("audit_bill", carrier.file(bill))))
    # 2,100 minutes, less 2,000 included, at $0.03.
    assert [(row["finding"], row["service"], row["due"]) for row in found] == [("overcharge", "", "3.00")]
