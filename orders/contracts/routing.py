"""A service's routing plans as its owner may see them: those in force on the account's own days."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

from common.errors import Refused
from common.words import long_date
from orders.contracts.summary import Contract
from orders.models import Order, RoutingPlan
from orders.routing import store
from orders.routing.tracing import Route
from orders.timeline import Timeline
from orders.timeline.ownership import days_owned


class PlanVersion(NamedTuple):
    """One of a service's plans, from the first day on which the account had it. `order` is only ever its own."""

    starts_on: date
    order: Order | None
    came_with_service: bool


def day_of_call(timeline: Timeline, moment: datetime) -> date:
    """Return the offering's local day at a moment. A moment with no offset is local already."""
    local = moment.astimezone(ZoneInfo(timeline.tariff.time_zone)) if moment.tzinfo else moment
    return local.date()


def current_plan(contract: Contract) -> RoutingPlan | None:
    """Return the plan in force today or, for a service that has yet to start, on its first day."""
    return store.in_force(contract.timeline.id, min(contract.shown_day, contract.owned.last_day))


def last_plan(contract: Contract) -> RoutingPlan | None:
    """Return the last plan that starts before any transfer, even if it has yet to start."""
    return store.in_force(contract.timeline.id, contract.owned.last_day)


def trace(contract: Contract, zip_code: str | None, moment: datetime) -> Route:
    """Return where a call would go, or raise Refused if the service is another customer's at that moment."""
    timeline = contract.whole_timeline
    day = day_of_call(timeline, moment)
    if timeline.tenure_on(day).account_id != contract.account.pk:
        raise Refused(f"{timeline.code} is not yours on {long_date(day)}.")
    return store.route(timeline, zip_code, moment)


def versions(contract: Contract) -> Iterator[PlanVersion]:
    """Yield the plans that are in force on the account's own days, the latest first."""
    plans = list(store.versions(contract.timeline.id).defer("outline").select_related("order"))
    for owned in reversed(days_owned(contract.whole_timeline, contract.account.pk)):
        for plan in plans:
            if plan.effective_on >= owned.end:
                continue
            own_order = plan.order if plan.order and plan.order.account_id == contract.account.pk else None
            inherited = plan.effective_on < owned.start or own_order != plan.order
            yield PlanVersion(max(plan.effective_on, owned.start), own_order, came_with_service=inherited)
            if owned.start > contract.timeline.in_service and plan.effective_on <= owned.start:
                break  # The plans before this one were in force for the previous owner.
