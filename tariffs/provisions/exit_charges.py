"""The parts of a charge for leaving a term early. An offering lists as many as it needs, and they add up."""

from decimal import Decimal
from typing import Literal, Self

from pydantic import Field, model_validator

from common.money import show
from common.words import counted, listed
from tariffs.keys import a_term
from tariffs.provisions.bands import (
    MOST_BANDS,
    ContractMonth,
    ContractRule,
    Dollars,
    FeeBand,
    PercentBand,
    Share,
    in_percent,
)
from tariffs.provisions.base import Months, Naming, Selectors, SomeSelectors, names
from tariffs.provisions.termination import LeavingRule


class ExitPart(ContractRule, LeavingRule):
    """One part of an exit charge. One that names elements is by the unit, and any other is for the whole service."""

    elements: Selectors = ()
    at_least: Dollars | None = Field(None, title="This part is at least")
    at_most: Dollars | None = Field(None, title="This part is at most")
    limits_are_for: Literal["the-service", "each-unit"] = Field("the-service", title="Those limits are for")

    @model_validator(mode="after")
    def _limits_fit(self) -> Self:
        if self.at_least is not None and self.at_most is not None and self.at_most < self.at_least:
            raise ValueError("The upper limit is below the lower one.")
        if self.limits_are_for == "each-unit" and not self.elements:
            raise ValueError("A limit for each unit needs the elements whose units count.")
        return self

    def _sentence(self, tariff: Naming, cost: str) -> str:
        """Return the rule's sentence, given the words for what it costs."""
        leaving = f"giving up {names(tariff, self.elements, 'or')}" if self.elements else "leaving"
        limits = []
        if self.at_least is not None:
            limits.append(f"at least {show(self.at_least)}")
        if self.at_most is not None:
            limits.append(f"at most {show(self.at_most)}")
        text = f"{self._which_terms()}, {leaving} early costs {cost}."
        if limits:
            text += f" That is {listed(limits)} for {self.limits_are_for.replace('-', ' ')}."
        return text


class RemainingMonths(ExitPart):
    """Charges a percentage of the monthly price for the months that remain, by band of contract months."""

    kind = "exit-remaining-months"
    title = "Exit charge: the months that remain"

    elements: SomeSelectors
    bands: tuple[PercentBand, ...] = Field(min_length=1, max_length=MOST_BANDS, title="Percentages")
    bands_go_by: Literal["each-month-that-remains", "the-month-of-leaving"] = Field(
        "each-month-that-remains", title="The percentage is that of"
    )
    price: Literal["paid", "still-to-come", "month-to-month"] = Field(
        "paid",
        description="“Paid” is the day's price, less no promotion. “Still to come” gives each month its own.",
    )
    most_months: ContractMonth | None = Field(None, title="Count at most this many of the months")

    def sentence(self, tariff: Naming) -> str:
        price = {
            "paid": "its monthly price",
            "still-to-come": "the charges still to come",
            "month-to-month": "its month-to-month price",
        }[self.price]
        months = f"up to {self.most_months} of the months that remain" if self.most_months else "the months that remain"
        first, *others = self.bands
        if not others and first.first_month == 1 and first.last_month is None:
            return self._sentence(tariff, f"{in_percent(first.percent)} of {price} for {months}")
        which = "on leaving" if self.bands_go_by == "the-month-of-leaving" else "for those"
        shares = listed(f"{in_percent(band.percent)} {which} {band.in_words}" for band in self.bands)
        return self._sentence(tariff, f"a share of {price} for {months}: {shares}")


class ExitFee(ExitPart):
    """Charges a flat fee, which may step down with the contract month in which the customer leaves."""

    kind = "exit-fee"
    title = "Exit charge: a flat fee"

    elements: Selectors = Field((), description="Charge it for each unit of these. Leave empty for once a service.")
    bands: tuple[FeeBand, ...] = Field(min_length=1, max_length=MOST_BANDS, title="Fees")

    def sentence(self, tariff: Naming) -> str:
        fees = []
        for band in self.bands:
            words = show(band.fee)
            if band.first_month > 1 or band.last_month:
                words += f" {band.in_words}"
            if band.less_each_month:
                since = f" from month {band.first_month}" if band.first_month > 1 else ""
                words += f", less {show(band.less_each_month)} for each whole month served{since}"
            fees.append(words)
        return self._sentence(tariff, listed(fees) + (", for each unit" if self.elements else ""))


class Repayment(ExitPart):
    """Asks back what the term saved the customer: on installation, on the monthly price, or in a promotion."""

    kind = "exit-repayment"
    title = "Exit charge: repaying what was saved"

    during: Literal["any-term", "signed-terms", "automatic-renewals"] = Field("signed-terms", title="Applies in")
    elements: SomeSelectors
    what: Literal["installation", "monthly-discount", "promotion"] = Field(title="What was saved on")
    compared_with: Months = Field(0, title="Compared with the prices for this term", description="0 is month-to-month.")
    percent: Share = Field(Decimal(100), title="Percentage to repay")
    falls: Literal["never", "by-month", "by-year"] = Field(
        "never", title="It falls with time served", description="“By year” counts only contract years that are over."
    )
    from_term_start: bool = Field(False, title="A unit that was added later counts from the term's start too")

    def sentence(self, tariff: Naming) -> str:
        other = a_term(self.compared_with) if self.compared_with else "month-to-month"
        cost = {
            "installation": f"what the term saved on its installation, compared with {other}",
            "monthly-discount": f"what the term has saved on its monthly price, compared with {other}",
            "promotion": "what its free or reduced months have saved",
        }[self.what]
        if self.percent != 100:
            cost = f"{in_percent(self.percent)} of {cost}"
        cost += {
            "never": "",
            "by-month": ", in proportion to the months that remain",
            "by-year": ", in proportion to the contract years that are not over",
        }[self.falls]
        return self._sentence(tariff, cost)


class UnmetCommitment(ExitPart):
    """Charges a share of the spending commitment that is still to be met when the service ends."""

    kind = "exit-unmet-commitment"
    title = "Exit charge: the unmet commitment"

    percent: Share = Field(title="Percentage of what is unmet")
    follows_ramp: bool = Field(False, title="Months of the ramp count only at their percentage")

    @model_validator(mode="after")
    def _is_for_the_service(self) -> Self:
        if self.elements:
            raise ValueError("A commitment is for the whole service, so name no elements.")
        return self

    def sentence(self, tariff: Naming) -> str:
        return self._sentence(tariff, f"{in_percent(self.percent)} of the commitment that is still to be met")


class ExitLimit(ContractRule, LeavingRule):
    """Caps all the parts of the exit charge together, for one service and term."""

    kind = "exit-limit"
    title = "Exit charge: a limit on the whole"

    at_most: Dollars

    def sentence(self, tariff: Naming) -> str:
        return f"{self._which_terms()}, the charges for leaving early come to at most {show(self.at_most)} in all."


class FreeTrial(LeavingRule):
    """Lets a new customer leave with no exit charge. The days that were served are still paid for."""

    kind = "free-trial"
    title = "Free trial"

    days: int = Field(ge=1, le=365, title="Up to this many days after the in-service date")
    needs_notice: bool = Field(False, title="The notice for leaving applies even then")

    def sentence(self, tariff: Naming) -> str:
        return f"There is no charge for leaving within {counted(self.days, 'day')} of the start of service."
