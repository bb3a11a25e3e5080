"""The choices at a term's end side by side, and what leaving on a day would cost."""

from dataclasses import dataclass, replace
from datetime import date

from common.money import to_cents
from common.periods import add_months
from common.words import listed, long_date
from orders import eligibility
from orders.charges.commitments import commitment_rule
from orders.eligibility import Customer
from orders.pricing import monthly_cents
from orders.quoting.draft import OrderContext
from orders.quoting.engine import work_out
from orders.quoting.quote import Quote
from orders.quoting.request import Line, OrderRequest
from orders.renewals.options import RenewalOptions, TermOffer
from orders.timeline import Timeline
from orders.timeline.facts import TermFact
from tariffs.catalog import Catalog
from tariffs.provisions.base import Rule
from tariffs.provisions.renewal import NoticePeriod


@dataclass(frozen=True)
class Choice:
    """One thing that a customer could do at the end of a term. A `closed` one only says why it cannot be done."""

    title: str
    detail: str
    action: str = ""
    term_months: int = 0
    monthly_cents: int | None = None
    year_cents: int | None = None
    break_even: int | None = None
    """After this many months a term has cost less than month-to-month, even with the charge for leaving then."""
    closed: bool = False
    automatic: bool = False
    """It is the renewal that needs no order."""
    exit_cents: int | None = None
    """What a disconnect costs once, if notice puts it after the term's end."""


def termination_quote(catalog: Catalog, timeline: Timeline, customer: Customer, today: date, day: date) -> Quote:
    """Return the quote that the customer would get today for disconnecting on `day`."""
    account = "OWN"  # The quote is never stored, so any code will do.
    request = OrderRequest(account=account, effective_on=day, lines=(Line(action="disconnect", service=timeline.code),))
    context = OrderContext(
        catalog=catalog, today=today, by_staff=False, customers={account: customer}, timelines={timeline.code: timeline}
    )
    return work_out(request, context).quote


def compare(
    catalog: Catalog, timeline: Timeline, outlook: RenewalOptions, customer: Customer, today: date
) -> list[Choice]:
    """Return each term on offer, month-to-month and disconnecting, and then any choice that is closed.

    Costs are the monthly charges from the day after the term, or from today if that is past.
    """
    old = outlook.term
    start = max(old.ends_on, today)
    automatic = outlook.automatic
    unsigned = timeline.without_renewal_on(automatic.first_end) if automatic else timeline
    choices = []
    if automatic:
        choices.append(
            Choice(
                title="Let it renew",
                detail=automatic.outcome,
                term_months=automatic.months,
                monthly_cents=automatic.monthly_cents,
                year_cents=_year_cents(timeline, start),
                automatic=True,
            )
        )
    for offer in outlook.renewals or outlook.new_terms:
        term = TermFact(offer.months, start, minimum_calls=old.minimum_calls, discount_rate=old.discount_rate)
        signed = timeline.with_term(term)
        break_even = _break_even(catalog, customer, today, term=term, signed=signed, unsigned=unsigned)
        choices.append(_term_choice(outlook, offer, year_cents=_year_cents(signed, start), break_even=break_even))
    month_to_month = Choice(
        title="Stay month-to-month" if outlook.ended else "Go month-to-month",
        detail="This happens if you do nothing. Prices are not locked, and you can leave at any time.",
        monthly_cents=outlook.cents_after,
        year_cents=_year_cents(timeline, start),
    )
    if automatic and automatic.is_the_last:
        month_to_month = Choice(month_to_month.title, outlook.how_to_stop(), closed=True)
    elif automatic:
        month_to_month = replace(
            month_to_month,
            detail=f"{outlook.how_to_stop()} Prices are then not locked.",
            action="non-renew",
            monthly_cents=automatic.cents_without,
            year_cents=_year_cents(unsigned, start),
        )
    elif outlook.declined:
        month_to_month = replace(month_to_month, detail="We have notice not to renew the term. Prices are not locked.")
    elif timeline.tariff.rules(NoticePeriod, today):
        month_to_month = replace(month_to_month, detail="This happens if you do nothing. Prices are not locked.")
    disconnect = Choice(
        title="Disconnect",
        detail=outlook.how_to_leave(f"from {long_date(start)}"),
        action="disconnect",
        monthly_cents=0,
        year_cents=0,
    )
    if outlook.earliest_disconnect and not outlook.disconnected_on:
        quote = termination_quote(catalog, timeline, customer, today, outlook.earliest_disconnect)
        disconnect = replace(disconnect, exit_cents=None if quote.refusals else to_cents(quote.one_time))
    if outlook.disconnected_on:
        sooner = replace(
            disconnect, title="Disconnect sooner", detail=f"{disconnect.detail} Ask us to move the day.", action=""
        )
        return [*choices, month_to_month, sooner, Choice("A term", outlook.why_no_renewal, closed=True)]
    choices += [month_to_month, disconnect]
    if closed := _closed_choice(timeline, outlook, customer, today):
        choices.append(closed)
    return choices


