"""How far a service has got with its spending commitment."""

from dataclasses import dataclass
from decimal import Decimal

from common.errors import Refused
from common.money import show_cents
from common.periods import DAY, Period, billing_period
from common.words import long_date
from orders.charges.commitments import monthly_commitment, spent_cents, windows
from orders.contracts import Contract
from orders.timeline.ownership import ownership_on
from tariffs.provisions.bands import in_percent
from tariffs.provisions.commitment import SpendingCommitment


@dataclass(frozen=True)
class CommitmentProgress:
    """What a commitment asks over the days that are now being measured, and what has been spent on them so far."""

    days: Period
    committed_cents: int
    spent_cents: int | None
    """None if a price is missing."""
    shortfall_percent: Decimal
    own_days_only: bool
    """An earlier owner's spending counts too, and is left out of `spent_cents` because it is that owner's affair."""

    @property
    def left_cents(self) -> int | None:
        return None if self.spent_cents is None else max(self.committed_cents - self.spent_cents, 0)

    @property
    def in_words(self) -> str:
        when = f"From {long_date(self.days.start)} to {long_date(self.days.last_day)}"
        if not self.committed_cents:
            return f"{when} none of the commitment is due."
        asked = f"{when} the commitment is {show_cents(self.committed_cents)}."
        if self.spent_cents is None:
            return f"{asked} Some of the spending is not yet priced, so we cannot add it up."
        spent = show_cents(self.spent_cents)
        if not self.left_cents:
            return f"{asked} It is met, with {spent} spent so far."
        share = "" if self.shortfall_percent == 100 else f"{in_percent(self.shortfall_percent)} of "
        billed = f"We bill {share}whatever is still left after the last day."
        if self.own_days_only:
            return (
                f"{asked} Less the {spent} spent since the service passed to you, at most "
                f"{show_cents(self.left_cents)} is left: earlier spending counts too, and is not shown. {billed}"
            )
        return f"{asked} Less the {spent} spent so far, {show_cents(self.left_cents)} is left. {billed}"


def commitment_progress(contract: Contract) -> CommitmentProgress | None:
    """Return the progress up to and including the contract's day, or None if its term has no commitment."""
    rule, term = contract.commitment_rule, contract.term
    if not (rule and term):
        return None
    timeline, day = contract.whole_timeline, contract.shown_day
    if rule.per == "month":
        days = billing_period(day, contract.account.cycle_day)
        _rule, committed = monthly_commitment(contract.account.pk, timeline, days)
        own_from = ownership_on(timeline, day).start  # Each owner has its own share of such a commitment.
    else:
        days, committed = next(window for window in windows(term, rule) if day in window.days)
        own_from = contract.owned.start
    counted_from = max(days.start, own_from, timeline.in_service)
    has_begun = counted_from <= contract.day
    return CommitmentProgress(
        days=days,
        committed_cents=committed,
        spent_cents=_spent(contract, rule, Period(counted_from, contract.day + DAY)) if has_begun else 0,
        shortfall_percent=rule.shortfall_percent,
        own_days_only=rule.per != "month" and own_from > days.start,
    )


def _spent(contract: Contract, rule: SpendingCommitment, days: Period) -> int | None:
    try:
        return max(spent_cents(contract.whole_timeline, rule, days, contract.account.cycle_day), 0)
    except Refused:
        return None
