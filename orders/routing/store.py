"""Plans in the database."""

from collections import defaultdict
from datetime import date, datetime
from zoneinfo import ZoneInfo

from common import bulk, codes
from common.errors import Refused
from common.history import Audit
from common.periods import FOREVER
from common.words import long_date
from orders.models import Order, RoutingPlan, RoutingZip, TelephoneNumber
from orders.routing.plan import Plan
from orders.routing.tracing import Call, Route
from orders.timeline import Timeline
from tariffs.provisions.routing import Routing


def save(service_id: int, day: date, plan: Plan, audit: Audit, order: Order | None = None) -> None:
    outline = plan.model_dump(mode="json", exclude={"areas": {"__all__": {"zips"}}})
    row = RoutingPlan.objects.create(
        service_id=service_id,
        effective_on=day,
        outline=outline,
        order=order,
        reason=audit.reason,
        created_by_id=audit.user_id,
    )
    zips = ((row.pk, code, index) for index, area in enumerate(plan.areas) for code in area.zips)
    bulk.insert(RoutingZip, ["plan", "prefix", "area"], zips)


def in_force(service_id: int, day: date = FOREVER) -> RoutingPlan | None:
    return RoutingPlan.objects.filter(service=service_id, effective_on__lte=day).first()


def required(timeline: Timeline, day: date) -> RoutingPlan:
    if not (row := in_force(timeline.id, day)):
        raise Refused(f"{timeline.code} has no routing plan on {long_date(day)}.")
    return row


def outline(row: RoutingPlan) -> Plan:
    return Plan.model_validate(row.outline | {"areas": [area | {"zips": ()} for area in row.outline["areas"]]})


def whole(row: RoutingPlan) -> Plan:
    zips, plan = defaultdict(list), outline(row)
    for area, prefix in row.zips.values_list("area", "prefix"):
        zips[area].append(prefix)
    areas = (area.model_copy(update={"zips": tuple(sorted(zips[index]))}) for index, area in enumerate(plan.areas))
    return plan.model_copy(update={"areas": tuple(areas)})


def own_numbers(timeline: Timeline) -> frozenset[str]:
    """Carriers often use the number itself as the service's code or site."""
    named = map(codes.ten_digits, (timeline.code, timeline.tenures[-1].site))
    return frozenset(
        [*TelephoneNumber.objects.filter(service=timeline.id).values_list("number", flat=True), *filter(None, named)]
    )


def route(timeline: Timeline, zip_code: str | None, moment: datetime) -> Route:
    """A moment with no offset is the offering's local time."""
    local = moment.astimezone(ZoneInfo(timeline.tariff.time_zone)) if moment.tzinfo else moment
    day = local.date()
    if not (rule := timeline.tariff.rule(Routing, day)):
        raise Refused(f"{timeline.code} is {timeline.tariff.name}, which has no routing plans.")
    if not (state := timeline.on(day)) or timeline.suspension_on(day):
        return Route(reasons=[f"{timeline.code} is not in service on {long_date(day)}."])
    row = required(timeline, day)
    plan, prefixes = outline(row), [zip_code[:length] for length in range(5, 10)] if zip_code else []
    longest = max(row.zips.filter(prefix__in=prefixes).values_list("prefix", "area"), default=None)
    match = (longest[0], plan.areas[longest[1]]) if longest else None
    return Call(plan, rule, state.holding, local, zip_code, match).trace()
