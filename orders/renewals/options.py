"""What the end of a term means for a customer: the cost before and after, and the choices still open."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from itertools import chain

from common.money import show, show_cents
from common.periods import DAY
from common.words import counted, listed, long_date
from orders import eligibility
from orders.eligibility import Customer, renewal_deadline
from orders.pricing import monthly_cents
from orders.quoting.contract_terms import later_prices
from orders.quoting.quote import QuotedPrice
from orders.renewals.stopping import notice_not_to_renew, renewal_to_stop
from orders.timeline import Timeline
from orders.timeline.facts import TermFact
from tariffs.catalog import Tariff
from tariffs.keys import MONTH_TO_MONTH
from tariffs.provisions.base import Rule
from tariffs.provisions.renewal import NoticePeriod
from tariffs.provisions.terms import Advisory, ChoiceDate


@dataclass(frozen=True, slots=True)
class TermOffer:
    """A length of term that the customer may take, and what the service would cost on it."""

    months: int
    monthly_cents: int
    steps: tuple[QuotedPrice, ...] = ()
    """The later changes to that cost within the term."""

    @property
    def cost(self) -> str:
        then = f", then {self.steps_in_words}" if self.steps else ""
        return f"{show_cents(self.monthly_cents)} a month{then}"

    @property
    def steps_in_words(self) -> str:
        return listed(
            f"{show(step.monthly)} from {long_date(step.starts_on)}" for step in self.steps if step.monthly is not None
        )


@dataclass(frozen=True)
class AutomaticOffer:
    """The renewal that follows a term unless the customer stops it."""

    months: int
    starts_on: date
    monthly_cents: int | None
    stop_by: date
    can_stop: bool
    first_end: date
    """The first day that can be month-to-month, if the customer says so now."""
    cents_without: int | None
    """The monthly cost from `first_end`, if they do."""
    is_the_last: bool = False
    """It is too late to stop it, and no later renewal is left to stop."""

    @property
    def outcome(self) -> str:
        """What happens if the customer does nothing, as a sentence."""
        return _outcome_of(self)


def _outcome_of(offer: AutomaticOffer) -> str:
    length, cost = counted(offer.months, "month"), show_cents(offer.monthly_cents)
    return f"If you do nothing, it renews for {length} on {long_date(offer.starts_on)}, at {cost} a month."


@dataclass(frozen=True)
class RenewalOptions:
    """What a service costs on its term and after it, and the terms that the customer can take next.

    An amount is None where the tariff lacks a price.
    """

    term: TermFact
    ended: bool
    cents_in_term: int | None
    cents_after: int | None
    renewals: list[TermOffer]
    renew_by: date | None
    why_no_renewal: str
    new_terms: list[TermOffer]
    """Terms that can be taken once this one has run out. Empty while it can still be renewed."""
    choose_by: date | None
    remarks: list[str]
    disconnected_on: date | None = None
    """The day of a disconnect that is booked for some time after the term. No term is offered while it stands."""
    automatic: AutomaticOffer | None = None
    """Set if the term renews itself. `cents_after` is then the cost in that renewal."""
    leave_by: date | None = None
    """The last day to order a disconnect for the term's end, if leaving needs notice and that day has not passed."""
    earliest_disconnect: date | None = None
    """The day to which notice would move a disconnect for the term's end that is ordered now, if it would."""
    declined: bool = False
    """The term would have renewed itself, and the customer has said no."""

    @property
    def increase_cents(self) -> int | None:
        """How much more the service costs each month once the term is over."""
        return _increase_cents(self)

    @property
    def facts(self) -> list[tuple[str, str]]:
        """A label and a value for each deadline and monthly cost."""
        return _facts(self)

    @property
    def choices(self) -> list[tuple[str, str]]:
        """A title and a sentence for each thing that the tariff still allows."""
        return _choices(self)

    def renewal_title(self, offer: TermOffer) -> str:
        return f"Sign a new {offer.months}-month term" if self.automatic else f"Renew for {offer.months} months"

    def how_to_stop(self) -> str:
        """Return the sentence that says how the automatic renewal can be stopped."""
        assert self.automatic
        if self.automatic.can_stop:
            return f"Tell us by {long_date(self.automatic.stop_by)} not to renew."
        if self.automatic.is_the_last:
            return "It is too late to stop this renewal. No notice is needed for a later one."
        first_end = long_date(self.automatic.first_end)
        return f"It is too late to stop this renewal, but you can tell us not to renew on {first_end}."

    def how_to_leave(self, when: str) -> str:
        """Return the sentences that say what a disconnect costs `when` the term is over, and what notice it needs."""
        ends_on = long_date(self.term.ends_on)
        if self.automatic and self.earliest_disconnect:
            earliest = long_date(self.earliest_disconnect)
            return f"With notice, the earliest day is {earliest}. That is in the renewal, so leaving may be charged."
        text = f"There is no termination charge {f'on {ends_on}' if self.automatic else when}."
        if self.leave_by:
            text += f" Notice for that day is due by {long_date(self.leave_by)}."
        if self.earliest_disconnect:
            text += f" With notice, the earliest day is {long_date(self.earliest_disconnect)}."
        return text


