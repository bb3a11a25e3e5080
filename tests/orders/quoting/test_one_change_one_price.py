"""What must hold for every order. `EXAMPLES=2000 make test ARGS="-k one_change"` tries that many for each offering."""

import os
import random
from collections import Counter

import pytest

from common.money import to_cents
from orders.pricing import monthly_cents
from tariffs.provisions.installation import OrderCharge
from tests.orders.quoting import changes

EXAMPLES = int(os.environ.get("EXAMPLES", 20))
pytestmark = pytest.mark.parametrize("offering", changes.SERVICES)


def examples(offering, catalog):
    """Yield a seeded chance, a maker of like desks, and changes that the tariff allows, without end."""
    desks = changes.starting_desks(catalog, offering)
    for seed in range(100 * EXAMPLES):
        chance = random.Random(f"{offering} {seed}")
        new_desk = chance.choice(desks).copy
        yield chance, new_desk, changes.random_changes(chance, new_desk())
    pytest.fail("Too few of the random changes could be ordered.")


def story(desk):
    """What each service is on every day."""
    days = sorted({state.days.start for timeline in desk.services.values() for state in timeline.states})
    told = []
    for code, timeline in sorted(desk.services.items()):
        last = None
        for day in days:
            state = timeline.on(day)
            term = state and state.term and (state.term.starts_on, state.term.months)
            now = state and (state.account_id, state.site, term, dict(state.holding), monthly_cents(timeline, day))
            if now != last:
                told.append((code, day, now))
            last = now
        told.append((code, timeline.disconnected_on))
    return told


def apart_from_order_charges(desk):
    per_order = {rule.element for rule in desk.services["S1"].tariff.rules(OrderCharge, changes.ORDERED_ON)}
    totals = {}
    for (payer, service, day, kind, element, variant), cents in desk.billed().items():
        if cents and element not in per_order:
            totals[payer, service, day, kind, element, variant] = cents
    return totals


def test_the_same_changes_cost_the_same_however_they_are_ordered(offering):
    compared = 0
    for chance, new_desk, wanted in examples(offering, changes.catalog_without_ties_to_an_order()):
        plain, other = new_desk(), new_desk()
        ways = changes.plain_way(wanted), changes.random_way(chance, other, wanted)
        if changes.book(plain, ways[0]) and changes.book(other, ways[1]):
            assert story(other) == story(plain), ways
            assert apart_from_order_charges(other) == apart_from_order_charges(plain), ways
            compared += 1
            if compared == EXAMPLES:
                return


def test_what_was_quoted_is_what_is_billed(offering):
    compared = 0
    for chance, new_desk, wanted in examples(offering, changes.catalog()):
        desk = new_desk()
        compared += changes.book(desk, changes.random_way(chance, desk, wanted), assert_billed_as_quoted)
        if compared == EXAMPLES:
            return


def assert_billed_as_quoted(desk, order, quote, billed_before):
    """The account's bills change by just what it was quoted, and nobody else's rise, except by a transfer."""
    quoted, billed, others = Counter(), Counter(), 0
    for charge in quote.charges:
        quoted[charge.service, charge.due_on, charge.kind, charge.element, charge.variant] += to_cents(charge.amount)
    differences = desk.billed()
    differences.subtract(billed_before)
    transfers = any(change.line["action"] == "transfer" for change in order)
    for (payer, *subject), cents in differences.items():
        if transfers or f"A{payer}" == order[0].account:
            billed[tuple(subject)] += cents
        else:
            others += cents
    assert (one_time_only(quoted), others <= 0) == (one_time_only(billed), True), order


def test_voiding_an_order_leaves_what_never_placing_it_would(offering):
    compared = 0
    for chance, new_desk, wanted in examples(offering, changes.catalog()):
        desk, never, numbers = new_desk(), new_desk(), []
        way = changes.random_way(chance, desk, wanted)
        taken = changes.book(desk, way, lambda desk, order, *_, into=numbers: into.append((desk.last_order, order)))
        if taken:
            number, _ = numbers.pop(chance.randrange(len(numbers)))
            rest = [order for _, order in numbers]
            if all(changes.book(never, [order]) for order in rest) and not desk.void(number).refusals:
                assert story(desk) == story(never), (way, rest)
                assert apart_from_order_charges(desk) == apart_from_order_charges(never), (way, rest)
                compared += 1
        if compared == EXAMPLES:
            return


def one_time_only(totals):
    """Leaves out the minimum month, which is billed as a monthly charge, and regular installments."""
    kept = {}
    for (service, day, kind, element, variant), cents in totals.items():
        if cents and kind != "recurring" and (kind, variant) != ("installment", ""):
            kept[service, day, kind, element, variant] = cents
    return kept
