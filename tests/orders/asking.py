"""Short ways to write an order's lines for a `Desk`, and to read what comes of them."""

from collections import Counter
from decimal import Decimal

from orders.charges.dated import dated_charges
from tests import pure
from tests.pure_orders import Desk

CONTROL, LINK = "interface-control-link", "interface-communication-link"
INTERFACE = "basic-rate-interface"


def desk_with(offering, *items, **facts):
    """A desk with one imported service, S1. The arguments are those of `pure.service`."""
    return Desk(pure.service(offering, *items, **facts))


def install(offering, *items, months=0, **more):
    return {"action": "install", "offering": offering, "items": items, "term_months": months, **more}


def change(*items, **more):
    return {"action": "change", "items": items, **more}


def convert(months, *items, **more):
    return {"action": "convert", "term_months": months, "items": items, **more}


def renew(months, *items, **more):
    return {"action": "renew", "term_months": months, "items": items, **more}


def move(*items, to="Elm St", months=None, same_office=False, **more):
    where = {"site": {"name": to}, "same_office": same_office}
    return {"action": "move", "items": items, "term_months": months, **where, **more}


def transfer(to="A2", **more):
    return {"action": "transfer", "to_account": to, **more}


def disconnect(**more):
    return {"action": "disconnect", **more}


def place(desk, date, *lines, **body):
    """Place an order that must not be refused, and return its number."""
    assert desk.order(lines, date, **body).refusals == []
    return desk.last_order


def costs(quote):
    """The one-time amounts of a quote that must not be refused, by kind."""
    assert quote.refusals == []
    totals = Counter()
    for charge in quote.charges:
        totals[charge.kind] += charge.amount
    return dict(totals)


def refused(quote):
    """The codes of a quote's refusals."""
    return {refusal.code for refusal in quote.refusals}


def owed(desk, by, kind=None, service="S1"):
    """What a service owes once, perhaps of one kind only, totalled by `day`, `order_id`, `account_id` or `element`."""
    totals = Counter()
    for charge in dated_charges(desk.services[service]):
        if kind in (None, charge.kind):
            totals[str(charge.day) if by == "day" else getattr(charge, by)] += Decimal(charge.cents) / 100
    return dict(totals)


def state(desk, date, service="S1"):
    return desk.services[service].on(pure.day(date))


def held(desk, date, service="S1"):
    """The quantity of each item that a service has on a day."""
    return {str(key): quantity for key, quantity in state(desk, date, service).holding.items()}


def term(desk, date, service="S1"):
    """The length and first day of the term that is running on a day, or None."""
    running = state(desk, date, service).term
    return running and (running.months, str(running.starts_on))