def _increase_cents(options: RenewalOptions) -> int | None:
    if options.cents_in_term is None or options.cents_after is None:
        return None
    return options.cents_after - options.cents_in_term


def _facts(options: RenewalOptions) -> list[tuple[str, str]]:
    facts = [("Last day of the term", long_date(options.term.expires_on))]
    if options.automatic:
        passed = "" if options.automatic.can_stop else " (passed)"
        facts.append(("Last day to stop the renewal", long_date(options.automatic.stop_by) + passed))
    elif options.renew_by:
        facts.append(("Last day to renew", long_date(options.renew_by)))
    if options.choose_by:
        facts.append(("Please choose by", long_date(options.choose_by)))
    if options.ended:
        before, after = "during the term", "now"
    else:
        before, after = "now", f"from {long_date(options.term.ends_on)}"
    facts.append((f"Monthly cost {before}", show_cents(options.cents_in_term)))
    facts.append((f"Monthly cost {after}", show_cents(options.cents_after)))
    return facts


def _choices(options: RenewalOptions) -> list[tuple[str, str]]:
    choices = [("Let it renew", options.automatic.outcome)] if options.automatic else []
    if options.renew_by:
        for offer in options.renewals:
            choices.append((options.renewal_title(offer), f"{offer.cost}. Ask by {long_date(options.renew_by)}."))

    when = "" if options.ended else ", once this term has ended"
    for offer in options.new_terms:
        choices.append((f"Start a new {offer.months}-month term", f"{offer.cost}{when}."))

    title = "Stay month-to-month" if options.ended else "Go month-to-month"
    cents = options.automatic.cents_without if options.automatic else options.cents_after
    cost = "a price still to be set" if cents is None else f"{show_cents(cents)} a month"
    until = f", until it is disconnected on {long_date(options.disconnected_on)}" if options.disconnected_on else ""
    if options.automatic and options.automatic.is_the_last:
        choices.append((title, options.how_to_stop()))
    elif options.automatic:
        choices.append((title, f"{options.how_to_stop()} It then goes on at {cost}{until}."))
    elif options.declined:
        choices.append((title, f"We have notice not to renew the term, so it goes on at {cost}{until}."))
    else:
        choices.append((title, f"If you do nothing, it goes on at {cost}{until}."))

    leaving = "at any time" if options.ended else f"from {long_date(options.term.ends_on)}"
    choices.append(("Disconnect sooner" if options.disconnected_on else "Disconnect", options.how_to_leave(leaving)))
    return choices


def _barring_rules(timeline: Timeline, action: str, months: int, customer: Customer, day: date) -> list[Rule]:
    """Return the provisions that forbid renewing or converting to a length of term, on an order dated `day`."""
    tariff = timeline.tariff
    return [
        *eligibility.closures(tariff, action, customer, day),
        *eligibility.term_closures(tariff, action, months, day, timeline),
    ]


def outlook(timeline: Timeline, term: TermFact, customer: Customer, day: date) -> RenewalOptions:
    """Return the customer's options, as they stand on `day`, for a term that has not been renewed."""
    after = max(day, term.ends_on)
    deadline = renewal_deadline(timeline, term, day)
    renewals = _offers(timeline, "renew", term.ends_on, customer, day) if day <= deadline else []
    choice = timeline.tariff.rule(ChoiceDate, day)
    choose_by = choice.choose_by(term.expires_on) if choice else None
    nearest_day_in_term = min(max(day, term.starts_on), term.ends_on - DAY)
    # A term that can no longer be renewed can be followed only after a day month-to-month.
    new_term_starts = day if day >= term.ends_on else after + DAY
    options = RenewalOptions(
        term=term,
        ended=day >= term.ends_on,
        cents_in_term=monthly_cents(timeline, nearest_day_in_term),
        cents_after=monthly_cents(timeline, after),
        renewals=renewals,
        renew_by=_last_day_to_renew(timeline, term, customer, day, deadline) if renewals else None,
        why_no_renewal="" if renewals else _why_no_renewal(timeline, term, customer, day, deadline),
        new_terms=[] if renewals else _offers(timeline, "convert", new_term_starts, customer, after),
        choose_by=choose_by if choose_by and day <= choose_by else None,
        remarks=_remarks(timeline, term, after),
        automatic=_automatic(timeline, term, day),
        declined=notice_not_to_renew(timeline, term.ends_on) is not None,
    )
    if options.automatic:
        options = replace(options, why_no_renewal="", new_terms=[])
    if timeline.tariff.has(NoticePeriod):
        options = _with_notice(options, timeline, customer, day)
    return _before_disconnect(options, timeline.disconnected_on) if timeline.disconnected_on else options


