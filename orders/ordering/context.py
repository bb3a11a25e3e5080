"""Gathers from the database what an order depends on."""

from datetime import date

from accounts import locks
from accounts.models import Account
from orders import queries
from orders.models import OneTimeCharge, Order, OrderService, Service, Site
from orders.quoting.draft import OrderContext, Routed
from orders.quoting.request import OrderRequest
from orders.routing import store
from orders.timeline import Timeline
from tariffs import snapshot
from tariffs.provisions.routing import Routing


def _account_codes(request: OrderRequest) -> set[str]:
    return {request.account, *(line.to_account for line in request.lines if line.to_account)}


def lock(request: OrderRequest) -> None:
    """Makes other orders, and billing, wait. Accounts come before services, and each in order of id."""
    locks.lock(Account.objects.filter(code__in=_account_codes(request)).values_list("pk", flat=True))
    services = Service.objects.filter(code__in=[line.service for line in request.lines])
    list(services.select_for_update(no_key=True).order_by("pk").values_list("pk"))


def load_context(request: OrderRequest, today: date, *, by_staff: bool, order: Order | None = None) -> OrderContext:
    catalog, codes = snapshot.current(), [line.service for line in request.lines]
    ids = list(Service.objects.filter(code__in=codes).values_list("pk", flat=True))
    timelines = {timeline.code: timeline for timeline in queries.timelines(catalog, ids).values()}
    sites = Site.objects.filter(account__code=request.account, fiber=True)
    waiting = OrderService.objects.filter(code__in=codes, waiting=True).exclude(order=order)
    if not by_staff:  # A customer learns nothing of other accounts' orders.
        waiting = waiting.filter(order__account__code=request.account)
    return OrderContext(
        catalog=catalog,
        today=today,
        by_staff=by_staff,
        customers={
            each.code: queries.customer_of(each) for each in Account.objects.filter(code__in=_account_codes(request))
        },
        timelines=timelines,
        fiber_sites=frozenset(sites.values_list("name", flat=True)),
        cut_off_before=any(line.discount for line in request.lines) and _was_cut_off(request.account),
        charged_at=_charged_at(request, today) if request.defer_months else frozenset(),
        waiting=dict(waiting.values_list("code", "order")),
        amendments=order.amendments if order else 0,
        routing={
            line.service: _routed(timeline, any(each.routing for each in request.lines))
            for line in request.lines
            if (timeline := timelines.get(line.service)) and timeline.tariff.rule(Routing, request.ordered_on or today)
        },
    )


def _routed(timeline: Timeline, in_full: bool) -> Routed:
    row = store.in_force(timeline.id)
    plan = store.whole(row) if row and in_full else None
    return Routed(row.effective_on if row else None, plan, store.own_numbers(timeline))


def _was_cut_off(account: str) -> bool:
    return Service.objects.filter(cut_off=True, tenures__account__code=account, tenures__ends_on=None).exists()


def _charged_at(request: OrderRequest, today: date) -> frozenset[tuple[date, str, str]]:
    day = request.effective_on or request.ordered_on or today
    charges = OneTimeCharge.objects.filter(account__code=request.account, day=day, service__tenures__ends_on=None)
    return frozenset(charges.values_list("day", "service__tenures__site__name", "element"))
