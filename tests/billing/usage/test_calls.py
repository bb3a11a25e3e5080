"""A switch's rows become calls, each billed once."""

import itertools
import random
from datetime import UTC, timedelta

import pytest
from django.core.management import CommandError

from billing.documents.invoice_layout import InvoiceLayout
from billing.models import Invoice, UnmatchedCall, UsageRecord
from billing.usage import voiding
from common.history import Audit
from common.models import SavedMatching
from orders.models import Service
from tests.billing.usage.switch_files import (
    FREEPBX_HEADER,
    LOCAL,
    NINE,
    OURS,
    ROUTED,
    STRANGER,
    asterisk,
    at,
    first_release_reference,
    freepbx,
    freeswitch,
    read,
    source,
)


def calls(*more):
    """Each call that stands: its service, when it was answered, its length, and any more of its fields."""
    records = UsageRecord.objects.filter(voiding=None).values_list("service__code", "started_at", "seconds", *more)
    return sorted((code, (when - NINE.replace(tzinfo=UTC)).total_seconds(), *rest) for code, when, *rest in records)


def usage_billed(carrier, day="2026-02-01"):
    carrier.bill(day)
    return str(carrier.net("2026-01-01")["usage"])


def test_a_conference_and_a_transfer_are_each_one_call(lines):
    conference = [asterisk(leg=leg) for leg in (1, 2, 3)]
    transfer = [asterisk(0, 90, call=2, src=STRANGER, dst=ROUTED), asterisk(95, 30, call=2, src=STRANGER, dst="202")]
    rung = asterisk(leg=4, outcome="NO ANSWER", name="Ren\xe9e")
    content = "".join([*conference, rung, *transfer, asterisk(call=3, flags="OMIT")]).encode("latin-1")
    summary = read(lines, content)
    assert all(words in summary for words in ("Rows: 7", "stored: 2", "same call: 3", "answered: 1", "OMIT: 1"))
    assert "stored: 0; already known: 2" in read(lines, content)
    assert calls() == [("S1", 0, 600), ("S2", 0, 120)]
    assert usage_billed(lines) == "0.53"  # 10 minutes at 0.045, and one call at 0.08.


@pytest.mark.parametrize("seed", range(6))
def test_calls_last_the_union_of_their_rows_however_those_arrive(lines, monkeypatch, seed):
    monkeypatch.setattr("billing.usage.calls.CALLS_PER_BATCH", 4)
    chance, rows, expected, unmatched = random.Random(seed), [], [], []
    for call in range(12):
        src, dst, code = chance.choice([(OURS, LOCAL, "S1"), (STRANGER, ROUTED, "S2"), (STRANGER, LOCAL, None)])
        starts = sorted(chance.sample(range(call * 1000 + 1, call * 1000 + 400, 7), chance.randint(1, 4)))
        legs = [(start, chance.randrange(150)) for start in starts]
        for leg, (start, seconds) in enumerate(legs):
            rows.append(asterisk(start, seconds, call=call, leg=leg, src=src, dst="202" if leg else dst))
        up = {second for start, seconds in legs for second in range(start, start + seconds)}
        (expected if code else unmatched).append((code, starts[0], len(up)))
    chance.shuffle(rows)
    cuts = [0, *sorted(chance.sample(range(1, len(rows)), 2)), len(rows)]
    for start, end in itertools.pairwise(cuts):
        read(lines, "".join(rows[start if seed % 2 else 0 : end]))  # Files in turn, or one that grows.
    assert "stored: 0" in read(lines, "".join(rows))
    assert calls() == sorted(expected)
    assert sorted(UnmatchedCall.objects.values_list("seconds", flat=True)) == sorted(call[2] for call in unmatched)


def test_a_call_that_grows_after_its_invoice_is_corrected_by_difference(lines):
    first, second = asterisk(0, 600), asterisk(610, 600, leg=2, dst="202")
    assert "unfinished" in read(lines, first + second[:70])
    assert usage_billed(lines) == "0.45"
    assert "now longer: 1" in read(lines, first + second)
    assert usage_billed(lines, "2026-03-01") == "0.90"
    shown = [[record.seconds for record in InvoiceLayout(invoice).usage] for invoice in Invoice.objects.order_by("pk")]
    assert shown == [[600], [1200]]
    assert "No differences" in lines.run("verify_billing")


def test_a_voided_call_stays_void_as_its_file_grows(lines):
    read(lines, asterisk())
    voiding.void(UsageRecord.objects.get(), Audit.by_system("operator", "A test call"))
    assert "already known: 1" in read(lines, asterisk() + asterisk(600, leg=2))
    assert calls() == []


