"""What a contract holds in store for a service: the provisions that bind it, and its later prices."""

from datetime import date
from itertools import pairwise

from common.money import dollars
from common.periods import DAY, FOREVER, Period
from orders.pricing import monthly_cents, priced_state
from orders.quoting.quote import QuotedPrice
from orders.timeline import State, Timeline
from orders.timeline.contract_months import month_of, rules_of_term
from orders.timeline.facts import TermFact
from orders.timeline.renewing import renewal_of
from tariffs.keys import count
from tariffs.plans import plans_for
from tariffs.provisions.bands import ContractRule
from tariffs.provisions.base import Rule
from tariffs.provisions.billing import InArrears, Proration, SeasonalSuspension
from tariffs.provisions.commitment import SpendingCommitment
from tariffs.provisions.contract_prices import ContractPriceRule, NegotiatedPrice
from tariffs.provisions.exit_charges import FreeTrial, UnmetCommitment
from tariffs.provisions.outages import OutageTable
from tariffs.provisions.renewal import AutomaticRenewal, NoticePeriod
from tariffs.provisions.termination import LeavingRule, Speed
from tariffs.provisions.terms import Expiry, TermRule, Terms


def binding_rules(timeline: Timeline, state: State, day: date) -> list[Rule]:
    """Return the provisions that a customer should know of for a service in this state, in the tariff's order."""
    tariff, term = timeline.tariff, state.term
    rules: list[Rule] = []
    if term:
        general = (*tariff.rules(TermRule, day), *tariff.rules(LeavingRule, day))
        rules += [
            rule for rule in general if not isinstance(rule, ContractRule | AutomaticRenewal | NoticePeriod | FreeTrial)
        ]
        rules += [rule for rule in rules_of_term(tariff, term, ContractRule) if _is_taken_up(rule, term)]
        renewal = renewal_of(tariff, term)
        if renewal and renewal.renewal:
            rules = [renewal.renewal.rule, *(rule for rule in rules if not isinstance(rule, Expiry))]
        trial = tariff.rule(FreeTrial, max(timeline.in_service, tariff.first_day))
        if trial and day <= timeline.in_service + trial.days * DAY:
            rules.append(trial)
    rules += [rule for rule in tariff.rules(NoticePeriod, day) if term or rule.binds(on_term=False)]
    for kind in (Proration, InArrears, SeasonalSuspension, OutageTable):
        rules += tariff.rules(kind, day)
    rules += [plan.rule for plan in plans_for(tariff, state.holding, state.price_months, day).values()]
    return [rule for rule in rules if _bears_on(rule, state)]


def _is_taken_up(rule: ContractRule, term: TermFact) -> bool:
    """Return whether a term makes use of a provision that only some contracts take up."""
    if isinstance(rule, SpendingCommitment | UnmetCommitment):
        return bool(term.commitment)
    # The agreed prices speak for themselves, and how low staff may go is not for the customer.
    return not isinstance(rule, NegotiatedPrice)


def later_prices(timeline: Timeline, day: date) -> list[QuotedPrice]:
    """Return the changes to the monthly total that a service's contract brings after a day, and none that orders do."""
    state = timeline.on(day)
    if not state or not (
        timeline.tariff.has(ContractPriceRule) or timeline.tariff.has(AutomaticRenewal) or state.suspension
    ):
        return []
    last_day = state.term.ends_on if state.term else day
    if state.suspension and state.suspension.over_on < FOREVER:
        last_day = max(last_day, state.suspension.over_on)
    changes, cents = [], monthly_cents(timeline, day)
    for old, new in pairwise(timeline.states_in(Period(day, last_day + DAY))):
        start = new.days.start
        was, cents = cents, monthly_cents(timeline, start)
        if cents != was and new.carried == new.holding:
            changes.append(
                QuotedPrice(
                    starts_on=start, monthly=None if cents is None else dollars(cents), why=_why(timeline, old, new)
                )
            )
    return changes


def _why(timeline: Timeline, old: State, new: State) -> str:
    """Return the cause of a change in the monthly total from one state to the next."""
    if old.suspension != new.suspension:
        return "It is suspended" if new.suspension else "The suspension is over"
    if new.term and new.term != old.term:
        cause = "The term renews itself" if new.term.renewal else "A new term starts"
    else:
        cause = f"Contract month {month_of(new.term, new.days.start)}" if new.term else "The term is over"
    items = priced_state(timeline.tariff, new, new.days.start)
    workings = [f"{item.label}: {item.price.why}" for item in items if item.price and item.price.why]
    return ". ".join([cause, *workings])


def _bears_on(rule: Rule, state: State) -> bool:
    """Return whether a provision says something about this service, and not only about items that it lacks."""
    conditions = [getattr(rule, name, ()) for name in ("elements", "only_with")]
    return not isinstance(rule, Terms | Speed) and all(count(named, state.holding) for named in conditions if named)
