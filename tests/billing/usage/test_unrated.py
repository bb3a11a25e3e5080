"""No usage is dropped or silently free: it waits by cause, and is billed once that is mended."""

from urllib.parse import urlencode

import pytest

from billing.models import UnmatchedCall, UnratedUsage, UsageDecision, UsageRecord
from billing.usage import unrated
from orders.models import Service, TelephoneNumber
from tests.billing.undoing.steps import undo
from tests.billing.usage.switch_files import LOCAL, OURS, ROUTED, STRANGER, asterisk, read, source
from tests.desk import member, signed_in

PAGES = "/admin/billing/unratedusage/"
CALL = {"started_at": "2026-01-05 10:00", "seconds": 600}


def waiting():
    return {selection.cause: count for selection, count in unrated.causes()}


def decide(staff, verb, cause, subject="", **form):
    url = f"{PAGES}{verb}/?{urlencode({'cause': cause, 'subject': subject})}"
    return staff.post(url, {"reason": "Checked", **form}, follow=True).text


def give(number, code):
    TelephoneNumber.objects.create(number=number, service=Service.objects.get(code=code))


def usage_billed(carrier, day):
    carrier.bill(day)
    return str(carrier.net("2026-01-01")["usage"])


def test_calls_wait_by_cause_and_are_billed_once_their_numbers_are_given(lines, staff):
    rows = [
        asterisk(call=1, src=STRANGER),
        asterisk(call=2, src=STRANGER, dst=OURS),
        asterisk(call=3, src="9185550177", dst="4055550151"),
        asterisk(call=4, src=ROUTED),
    ]
    assert "calls from 405-555-0199 and 918-555-0177" in read(lines, "".join(rows))
    assert waiting() == {"unknown": 2, "incoming": 1, "receives-only": 1}
    assert "<strong>4</strong>Calls with no service" in staff.get("/admin/").text
    assert "405-555-0199" in staff.get(PAGES).text
    found = staff.get(f"{PAGES}cause/?cause=unknown&q=(405) 555").text
    assert ("405-555-0199" in found, "918-555-0177" in found) == (True, False)
    assert usage_billed(lines, "2026-02-01") == "0"

    give(STRANGER, "S1")
    give("4055550151", "S2")
    assert usage_billed(lines, "2026-03-01") == "0.98"  # 20 minutes at 0.045, and one call at 0.08.
    assert "stored: 0; already known: 4" in read(lines, "".join(rows))
    assert (usage_billed(lines, "2026-04-01"), waiting()) == ("0.98", {"receives-only": 1})


@pytest.mark.parametrize("give_number", [True, False])
def test_a_numbers_calls_are_assigned(lines, staff, give_number):
    rows = asterisk(src=STRANGER) + asterisk(call=2, src="9185550177")
    read(lines, rows)
    assert "There is no service S9" in decide(staff, "assign", "unknown", STRANGER, service="S9")
    assert "only for calls that it receives" in decide(
        staff, "assign", "unknown", STRANGER, service="S2", give_number=1
    )
    assert "Assigned 1 call." in decide(staff, "assign", "unknown", STRANGER, service="s1", give_number=give_number)
    assert UsageDecision.objects.values_list("service__code", "records", "reason").get() == ("S1", 1, "Checked")
    read(lines, rows + asterisk(call=3, src=STRANGER))
    assert usage_billed(lines, "2026-02-01") == ("0.90" if give_number else "0.45")


def test_a_number_is_dismissed_for_good_until_that_is_withdrawn(lines, staff):
    read(lines, asterisk(src=STRANGER))
    assert "Dismissed 1 call." in decide(staff, "dismiss", "unknown", STRANGER, for_good=True)
    later = asterisk(call=2, src=STRANGER)
    assert "staff have dismissed such calls: 1" in read(lines, later)
    assert (waiting(), UnmatchedCall.objects.count()) == ({}, 2)
    give(STRANGER, "S1")
    assert "already known: 1" in read(lines, later)
    assert usage_billed(lines, "2026-02-01") == "0"

    page = f"/admin/billing/usagedecision/{UsageDecision.objects.get().pk}/withdraw/"
    assert "then withdrawn" in staff.post(page, {"reason": "It was ours"}, follow=True).text
    assert "still stands" in staff.post(page, {"reason": "Again"}).text
    assert usage_billed(lines, "2026-03-01") == "0.90"


def test_unknown_numbers_cannot_all_be_dismissed_for_good(lines, staff):
    read(lines, asterisk(src=STRANGER) + asterisk(call=2, src=""))
    assert "Dismissed 2 calls." in decide(staff, "dismiss", "unknown", for_good=True)
    read(lines, asterisk(call=3, src=STRANGER))
    assert waiting() == {"unknown": 1}