def test_a_call_is_not_lengthened_by_a_copy_with_other_times(lines):
    read(lines, asterisk(25))
    assert "already known: 1" in read(lines, asterisk(25).replace(at(25), "1/5/2026 15:00"))
    source(time_zone="America/Chicago")
    assert "already known: 1" in read(lines, asterisk(25))
    assert calls() == [("S1", 25, 600)]


@pytest.mark.parametrize(
    "settings", [{"width": 16}, {"width": 17, "uniqueid": "a userfield"}, {"uniqueid": 1767625200}]
)
def test_with_no_uniqueid_a_call_is_an_unbroken_run_of_one_channel(lines, settings):
    transfer = [asterisk(0, 60, **settings), asterisk(100, 60, leg=2, **settings)]
    after_a_restart = asterisk(7200, 60, **settings)
    on_a_line = [asterisk(start, 60, channel="DAHDI/1-1", **settings) for start in (1000, 1080)]
    read(lines, transfer[1])
    read(lines, "".join([after_a_restart, *on_a_line, *transfer]))
    assert calls() == [("S1", 0, 120), ("S1", 1000, 60), ("S1", 1080, 60), ("S1", 7200, 60)]


class TestCallsOfTheFirstRelease:
    def store(self, rows, code="S1", **values):
        """Store each row as a call of its own."""
        source_id, service = source(local_prefixes="405").pk, Service.objects.get(code=code)
        for row, answer, seconds in rows:
            when = NINE.replace(tzinfo=UTC) + timedelta(seconds=answer)
            UsageRecord.objects.create(
                reference=first_release_reference(source_id, row, inbound=code == "S2"),
                service=service,
                started_at=when,
                day=when.date(),
                seconds=seconds,
                **{"type": "call", "kbps": 64, "zone": "intra", "quantity": 1, **values},
            )
        return "".join(row for row, _, _ in rows)

    @pytest.mark.parametrize("width", [16, 18, 21])
    def test_they_stand_when_their_file_is_imported_again(self, lines, width):
        content = self.store([(asterisk(leg=leg, width=width), 0, 600) for leg in (1, 2, 3)])
        content += self.store([(asterisk(call=2, dst=f"9{LOCAL}", width=width), 0, 600)], zone="outside")
        content += self.store([(asterisk(0, 90, call=3, src=STRANGER, dst=ROUTED, width=width), 0, 90)], "S2")
        content += asterisk(90, 30, call=3, leg=2, src=STRANGER, dst="202", width=width)  # It matched no service.
        before = list(UsageRecord.objects.order_by("pk").values())
        assert "stored: 0; already known: 3" in read(lines, content)
        assert list(UsageRecord.objects.order_by("pk").values()) == before
        assert (len(calls()), UnmatchedCall.objects.count()) == (5, 0)

    def test_one_that_gains_a_row_becomes_one_call(self, lines):
        content = self.store([(asterisk(leg=leg), 0, 600) for leg in (1, 2)]) + asterisk(600, 60, leg=3)
        read(lines, content)
        assert "already known: 1" in read(lines, content)
        assert calls() == [("S1", 0, 660)]


def test_numbers_are_read_as_they_are_dialed_at_the_source(lines):
    source(local_prefixes="405", area_code="405", extensions=f"200-299 {OURS}")
    dialed = [f"9{LOCAL}", "95550162", "9185550100", "202"]
    rows = [asterisk(call, call=call, src="201", dst=dst) for call, dst in enumerate(dialed)]
    assert "to an extension: 1" in read(lines, "".join(rows))
    assert [call[3:] for call in calls("zone", "other_number")] == [
        ("intra", LOCAL),
        ("intra", "4055550162"),
        ("outside", "9185550100"),
    ]


def test_a_number_that_a_spreadsheet_has_formatted_still_finds_its_service(lines):
    for call, written in enumerate(
        ["4055550101.0", "4,055,550,101", "4.055550101E+09", "4\u202f055\u202f550\u202f101"]
    ):
        assert "stored: 1" in read(lines, asterisk(call=call, src=written))
    with pytest.raises(CommandError, match="shortened a telephone number"):
        read(lines, asterisk(src="4.05555E+09"))


def test_a_spreadsheets_date_order_is_checked_against_the_calls_id(lines):
    row = asterisk().replace(at(0), "5/1/2026 15:00:00")
    with pytest.raises(CommandError, match="is day first"):
        read(lines, row)
    read(lines, row, "--day-first")
    assert calls() == [("S1", 0, 600)]


