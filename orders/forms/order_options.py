"""What an order form puts before a customer, or before staff."""

from dataclasses import dataclass
from datetime import date

from orders import eligibility
from orders.eligibility import Customer
from orders.timeline import Timeline
from tariffs.catalog import Catalog, Tariff

ACTION_TITLES = {
    "install": "Install",
    "change": "Change the items",
    "renew": "Renew the term",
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
    """Who is ordering, and on what day."""

    catalog: Catalog
    customer: Customer
    day: date
    by_staff: bool
    show_closed: bool = False

    def offerings(self) -> list[Tariff]:
        return (
            list(self.catalog)
            if self.show_closed
            else eligibility.open_offerings(self.catalog, self.customer, self.day)
        )

    def terms(self, tariff: Tariff, action: str, timeline: Timeline | None) -> list[int]:
        if self.show_closed:
            return [months for months in tariff.terms(self.day) if months or action != "renew"]
        return eligibility.open_terms(tariff, action, self.day, timeline)

    def actions(self, timeline: Timeline) -> list[str]:
        tariff, state = timeline.tariff, timeline.on(max(self.day, timeline.in_service))
        if not state:
            return []
        term = state.term
        renewable = term and not any(each.term and each.days.start >= term.ends_on for each in timeline.states)
        in_time = term and self.day <= eligibility.renewal_deadline(timeline, term, self.day)
        suspended = timeline.suspension_on(self.day)
        possible = {
            "change": True,
            "renew": renewable and self.terms(tariff, "renew", timeline) and (self.show_closed or in_time),
            "convert": (self.by_staff or renewable or not term) and self.terms(tariff, "convert", timeline),
            "move": True,
            "transfer": self.by_staff,
            "disconnect": True,
            "suspend": self.by_staff and not suspended,
            "restore": self.by_staff and suspended,
            "payoff": any(not fact.settled_on for fact in timeline.deferrals),
        }
        return [
            action
            for action, allowed in possible.items()
            if allowed
            and (action == "change" or not timeline.disconnected_on)
            and (
                self.show_closed
                or action == "change"
                or not eligibility.closures(tariff, action, self.customer, self.day, state.holding)
            )
        ]

    def why_closed(self, timeline: Timeline) -> list[str]:
        """What the tariff bars for this service, in its own sentences."""
        tariff, state = timeline.tariff, timeline.on(max(self.day, timeline.in_service))
        rules = [
            rule
            for action in ("change", "move", "renew", "convert")
            for rule in eligibility.closures(tariff, action, self.customer, self.day, state.holding if state else ())
        ]
        return list(dict.fromkeys(f"{rule.sentence(tariff)} ({rule.paragraph})" for rule in rules))
