"""Usage of the types that a tariff names, from its file or the API to the invoice and the portal."""

from datetime import date

import pytest
from django.core.management import CommandError

from billing import adjustments
from billing.documents.invoice_layout import InvoiceLayout
from billing.models import InvoiceLine, Revenue, UnratedUsage, UsageRecord, UsageSource
from common.history import Audit
from orders.models import Service
from tariffs.decks import store
from tests.desk import member, signed_in, staff_user, with_token

WHEN = {"started_at": "2026-03-10 09:00"}


def sell(carrier, offering, *services):
    carrier.run("import_offering", offering, "--effective", "2011-01-01", "--reason", "New", "--publish")
    rows = [{"offering": offering, "service": f"S{n}", "items": [item]} for n, item in enumerate(services, 1)]
    carrier.services([row | {"numbers": f"405555010{n}"} for n, row in enumerate(rows, 1)], "2026-03-01")


def data(quantity, **more):
    return WHEN | {"type": "data-gb", "quantity": quantity} | more


@pytest.mark.parametrize(
    ("row", "error"),
    [
        ({"type": "data-bg"}, "Did you mean data-gb?"),
        ({"type": "outbound"}, "'outbound' is not call, screened, packet, trace or data-gb"),
        ({"type": "call", "quantity": "1.5"}, "1.5 is not a whole number"),
        ({"quantity": "-1"}, "-1 is not a number from 0"),
        ({"to": "1.21256E+10"}, "shortened"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_stored(carrier, row, error):
    sell(carrier, "iot-data", "sim/1gb")
    with pytest.raises(CommandError, match=error):
        carrier.usage(data("1"), data("1") | row)
    assert not UsageRecord.objects.exists()


def test_a_quantity_is_kept_exactly_and_a_repeat_must_agree(carrier):
    sell(carrier, "iot-data", "sim/1gb")
    row = data("987654321.123456789", id="d1")
    carrier.usage(row)
    assert str(UsageRecord.objects.get().exact_quantity) == "987654321.123456789"
    assert "already known: 1" in carrier.usage(row)
    with pytest.raises(CommandError, match="with other values"):
        carrier.usage(row | {"quantity": "987654321.123456788"})


def test_a_file_that_lacks_its_type_is_remarked_on(carrier):
    sell(carrier, "sip-trunk", "trunk")
    carrier.usage(WHEN | {"seconds": 60, "to": "12125550101"})
    assert "charges nothing for rows of the type call. It meters outbound" in carrier.remarks


def test_late_usage_of_a_pool_is_billed_by_difference_and_its_credit_follows(carrier):
    sell(carrier, "iot-data", "sim/1gb", "sim/1gb")
    carrier.usage(data("2.25"))
    carrier.bill("2026-04-01")
    line = InvoiceLine.objects.get(kind="usage")
    assert (line.service, line.amount_cents) == (None, 300)
    assert InvoiceLayout(line.invoice).usage.count() == 1

    adjustments.credit_line(line, 100, date(2026, 4, 2), Audit.by_system("operator", "Goodwill"))
    carrier.usage(data("0.5", service="S2"))
    carrier.bill("2026-05-01")
    assert carrier.net("2026-03-01") == {"recurring": 16, "usage": 9, "credit": -1}
    march = Revenue.objects.filter(month="2026-03-01").values_list("offering__code", "cents")
    assert list(march) == [("iot-data", 2400)]
    carrier.run("verify_billing")


def test_the_portal_shows_a_pool_and_its_records_in_words(carrier):
    sell(carrier, "iot-data", "sim/1gb", "sim/1gb")
    carrier.usage(data("2.25"))
    browser, page = signed_in(member()), f"/contracts/{Service.objects.get(code='S1').pk}/usage"
    text = browser.get(f"{page}/?on=2026-03-10").text
    for words in ("<strong>2.25</strong> of 2 shared GB used", "0.25 GB × $12.00", "<td>2.25 GB</td>", "as one pool"):
        assert words in text
    assert b",2.25" in browser.get(f"{page}.csv?on=2026-03-10").getvalue()


def test_the_api_takes_decimals_and_still_gives_whole_quantities_as_numbers(carrier):
    sell(carrier, "iot-data", "sim/1gb")
    client = with_token(staff_user("clerk@example.com", "Billing clerk"))
    records = [data(quantity, id=f"d{n}", service="S1") for n, quantity in enumerate([3, 0.1, "0.000000001"])]
    assert client.post("/api/v1/usage/", {"records": records}, "application/json").json()["new"] == 3
    listed = client.get("/api/v1/usage/").json()["results"]
    assert {record["id"]: record["quantity"] for record in listed} == {"d0": 3, "d1": "0.1", "d2": "0.000000001"}

    refused = client.post("/api/v1/usage/", {"records": [records[0] | {"type": "data"}]}, "application/json")
    assert refused.status_code == 400
    assert "records.0.type" in refused.text


def test_a_switchs_calls_take_its_type_and_their_country_code(carrier):
    sell(carrier, "sip-trunk", "trunk")
    UsageSource.objects.create(name="switch", layout="freeswitch", time_zone="UTC", usage_type="outbound")
    rows = [
        f"Pat,4055550101,{dialed},default,{at},{at},{at},60,60,NORMAL_CLEARING,call-{dialed},,,PCMU,PCMU\n"
        for dialed in ("2205550106", "0112205550106", "411")
        for at in ["2026-03-10 15:00:00"]
    ]
    carrier.run("import_usage", carrier.file("".join(rows)), "--source", "switch")
    carrier.bill("2026-04-01")
    assert InvoiceLine.objects.get(kind="usage").amount_cents == 1 + 45  # Ohio, and Gambia.
    assert UnratedUsage.objects.get().record.other_number == "dialed 411"


def test_a_bill_run_with_no_call_to_rate_reads_no_deck(carrier):
    sell(carrier, "sip-trunk", "trunk")
    store.load.cache_clear()
    carrier.bill("2026-04-01")
    assert InvoiceLine.objects.exists()
    assert store.load.cache_info().misses == 0


def test_ten_digits_in_another_systems_column_are_not_guessed_at(carrier):
    sell(carrier, "sip-trunk", "trunk")
    row = {"call_id": "c1", "service": "S1", "start_time": "2026-03-10 09:00", "type": "outbound", "billsec": 60}
    with pytest.raises(CommandError, match="2125550101 could be North American"):
        carrier.load("import_usage", [row | {"dst": "2125550101"}])
    assert "stored: 1" in carrier.load("import_usage", [row | {"dst": "12125550101"}])
