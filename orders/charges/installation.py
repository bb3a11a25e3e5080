"""The installation charges of one day, and the credit for taking a term soon after installation."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from common.periods import DAY
from orders.charges.transition import Transition
from orders.timeline import State
from orders.timeline.booking import Booking
from orders.timeline.charge_basis import Refund, Units
from orders.timeline.facts import ChargeFact
from tariffs.catalog import Tariff
from tariffs.keys import MONTH_TO_MONTH, Key, selects
from tariffs.provisions.base import Rule
from tariffs.provisions.installation import ConversionCredit, FirstUnit, FreeInstallation


class Installed(NamedTuple):
    """Units that one order puts in, at the prices for a length of term."""

    booking: Booking
    key: Key
    quantity: int
    term_months: int


class Pool(NamedTuple):
    """Where an item stands among those that share one first-unit price."""

    name: Hashable
    follows: bool
    """It pays the first-unit price only if no leading item is installed."""


def pool_of(tariff: Tariff, key: Key, day: date) -> Pool:
    for rule in tariff.rules(FirstUnit, day):
        if selects(rule.leading + rule.following, key):
            return Pool(rule.code, follows=not selects(rule.leading, key))
    return Pool(key, follows=False)


def installation(change: Transition, spared_by: list[Rule]) -> Iterator[ChargeFact]:
    """Yield a charge for the units that are added or moved. A provision that waives one is added to `spared_by`."""
    if not change.after:
        return
    charged = []
    for units in installed_units(change):
        if waiver := free_installation(change, units.booking, units.key):
            spared_by.append(waiver)
        else:
            charged.append(units)
    tariff, day = change.tariff, change.day
    firsts: dict[Hashable, Installed] = {}
    for units in sorted(charged, key=lambda units: pool_of(tariff, units.key, day).follows):
        if units.key not in units.booking.not_first:
            firsts.setdefault((units.booking.order_id, pool_of(tariff, units.key, day).name), units)
    for units in charged:
        first = 1 if any(units is chosen for chosen in firsts.values()) else 0
        if_priced = tariff.awaits_price(units.key, units.term_months, day)
        yield ChargeFact(
            day=day,
            account_id=units.booking.account_id,
            kind="nonrecurring",
            key=units.key,
            description=tariff.label(units.key),
            paragraph="",
            recipe=Units(
                units.term_months, first, units.quantity - first, change.after.percent_off_everything, if_priced
            ),
            deferred=units.booking.deferred,
            order_id=units.booking.order_id,
        )


def installed_units(change: Transition) -> list[Installed]:
    """Return the units that are due to pay installation: those that move, where the move costs it, and those added."""
    if not change.after:
        return []
    added = change.added()
    for exchange in change.exchanges:
        if not exchange.rule.installation:
            added[exchange.new] -= exchange.quantity
    added = Counter({key: quantity for key, quantity in added.items() if quantity and not change.is_new_plan(key)})

    installed = []
    move, rule = change.move(), change.paid_move_rule()
    if move and rule and rule.installation:
        months = change.after.term_months if rule.priced_as_months is None else rule.priced_as_months
        for key, quantity in (Counter(change.after.holding) - added).items():
            if not rule.elements or selects(rule.elements, key):
                installed.append(Installed(move, key, quantity, months))
    for key, quantity in added.items():
        installed += _by_order(change, change.after, key, quantity)
    return installed


def _by_order(change: Transition, after: State, key: Key, quantity: int) -> Iterator[Installed]:
    """Share an item's added units among the day's orders. Each has those by which it raised the quantity."""
    total = after.holding[key]
    reached = total - quantity
    for booking in change.bookings:
        meant = {
            change.tariff.meant(named, after.holding, change.day): units for named, units in booking.quantities.items()
        }
        wanted = min(meant.get(key, 0), total)
        if wanted > reached:
            yield Installed(booking, key, wanted - reached, after.term_months)
            reached = wanted
    if reached < total:  # The tariff supplied them unasked.
        yield Installed(change.booking_for(key), key, total - reached, after.term_months)


def free_installation(change: Transition, booking: Booking, key: Key) -> FreeInstallation | None:
    """Return the provision that waives the installation of a booking's units, if there is one."""
    state = change.after or change.before
    assert state
    for rule in change.rules(FreeInstallation):
        if rule.waives(key, state.holding, state.term_months, is_new=not change.before, switching=booking.switching):
            return rule
    return None


def conversion_credit(change: Transition, earlier: Sequence[ChargeFact]) -> Iterator[ChargeFact]:
    """Yield a credit for each unit that goes on the service's first term in time, once however often it was installed.

    `earlier` are the service's one-time charges before this day.
    """
    timeline, term = change.timeline, change.new_term()
    if not (term and change.before and change.after) or timeline.latest_term(change.day - DAY):
        return
    for rule in change.rules(ConversionCredit):
        if term.months == rule.months and change.day <= timeline.in_service + rule.days * DAY:
            booking = next(
                (booking for booking in change.bookings if booking.order_id == term.order_id), change.bookings[-1]
            )
            left = Counter(change.after.holding) & Counter(change.before.holding)
            for paid in sorted(_paid_month_to_month(change, earlier), key=lambda paid: paid.day):
                first = min(paid.units.first, left[paid.key])
                kept = replace(paid.units, first=first, further=min(paid.units.further, left[paid.key] - first))
                left[paid.key] -= kept.first + kept.further
                if kept.first or kept.further:
                    yield ChargeFact(
                        day=change.day,
                        account_id=booking.account_id,
                        kind="credit",
                        key=paid.key,
                        description=f"Installation credit for {change.tariff.label(paid.key)}",
                        paragraph=rule.paragraph,
                        recipe=Refund(kept, paid.day, term.months),
                        order_id=booking.order_id,
                    )
            return


class _Paid(NamedTuple):
    day: date
    key: Key
    units: Units


def _paid_month_to_month(change: Transition, earlier: Iterable[ChargeFact]) -> Iterator[_Paid]:
    timeline = change.timeline
    for fact in earlier:
        if isinstance(fact.recipe, Units) and fact.recipe.term_months == MONTH_TO_MONTH and not fact.recipe.if_priced:
            yield _Paid(fact.day, fact.key, fact.recipe)
    # An imported service paid in the old system, as one order of its own.
    imported = {fact.key: fact.quantity for fact in timeline.items if fact.order_id is None}
    imported = timeline.tariff.completed(imported, timeline.in_service)
    pools = {key: pool_of(timeline.tariff, key, timeline.in_service) for key in imported}
    has_first: set[Hashable] = set()
    for key in sorted(imported, key=lambda key: pools[key].follows):
        first = 0 if pools[key].name in has_first else 1
        has_first.add(pools[key].name)
        yield _Paid(timeline.in_service, key, Units(MONTH_TO_MONTH, first, imported[key] - first, if_priced=True))
