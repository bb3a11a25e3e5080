"""Compares another system's bill lines with what the tariff says, for running side by side before a cut-over."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from typing import IO, NamedTuple

from accounts.columns import ACCOUNT
from accounts.models import Account
from accounts.queries import why_unknown
from billing import queries
from billing.rating.charges_due import BillingInputs, due
from common import limits, progress
from common.errors import Refused
from common.money import dollars, show
from common.periods import DAY, FOREVER, Period, billing_period
from common.tables import cells
from common.tables.matching import Matching
from common.tables.reader import Column, Row, Table
from common.words import counted
from orders.charges.charge import Charge
from orders.columns import SERVICE
from orders.timeline import Timeline
from tariffs import snapshot
from tariffs.catalog import UnknownCode
from tariffs.keys import Key


class Finding(NamedTuple):
    """A difference between what the other system billed for an element in a period, and what was due."""

    finding: str
    account: str
    service: str
    period: date
    element: str
    billed: Decimal
    due: Decimal
    difference: Decimal
    paragraph: str
    arithmetic: str


def _period(cell: str, conventions: cells.Conventions) -> date:
    """Read a cell as some day of a billing period.

    A bare month means the period that begins in it, and every such period holds the month's 28th.
    """
    for layout in ("%Y-%m", "%m/%Y", "%b %Y", "%B %Y", "%b-%Y", "%b-%y"):
        with suppress(ValueError):
            cell = str(datetime.strptime(cell, layout).date().replace(day=28))  # noqa: DTZ007
    return cells.day(cell, conventions)


def _element_code(cell: str, conventions: cells.Conventions) -> str:
    """Read an element's code. One that we do not know is a finding, so it may be any text that can be shown."""
    return limits.text(cells.slug(cell, conventions))


KIND = "bill lines"
"""What its saved matchings are for, as an importer's name is."""
COLUMNS = [
    ACCOUNT,
    # The line of a usage pool is the whole account's, and names no service.
    replace(SERVICE, may_be_blank=True, default=""),
    Column(
        "period",
        _period,
        required=True,
        aliases=("period_start",),
        other_names=("billing_period", "bill_period", "service_period", "billing_month", "period_from"),
        last_resorts=("month", "from_date", "start_date"),
    ),
    Column(
        "element",
        _element_code,
        required=True,
        aliases=("usoc",),
        other_names=("element_code", "rate_element", "item_code", "charge_code"),
        last_resorts=("item", "sku"),
    ),
    Column(
        "amount",
        cells.cents,
        required=True,
        other_names=("billed", "amount_billed", "billed_amount", "charge_amount", "line_amount", "line_total"),
        last_resorts=("charge", "total"),
    ),
]


def audit(file: IO[bytes], *, day_first: bool = False, matching: Matching | None = None) -> tuple[list[Finding], int]:
    """Check a file of another system's bill lines, and return the findings and how many rows were read."""
    return audit_table(Table(file, COLUMNS, day_first=day_first, matching=matching))


def audit_table(table: Table) -> tuple[list[Finding], int]:
    """Do the same for a table that has been opened with `COLUMNS`, whose warnings the caller can then show."""
    by_account: dict[str, list[Row]] = defaultdict(list)
    for row in table:
        if row.sound:
            by_account[row["account"]].append(row)
    findings: list[Finding] = []
    for codes in progress.chunks("Checking accounts", by_account, 200):
        accounts = list(Account.objects.filter(code__among=codes))
        for code, cause in why_unknown(set(codes) - {account.code for account in accounts}).items():
            table.complain(by_account[code][0], "account", cause)
        since = {account.pk: _usage_needed_from(by_account[account.code]) for account in accounts}
        inputs = queries.billing_inputs(snapshot.current(), list(since))
        inputs = queries.with_usage(inputs, since, FOREVER)
        for account in accounts:
            rows = by_account[account.code]
            try:
                findings += _of_account(account, inputs[account.pk], rows)
            except Refused as error:
                table.complain(rows[0], "account", f"{account.code} cannot be worked out: {error}")
    table.raise_problems()
    return findings, sum(map(len, by_account.values()))


