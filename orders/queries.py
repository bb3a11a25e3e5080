"""Reads services from the database as timelines, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import Any, TypeVar

from django.db.models import Q
from pydantic import TypeAdapter

from accounts.models import Account
from common.errors import Refused
from common.lookups import Ids
from common.money import shortest, tidy
from orders.eligibility import Customer
from orders.models import (
    Deferral,
    Discount,
    Item,
    OneTimeCharge,
    OrderLine,
    Service,
    SignedRate,
    Suspension,
    Tenure,
    Term,
)
from orders.timeline import Timeline
from orders.timeline.booking import Booking
from orders.timeline.charge_basis import ChargeBasis
from orders.timeline.facts import ChargeFact, DeferralFact, DiscountFact, ItemFact, SuspensionFact, TenureFact, TermFact
from orders.timeline.spending import UsageReader
from tariffs import snapshot
from tariffs.catalog import Catalog, Tariff
from tariffs.keys import Key

T = TypeVar("T")

RECIPE: TypeAdapter[ChargeBasis] = TypeAdapter(ChargeBasis)
CHARGES = TypeAdapter(tuple[ChargeFact, ...])
BOOKING = TypeAdapter(Booking)

usage_readers: list[UsageReader] = []
"""Billing adds the reader that prices a service's stored usage, which a spending commitment needs."""


def customer_of(account: Account) -> Customer:
    return Customer(
        id=account.pk,
        customer_class=account.customer_class,
        tags=frozenset(account.tags.split()),
        cycle_day=account.cycle_day,
        in_arrears=account.past_due and not account.payment_arrangement,
    )


def timelines(catalog: Catalog, service_ids: Collection[int], *, as_imported: bool = False) -> dict[int, Timeline]:
    """Return the services' timelines by id, in order of service code.

    `as_imported` leaves out the items and terms that orders have added, and cuts no term short.
    """
    rows = Service.objects.filter(pk__among=Ids(service_ids)).order_by()
    services = list(rows.values_list("pk", "code", "offering", "in_service", "bill_from", "disconnected_on"))
    first_days = {pk: in_service for pk, _, _, in_service, _, _ in services}
    found_ids = Ids(first_days)
    theirs = Q(service__among=found_ids)
    wanted = theirs & Q(order=None) if as_imported else theirs

    tenures = _tenures(theirs, first_days)
    items = _items(catalog, wanted)
    terms = _terms(catalog, wanted, found_ids, uncut=as_imported)
    charges = _grouped((row.service_id, _charge(row)) for row in OneTimeCharge.objects.filter(theirs).order_by("pk"))
    deferrals = _grouped((row.service_id, _deferral(row)) for row in Deferral.objects.filter(theirs).order_by("pk"))
    discounts = _grouped((row.service_id, _discount(row)) for row in Discount.objects.filter(theirs).order_by("pk"))
    suspensions = _grouped(
        (row.service_id, _suspension(row)) for row in Suspension.objects.filter(theirs).order_by("pk")
    )
    lines = OrderLine.objects.none() if as_imported else OrderLine.objects.filter(theirs)
    bookings = _grouped(
        (service, booking_of(pk, data)) for service, pk, data in lines.values_list("service", "pk", "data")
    )
    usage = usage_readers[0] if usage_readers else None
    # By position, because keywords would slow the bill run.
    found = [
        Timeline(
            pk,
            code,
            catalog.by_id[offering],
            in_service,
            bill_from,
            disconnected_on,
            tenures[pk],
            terms[pk],
            items[pk],
            charges[pk],
            deferrals[pk],
            discounts[pk],
            suspensions[pk],
            bookings[pk],
            usage,
        )
        for pk, code, offering, in_service, bill_from, disconnected_on in services
    ]
    found.sort(key=attrgetter("code"))
    return {timeline.id: timeline for timeline in found}


def timelines_by_code(catalog: Catalog, codes: Collection[str], *, as_imported: bool = False) -> dict[str, Timeline]:
    """Return the services' timelines by code, leaving out any code that is unknown."""
    ids = list(Service.objects.filter(code__among=codes).order_by().values_list("pk", flat=True))
    if not ids:
        return {}
    return {timeline.code: timeline for timeline in timelines(catalog, ids, as_imported=as_imported).values()}


def timeline_named(code: str) -> Timeline:
    """Return the timeline for a service code as a person typed it, or raise Refused."""
    found = timelines_by_code(snapshot.current(), [code.strip().upper()])
    if not found:
        raise Refused(f"There is no service {code}.")
    [timeline] = found.values()
    return timeline


def timelines_by_account(
    catalog: Catalog, account_ids: Collection[int], offerings: Collection[int] | None = None
) -> dict[int, list[Timeline]]:
    """Return, by account id, every service that the account has or has had, or only those of some offerings."""
    held = Tenure.objects.filter(account__among=account_ids)
    if offerings is not None:
        held = held.filter(service__offering__in=offerings)
    service_ids = set(held.values_list("service", flat=True))
    found: dict[int, list[Timeline]] = {pk: [] for pk in account_ids}
    for timeline in timelines(catalog, service_ids).values():
        for account in {tenure.account_id for tenure in timeline.tenures} & found.keys():
            found[account].append(timeline)
    return found