def _term_choice(
    options: RenewalOptions, offer: TermOffer, *, year_cents: int | None, break_even: int | None
) -> Choice:
    title = f"Start a new {offer.months}-month term"
    if options.renew_by:
        title = options.renewal_title(offer)
        action, detail = "renew", f"Ask by {long_date(options.renew_by)}."
    elif options.ended:
        action, detail = "convert", "It can start today."
    else:
        action, detail = "", "You can order it once this term has ended."
    if offer.steps:
        detail = f"It then costs {offer.steps_in_words}. {detail}"
    return Choice(
        title=title,
        detail=detail,
        action=action,
        term_months=offer.months,
        monthly_cents=offer.monthly_cents,
        year_cents=year_cents,
        break_even=break_even,
    )


def _cents_by_month(timeline: Timeline, start: date, months: int) -> list[int] | None:
    """Return the monthly total for each month from `start`, or None if any lacks a price."""
    amounts = [monthly_cents(timeline, add_months(start, month)) for month in range(months)]
    return None if None in amounts else [amount or 0 for amount in amounts]


def _year_cents(timeline: Timeline, start: date) -> int | None:
    amounts = _cents_by_month(timeline, start, 12)
    return sum(amounts) if amounts else None


def _break_even(
    catalog: Catalog, customer: Customer, today: date, *, term: TermFact, signed: Timeline, unsigned: Timeline
) -> int | None:
    """Return the first month by which the term has saved more than it would cost to leave, if there is one."""
    rule = commitment_rule(signed.tariff, term)
    if rule and rule.required:  # What the term costs then depends on an amount that is yet to be agreed.
        return None
    on_term = _cents_by_month(signed, term.starts_on, term.months)
    month_to_month = _cents_by_month(unsigned, term.starts_on, term.months)
    if on_term is None or month_to_month is None:
        return None
    saved = 0
    for month, (term_cents, plain_cents) in enumerate(zip(on_term, month_to_month, strict=True), 1):
        saved += plain_cents - term_cents
        if saved > 0:
            quote = termination_quote(catalog, signed, customer, today, day=add_months(term.starts_on, month))
            cost_to_leave = sum(to_cents(charge.amount) for charge in quote.charges if charge.kind == "termination")
            if not quote.refusals and saved > cost_to_leave:
                return month
    return None


def _closed_choice(timeline: Timeline, options: RenewalOptions, customer: Customer, today: date) -> Choice | None:
    """Return an entry that says why renewing, or some lengths of term, cannot be chosen."""
    if options.automatic and not options.renewals:
        return None
    if not options.ended and not options.renewals:
        return Choice("Renew", options.why_no_renewal, closed=True)
    tariff = timeline.tariff
    offered = {offer.months for offer in options.renewals or options.new_terms}
    lengths = [months for months in tariff.terms(today) if months and months not in offered]
    if not lengths:
        return None
    action = "convert" if options.ended else "renew"
    rules: list[Rule] = list(eligibility.closures(tariff, action, customer, today))
    for months in lengths:
        rules += eligibility.term_closures(tariff, action, months, today, timeline)
    why = " ".join(dict.fromkeys(rule.cited(rule.sentence(tariff)) for rule in rules))
    return Choice(f"A term of {listed(lengths, 'or')} months", why or "It is not priced for this service.", closed=True)