def _usage_needed_from(rows: list[Row]) -> date:
    """Return a day that is no later than the start of any of these rows' periods."""
    earliest: date = min(row["period"] for row in rows)
    return earliest - 31 * DAY


def summary(findings: list[Finding], rows: int) -> str:
    over = sum((finding.difference for finding in findings if finding.difference > 0), Decimal(0))
    under = sum((-finding.difference for finding in findings if finding.difference < 0), Decimal(0))
    return f"{counted(len(findings), 'finding')} in {counted(rows, 'row')}: {show(over)} over, and {show(under)} under."


def _of_account(account: Account, inputs: BillingInputs, rows: list[Row]) -> Iterator[Finding]:
    # The other system's periods may lie before the cut-over.
    timelines = [replace(timeline, bill_from=timeline.in_service) for timeline in inputs.timelines]
    inputs = replace(inputs, timelines=timelines)
    by_period: dict[Period, list[Row]] = defaultdict(list)
    for row in rows:
        by_period[billing_period(row["period"], account.cycle_day)].append(row)
    for period in sorted(by_period):
        yield from _of_period(account, inputs, period, by_period[period])


def _of_period(account: Account, inputs: BillingInputs, period: Period, rows: list[Row]) -> Iterator[Finding]:
    """Yield a finding for each service and element whose rows do not add up to what is due."""
    timelines = {timeline.code: timeline for timeline in inputs.timelines}
    codes: dict[int | None, str] = {timeline.id: timeline.code for timeline in inputs.timelines}
    ours: dict[tuple[str, str], list[Charge]] = defaultdict(list)
    for charge in due(inputs, [period], FOREVER).charges:
        ours[codes.get(charge.subject.service_id, ""), charge.subject.element].append(charge)
    theirs: dict[tuple[str, str], int] = defaultdict(int)
    for row in rows:
        element = _element(timelines.get(row["service"]), row["element"], period)
        theirs[row["service"], element] += row["amount"]

    for service, element in sorted(ours.keys() | theirs.keys()):
        charges = ours.get((service, element), [])
        due_cents = sum(charge.cents for charge in charges)
        billed_cents = theirs.get((service, element), 0)
        if due_cents == billed_cents:
            continue
        if (service, element) not in theirs:
            kind = "missing"
        elif billed_cents > due_cents:
            kind = "overcharge"
        else:
            kind = "undercharge"
        why_none = "The service has no such charge." if service in timelines else "The account has no such service."
        if not service:
            why_none = "The row names no service, and the account as a whole has no such charge."
        yield Finding(
            finding=kind,
            account=account.code,
            service=service,
            period=period.start,
            element=element,
            billed=dollars(billed_cents),
            due=dollars(due_cents),
            difference=dollars(billed_cents - due_cents),
            paragraph=", ".join(dict.fromkeys(charge.paragraph for charge in charges if charge.paragraph)),
            arithmetic=" + ".join(charge.arithmetic for charge in charges) or why_none,
        )


def _element(timeline: Timeline | None, written: str, period: Period) -> str:
    """Return the code of the element that a row names, by its code or its USOC.

    A USOC that has several meanings is settled by what the service holds.
    """
    if timeline and written not in timeline.tariff.elements:
        held: set[Key] = set()
        for state in timeline.states:
            if state.days.overlap(period):
                held.update(state.holding)
        meanings = timeline.tariff.by_usoc.get(written.strip("/"), [])
        if meanings:
            return next((key for key in meanings if key in held), meanings[0]).element
        with suppress(UnknownCode):
            parsed = Key.parse(written)
            return timeline.tariff.find(parsed.element, parsed.variant, period.start).element
    return written
