"""What may be ordered, and by whom. Each rule is tested against the order's date."""

from collections.abc import Collection
from typing import Literal

from pydantic import Field

from common.words import listed
from tariffs.provisions.base import Action, Months, Naming, Rule, Selectors, Tags, names, term_names

_ACTIONS = {
    "install": "new installations",
    "change": "changes",
    "move": "moves",
    "renew": "renewals",
    "convert": "new terms",
    "transfer": "transfers",
}


class AvailabilityRule(Rule):
    topic = "What may be ordered"


class Closure(AvailabilityRule):
    """Grandfathers the offering or some of its elements. Giving something up is never closed."""

    kind = "closure"
    title = "Closure"

    actions: tuple[Action, ...] = Field(min_length=1)
    elements: Selectors = Field((), description="Close only these. Leave empty for the whole offering.")
    except_elements: Selectors = Field((), description="These may still be added and changed.")
    customer_class: Literal["", "business", "residence"] = Field("", title="Only for this class of account")
    except_tags: Tags = Field((), title="Except for accounts tagged")
    except_for_holders: bool = Field(False, title="Except on a service that already has one of the elements")
    except_same_office: bool = Field(False, title="Except for a move within one office")

    def binds(self, action: str, customer_class: str, tags: Collection[str]) -> bool:
        """Return whether the closure applies to this action by this account, whatever the elements."""
        return (
            action in self.actions
            and self.customer_class in ("", customer_class)
            and not any(tag in tags for tag in self.except_tags)
        )

    def sentence(self, tariff: Naming) -> str:
        subject = names(tariff, self.elements) if self.elements else tariff.name
        if len(self.elements) > 1:
            verb = "have been" if self.since_when else "are"
        else:
            verb = "has been" if self.since_when else "is"
        actions = listed(_ACTIONS[action] for action in self.actions)
        text = f"{subject} {verb} closed to {actions}"
        if self.customer_class:
            text += f" for {self.customer_class} customers"
        text += self.since_when
        if self.except_elements:
            text += f", except for {names(tariff, self.except_elements)}"
        if self.except_tags:
            text += f", except for accounts marked {listed(self.except_tags, 'or')}"
        if self.except_for_holders:
            text += ", except where already in use"
        if self.except_same_office:
            text += ", except within one office"
        return f"{text}."


class TermClosure(AvailabilityRule):
    """Stops lengths of term from being sold. Terms that are running go on to their end."""

    kind = "term-closure"
    title = "Closed terms"

    months: tuple[Months, ...] = Field(min_length=1, title="Lengths in months", description="0 is month-to-month.")
    actions: tuple[Literal["install", "renew", "convert"], ...] = Field(("install", "renew", "convert"), min_length=1)
    except_after_months: Months = Field(0, title="Except after a term of at least this many months")
    except_on_change_to: Selectors = Field((), title="Except together with a change to")

    def binds(self, action: str, months: int, longest_earlier_term: int) -> bool:
        """Return whether the closure forbids this action from starting a term of `months`."""
        excused = 0 < self.except_after_months <= longest_earlier_term
        return action in self.actions and months in self.months and not excused

    def sentence(self, tariff: Naming) -> str:
        verb = "has not been" if self.since_when else "is not"
        text = f"{tariff.name} {verb} offered on {term_names(self.months, 'or')}"
        if len(self.actions) != 3:  # A closure of all three actions need not list them.
            actions = [_ACTIONS[action] for action in self.actions]
            text += f" for {listed(actions, 'or')}"
        text += self.since_when
        if self.except_after_months:
            text += f", except after a term of {self.except_after_months} months or more"
        if self.except_on_change_to:
            text += f", except with a change to {names(tariff, self.except_on_change_to, 'or')}"
        return f"{text}."


class Eligibility(AvailabilityRule):
    """Keeps the offering, or some of its elements, for certain customers."""

    kind = "eligibility"
    title = "Eligible customers"

    elements: Selectors = Field((), description="Restrict only these. Leave empty for the whole offering.")
    customer_class: Literal["", "business", "residence"] = Field("", title="Only for this class of account")
    tags: Tags = Field((), title="Only for accounts with one of these tags")

    def admits(self, customer_class: str, tags: Collection[str]) -> bool:
        """Return whether an account of this class, with these tags, is eligible."""
        return self.customer_class in ("", customer_class) and (not self.tags or any(tag in tags for tag in self.tags))

    def sentence(self, tariff: Naming) -> str:
        subject = names(tariff, self.elements, "or") if self.elements else tariff.name
        whom = f"{self.customer_class} accounts" if self.customer_class else "accounts"
        if self.tags:
            whom += f" marked {listed(self.tags, 'or')}"
        return f"{subject} is only for {whom}."


class NoFiber(AvailabilityRule):
    """Refuses an installation or a move at a site that is marked as served by fiber."""

    kind = "no-fiber"
    title = "Not at fiber sites"

    def sentence(self, tariff: Naming) -> str:
        return f"{tariff.name} is not available at a site that is served by fiber."


class OrdinaryPrice(AvailabilityRule):
    """Uses an element's ordinary price where a special price list does not cover it."""

    kind = "ordinary-price"
    title = "Ordinary price for a special variant"

    variant: str = Field(min_length=1)
    automatic_with: Selectors = Field((), title="On a service with one of these, the special price need not be named")

    def sentence(self, tariff: Naming) -> str:
        text = f"An element that has no “{self.variant}” price takes its ordinary one."
        if self.automatic_with:
            text += f" One that has it takes it, on a service with {names(tariff, self.automatic_with, 'or')}."
        return text