def test_listing_an_extension_on_its_source_bills_its_calls(lines, staff):
    assert "201 at pbx" in read(lines, asterisk(src="201", dst=f"9{LOCAL}") + asterisk(call=2, src="201", dst="202"))
    page = f"/admin/billing/usagesource/{source().pk}/change/"
    form = {"name": "pbx", "layout": "asterisk", "time_zone": "UTC", "kbps": 64, "outside_prefix": "9"}
    form["change_reason"] = "Its extensions"
    assert "299-200 is not a range" in staff.post(page, form | {"extensions": "299-200"}).text
    staff.post(page, form | {"extensions": f"200-299 {OURS}"})
    assert (waiting(), usage_billed(lines, "2026-02-01")) == ({}, "0.45")


def test_calls_under_a_flat_rate_are_listed_until_dismissed_for_good(carrier, staff):
    carrier.service("mo-digiline", "basic-rate-interface", "flat-b-channel")
    cause = "the service meters no calls (mo-digiline)"
    carrier.usage(CALL)
    carrier.bill("2026-02-01")
    assert waiting() == {cause: 1}
    portal = signed_in(member()).get(f"/contracts/{Service.objects.get().pk}/usage/?on=2026-01-05")
    assert "10 min 00 s" in portal.text
    decide(staff, "dismiss", cause, for_good=True)
    assert "stored: 1" in carrier.usage(CALL)
    carrier.bill("2026-03-01")
    assert waiting() == {}


def test_calls_outside_the_area_are_listed_where_nothing_prices_them(carrier):
    carrier.service("mo-digiline", "basic-rate-interface", "usage-package/a")
    carrier.usage(CALL, CALL | {"zone": "outside"})
    assert waiting() == {"the service meters no calls outside the area (mo-digiline)": 1}


def test_records_that_lack_their_type_are_assigned_it(carrier, staff):
    carrier.offering("sip-trunk")
    carrier.service("sip-trunk", "trunk")
    row, cause = CALL | {"id": "c1", "seconds": 60, "to": "2205550106"}, "the service meters no calls (sip-trunk)"
    carrier.usage(row)
    assert "no usage of the type data" in decide(staff, "assign", cause, usage_type="data")
    assert "Assigned 1 record." in decide(staff, "assign", cause, usage_type="outbound")
    assert "already known: 1" in carrier.usage(row)
    assert (waiting(), usage_billed(carrier, "2026-02-01")) == ({}, "0.45")  # A minute to Gambia.


def test_a_switchs_calls_are_billed_once_a_deck_is_published_for_them(carrier):
    carrier.offering("cable-internet")
    carrier.service("cable-internet", "internet", numbers=OURS)
    source(usage_type="outbound")
    read(carrier, asterisk(dst="92125550101"))
    assert waiting() == {"the service has no plan for outbound": 1}
    carrier.bill("2026-02-01")
    deck = carrier.file("prefix,rate\n1,0.01\n212,0.90\n")
    options = "--offering", "cable-internet", "--effective", "2026-01-01", "--reason", "Calls", "--publish"
    carrier.run("import_deck", deck, *options)
    assert (usage_billed(carrier, "2026-03-01"), waiting()) == ("0.10", {})  # New York, and not Morocco.


def test_records_are_voided_or_dismissed_on_record(lines, staff):
    lines.usage(CALL | {"kbps": 1536}, CALL | {"started_at": "2011-01-05 10:00"})
    assert "Voided 1 record." in decide(staff, "dismiss", "the links cannot carry this bandwidth", "S1", void=True)
    staff.post(PAGES, {"action": "mark_seen", "_selected_action": UnratedUsage.objects.get().pk})
    assert sorted(UsageDecision.objects.values_list("action", "records")) == [("dismissed", 1), ("voided", 1)]
    assert (waiting(), UsageRecord.objects.filter(voiding=None).count()) == ({}, 1)
    assert "waiting any more" in decide(staff, "dismiss", "the day is outside the service")


def test_seven_digits_that_a_deck_cannot_price_are_mended_as_the_page_says(carrier, staff):
    carrier.offering("sip-trunk")
    carrier.service("sip-trunk", "trunk", numbers=OURS)
    source(usage_type="outbound")
    assert "is not a whole telephone number: 1" in read(carrier, asterisk(dst="5550177"))
    assert "Give the source its home area code" in staff.get(PAGES).text
    source(usage_type="outbound", area_code="405")
    undo(carrier, "usage")
    read(carrier, asterisk(dst="5550177"))
    assert usage_billed(carrier, "2026-02-01") == "0.10"  # 10 minutes at 0.01.