def _automatic(timeline: Timeline, term: TermFact, day: date) -> AutomaticOffer | None:
    renewal = timeline.renewal_after(term)
    if not (renewal and renewal.renewal):
        return None
    first_end = eligibility.first_end_in_time(timeline, term, day)
    return AutomaticOffer(
        months=renewal.months,
        starts_on=renewal.starts_on,
        monthly_cents=monthly_cents(timeline, renewal.starts_on),
        stop_by=renewal.renewal.deadline,
        can_stop=day <= renewal.renewal.deadline,
        first_end=first_end,
        cents_without=monthly_cents(timeline.without_renewal_on(first_end), first_end),
        is_the_last=renewal_to_stop(timeline, day) is None,
    )


def _with_notice(options: RenewalOptions, timeline: Timeline, customer: Customer, day: date) -> RenewalOptions:
    """Return the options with the days that the tariff's notice sets for leaving at the term's end, or today."""
    wanted = max(options.term.ends_on, day)

    def moves_to(ordered_on: date) -> date:
        return eligibility.day_after_notice(timeline, customer, ordered_on, wanted)[0]

    if moves_to(day) > wanted:
        return replace(options, earliest_disconnect=moves_to(day))
    leave_by = wanted
    while moves_to(leave_by) > wanted:
        leave_by -= DAY
    return replace(options, leave_by=leave_by if leave_by < wanted else None)


def _before_disconnect(options: RenewalOptions, disconnected_on: date) -> RenewalOptions:
    """Return the options of a service that will go month-to-month and then be disconnected."""
    why = f"The service is to be disconnected on {long_date(disconnected_on)}."
    if options.renew_by:
        why += f" To keep it on a term instead, tell us by {long_date(options.renew_by)}."
    return replace(
        options,
        renewals=[],
        renew_by=None,
        why_no_renewal=why,
        new_terms=[],
        choose_by=None,
        disconnected_on=disconnected_on,
    )


def _offers(timeline: Timeline, action: str, start: date, customer: Customer, day: date) -> list[TermOffer]:
    """Return the priced terms, beginning on `start`, that an order dated `day` could take."""
    found = []
    for months in timeline.tariff.terms(day):
        if months and not _barring_rules(timeline, action, months, customer, day):
            term = TermFact(months, start)
            signed = timeline.with_term(term)
            cents = monthly_cents(signed, start)
            if cents is not None:
                steps = tuple(step for step in later_prices(signed, start) if step.starts_on < term.ends_on)
                found.append(TermOffer(months, cents, steps))
    return found


def _last_day_to_renew(timeline: Timeline, term: TermFact, customer: Customer, day: date, deadline: date) -> date:
    """Return the last day on which a renewal can be ordered.

    A provision that is already published may close renewals before the deadline, or move the deadline.
    """
    for change in timeline.tariff.provision_days:
        if day < change <= deadline:
            if not _offers(timeline, "renew", term.ends_on, customer, change):
                return change - DAY
            deadline = max(renewal_deadline(timeline, term, change), change - DAY)
    return deadline


def _why_no_renewal(timeline: Timeline, term: TermFact, customer: Customer, day: date, deadline: date) -> str:
    tariff = timeline.tariff
    lengths = [months for months in tariff.terms(day) if months]
    rules_by_length = [_barring_rules(timeline, "renew", months, customer, day) for months in lengths]
    if rules_by_length and all(rules_by_length):
        latest = max(chain.from_iterable(rules_by_length), key=lambda rule: rule.since)
        return latest.sentence(tariff)
    if day > deadline:
        return f"The last day to renew was {long_date(deadline)}."
    return "No term is priced for this service."


def _remarks(timeline: Timeline, term: TermFact, after: date) -> list[str]:
    """Return sentences on what changes with the term's end besides the monthly cost, then the tariff's advice."""
    remarks = list(_item_remarks(timeline, term))
    if not timeline.renewal_after(term):
        remarks += _usage_remarks(timeline.tariff, term.priced_by, after)
    remarks += [rule.text for rule in timeline.tariff.rules(Advisory, after)]
    return remarks


def _item_remarks(timeline: Timeline, term: TermFact) -> Iterator[str]:
    """Yield a sentence for each item that ends with the term or becomes another variant."""
    tariff = timeline.tariff
    before = timeline.on(term.ends_on - DAY)
    after = timeline.on(term.ends_on)
    if not before or not after:
        return
    for key in before.holding:
        if key not in after.holding:
            successor = next((held for held in after.holding if held.element == key.element), None)
            fate = f"becomes {tariff.label(successor)}" if successor else "ends"
            yield f"Without the term, {tariff.label(key)} {fate}."


def _usage_remarks(tariff: Tariff, term: TermFact, day: date) -> Iterator[str]:
    """Yield a sentence for each price per use that differs between the term and month-to-month."""
    for row, rate in tariff.sheet(day).items():
        if row.term != term.months or rate.per_use is None:
            continue
        plain = tariff.rate(row.item, MONTH_TO_MONTH, day)
        if plain and plain.per_use is not None and plain.per_use != rate.per_use:
            yield f"{tariff.label(row.item)}: {show(rate.per_use)} on the term, {show(plain.per_use)} after."
