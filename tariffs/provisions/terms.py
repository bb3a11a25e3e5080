"""Terms: their lengths, what they lock, and what happens when they end."""

from datetime import date
from typing import Annotated

from pydantic import Field

from common.periods import DAY, add_months
from common.words import counted, listed
from tariffs.keys import Holding, Key, count, selects
from tariffs.provisions.base import Months, Naming, Rule, Selector, Selectors, SomeSelectors, names, term_names


class TermRule(Rule):
    topic = "Terms"


class Terms(TermRule):
    """The lengths of term that the offering has ever had. Close one with "Closed terms"."""

    kind = "terms"
    title = "Terms"

    months: tuple[Months, ...] = Field(min_length=1, title="Lengths in months", description="0 is month-to-month.")

    def sentence(self, tariff: Naming) -> str:
        return f"{tariff.name} is priced for {term_names(self.months)}."


class PriceLock(TermRule):
    """Holds prices at what they were when a customer's term started."""

    kind = "price-lock"
    title = "Price lock"

    elements: SomeSelectors
    decreases_passed_on: bool = False
    only_with: Selectors = Field((), description="Lock them only on a service that has one of these.")

    def covers(self, key: Key, holding: Holding) -> bool:
        """Return whether the lock holds the price of `key` on a service with these items."""
        return selects(self.elements, key) and (not self.only_with or count(self.only_with, holding) > 0)

    def sentence(self, tariff: Naming) -> str:
        where = f" on a service with {names(tariff, self.only_with, 'or')}" if self.only_with else ""
        decreases = "A decrease is passed on." if self.decreases_passed_on else "Nor does a decrease."
        locked = names(tariff, self.elements, "or")
        return f"During a term{where}, a rise in the listed price does not apply to {locked}. {decreases}"


class Expiry(TermRule):
    """When customers are reminded that a term is ending. Without it, the defaults shown apply."""

    kind = "expiry"
    title = "Expiry and notices"

    notice_days: tuple[Annotated[int, Field(ge=1, le=365)], ...] = Field(
        (120, 90, 30), min_length=1, title="Notices, in days before the term's last day"
    )

    def sentence(self, tariff: Naming) -> str:
        days = listed(sorted(self.notice_days, reverse=True))
        return (
            "A term that is not renewed goes on month-to-month at current prices. "
            f"We write {days} days before its last day, and when it has ended."
        )


class Fallback(TermRule):
    """Swaps variants that have no month-to-month price for another variant when the term ends."""

    kind = "fallback"
    title = "Fallback at expiry"

    elements: SomeSelectors
    variant: Selector = Field(title="Variant that they become")

    def sentence(self, tariff: Naming) -> str:
        elements = dict.fromkeys(Key.parse(selector).element for selector in self.elements)
        targets = tuple(f"{element}/{self.variant}" for element in elements)
        return f"Without a term, {names(tariff, targets)} take the place of {names(tariff, self.elements)}."


class EndsWithTerm(TermRule):
    """Removes items that exist only during a term when that term ends."""

    kind = "ends-with-term"
    title = "Items that end with the term"

    elements: SomeSelectors
    kept_on_renewal: bool = False

    def sentence(self, tariff: Naming) -> str:
        renewal = "unless it is renewed" if self.kept_on_renewal else "even if it is renewed"
        return f"A service loses {names(tariff, self.elements)} when its term ends, {renewal}."


class RenewalDeadline(TermRule):
    """Refuses a renewal that is asked for too close to the end of the term."""

    kind = "renewal-deadline"
    title = "Renewal deadline"

    days: int = Field(ge=1, le=365, title="Days before the term's last day")

    def sentence(self, tariff: Naming) -> str:
        return f"A renewal must be requested in writing at least {self.days} days before the term's last day."


class ChoiceDate(TermRule):
    """Asks customers to choose ahead of expiry. A late choice is still taken."""

    kind = "choice-date"
    title = "Date to choose by"

    months: int = Field(ge=1, le=12, title="Months before the term ends")
    moves_last_notice: bool = Field(False, title="Count the last notice back from this date")

    def choose_by(self, expires_on: date) -> date:
        """Return the last day that leaves these months of a term."""
        return add_months(expires_on + DAY, -self.months) - DAY

    def sentence(self, tariff: Naming) -> str:
        text = f"We ask you to say what should follow a term {counted(self.months, 'month')} before it ends."
        if self.moves_last_notice:
            text += " Our last reminder counts back from that day."
        return text


class Advisory(TermRule):
    """Words for the contract page and the notices. They change no charge."""

    kind = "advisory"
    title = "Advice to customers"

    text: str = Field(min_length=1, max_length=500)

    def sentence(self, tariff: Naming) -> str:
        return self.text
