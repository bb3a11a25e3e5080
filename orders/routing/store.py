"""Saves and loads routing plans, and traces a call through a stored one.

A plan is stored as an outline in JSON and a row for each ZIP code, so that tracing a call need not load them all.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from zoneinfo import ZoneInfo

from django.db.models import F, Q, QuerySet

from common import bulk, codes
from common.errors import Refused
from common.history import Audit
from common.periods import FOREVER
from common.words import long_date
from orders.models import Order, RoutingPlan, RoutingZip, TelephoneNumber
from orders.routing.plan import Plan, TradeArea
from orders.routing.tracing import Call, Route
from orders.timeline import Timeline
from tariffs.provisions.routing import Routing


def save(service_id: int, day: date, plan: Plan, audit: Audit, order: Order | None = None) -> None:
    """Store a plan, to be in force from `day`."""
    outline = plan.model_dump(mode="json", exclude={"areas": {"__all__": {"zips"}}})
    row = RoutingPlan.objects.create(
        service_id=service_id,
        effective_on=day,
        outline=outline,
        order=order,
        reason=audit.reason,
        created_by_id=audit.user_id,
    )
    bulk.insert(RoutingZip, ["plan", "prefix", "area"], _zip_rows(row.pk, plan))


def _zip_rows(plan_id: int, plan: Plan) -> Iterator[tuple[int, str, int]]:
    for index, area in enumerate(plan.areas):
        for code in area.zips:
            yield plan_id, code, index


def versions(service_id: int) -> QuerySet[RoutingPlan]:
    """Return the service's plans, latest first. One whose order has been voided or re-dated is left out."""
    stands = Q(order=None) | Q(order__status=Order.Status.COMPLETED, effective_on=F("order__effective_on"))
    return RoutingPlan.objects.filter(stands, service=service_id)


def in_force(service_id: int, day: date = FOREVER) -> RoutingPlan | None:
    """Return the service's stored plan on a day. With no day it is the last, even if that has yet to start."""
    return versions(service_id).filter(effective_on__lte=day).first()


def required(timeline: Timeline, day: date) -> RoutingPlan:
    """Return the service's stored plan on a day, or raise `Refused` if it has none."""
    if not (row := in_force(timeline.id, day)):
        raise Refused(f"{timeline.code} has no routing plan on {long_date(day)}.")
    return row


def outline(row: RoutingPlan) -> Plan:
    """Return a stored plan without its ZIP codes."""
    return Plan.model_validate(row.outline | {"areas": [area | {"zips": ()} for area in row.outline["areas"]]})


def whole(row: RoutingPlan) -> Plan:
    """Return a stored plan with its ZIP codes."""
    plan = outline(row)
    zips = defaultdict(list)
    for index, prefix in row.zips.values_list("area", "prefix"):
        zips[index].append(prefix)
    areas = (area.model_copy(update={"zips": tuple(sorted(zips[index]))}) for index, area in enumerate(plan.areas))
    return plan.model_copy(update={"areas": tuple(areas)})


def own_numbers(timeline: Timeline) -> frozenset[str]:
    """Return the service's own telephone numbers.

    Its code and its site count if they read as numbers, since carriers often use the number itself for them.
    """
    numbers = set(TelephoneNumber.objects.filter(service=timeline.id).values_list("number", flat=True))
    for name in (timeline.code, timeline.tenures[-1].site):
        if number := codes.ten_digits(name):
            numbers.add(number)
    return frozenset(numbers)


def route(timeline: Timeline, zip_code: str | None, moment: datetime) -> Route:
    """Return where a call to the service would go, and why. A moment with no offset is the offering's local time."""
    local = moment.astimezone(ZoneInfo(timeline.tariff.time_zone)) if moment.tzinfo else moment
    day = local.date()
    if not (rule := timeline.tariff.rule(Routing, day)):
        raise Refused(f"{timeline.code} is {timeline.tariff.name}, which has no routing plans.")
    state = timeline.on(day)
    if not state or timeline.suspension_on(day):
        return Route(reasons=[f"{timeline.code} is not in service on {long_date(day)}."])
    row = required(timeline, day)
    plan = outline(row)
    match = _longest_match(row, plan, zip_code) if zip_code else None
    return Call(plan=plan, rule=rule, holding=state.holding, moment=local, zip_code=zip_code, match=match).trace()


def _longest_match(row: RoutingPlan, plan: Plan, zip_code: str) -> tuple[str, TradeArea] | None:
    """Return the longest of the plan's ZIP codes that `zip_code` begins with, and its trade area."""
    prefixes = [zip_code[:length] for length in range(5, 10)]
    index_by_prefix = dict(row.zips.filter(prefix__in=prefixes).values_list("prefix", "area"))
    if not index_by_prefix:
        return None
    longest = max(index_by_prefix, key=len)
    return longest, plan.areas[index_by_prefix[longest]]
