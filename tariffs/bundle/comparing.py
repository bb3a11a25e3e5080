"""Sets each price and provision of a bundled guidebook beside the versions of it that the database holds."""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from common.periods import BEGINNING
from tariffs.bundle.files import ElementEntry, Guidebook, PriceEntry
from tariffs.catalog import AMOUNTS
from tariffs.models import Element, Offering, Price, Proposal, Provision, Revision
from tariffs.provisions.base import Rule

Row = Price | Provision


@dataclass
class Versions:
    """One price or provision through time: as the bundle has it, and as the database does."""

    offering: Offering
    name: str
    printed: dict[date, Row] = field(default_factory=dict)
    """The bundle's unsaved rows, by the day on which each takes effect."""
    loaded: dict[date, Row] = field(default_factory=dict)
    """The published rows that came from a bundle, likewise."""
    proposals: list[Proposal] = field(default_factory=list)
    drafted: list[Row] = field(default_factory=list)
    """The proposed rows that are still in a draft, and that nobody has edited."""
    revised_by_staff: bool = False

    def __str__(self) -> str:
        return f"{self.offering}, {self.name}"

    def printed_on(self, day: date) -> date:
        """Return the first day of the bundle's version that is in force on `day`."""
        return max((start for start in self.printed if start <= day), default=BEGINNING)

    def printed_content(self, day: date) -> dict[str, Any]:
        return content_of(_in_force(self.printed, day))

    def days_that_differ(self, first: date) -> list[date]:
        """Return the days, from `first` on, that need a new row if the database is to say what the bundle says."""
        stored = {day: content_of(row) for day, row in self.loaded.items()}
        days = []
        for day in sorted({first, *self.printed, *self.loaded}):
            if day < first:
                continue
            earlier = [start for start in stored if start <= day]
            in_force = stored[max(earlier)] if earlier else {}
            if in_force != self.printed_content(day):
                stored[day] = self.printed_content(day)
                days.append(day)
        return days

    def was_proposed(self, day: date) -> bool:
        """Return whether the bundle's version for a day is the one that staff were last given."""
        printed_on = self.printed_on(day)
        given = [proposal.content for proposal in self.proposals if proposal.printed_on == printed_on]
        return bool(given) and given[-1] == self.printed_content(day)

    def new_row(self, day: date) -> Row:
        """Return an unsaved row with the bundle's version for a day. If it has none, the row discontinues the old."""
        printed = _in_force(self.printed, day)
        row = copy(printed or _in_force(self.loaded, day))
        assert row
        row.pk, row._state.adding = None, True
        row.discontinued = printed is None or printed.discontinued
        if isinstance(row, Provision):
            row.since = self.printed_on(day) if self.printed_on(day) < day else None
        return row


def _in_force(rows: dict[date, Row], day: date) -> Row | None:
    earlier = [start for start in rows if start <= day]
    return rows[max(earlier)] if earlier else None


def content_of(row: Row | None) -> dict[str, Any]:
    """Return, as JSON, the values that tell whether a row has changed. A missing or discontinued row has none."""
    if row is None or row.discontinued:
        return {}
    content: dict[str, Any] = {"paragraph": row.paragraph, "note": row.note}
    if isinstance(row, Provision):
        return content | {"kind": row.kind, "parameters": row.parameters}
    for name in AMOUNTS:
        amount = getattr(row, name)
        content[name] = None if amount is None else f"{amount.normalize():f}"
    return content | {"usoc": row.usoc}


def compare(book: Guidebook, offering: Offering) -> list[Versions]:
    """Return the versions of every price and provision that the guidebook or the database has for an offering."""
    found: dict[str, Versions] = {}

    def versions_of(name: str) -> Versions:
        return found.setdefault(name, Versions(offering, name))

    for day, row in printed_rows(book, offering):
        versions_of(_name(row)).printed[day] = row
    for proposal in Proposal.objects.filter(offering=offering):
        versions_of(proposal.name).proposals.append(proposal)
    prices = Price.objects.filter(element__offering=offering).select_related("revision", "element")
    provisions = Provision.objects.filter(offering=offering).select_related("revision")
    stored: list[Row] = [*prices.order_by("revision__published_at"), *provisions.order_by("revision__published_at")]
    for row in stored:
        _add_stored(versions_of(_name(row)), row)
    return list(found.values())


def _add_stored(versions: Versions, row: Row) -> None:
    """Record a stored row as loaded from a bundle, as waiting in a draft, or as the work of staff."""
    revision = row.revision
    published = revision.status == Revision.Status.PUBLISHED
    as_proposed = any(
        proposal.revision_id == revision.pk and proposal.content == content_of(row) for proposal in versions.proposals
    )
    # A bundled revision that staff withdrew counts as loaded, so that it does not come back.
    if revision.bundled or (published and as_proposed):
        versions.loaded[row.starts_on if isinstance(row, Provision) else revision.effective_on] = row
    elif published:
        versions.revised_by_staff = True
    elif as_proposed and revision.status == Revision.Status.DRAFT:
        versions.drafted.append(row)


def _name(row: Row) -> str:
    """Return what makes two rows of an offering versions of the same price or provision. Proposals store it."""
    if isinstance(row, Provision):
        return f"provision {row.code}"
    return f"price {row.key.item}" if row.term is None else f"price {row.key.item} for {row.term} months"


def printed_rows(book: Guidebook, offering: Offering) -> Iterator[tuple[date, Row]]:
    """Yield the guidebook's prices and provisions as unsaved rows, each with the day on which it takes effect."""
    elements = {element.code: element for element in offering.elements.all()}
    for code, entry in book.elements.items():
        for price in entry.prices:
            yield BEGINNING, _price(price, entry, elements[code])
    rules = dict(book.provisions)
    for rule in rules.values():
        yield rule.since, _provision(rule, offering)
    for later in sorted(book.revisions, key=lambda later: later.effective):
        for code, prices in later.prices.items():
            for price in prices:
                yield later.effective, _price(price, book.elements[code], elements[code])
        for rule in later.provisions.values():
            yield later.effective, _provision(rule, offering)
        rules |= later.provisions
        for code in later.discontinued:
            yield later.effective, _provision(rules[code], offering, discontinued=True)


def _price(price: PriceEntry, entry: ElementEntry, element: Element) -> Price:
    return Price(
        element=element,
        variant=price.variant,
        term=price.term,
        monthly=price.monthly,
        nonrecurring_first=price.first,
        nonrecurring_additional=price.additional,
        per_use=price.per_use,
        usoc=entry.usoc if price.usoc is None else price.usoc,
        paragraph=price.paragraph or entry.paragraph,
        note=entry.note if price.note is None else price.note,
        discontinued=price.discontinued,
    )


def _provision(rule: Rule, offering: Offering, *, discontinued: bool = False) -> Provision:
    return Provision(
        offering=offering,
        code=rule.code,
        kind=rule.kind,
        parameters=rule.parameters(),
        paragraph=rule.paragraph,
        note=rule.note,
        discontinued=discontinued,
    )
