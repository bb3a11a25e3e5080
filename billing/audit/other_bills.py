"""Compares another system's bill lines with what the tariff says, for running side by side before a cut-over."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from typing import IO, NamedTuple

from accounts.models import Account
from billing import queries
from billing.rating.charges_due import BillingInputs, due
from common import bulk
from common.errors import Refused
from common.money import dollars, show
from common.periods import DAY, FOREVER, Period, billing_period
from common.tables import cells
from common.tables.reader import Column, Row, Table
from common.words import counted
from orders.charges.charge import Charge
from orders.timeline import Timeline
from tariffs import snapshot
from tariffs.catalog import UnknownCode
from tariffs.keys import Key


class Finding(NamedTuple):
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
    """Any day of the period. A bare month means the period that begins in it, and every one holds its 28th."""
    for layout in ("%Y-%m", "%m/%Y", "%b %Y", "%B %Y", "%b-%Y", "%b-%y"):
        with suppress(ValueError):
            cell = str(datetime.strptime(cell, layout).date().replace(day=28))  # noqa: DTZ007
    return cells.day(cell, conventions)


COLUMNS = [
    Column("account", cells.code, required=True),
    Column("service", cells.code, required=True),
    Column("period", _period, required=True, aliases=("period_start",)),
    Column("element", cells.slug, required=True, aliases=("usoc",)),
    Column("amount", cells.cents, required=True),
]


def audit(file: IO[bytes], *, day_first: bool = False) -> tuple[list[Finding], int]:
    """The findings, and how many rows were read."""
    table = Table(file, COLUMNS, day_first=day_first)
    by_account: dict[str, list[Row]] = defaultdict(list)
    for row in (row for row in table if row.sound):
        by_account[row["account"]].append(row)
    findings: list[Finding] = []
    for codes in bulk.chunks(by_account, 200):
        accounts = {each.pk: each for each in Account.objects.filter(code__among=codes)}
        for code in set(codes) - {each.code for each in accounts.values()}:
            table.complain(by_account[code][0], "account", f"There is no account {code}.")
        days = {pk: [row["period"] for row in by_account[account.code]] for pk, account in accounts.items()}
        books = queries.billing_inputs(snapshot.current(), list(accounts))
        books = queries.with_usage(books, {pk: min(each) - 31 * DAY for pk, each in days.items()}, FOREVER)
        for pk, account in accounts.items():
            try:
                findings += _of_account(account, books[pk], by_account[account.code])
            except Refused as error:
                table.complain(by_account[account.code][0], "account", f"{account.code} cannot be worked out: {error}")
    table.raise_problems()
    return findings, sum(map(len, by_account.values()))


def summary(findings: list[Finding], rows: int) -> str:
    over, under = (sum((max(sign * each.difference, Decimal(0)) for each in findings), Decimal(0)) for sign in (1, -1))
    return f"{counted(len(findings), 'finding')} in {counted(rows, 'row')}: {show(over)} over, and {show(under)} under."


def _of_account(account: Account, books: BillingInputs, rows: list[Row]) -> Iterator[Finding]:
    # The other system's periods may lie before the cut-over.
    books = replace(books, timelines=[replace(each, bill_from=each.in_service) for each in books.timelines])
    by_period: dict[Period, list[Row]] = defaultdict(list)
    for row in rows:
        by_period[billing_period(row["period"], account.cycle_day)].append(row)
    timelines = {timeline.code: timeline for timeline in books.timelines}
    codes: dict[int | None, str] = {timeline.id: timeline.code for timeline in books.timelines}
    for period, theirs in sorted(by_period.items()):
        ours: dict[tuple[str, str], list[Charge]] = defaultdict(list)
        for charge in due(books, [period], FOREVER).charges:
            ours[codes.get(charge.subject.service_id, ""), charge.subject.element].append(charge)
        billed: dict[tuple[str, str], int] = defaultdict(int)
        for row in theirs:
            billed[row["service"], _element(timelines.get(row["service"]), row["element"], period)] += row["amount"]
        for place in sorted(ours.keys() | billed.keys()):
            charges, was = ours.get(place, []), billed.get(place, 0)
            if (owed := sum(charge.cents for charge in charges)) != was:
                kind = "missing" if place not in billed else "overcharge" if was > owed else "undercharge"
                paragraphs = ", ".join(dict.fromkeys(charge.paragraph for charge in charges if charge.paragraph))
                nothing = (
                    "The service has no such charge." if place[0] in timelines else "The account has no such service."
                )
                working = " + ".join(charge.arithmetic for charge in charges) or nothing
                amounts = dollars(was), dollars(owed), dollars(was - owed)
                yield Finding(kind, account.code, place[0], period.start, place[1], *amounts, paragraphs, working)


def _element(timeline: Timeline | None, written: str, period: Period) -> str:
    """A USOC that has several meanings is settled by what the service holds."""
    if timeline and written not in timeline.tariff.elements:
        held = {key for state in timeline.states if state.days.overlap(period) for key in state.holding}
        meanings = timeline.tariff.by_usoc.get(written.strip("/"), [])
        if meanings:
            return next((key for key in meanings if key in held), meanings[0]).element
        with suppress(UnknownCode):
            return timeline.tariff.find(*Key.parse(written), period.start).element
    return written
