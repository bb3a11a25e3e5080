"""Undoing an import of usage or outages. A SIM is $8 a month with 1 GB to share, and a further GB is $12."""

import pytest

from billing.models import InvoiceLine, Outage, UnratedUsage, UsageRecord
from billing.usage import voiding
from billing.usage.outages import save_outage
from common.history import Audit
from tests.billing.undoing.steps import as_printed, latest, undo


@pytest.fixture
def sim(carrier):
    carrier.offering("iot-data")
    carrier.service("iot-data", "sim/1gb")


def data(reference, day, quantity):
    return {"id": reference, "started_at": f"{day} 10:00", "type": "data-gb", "quantity": quantity}


def test_invoiced_usage_is_corrected_and_the_rest_goes_and_the_ids_are_free(carrier, sim):
    carrier.usage(data("kept", "2026-01-02", 1))
    carrier.usage(data("a" * 100, "2026-01-05", 20), data("b", "2026-02-05", 30), data("early", "2011-01-05", 1))
    carrier.bill("2026-02-01")
    printed = as_printed()

    assert "Usage records removed: 2; invoiced records voided and corrected: 1." in undo(carrier, "usage")
    assert not UnratedUsage.objects.exists()
    assert "stored: 2" in carrier.usage(data("a" * 100, "2026-01-05", 2), data("b", "2026-02-05", 3))
    carrier.bill("2026-03-01")

    assert carrier.invoice_totals() == [8 + 20 * 12, 8 + (2 - 20) * 12 + 2 * 12]
    assert "mistaken usage records" in InvoiceLine.objects.exclude(corrects=None).get().cause
    assert as_printed()[1] == printed[1]
    assert [row[-1] for row in as_printed()[2][1]] == [1, 2, 3]
    carrier.run("verify_billing")


def test_a_record_that_staff_voided_gives_up_its_id_too(carrier, sim):
    carrier.usage(data("a", "2026-01-05", 20))
    voiding.void(UsageRecord.objects.get(), Audit.by_system("operator", "Too much"))
    undo(carrier, "usage")
    carrier.usage(data("a", "2026-01-05", 2))
    carrier.bill("2026-02-01")
    assert carrier.invoice_totals() == [8 + 12]


def test_only_its_own_rows_go_and_a_later_file_that_had_them_is_named(carrier, sim):
    carrier.usage(data("a", "2026-01-05", 2))
    first = latest("usage")
    carrier.usage(data("a", "2026-01-05", 2), data("b", "2026-01-06", 2))
    carrier.run("undo_import", first.pk, "--reason", "Wrong")
    assert f"already known: import {latest('usage').pk}." in carrier.remarks
    assert UsageRecord.objects.get().reference == "b"


def test_a_credit_for_a_wrong_outage_is_taken_back(carrier):
    """CSME credits 10/8640 of its $2,500 for each five minutes."""
    carrier.service("ok-csme", "connection/100m", in_service="2015-01-01", term_months=36)
    carrier.outages({"id": "T1", "started_at": "2026-01-05 10:00", "seconds": 216 * 300})
    carrier.bill("2026-02-01")
    assert carrier.net("2026-01-01")["credit"] == -625
    save_outage(Outage.objects.get(), Audit.by_system("operator", "Looked at"))

    assert "Outages removed: 1." in undo(carrier, "outages")
    assert "Changes made since the import go too: T1." in carrier.remarks
    assert Outage.history.first().history_type == "-"
    carrier.outages({"id": "T1", "started_at": "2026-01-05 10:00", "seconds": 54 * 300})
    carrier.bill("2026-03-01")
    assert carrier.net("2026-01-01")["credit"] == -156.25
    carrier.run("verify_billing")
