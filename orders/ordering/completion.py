"""Writes down what a completed order adds to its services."""

from collections.abc import Iterable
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
from orders.timeline.facts import ChargeFact
from tariffs.catalog import Tariff


def store(order: Order, old: Timeline | None, new: Timeline, audit: Audit) -> None:
    service = _service(order, old, new, audit)
    _tenures(order, service, old, new, audit)
    _terms(order, service, old, new, audit)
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
        for fact in new.items[len(old.items) if old else 0 :]
    )
    store_charges(order, service, new.tariff, (fact for fact in new.charges if fact.order_id is None))
    for model, before, after in (
        (Deferral, old.deferrals if old else (), new.deferrals),
        (Discount, old.discounts if old else (), new.discounts),
        (Suspension, old.suspensions if old else (), new.suspensions),
    ):
        for fact in (each for each in after if each not in before):
            values = {name: value for name, value in asdict(fact).items() if name not in ("id", "order_id")}
            if ahead := getattr(fact, "ahead", None):
                values["ahead"] = CHARGES.dump_python(ahead, mode="json")
            if fact.id:
                model.objects.filter(pk=fact.id).update(**values)
            else:
                model.objects.create(order=order, service=service, **values)
    for line in order.request.lines:
        if line.routing and line.service == new.code:
            plans.save(service.pk, order.effective_on, line.routing, audit, order)
    # From the day before, since a minimum month is billed in the period of an item's last day.
    since = min(order.ordered_on, order.effective_on) - DAY
    BillingMark.objects.bulk_create(
        BillingMark(account_id=pk, since=since, cause=f"order {order.pk} ({order.summary})")
        for pk in {each.account_id for each in new.tenures}
    )


def store_charges(order: Order, service: Service | None, tariff: Tariff, facts: Iterable[ChargeFact]) -> None:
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


def _service(order: Order, old: Timeline | None, new: Timeline, audit: Audit) -> Service:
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


def _tenures(order: Order, service: Service, old: Timeline | None, new: Timeline, audit: Audit) -> None:
    given = {line.site.name: line.site.fiber for line in order.request.lines if line.site}
    for fact in new.tenures[len(old.tenures) if old else 0 :]:
        names = {"account_id": fact.account_id, "name": fact.site}
        site = Site.objects.filter(**names).first() or Site(**names)
        if not site.pk or given.get(fact.site) not in (None, site.fiber):
            site.fiber = bool(given.get(fact.site))
            site.save_by(audit)
        followed = service.tenures.filter(ends_on=None).update(ends_on=fact.day)
        Tenure.objects.create(
            service=service, account_id=fact.account_id, site=site, starts_on=fact.day if followed else None
        )


def _terms(order: Order, service: Service, old: Timeline | None, new: Timeline, audit: Audit) -> None:
    for fact in new.terms:
        if fact.id is None:
            term = Term(
                service=service, order=order, months=fact.months, starts_on=fact.starts_on, expires_on=fact.expires_on
            )
            term.minimum_calls, term.discount_rate = fact.minimum_calls, fact.discount_rate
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
