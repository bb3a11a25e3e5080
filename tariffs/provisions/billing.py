"""When monthly charges are billed, how part of a period is counted, and what a pause in service costs."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field

from common.money import show
from common.periods import add_months
from common.words import counted, listed
from tariffs.keys import Key, selects
from tariffs.provisions.bands import ContractMonth, Dollars, Share, in_percent
from tariffs.provisions.base import SELECTS, Naming, Selector
from tariffs.provisions.changing import ChangeRule
from tariffs.provisions.paying import PayingRule


class Proration(PayingRule):
    """Says how part of a billing period is priced. Without it, every month has 30 days."""

    kind = "proration"
    title = "Part of a month"

    by: Literal["calendar-days", "thirty-days"] = "calendar-days"

    def sentence(self, tariff: Naming) -> str:
        if self.by == "thirty-days":
            return "Part of a billing period is charged by the day, as if every month had 30."
        return "Part of a billing period is charged for its share of that period's calendar days."


class InArrears(PayingRule):
    """Bills monthly charges once their period is over, and not in advance."""

    kind = "billing-in-arrears"
    title = "Billing in arrears"

    def sentence(self, tariff: Naming) -> str:
        return "Monthly charges are billed after the period that they are for."


class SeasonalSuspension(ChangeRule):
    """Lets a customer pause a service at lower prices. A "Charge added to an order" can price its restoration."""

    kind = "seasonal-suspension"
    title = "Seasonal suspension"

    percents: Annotated[dict[Selector, Share], SELECTS] = Field({}, title="These cost a percentage of their price")
    prices: Annotated[dict[Selector, Dollars], SELECTS] = Field({}, title="These cost a flat amount a month")
    other_percent: Share = Field(Decimal(100), title="Everything else costs this percentage")
    wait_days: int = Field(0, ge=0, le=730, title="Days at full price before a suspension")
    shortest_days: int = Field(0, ge=0, le=730, title="A suspension lasts at least this many days")
    longest_months: ContractMonth | None = Field(None, title="And ends by itself after this many months")
    during_a_term: bool = Field(True, title="It is allowed during a term", description="The term is not extended.")

    def flat_price(self, key: Key) -> Decimal | None:
        """Return an item's monthly price while it is suspended, if that is a flat one."""
        return next((price for selector, price in self.prices.items() if selects((selector,), key)), None)

    def percent_of(self, key: Key) -> Decimal:
        """Return the percentage of its price that an item with no flat price costs while it is suspended."""
        named = (percent for selector, percent in self.percents.items() if selects((selector,), key))
        return next(named, self.other_percent)

    def lapses_on(self, starts_on: date) -> date | None:
        """Return the first day back at full price, if a suspension from `starts_on` is never restored."""
        return add_months(starts_on, self.longest_months) if self.longest_months else None

    def sentence(self, tariff: Naming) -> str:
        costs = [f"{tariff.label(name)} costs {_share(percent)}" for name, percent in self.percents.items()]
        costs += [f"{tariff.label(name)} costs {show(price)} a month" for name, price in self.prices.items()]
        if self.other_percent != 100 or not costs:
            costs.append(f"{'everything else' if costs else 'everything'} costs {_share(self.other_percent)}")
        which = "a service" if self.during_a_term else "a service that has no term"
        sentences = [f"You may suspend {which}. Meanwhile {listed(costs)}."]
        if self.wait_days:
            sentences.append(f"It must first have had {counted(self.wait_days, 'day')} at full price.")
        if self.shortest_days:
            sentences.append(f"A suspension lasts at least {counted(self.shortest_days, 'day')}.")
        if self.longest_months:
            sentences.append(f"Full price returns by itself after {counted(self.longest_months, 'month')}.")
        return " ".join(sentences)


def _share(percent: Decimal) -> str:
    return f"{in_percent(percent)} of its price" if percent else "nothing"
