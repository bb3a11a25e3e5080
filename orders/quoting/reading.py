"""Reads a line as a booking: which service, on which day, what is wanted of it, and on what evidence."""

from dataclasses import replace
from datetime import date

from common.periods import DAY
from common.words import long_date
from orders import eligibility
from orders.quoting import discounts, items, routing
from orders.quoting.draft import Impossible, LineDraft
from orders.quoting.rebooking import not_yet_installed
from orders.timeline.booking import AT_TERM_END, Booking, Successor, rules_to_keep
from orders.timeline.facts import TenureFact
from tariffs.catalog import UnknownCode
from tariffs.provisions.changing import Move
from tariffs.provisions.paying import Deferral


def read(draft: LineDraft) -> None:
    """Give the line its booking, or refuse it and raise Impossible."""
    line, order = draft.line, draft.order
    if line.action == "install":
        _start_service(draft)
    else:
        _find_day(draft)
    customer = order.customer
    draft.booking = Booking(
        order_id=order.context.order_id,
        action=line.action,
        day=draft.day,
        ordered_on=order.ordered_on,
        account_id=customer.id,
        cycle_day=customer.cycle_day,
        offering=draft.tariff.code if line.action == "install" else "",
        quantities=items.read(draft),
        term_months=(line.term_months or 0) if line.action == "install" else line.term_months,
        minimum_calls=line.minimum_calls,
        discount_rate=line.discount_rate,
        site=line.site.name if line.site else "",
        same_office=bool(line.same_office),
        for_nonpayment=line.for_nonpayment,
        has_other_work=bool(draft.work or line.routing or line.refresh_zips or line.special_construction),
        rules=rules_to_keep(draft.tariff, order.ordered_on),
        switching=order.request.switching_carrier and customer.customer_class == "business" and not customer.in_arrears,
        required_by_carrier=line.required_by_carrier,
        signed_rates=draft.signed_rates,
        commitment=line.commitment or None,
    )
    _keep_evidence(draft)
    routing.read(draft)
    discounts.read(draft)
    _read_replacement(draft)
    if line.action == "install" and not any(draft.booking.quantities.values()):
        draft.impossible(f"{draft.code} has no items.")
    if line.action == "transfer":
        _read_buyer(draft)
    goes_by_office = any(rule.office != "any" for rule in draft.booking.rules_of(Move, draft.tariff))
    if line.action == "move" and line.same_office is None and goes_by_office:
        draft.impossible(
            "Say whether the new site has the same serving office (same_office): the charges depend on it."
        )


def _start_service(draft: LineDraft) -> None:
    """Give a new service a timeline on which it is not yet installed."""
    line, order = draft.line, draft.order
    assert line.site
    if stored := order.context.timelines.get(draft.code):
        if not any(booking.order_id == order.context.order_id for booking in stored.bookings):
            draft.impossible(f"The service code {draft.code} is taken.")
        return
    try:
        tariff = order.context.catalog[line.offering or ""]
    except UnknownCode as error:
        draft.impossible(str(error))
    first_tenure = TenureFact(draft.day, order.customer.id, line.site.name)
    order.before[draft.code] = not_yet_installed(tariff, draft.code, first_tenure)


def _find_day(draft: LineDraft) -> None:
    """Set the day on which the line takes effect. The service must be the customer's both then and when it is asked."""
    order, action = draft.order, draft.line.action
    _must_own(draft, order.ordered_on if action in AT_TERM_END else draft.day)
    # The buyer has agreed to take the service as it is, so the seller may only make it smaller, or pay it off.
    if action not in ("change", "payoff") and draft.refuse_if_sold():
        raise Impossible
    if action == "renew":
        draft.day = _renewal_day(draft)
    elif action == "non-renew":
        draft.day = _non_renewal_day(draft)
    elif action == "disconnect":
        draft.day = _day_after_notice(draft)
    elif action == "payoff":
        draft.day = _payoff_day(draft)
    if draft.before.tenure_on(draft.day).account_id != order.customer.id and not _is_rebooked(draft):
        draft.impossible(f"{draft.code} passes to another customer before this could take effect.")


def _must_own(draft: LineDraft, day: date) -> None:
    order = draft.order
    timeline = order.before.get(draft.code)
    if not timeline or (timeline.tenure_on(day).account_id != order.customer.id and not _is_rebooked(draft)):
        draft.impossible(f"Account {order.request.account} has no service {draft.code} on {long_date(day)}.")


