"""A revision as its approver sees it: old beside new, and what deserves a second look."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

from common.money import show
from common.words import long_date
from tariffs import snapshot
from tariffs.catalog import Catalog
from tariffs.changes import Comparison, PriceChange, compare
from tariffs.models import Revision
from tariffs.slips import slips_brought
from tariffs.trials.findings import Finding

LARGE_CHANGE_PERCENT = 50

# Higher apps add the warnings that need to know about customers.
checks: list[Callable[["Review"], Iterator[str]]] = []
# Running a saved trial takes orders and bills, so a higher app adds the function that does it.
trial_runners: list[Callable[["Review"], Iterator[Finding]]] = []


def catalog_before(revision: Revision) -> Catalog:
    """Return the catalog just before a revision was published or, if it has not been, as it is now."""
    if revision.published_at:
        return snapshot.build(revision.published_at - timedelta(microseconds=1))
    return snapshot.current()


def before_and_after(revision: Revision) -> tuple[Catalog, Catalog]:
    """Return the catalog without a revision and with it.

    For a revision on record, these are the two sides of its publication. Any other is taken as published now.
    """
    before = catalog_before(revision)
    if revision.published_at:
        return before, snapshot.build(revision.published_at)
    return before, snapshot.build(before.as_of, assuming=revision)


@dataclass
class Review:
    """What a revision changes, and the warnings that its approver should read."""

    revision: Revision
    now: datetime

    def __post_init__(self) -> None:
        self.before, self.after = before_and_after(self.revision)

    @cached_property
    def changes(self) -> list[Comparison]:
        """The rows that differ on the effective date, for each offering that the revision touches."""
        day = self.revision.effective_on
        return [
            compare(self.before.by_id[pk], day, self.after.by_id[pk], day).only_changes()
            for pk in sorted(self.revision.offering_ids())
        ]

    @cached_property
    def trials(self) -> list[Finding]:
        """How each saved trial of the offerings that the revision touches fares under it."""
        return [finding for run_trials in trial_runners for finding in run_trials(self)]

    @cached_property
    def warnings(self) -> list[str]:
        warnings = list(self._back_dated())
        warnings.extend(self._slips())
        for finding in self.trials:
            if finding.fails:
                warnings.append(f"{finding.tariff}: the saved trial “{finding.name}” does not come to its amounts.")
        for change in self.changes:
            for row in change.prices:
                warnings.extend(self._about_price(change, row))
        for check in checks:
            warnings.extend(check(self))
        return warnings

    def _back_dated(self) -> Iterator[str]:
        day = self.revision.effective_on
        if any(day < change.tariff.date_at(self.now) for change in self.changes):
            yield f"This is back-dated to {long_date(day)}. Billed periods will be corrected on the next invoice."

    def _slips(self) -> Iterator[str]:
        """Yield the slips that the revision brings. Those that an offering has anyway are not repeated."""
        day = self.revision.effective_on
        for change in self.changes:
            before, after = self.before.by_id[change.tariff.id], self.after.by_id[change.tariff.id]
            for slip, since in slips_brought(before, after, day).items():
                yield f"{after}: {slip}" if since == day else f"{after}, from {long_date(since)}: {slip}"

    def _about_price(self, change: Comparison, row: PriceChange) -> Iterator[str]:
        """Yield the warnings about one changed price."""
        tariff, day = change.tariff, self.revision.effective_on
        name = f"{tariff}, {row.label}, {row.term}"
        for amount in row.amounts:
            old, new = amount.old, amount.new
            if old is not None and new is not None and abs(new - old) * 100 > abs(old) * LARGE_CHANGE_PERCENT:
                yield f"{name} changes by over {LARGE_CHANGE_PERCENT}%: from {show(old)} to {show(new)}."
        today = tariff.row(row.key, tariff.date_at(self.now))
        if row.old and row.new and today and row.old.since > today.since:
            amounts = zip(row.old.amounts, row.new.amounts, today.amounts, strict=True)
            if any(old != new == now for old, new, now in amounts):
                yield f"{name} goes back to today's price, undoing revision {row.old.revision}."
        later_days = [change_day for change_day in tariff.prices[row.key].days if change_day > day]
        if later_days:
            yield f"{name} is set again from {long_date(later_days[0])}, so this change lasts only until then."
        if row.new and row.key.term is not None and row.key.term not in tariff.terms(day):
            yield f"{name} cannot be used until the Terms provision lists that length."
        if row.new and row.new.priced and row.new.monthly is None and tariff.elements[row.key.element].kind == "item":
            yield f"{name} has no monthly price, so no service can hold it. Enter 0 if it is free."
