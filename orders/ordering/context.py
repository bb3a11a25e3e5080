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
    """Return the codes of the ordering account and of any account that a service is transferred to."""
    return {request.account} | {line.to_account for line in request.lines if line.to_account}


def lock(request: OrderRequest) -> None:
    """Lock the order's accounts and services, so that other orders and billing wait.

    Accounts are locked before services, and both in order of id, to avoid deadlock.
    """
    locks.lock(Account.objects.filter(code__in=_account_codes(request)).values_list("pk", flat=True))
    services = Service.objects.filter(code__in=[line.service for line in request.lines])
    list(services.select_for_update(no_key=True).order_by("pk").values_list("pk"))


def load_context(request: OrderRequest, today: date, *, by_staff: bool, order: Order | None = None) -> OrderContext:
    """Read all that quoting a request needs.

    `order` is the stored order, if there is one, so that it is not taken for another that is waiting on its services.
    """
    catalog = snapshot.current()
    codes = [line.service for line in request.lines]
    ids = list(Service.objects.filter(code__in=codes).values_list("pk", flat=True))
    timelines = {timeline.code: timeline for timeline in queries.timelines(catalog, ids).values()}
    sites = Site.objects.filter(account__code=request.account, fiber=True)
    waiting = OrderService.objects.filter(code__in=codes, waiting=True).exclude(order=order)
    if not by_staff:  # A customer learns nothing of other accounts' orders.
        waiting = waiting.filter(order__account__code=request.account)
    accounts = Account.objects.filter(code__in=_account_codes(request))
    return OrderContext(
        catalog=catalog,
        today=today,
        by_staff=by_staff,
        customers={account.code: queries.customer_of(account) for account in accounts},
        timelines=timelines,
        fiber_sites=frozenset(sites.values_list("name", flat=True)),
        cut_off_before=any(line.discount for line in request.lines) and _was_cut_off(request.account),
        charged_at=_charged_at(request, today) if request.defer_months else frozenset(),
        waiting=dict(waiting.values_list("code", "order")),
        amendments=order.amendments if order else 0,
        routing=_routing(request, timelines, today),
    )


def _routing(request: OrderRequest, timelines: dict[str, Timeline], today: date) -> dict[str, Routed]:
    """Return, by code, the present routing of the order's services whose tariff has routing."""
    changes_routing = any(line.routing for line in request.lines)
    routing = {}
    for line in request.lines:
        timeline = timelines.get(line.service)
        if timeline and timeline.tariff.rule(Routing, request.ordered_on or today):
            row = store.in_force(timeline.id)
            # A whole plan may have thousands of ZIP codes, so it is read only when it is needed.
            plan = store.whole(row) if row and changes_routing else None
            routing[line.service] = Routed(row.effective_on if row else None, plan, store.own_numbers(timeline))
    return routing


def _was_cut_off(account: str) -> bool:
    """Return whether the account has had a service disconnected for nonpayment."""
    return Service.objects.filter(cut_off=True, tenures__account__code=account, tenures__ends_on=None).exists()


def _charged_at(request: OrderRequest, today: date) -> frozenset[tuple[date, str, str]]:
    """Return the (day, site, element) of each one-time charge that the account already has on the order's day."""
    day = request.effective_on or request.ordered_on or today
    charges = OneTimeCharge.objects.filter(account__code=request.account, day=day, service__tenures__ends_on=None)
    return frozenset(charges.values_list("day", "service__tenures__site__name", "element"))
