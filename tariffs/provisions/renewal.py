"""Terms that renew themselves, and the notice that a customer must give in order to leave."""

from datetime import date
from decimal import Decimal
from typing import Literal, Self

from pydantic import Field, model_validator

from common.periods import DAY, billing_period
from common.words import counted
from tariffs.provisions.bands import ContractMonth, Share, in_percent
from tariffs.provisions.base import Naming, term_names
from tariffs.provisions.termination import LeavingRule
from tariffs.provisions.terms import TermRule


class AutomaticRenewal(TermRule):
    """Starts another term when one ends, unless the customer says no in time."""

    kind = "automatic-renewal"
    title = "Automatic renewal"

    notice_days: int = Field(ge=0, le=365, title="Unless told this many days before the term's last day")
    renews_for: ContractMonth | None = Field(
        None, title="Renews for this many months", description="Leave empty for the term's own length."
    )
    months: tuple[ContractMonth, ...] = Field((), title="Only if the term that was signed has one of these lengths")
    prices: Literal["kept", "current"] = Field(
        "kept", description="“Kept” goes on at the prices paid. “Current” takes those listed for the renewal's length."
    )
    raise_percent: Share = Field(Decimal(0), title="Kept prices rise by this percentage at each renewal")
    most_times: int | None = Field(None, ge=1, le=100, title="At most this many renewals")
    reminder_days: int = Field(30, ge=1, le=180, title="Remind the customer this many days before the deadline")

    @model_validator(mode="after")
    def _raises_only_kept_prices(self) -> Self:
        if self.raise_percent and self.prices != "kept":
            raise ValueError("Only prices that are kept can rise by a percentage.")
        return self

    def deadline(self, expires_on: date) -> date:
        """Return the last day on which a customer can stop a term with this last day from renewing."""
        return expires_on - self.notice_days * DAY

    def sentence(self, tariff: Naming) -> str:
        subject = f"On {term_names(self.months, 'or')}, the term" if self.months else "A term"
        length = counted(self.renews_for, "month") if self.renews_for else "its own length"
        prices = "the prices paid" if self.prices == "kept" else "the prices then in force"
        if self.raise_percent:
            prices += f" plus {in_percent(self.raise_percent)}"
        times = f", at most {counted(self.most_times, 'time')}" if self.most_times else ""
        when = f"at least {counted(self.notice_days, 'day')} before" if self.notice_days else "by"
        return f"{subject} renews itself for {length} at {prices}{times}, unless you tell us {when} its last day."


class NoticePeriod(LeavingRule):
    """Moves a disconnect that is asked for too soon to the first day that the notice allows."""

    kind = "notice-period"
    title = "Notice for leaving"

    days: int = Field(0, ge=0, le=365, title="Days of notice")
    ends_with_period: bool = Field(False, title="Service ends only with a billing period")
    applies: Literal["always", "on-a-term", "month-to-month"] = Field(
        "always", description="This goes by the day for which the disconnect is asked."
    )

    @model_validator(mode="after")
    def _asks_something(self) -> Self:
        if not (self.days or self.ends_with_period):
            raise ValueError("Give some days of notice, or let service end only with a billing period.")
        return self

    def binds(self, *, on_term: bool) -> bool:
        return self.applies in ("always", "on-a-term" if on_term else "month-to-month")

    def earliest_day(self, ordered_on: date, asked_for: date, cycle_day: int) -> date:
        """Return the first day without service, for a disconnect that is ordered on one day and asked for another."""
        day = max(asked_for, ordered_on + self.days * DAY)
        if not self.ends_with_period:
            return day
        day = max(day, ordered_on + DAY)
        period = billing_period(day, cycle_day)
        return day if day == period.start else period.end

    def sentence(self, tariff: Naming) -> str:
        subject = {"always": "A", "on-a-term": "During a term, a", "month-to-month": "With no term, a"}[self.applies]
        needs = []
        if self.days:
            possessive = "'s" if self.days == 1 else "'"
            needs.append(f"needs {counted(self.days, 'day')}{possessive} notice")
        if self.ends_with_period:
            needs.append("takes effect only when a billing period ends")
        return f"{subject} disconnect {', and '.join(needs)}."
