"""What a service must hold in order to work. Unless a rule is only for orders, it binds imported services too."""

from typing import Self

from pydantic import Field, model_validator

from tariffs.keys import Holding, count, selects
from tariffs.provisions.base import Count, Months, Naming, Rule, Selectors, SomeSelectors, Weights, names, term_names


class Requirement(Rule):
    """A rule that a service's items and length of term either meet or break."""

    topic = "Configuration"

    orders_only: bool = Field(
        False, title="Binds only orders", description="A service that breaks it is still imported, with a note."
    )

    def met_by(self, holding: Holding, term_months: int) -> bool:
        """Return whether a service with these items, on a term of this length, keeps the rule."""
        raise NotImplementedError


class Quantity(Requirement):
    """The fewest and the most that a service may have of some elements, counted together."""

    kind = "quantity"
    title = "Quantity"

    elements: SomeSelectors
    at_least: Count = 0
    at_most: Count | None = None
    or_none: bool = Field(False, title="Or none at all")
    count_double: Selectors = Field((), description="Those of the elements that count as two.")
    only_with: Selectors = Field((), description="Apply the rule only to a service that has one of these.")

    @model_validator(mode="after")
    def _limits_something(self) -> Self:
        if self.at_most is None and not self.at_least:
            raise ValueError("Give a lower limit, an upper limit or both.")
        if self.at_most is not None and self.at_most < self.at_least:
            raise ValueError("The upper limit is below the lower one.")
        return self

    def met_by(self, holding: Holding, term_months: int) -> bool:
        if self.only_with and not count(self.only_with, holding):
            return True
        total = count(self.elements, holding) + count(self.count_double, holding)
        if self.or_none and not total:
            return True
        return self.at_least <= total and (self.at_most is None or total <= self.at_most)

    def sentence(self, tariff: Naming) -> str:
        if self.at_most is None:
            limit = f"needs at least {self.at_least}"
        elif self.at_most == self.at_least:
            limit = f"needs exactly {self.at_most}"
        elif self.at_least:
            limit = f"needs {self.at_least} to {self.at_most}"
        else:
            limit = f"may have at most {self.at_most}"
        if self.or_none:
            limit += ", or none,"
        which = f" with {names(tariff, self.only_with, 'or')}" if self.only_with else ""
        double = f" Each {names(tariff, self.count_double, 'or')} counts as two." if self.count_double else ""
        return f"A service{which} {limit} of: {names(tariff, self.elements, 'or')}.{double}"


class Requires(Requirement):
    """Elements that work only alongside another."""

    kind = "requires"
    title = "Requires another element"

    elements: SomeSelectors
    any_of: SomeSelectors = Field(title="Need one of")

    def met_by(self, holding: Holding, term_months: int) -> bool:
        return not count(self.elements, holding) or count(self.any_of, holding) > 0

    def sentence(self, tariff: Naming) -> str:
        return f"{names(tariff, self.elements, 'or')} needs {names(tariff, self.any_of, 'or')}."


class Excludes(Requirement):
    """Elements that cannot be on one service together."""

    kind = "excludes"
    title = "Excludes another element"

    elements: SomeSelectors
    others: SomeSelectors = Field(title="Cannot be combined with")

    def met_by(self, holding: Holding, term_months: int) -> bool:
        return not (count(self.elements, holding) and count(self.others, holding))

    def sentence(self, tariff: Naming) -> str:
        return f"{names(tariff, self.elements, 'or')} cannot be combined with {names(tariff, self.others, 'or')}."


class Capacity(Requirement):
    """Limits some elements by how many of the elements that carry them a service has."""

    kind = "capacity"
    title = "Capacity"

    elements: SomeSelectors
    carried_by: Weights = Field(description="How many each of these can carry.")
    separately: bool = Field(False, title="Each element has the whole capacity to itself")
    ceiling: Count | None = Field(None, title="And never more than")
    ceiling_lowered_by: Selectors = Field((), title="Less one for each of these")
    any_number_of: Selectors = Field((), description="Those of the elements that need only room for one.")

    @model_validator(mode="after")
    def _has_a_ceiling_to_lower(self) -> Self:
        if self.ceiling_lowered_by and self.ceiling is None:
            raise ValueError("Give the number that these elements lower.")
        return self

    def met_by(self, holding: Holding, term_months: int) -> bool:
        held = []
        for key, quantity in holding.items():
            if selects(self.elements, key):
                held.append(1 if selects(self.any_number_of, key) else quantity)
        if not held:
            return True
        room = sum(capacity * count((carrier,), holding) for carrier, capacity in self.carried_by.items())
        if self.ceiling is not None:
            room = min(room, self.ceiling - count(self.ceiling_lowered_by, holding))
        needed = max(held) if self.separately else sum(held)
        return needed <= room

    def sentence(self, tariff: Naming) -> str:
        by_capacity: dict[int, list[str]] = {}
        for carrier, capacity in self.carried_by.items():
            by_capacity.setdefault(capacity, []).append(carrier)
        limits = [
            f"{capacity} for each {names(tariff, tuple(carriers), 'or')}"
            for capacity, carriers in sorted(by_capacity.items())
        ]
        if self.ceiling is not None:
            less = (
                f", less 1 for each {names(tariff, self.ceiling_lowered_by, 'or')}" if self.ceiling_lowered_by else ""
            )
            limits.append(f"{self.ceiling} in all{less}")
        subject = names(tariff, self.elements)
        if len(self.elements) != 1:
            subject += ", each on its own," if self.separately else ", together,"
        text = f"The limit on {subject} is {'; '.join(limits)}."
        if self.any_number_of:
            text += f" Any number of {names(tariff, self.any_number_of, 'or')} counts as one."
        return text


class AllOrNone(Requirement):
    """An option that is on every one of some elements, or on none of them."""

    kind = "all-or-none"
    title = "On all or none"

    elements: SomeSelectors
    one_for_each: SomeSelectors
    several: bool = Field(False, title="Or the same larger number for each")

    def met_by(self, holding: Holding, term_months: int) -> bool:
        held, carriers = count(self.elements, holding), count(self.one_for_each, holding)
        if self.several and carriers:
            return held % carriers == 0
        return held in (0, carriers)

    def sentence(self, tariff: Naming) -> str:
        carriers = names(tariff, self.one_for_each)
        how_many = "the same number of" if self.several else "one"
        return f"A service has {how_many} {names(tariff, self.elements, 'or')} for every {carriers}, or none at all."


class OneVariant(Requirement):
    """Elements that must all be taken in the same variant."""

    kind = "one-variant"
    title = "One variant"

    elements: SomeSelectors
    wording: str = Field("under the same option", max_length=60, title="Customers read that they must be")

    def met_by(self, holding: Holding, term_months: int) -> bool:
        return len({key.variant for key in holding if selects(self.elements, key)}) <= 1

    def sentence(self, tariff: Naming) -> str:
        return f"Every {names(tariff, self.elements)} of a service must be {self.wording}."


class NeedsTerm(Requirement):
    """Elements that are sold only with certain terms."""

    kind = "needs-term"
    title = "Requires a term"

    elements: SomeSelectors
    months: tuple[Months, ...] = Field(min_length=1, title="Lengths in months")

    def met_by(self, holding: Holding, term_months: int) -> bool:
        return term_months in self.months or not count(self.elements, holding)

    def sentence(self, tariff: Naming) -> str:
        return f"{names(tariff, self.elements, 'or')} is available only on {term_names(self.months, 'or')}."