def _is_rebooked(draft: LineDraft) -> bool:
    """Return whether the line was accepted for this very day, so that a transfer booked since then takes it along."""
    accepted = _accepted(draft)
    return accepted is not None and (accepted.day == draft.day or accepted.action in AT_TERM_END)


def _renewal_day(draft: LineDraft) -> date:
    timeline = draft.before
    term = timeline.latest_term(max(draft.order.ordered_on, timeline.in_service))
    if not term:
        draft.impossible(f"{draft.code} has no term to renew.", instead=conversion_instead(draft))
    if not draft.line.term_months:
        draft.impossible("A service goes month-to-month by itself when its term ends, so that needs no order.")
    return term.ends_on


def _non_renewal_day(draft: LineDraft) -> date:
    """Return the end of the running term or, if the order asks for a later day, the first end from that day on."""
    timeline, order = draft.before, draft.order
    term = timeline.latest_term(max(order.ordered_on, order.day - DAY, timeline.in_service))
    if not term or term.ends_on <= order.ordered_on:
        draft.impossible(f"{draft.code} has no term that could renew.")
    following = timeline.on(term.ends_on)
    if following and following.term and not following.term.renewal and not _accepted(draft):
        draft.impossible(f"A new term of {draft.code} is ordered from {long_date(term.ends_on)}. Withdraw that first.")
    return term.ends_on


def _day_after_notice(draft: LineDraft) -> date:
    """Return the day of a disconnect, which the tariff's notice may put later than was asked."""
    line, order, timeline = draft.line, draft.order, draft.before
    if line.for_nonpayment or line.required_by_carrier:
        return draft.day
    day, rule = eligibility.day_after_notice(timeline, order.customer, order.ordered_on, draft.day)
    if rule:
        draft.note(
            rule.cited(f"It ends on {long_date(day)}, not {long_date(draft.day)}. {rule.sentence(draft.tariff)}")
        )
    return day


def conversion_instead(draft: LineDraft) -> str:
    """Return the advice for a customer who cannot renew, if a conversion is open to them."""
    order = draft.order
    closed = eligibility.closures(draft.tariff, "convert", order.customer, order.ordered_on)
    is_open = not closed and eligibility.open_terms(draft.tariff, "convert", order.ordered_on, draft.before)
    return "A month-to-month service can be converted to a new term." if is_open else ""


def _payoff_day(draft: LineDraft) -> date:
    order = draft.order
    rule = draft.tariff.rule(Deferral, order.ordered_on)
    earliest = order.ordered_on + (rule.notice_days if rule else 0) * DAY
    if order.request.effective_on and draft.day < earliest:
        draft.impossible(f"Paying off needs notice, so the earliest day is {long_date(earliest)}.")
    return max(draft.day, earliest)


def _accepted(draft: LineDraft) -> Booking | None:
    bookings = (draft.order.context.accepted or {}).get(draft.code, ())
    return next((booking for booking in bookings if booking.action == draft.line.action), None)


def _keep_evidence(draft: LineDraft) -> None:
    """Keep what decided the waivers of a line that has been accepted, and its place among the other bookings."""
    if accepted := _accepted(draft):
        draft.booking = replace(draft.booking, rules=accepted.rules, switching=accepted.switching, id=accepted.id)


def _read_replacement(draft: LineDraft) -> None:
    named, order = draft.line.replaced_by, draft.order
    if not named:
        return
    if not named.service:
        outside = Successor(named.product, named.term_months, named.kbps, named=True)
        draft.booking = replace(draft.booking, replaced_by_outside=outside)
        return
    on_this_order = any((line.action, line.service) == ("install", named.service) for line in order.request.lines)
    other = order.before.get(named.service)
    starts_that_day = other and (other.in_service, other.tenures[0].account_id) == (draft.day, order.customer.id)
    if not (on_this_order or starts_that_day or _accepted(draft)):
        draft.impossible(f"{named.service} is not installed by this order or on its day, so it replaces nothing.")
    draft.booking = replace(draft.booking, replaced_by_service=named.service)


def _read_buyer(draft: LineDraft) -> None:
    buyer = draft.order.context.customers.get(draft.line.to_account or "")
    if not buyer:
        draft.impossible(f"There is no account {draft.line.to_account}.")
    draft.booking = replace(
        draft.booking, buyer_id=buyer.id, cycle_day=buyer.cycle_day, seller_cycle_day=draft.order.customer.cycle_day
    )
