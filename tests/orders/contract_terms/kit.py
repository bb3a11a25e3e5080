"""An offering with no contract terms, to which each test adds the provisions that it is about.

A port costs $900 month-to-month, $700 on 12 months and $550 on 36, and $500 to install. An IP block costs $25.
"""

from decimal import Decimal

from common.periods import BEGINNING, billing_period
from orders.charges.recurring import recurring
from orders.pricing import monthly_cents
from tests import pure
from tests.pure_orders import Desk

PORT = "port/100m"


def offering(*provisions):
    """The tariff with these provisions, each a dict with its `kind`. Their codes are p0, p1 and so on."""
    tariff = pure.tariff("dedicated-internet")
    for code in tariff.provisions.keys() - {"terms", "price-lock", "negotiated-price"}:
        tariff = pure.without_provision(tariff, BEGINNING, code)
    for number, provision in enumerate(provisions):
        tariff = pure.with_provision(tariff, BEGINNING, f"p{number}", **provision)
    return tariff


def signed(tariff, *items, term_months=36, day="2020-01-01", cycle_day=1, **line):
    """A desk at which S1 has been installed."""
    desk = Desk(catalog=pure.catalog(tariff), cycle_day=cycle_day)
    install = {"action": "install", "offering": tariff.code, "term_months": term_months, "items": items or [PORT]}
    assert desk.order([install | line], day).refusals == []
    return desk


def monthly(desk, *days):
    """S1's monthly total on each day, as text."""
    return [f"{monthly_cents(desk.services['S1'], pure.day(day)) / Decimal(100):.2f}" for day in days]


def lines(desk, day):
    """The monthly charges of the period that holds a day, as (cents, arithmetic)."""
    charges = recurring(pure.ACCOUNT, desk.services["S1"], billing_period(pure.day(day), 1))
    return [(charge.cents, charge.arithmetic) for charge in charges]


def exit_charges(quote):
    """The amounts of a quote's termination charges, as text."""
    assert quote.refusals == []
    return [str(charge.amount) for charge in quote.charges if charge.kind == "termination"]


def leave(desk, day, **body):
    return exit_charges(desk.quote([{"action": "disconnect"}], day, **body))


def refusals(quote):
    return [refusal.code for refusal in quote.refusals]