def charges_without_service(
    catalog: Catalog, account_ids: Collection[int]
) -> dict[int | None, tuple[tuple[Tariff, ChargeFact], ...]]:
    """Return, by account id, the one-time charges that belong to no service, such as those for cancelling an order."""
    rows = OneTimeCharge.objects.filter(account__among=account_ids, service=None).order_by("pk")
    return _grouped((row.account_id, (catalog.by_id[row.offering_id], _charge(row))) for row in rows)


def booking_of(pk: int, data: dict[str, Any]) -> Booking:
    """Return the booking that an `OrderLine` holds."""
    return BOOKING.validate_python(data | {"id": pk})


def _grouped(pairs: Iterable[tuple[int | None, T]]) -> dict[int | None, tuple[T, ...]]:
    """Group (id, fact) pairs by id. Looking up an id that has no facts gives an empty tuple."""
    groups: dict[int | None, tuple[T, ...]] = defaultdict(tuple)
    for owner, fact in pairs:
        groups[owner] += (fact,)
    return groups


def _tenures(wanted: Q, first_days: Mapping[int, date]) -> dict[int | None, tuple[TenureFact, ...]]:
    rows = Tenure.objects.filter(wanted).in_order().values_list("service", "starts_on", "account", "site__name")
    # A service's first tenure is stored with no start.
    return _grouped(
        (service, TenureFact(starts_on or first_days[service], account, site))
        for service, starts_on, account, site in rows
    )


def _items(catalog: Catalog, wanted: Q) -> dict[int | None, tuple[ItemFact, ...]]:
    items = Item.objects.filter(wanted).order_by("pk")
    rows = items.values_list("service", "effective_on", "element", "variant", "quantity", "plan_change", "order")
    return _grouped(
        (service, ItemFact(day, Key(catalog.element_codes[element], variant), quantity, plan_change, order))
        for service, day, element, variant, quantity, plan_change, order in rows
    )


def _terms(catalog: Catalog, wanted: Q, service_ids: Ids, *, uncut: bool) -> dict[int | None, tuple[TermFact, ...]]:
    """Return the terms by service id. `uncut` gives each its full length, even if an order cut it short."""
    signed: dict[int, dict[Key, Decimal]] = defaultdict(dict)
    rates = SignedRate.objects.filter(term__service__among=service_ids)
    for term, element, variant, monthly in rates.values_list("term", "element", "variant", "monthly"):
        signed[term][Key(catalog.element_codes[element], variant)] = tidy(monthly)
    terms = Term.objects.filter(wanted, automatic=False).order_by("starts_on", "pk")
    rows = terms.values_list(
        "pk", "service", "months", "starts_on", "cut_short_on", "minimum_calls", "discount_rate", "order", "commitment"
    )
    facts: dict[int | None, tuple[TermFact, ...]] = defaultdict(tuple)
    for pk, service, months, starts_on, cut_short_on, minimum_calls, discount_rate, order, commitment in rows:
        if uncut:
            cut_short_on = None
        # By position, because keywords would slow the bill run.
        fact = TermFact(
            months, starts_on, cut_short_on, signed.get(pk, {}), minimum_calls, discount_rate, pk, order, commitment
        )
        facts[service] += (fact,)
    return facts


def _charge(row: OneTimeCharge) -> ChargeFact:
    return ChargeFact(
        day=row.day,
        account_id=row.account_id,
        kind=row.kind,
        key=Key(row.element, row.variant),
        description=row.description,
        paragraph=row.paragraph,
        recipe=RECIPE.validate_python(row.recipe),
        deferred=row.deferred,
        order_id=row.order_id,
    )


def _deferral(row: Deferral) -> DeferralFact:
    return DeferralFact(
        day=row.day,
        months=row.months,
        cycle_day=row.cycle_day,
        ahead=CHARGES.validate_python(row.ahead),
        settled_on=row.settled_on,
        order_id=row.order_id,
        id=row.pk,
    )


def _discount(row: Discount) -> DiscountFact:
    return DiscountFact(
        plan=row.plan,
        name=row.name,
        paragraph=row.paragraph,
        percent=shortest(row.percent),
        starts_on=row.starts_on,
        ends_on=row.ends_on,
        elements=tuple(row.elements),
        termination_percent=row.termination_percent and shortest(row.termination_percent),
        id=row.pk,
        order_id=row.order_id,
        stopped_on=row.stopped_on,
        agreed_until=row.agreed_until,
    )


def _suspension(row: Suspension) -> SuspensionFact:
    return SuspensionFact(
        starts_on=row.starts_on,
        ends_on=row.ends_on,
        for_nonpayment=row.for_nonpayment,
        seasonal=row.seasonal,
        lapses_on=row.lapses_on,
        id=row.pk,
        order_id=row.order_id,
    )
