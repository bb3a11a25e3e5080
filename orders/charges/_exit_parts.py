"""The parts of one day's exit charge: which apply, to which units, and within which limits."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from common.money import show, show_cents, to_cents
from orders.charges import _exit_amounts, _given_up
from orders.charges._exit_amounts import Leaving
from orders.charges.transition import Transition
from orders.timeline.booking import Booking
from orders.timeline.charge_basis import Fixed
from orders.timeline.contract_months import rules_of_term
from orders.timeline.facts import ChargeFact
from tariffs.keys import Key, selects
from tariffs.provisions.base import Rule
from tariffs.provisions.exit_charges import ExitFee, ExitLimit, ExitPart, RemainingMonths, Repayment

_REPAID = {
    "installation": "Installation savings repaid for {item}",
    "monthly-discount": "Term discount repaid for {item}",
    "promotion": "Promotion repaid for {item}",
}


class _Line(NamedTuple):
    """One line of the charge. `item` is None for one that is for the whole service."""

    rule: Rule
    item: Key | None
    booking: Booking
    description: str
    cents: int
    arithmetic: str


def exit_charges(change: Transition, earlier: Sequence[ChargeFact], spared_by: list[Rule]) -> list[ChargeFact]:
    """Return a charge for each part and item. `earlier` are the service's charges before this day.

    Each provision that spares the customer something is added to `spared_by`.
    """
    before = change.before
    if not (before and before.term and change.day <= before.term.expires_on and change.tariff.has(ExitPart)):
        return []
    leaving = Leaving(change.timeline, before, before.term, change.day, change.bookings[-1].cycle_day)
    # A limit for the service holds for the whole term, however many days the units are given up on.
    charged: Counter[str] = Counter()
    for fact in earlier:
        if fact.day > before.term.starts_on and isinstance(fact.recipe, Fixed) and fact.recipe.part:
            charged[fact.recipe.part] += fact.recipe.cents

    lines: list[_Line] = []
    for part in rules_of_term(change.tariff, before.term, ExitPart):
        own = list(_lines_of(part, change, leaving, spared_by))
        if part.limits_are_for == "the-service":
            own = _within_limits(part, own, charged[part.code], is_left=_given_up.term_is_left(change))
        lines += own
    for limit in rules_of_term(change.tariff, before.term, ExitLimit):
        lines += _over_the_limit(limit, lines, charged.total())
    return [_fact(change, line) for line in lines if line.cents]


def _lines_of(part: ExitPart, change: Transition, leaving: Leaving, spared_by: list[Rule]) -> Iterator[_Line]:
    if not part.elements:
        if booking := _given_up.whole_service(change, spared_by):
            yield _line(part, leaving, booking, item=None, units=1)
        return
    held = Counter({key: units for key, units in sorted(leaving.state.holding.items()) if selects(part.elements, key)})
    for booking, key, units in _given_up.units(change, held, part.elements, spared_by):
        yield _line(part, leaving, booking, item=key, units=units)


def _line(part: ExitPart, leaving: Leaving, booking: Booking, *, item: Key | None, units: int) -> _Line:
    dollars, arithmetic = _exit_amounts.amount(part, leaving, item or Key(part.code), units)
    if part.limits_are_for == "each-unit":
        if part.at_most is not None and dollars > Fraction(part.at_most) * units:
            dollars, arithmetic = Fraction(part.at_most) * units, f"{arithmetic}, limited to {show(part.at_most)} each"
        if part.at_least is not None and dollars < Fraction(part.at_least) * units:
            dollars, arithmetic = (
                Fraction(part.at_least) * units,
                f"{units} × {show(part.at_least)}, the least for each",
            )
    description = _description(part, has_item=item is not None)
    if item:
        description = description.replace("{item}", leaving.timeline.tariff.label(item))
    return _Line(part, item, booking, description, max(to_cents(dollars), 0), arithmetic)


def _description(part: ExitPart, *, has_item: bool) -> str:
    """Return the words for a part's line, in which `{item}` stands for the item's name."""
    match part:
        case RemainingMonths():
            return "Early termination of {item}"
        case Repayment():
            return _REPAID[part.what]
        case ExitFee():
            return "Early termination fee for {item}" if has_item else "Early termination fee"
    return "Early end of the spending commitment"


def _within_limits(part: ExitPart, lines: list[_Line], charged_before: int, *, is_left: bool) -> list[_Line]:
    """Hold a part's lines within its limits for the service. The lower one applies only as the term is left."""
    total, limited = charged_before, []
    for line in lines:
        if part.at_most is not None and total + line.cents > to_cents(part.at_most):
            cents = max(to_cents(part.at_most) - total, 0)
            why = f", of which {show_cents(total)} is already charged" if total else ""
            line = line._replace(cents=cents, arithmetic=f"{line.arithmetic}, limited to {show(part.at_most)}{why}")
        total += line.cents
        limited.append(line)
    if limited and is_left and part.at_least is not None and total < to_cents(part.at_least):
        last = limited.pop()
        arithmetic = f"{last.arithmetic or show_cents(0)}, raised to make {show(part.at_least)} in all"
        limited.append(last._replace(cents=last.cents + to_cents(part.at_least) - total, arithmetic=arithmetic))
    return limited


def _over_the_limit(limit: ExitLimit, lines: list[_Line], charged_before: int) -> list[_Line]:
    """Return the lines that take back what the parts together exceed the limit by, from the last payer first."""
    total = charged_before + sum(line.cents for line in lines)
    excess, arithmetic = (
        total - to_cents(limit.at_most),
        f"{show_cents(total)} in all, limited to {show(limit.at_most)}",
    )
    taken_back = []
    for payer in dict.fromkeys(line.booking.account_id for line in reversed(lines)):
        theirs = [line for line in lines if line.booking.account_id == payer]
        cents = min(excess, sum(line.cents for line in theirs))
        if cents > 0:
            taken_back.append(_Line(limit, None, theirs[-1].booking, "Limit on early termination", -cents, arithmetic))
            excess -= cents
    return taken_back


def _fact(change: Transition, line: _Line) -> ChargeFact:
    # The part's code makes the last piece of the variant, so that staff can override one part of an item's charge.
    key = Key.parse(f"{line.item}/{line.rule.code}" if line.item else line.rule.code)
    basis = Fixed(line.cents, line.arithmetic, part=line.rule.code, revision=line.rule.revision)
    return ChargeFact(
        day=change.day,
        account_id=line.booking.account_id,
        kind="termination",
        key=key,
        description=line.description,
        paragraph=line.rule.paragraph,
        recipe=basis,
        order_id=line.booking.order_id,
    )