def test_freeswitch_goes_by_the_answer_time_whatever_the_callers_name(lines):
    source("freeswitch")
    names = ['Bob "B", Smith', 'Bob "B" Smith', 'A","B', 'Bob"']
    rows = [freeswitch(answered=False), *(freeswitch(f"u{len(name)}", name=name) for name in names)]
    assert "Rows: 5; stored: 4" in read(lines, "".join(rows).rstrip("\n"))
    with pytest.raises(CommandError, match="18 columns, which is not FreeSWITCH"):
        read(lines, asterisk())


def test_freepbx_download(lines):
    source("freepbx")
    rows = [
        freepbx(0, 600, src="201", outbound=OURS),
        freepbx(0, 90, call=2, src=STRANGER, dst="600", did=ROUTED),
        freepbx(110, 30, call=2, src=STRANGER, dst="202", did=ROUTED),
        freepbx(call=3, outcome="BUSY"),
        freepbx(call=4, flags=1),
    ]
    assert "Rows: 5; stored: 2" in read(lines, FREEPBX_HEADER + "".join(reversed(rows)))
    assert calls() == [("S1", 0, 600), ("S2", 0, 120)]


class TestAnyOtherSwitch:
    def test_by_the_usual_names(self, lines):
        source("other")
        rows = [f"c1,sip:+1{OURS}@example.com,{LOCAL},{at(0)},610,0:10:00,completed", f"c2,{OURS},{LOCAL},,9,,486"]
        read(lines, "\n".join(["Call ID,From,To,Answer Time,Duration,Talk Time,Status", *rows]))
        assert calls() == [("S1", 0, 600)]

    def test_by_a_saved_matching(self, lines):
        columns = {"answered_at": 1, "caller": 2, "called": 3, "seconds": 4}
        saved = SavedMatching.objects.create(
            name="Old", kind="usage", columns=columns, day_first=True, has_header=False
        )
        source("other", matching=saved)
        content = f"5/1/2026 15:00:00;{OURS};9{LOCAL};600\n5/1/2026 15:20:00;{OURS};{LOCAL};0\n"
        assert "stored: 1" in read(lines, content)
        assert "stored: 0; already known: 1" in read(lines, content)
        assert calls("other_number") == [("S1", 0, 600, LOCAL)]

    def test_by_columns_that_staff_match(self, lines, staff):
        content = f"When,A,B,Secs\n{at(0)},{OURS},{LOCAL},600\n"
        with lines.file(content).open("rb") as file:
            page = staff.post("/admin/billing/usagerecord/import/", {"source": source("other").pk, "file": file})
        assert [column.name for column in page.context["matcher"].expected.columns][:2] == ["caller", "called"]
        assert "Columns: <strong>caller</strong>" in page.text
        assert "Download a template" not in page.text
        assert "Download a template" in staff.get("/admin/accounts/account/import/").text
        read(lines, content, "--column=answered_at=When", "--column=caller=A", "--column=called=B")
        assert calls() == [("S1", 0, 600)]

    def test_what_cannot_be_told_is_refused(self, lines):
        source("other")
        header, row = "id,caller,called,answered_at,seconds,status\n", f"1,{OURS},{LOCAL},{at(0)},600,answered\n"
        read(lines, header + row)
        for old, new, cause in [
            ("600", "", "seconds: A call that was answered needs a value"),
            ("600", "10:00", "'10:00' is not a length"),
            ("answered", "voicemail", "does not say whether"),
            (at(0), at(300_007), "1 is also the id of a call on another day"),
            (at(0), "2062-01-01 00:00", "in the future"),
        ]:
            with pytest.raises(CommandError, match=cause):
                read(lines, header + row.replace(old, new))


def test_a_switchs_file_needs_its_source(lines):
    with pytest.raises(CommandError, match=r"looks like a switch's call records: FreeSWITCH.*Add a source"):
        lines.run("import_usage", lines.file(freeswitch()))
    for layout, content in [("asterisk", asterisk(name='""Pat"" <201>')), ("freepbx", FREEPBX_HEADER + freepbx())]:
        source(layout)
        with pytest.raises(CommandError, match=r"looks like a switch's call records.*needs --source, such as pbx"):
            lines.run("import_usage", lines.file(content))
    with pytest.raises(CommandError, match="No header row"):
        lines.run("import_usage", lines.file("a,b,c\n1,2,3\n"))
