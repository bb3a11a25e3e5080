"""What has become of an order since it was quoted, in the words that pages, emails and the PDF share."""

from collections.abc import Iterable
from datetime import date

from django.utils import timezone

from common.words import long_date
from orders.models import Order, OrderLine, Tenure


def was_accepted(order: Order) -> bool:
    """Return whether the order has ever been accepted, whatever it is now."""
    return bool(order.history.filter(status=Order.Status.ACCEPTED).exists())


def moved_from(order: Order) -> date | None:
    """Return the effective date that the order had before, if its present quote comes from moving its date."""
    records = order.history.order_by("history_id")
    first = records.filter(version=order.version).first()
    if not first or first.status == Order.Status.QUOTED:  # Every other new version starts as a quote.
        return None
    earlier = records.filter(version__lt=order.version).last()
    return earlier.effective_on if earlier else None


def void_lines(lines: Iterable[OrderLine], *, for_staff: bool) -> list[OrderLine]:
    """Return those of an order's lines that are void. A customer does not learn what became of one after a transfer."""
    void = [line for line in lines if line.void]
    return void if for_staff else [line for line in void if _is_on_an_own_day(line)]


def _is_on_an_own_day(line: OrderLine) -> bool:
    return Tenure.objects.on(line.day).filter(service__code=line.code, account=line.order.account_id).exists()


def remarks(order: Order, today: date, *, for_staff: bool = False) -> list[str]:
    """Return sentences on what a reader of the order's quote must also know."""
    if order.status == Order.Status.QUOTED:
        return _remarks_on_a_quote(order, today)
    if order.status == Order.Status.CANCELLED:
        return []
    if order.status == Order.Status.VOIDED:
        day = long_date(timezone.localdate(order.closed_at))
        return [f"This order was voided on {day}. It has no effect, and anything billed for it is taken back."]
    sentences = []
    planned = order.quote.effective_on or order.effective_on
    if earlier := moved_from(order):
        sentences.append(
            f"Its date was moved from {long_date(earlier)} to {long_date(planned)}, and the amounts are for that day."
        )
    if planned != order.effective_on:
        sentences.append(
            f"It was quoted for {long_date(planned)}, and completed with effect from {long_date(order.effective_on)}. "
            "Bills go by that day."
        )
    for line in void_lines(order.lines.all(), for_staff=for_staff):
        sentences.append(
            f"The line to {line} on {long_date(line.day)} is void: another order has taken away what it depends on."
        )
    return sentences


def _remarks_on_a_quote(order: Order, today: date) -> list[str]:
    sentences = []
    if was_accepted(order):
        sentences.append("This order has been quoted again since it was accepted, and needs a new acceptance.")
    if order.has_lapsed(today):
        sentences.append(f"This quote lapsed after {long_date(order.valid_until)}, and can no longer be accepted.")
    else:
        sentences.append(f"This quote is valid until {long_date(order.valid_until)}.")
    return sentences
