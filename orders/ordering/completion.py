"""Stores what a completed order changes in its services."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict

from common.history import Audit
from common.periods import DAY
from orders.models import (
    BillingMark,
    Deferral,
    Discount,
    Item,
    OneTimeCharge,
    Order,
    Service,
    Site,
    Suspension,
    Tenure,
    Term,
)
from orders.queries import CHARGES, RECIPE
from orders.routing import store as plans
from orders.timeline import Timeline
from orders.timeline.facts import ChargeFact, DeferralFact, DiscountFact, SuspensionFact
from tariffs.catalog import Tariff


def store(order: Order, old: Timeline | None, new: Timeline, audit: Audit) -> None:
    """Store the difference between a service's timeline before an order and after it. A new service has no `old`."""
    service = _store_service(order, old, new, audit)
    _store_tenures(order, service, old, new, audit)
    _store_terms(order, service, old, new, audit)
    _store_items(order, service, old, new)
    store_charges(order, service, new.tariff, (fact for fact in new.charges if fact.order_id is None))
    _store_changed(Deferral, order, service, before=old.deferrals if old else (), after=new.deferrals)
    _store_changed(Discount, order, service, before=old.discounts if old else (), after=new.discounts)
    _store_changed(Suspension, order, service, before=old.suspensions if old else (), after=new.suspensions)
    for line in order.request.lines:
        if line.routing and line.service == new.code:
            plans.save(service.pk, order.effective_on, line.routing, audit, order)
    _mark_for_billing(order, new)


def store_charges(order: Order, service: Service | None, tariff: Tariff, facts: Iterable[ChargeFact]) -> None:
    """Store an order's one-time charges. Those for cancelling it have no `service`."""
    OneTimeCharge.objects.bulk_create(
        OneTimeCharge(
            order=order,
            service=service,
            offering_id=tariff.id,
            account_id=fact.account_id,
            day=fact.day,
            kind=fact.kind,
            element=fact.key.element,
            variant=fact.key.variant,
            description=fact.description,
            paragraph=fact.paragraph,
            recipe=RECIPE.dump_python(fact.recipe, mode="json"),
            deferred=fact.deferred,
        )
        for fact in facts
    )


def _store_service(order: Order, old: Timeline | None, new: Timeline, audit: Audit) -> Service:
    """Return the service's row, after creating it or recording a change to its day of disconnection."""
    if old:
        service = Service.objects.get(pk=old.id)
    else:
        service = Service(code=new.code, offering_id=new.tariff.id, in_service=new.in_service, bill_from=new.bill_from)
    if not old or old.disconnected_on != new.disconnected_on:
        service.disconnected_on = new.disconnected_on
        lines = [line for line in order.request.lines if line.service == new.code and line.action == "disconnect"]
        service.cut_off = any(line.for_nonpayment for line in lines)
        service.save_by(audit)
    return service


def _store_tenures(order: Order, service: Service, old: Timeline | None, new: Timeline, audit: Audit) -> None:
    """Store each new tenure with its site, and end the one before it."""
    fiber_by_site = {line.site.name: line.site.fiber for line in order.request.lines if line.site}
    already_stored = len(old.tenures) if old else 0
    for fact in new.tenures[already_stored:]:
        lookup = {"account_id": fact.account_id, "name": fact.site}
        site = Site.objects.filter(**lookup).first() or Site(**lookup)
        fiber = fiber_by_site.get(fact.site)  # None if the order does not say.
        if not site.pk or (fiber is not None and fiber != site.fiber):
            site.fiber = bool(fiber)
            site.save_by(audit)
        follows_another = service.tenures.filter(ends_on=None).update(ends_on=fact.day)
        Tenure.objects.create(
            service=service, account_id=fact.account_id, site=site, starts_on=fact.day if follows_another else None
        )


def _store_terms(order: Order, service: Service, old: Timeline | None, new: Timeline, audit: Audit) -> None:
    """Store the terms that the order starts or cuts short."""
    for fact in new.terms:
        if fact.id is None:
            term = Term(
                service=service,
                order=order,
                months=fact.months,
                starts_on=fact.starts_on,
                expires_on=fact.expires_on,
                minimum_calls=fact.minimum_calls,
                discount_rate=fact.discount_rate,
            )
            # A back-dated order may renew a term that the daily job has already seen lapse.
            for lapsed in service.terms.filter(outcome=Term.Outcome.EXPIRED, expires_on=fact.starts_on - DAY):
                lapsed.outcome = Term.Outcome.RENEWED
                lapsed.save_by(audit)
        elif old and fact not in old.terms:
            term = Term.objects.get(pk=fact.id)
        else:
            continue
        if fact.cut_short_on:
            term.cut_short_on, term.outcome = fact.cut_short_on, Term.Outcome.ENDED
        term.save_by(audit)


def _store_items(order: Order, service: Service, old: Timeline | None, new: Timeline) -> None:
    already_stored = len(old.items) if old else 0
    Item.objects.bulk_create(
        Item(
            service=service,
            element_id=new.tariff.elements[fact.key.element].id,
            variant=fact.key.variant,
            effective_on=fact.day,
            quantity=fact.quantity,
            plan_change=fact.plan_change,
            order=order,
        )
        for fact in new.items[already_stored:]
    )


def _store_changed(
    model: type[Deferral | Discount | Suspension],
    order: Order,
    service: Service,
    *,
    before: Sequence[DeferralFact | DiscountFact | SuspensionFact],
    after: Sequence[DeferralFact | DiscountFact | SuspensionFact],
) -> None:
    """Create or update a row for each fact that is new or has changed. The facts' fields are named as the model's."""
    for fact in after:
        if fact in before:
            continue
        values = {name: value for name, value in asdict(fact).items() if name not in ("id", "order_id")}
        if isinstance(fact, DeferralFact) and fact.ahead:
            values["ahead"] = CHARGES.dump_python(fact.ahead, mode="json")
        if fact.id:
            model.objects.filter(pk=fact.id).update(**values)
        else:
            model.objects.create(order=order, service=service, **values)


def _mark_for_billing(order: Order, timeline: Timeline) -> None:
    """Tell billing to look again at every account that has had the service."""
    # From the day before, since a minimum month is billed in the period of an item's last day.
    since = min(order.ordered_on, order.effective_on) - DAY
    account_ids = {tenure.account_id for tenure in timeline.tenures}
    BillingMark.objects.bulk_create(
        BillingMark(account_id=pk, since=since, cause=f"order {order.pk} ({order.summary})") for pk in account_ids
    )
