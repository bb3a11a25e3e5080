"""When a term ends, and what a discount covers."""

from decimal import Decimal

import pytest

from orders.timeline.facts import DiscountFact, TermFact
from tariffs.keys import Key
from tests.pure import day


def test_a_term_ends_on_the_day_after_it_expires():
    term = TermFact(12, day("2025-04-01"))
    assert (term.expires_on, term.ends_on) == (day("2026-03-31"), day("2026-04-01"))


def test_a_term_that_is_cut_short_keeps_the_expiry_that_was_signed():
    term = TermFact(12, day("2025-04-01"), cut_short_on=day("2025-10-16"))
    assert (term.expires_on, term.ends_on) == (day("2026-03-31"), day("2025-10-16"))


@pytest.mark.parametrize(
    ("elements", "name", "covered"),
    [
        (["ems-b-channel"], "ems-b-channel/tier-1", True),
        (["ems-b-channel"], "caller-id", False),
        ([], "caller-id", True),
    ],
)
def test_a_discount_covers_the_elements_that_it_names_or_else_every_rate(elements, name, covered):
    discount = DiscountFact("plan", "Plan", "A.14", Decimal(25), day("2026-01-01"), day("2027-01-01"), tuple(elements))
    assert discount.covers(Key.parse(name)) is covered
