"""The offerings, terms and actions that an order form offers to a customer or to staff."""

from dataclasses import dataclass
from datetime import date

from common.periods import FOREVER
from orders import eligibility
from orders.eligibility import Customer
from orders.renewals.stopping import renewal_to_stop
from orders.timeline import Timeline
from orders.timeline.facts import TermFact
from tariffs.catalog import Catalog, Tariff
from tariffs.keys import Holding
from tariffs.provisions.billing import SeasonalSuspension
from tariffs.provisions.changing import Move

ACTION_TITLES = {
    "install": "Install",
    "change": "Change the items",
    "renew": "Renew the term",
    "non-renew": "Stop the renewal",
    "convert": "Start a new term now",
    "move": "Move",
    "transfer": "Transfer",
    "disconnect": "Disconnect",
    "suspend": "Suspend",
    "restore": "Restore",
    "payoff": "Pay off the installments",
}


@dataclass(frozen=True)
class OrderOptions:
    """What one customer can order on a day.

    `show_closed` also offers what the tariff has closed, for staff who are overriding a refusal.
    """

    catalog: Catalog
    customer: Customer
    day: date
    by_staff: bool
    show_closed: bool = False

    def offerings(self) -> list[Tariff]:
        """Return the offerings that can be installed."""
        if self.show_closed:
            return list(self.catalog)
        return eligibility.open_offerings(self.catalog, self.customer, self.day)

    def terms(self, tariff: Tariff, action: str, timeline: Timeline | None) -> list[int]:
        """Return the lengths of term, in months, that can be chosen for an action."""
        if self.show_closed:
            return [months for months in tariff.terms(self.day) if months or action != "renew"]
        return eligibility.open_terms(tariff, action, self.day, timeline)

    def actions(self, timeline: Timeline) -> list[str]:
        """Return the actions that can be ordered for a service, in the order in which they are shown."""
        state = timeline.on(max(self.day, timeline.in_service))
        if not state:
            return []
        actions = ["change"]  # Closures apply to each item, so the form decides what can be changed.
        for action in self._possible_actions(timeline, state.term):
            if self.show_closed or self._is_open(timeline.tariff, action, state.holding):
                actions.append(action)
        return actions

    def _is_open(self, tariff: Tariff, action: str, holding: Holding) -> bool:
        """Return whether no closure bars an action, or staff can vouch for an exception to those that do."""
        closures = eligibility.closures(tariff, action, self.customer, self.day, holding)
        if action == "move" and self.by_staff:
            may_be_required = any(rule.free_if_required for rule in tariff.rules(Move, self.day))
            return may_be_required or all(rule.except_same_office for rule in closures)
        return not closures

    def _possible_actions(self, timeline: Timeline, term: TermFact | None) -> list[str]:
        """Return the actions besides `change` that make sense for a service, whether or not they are closed."""
        tariff = timeline.tariff
        signed = [state for state in timeline.states if state.term and not state.term.renewal]
        renewable = term and not any(state.days.start >= term.ends_on for state in signed)
        if term and (timeline.disconnected_on or FOREVER) <= term.ends_on:
            renewable = False
        in_time = term and self.day <= eligibility.renewal_deadline(timeline, term, self.day)
        actions = []
        if renewable and self.terms(tariff, "renew", timeline) and (self.show_closed or in_time):
            actions.append("renew")
        # Staff who override a refusal can also stop a renewal whose deadline has passed.
        if renewal_to_stop(timeline, self.day) or (self.show_closed and term and timeline.renewal_after(term)):
            actions.append("non-renew")
        if (self.by_staff or renewable or not term) and self.terms(tariff, "convert", timeline):
            actions.append("convert")
        actions.append("move")
        if self.by_staff and not timeline.disconnected_on:  # A booked disconnect does not go with the service.
            actions.append("transfer")
        # A second disconnect would void the first. A customer is to put that one off, or to ask staff.
        if self.by_staff or not timeline.disconnected_on:
            actions.append("disconnect")
        actions += self._suspension_actions(timeline)
        if any(not deferral.settled_on for deferral in timeline.deferrals):
            actions.append("payoff")
        return actions

    def _suspension_actions(self, timeline: Timeline) -> list[str]:
        """Return `suspend`, `restore`, both or neither. A customer has them only for a seasonal suspension."""
        suspended = timeline.suspension_on(self.day)
        not_over = [suspension for suspension in timeline.suspensions if self.day < suspension.over_on]
        awaits_restoring = any(suspension.seasonal and not suspension.ends_on for suspension in not_over)
        actions = []
        if self.by_staff:
            may_suspend = not suspended
        else:
            may_suspend = not not_over and timeline.tariff.rule(SeasonalSuspension, self.day) is not None
        if may_suspend:
            actions.append("suspend")
        if awaits_restoring or (self.by_staff and suspended):
            actions.append("restore")
        return actions

    def why_closed(self, timeline: Timeline) -> list[str]:
        """Return the tariff's own sentences about what it bars for this service, each once."""
        tariff = timeline.tariff
        state = timeline.on(max(self.day, timeline.in_service))
        held = state.holding if state else ()
        rules = []
        for action in ("change", "move", "renew", "convert"):
            rules += eligibility.closures(tariff, action, self.customer, self.day, held)
        return list(dict.fromkeys(rule.cited(rule.sentence(tariff)) for rule in rules))
