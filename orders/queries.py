"""Reads services from the database as timelines, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from decimal import Decimal
from typing import TypeVar

from django.db.models import Q
from pydantic import TypeAdapter

from accounts.models import Account
from common.errors import Refused
from common.money import shortest, tidy
from orders.eligibility import Customer
from orders.models import Deferral, Discount, Item, OneTimeCharge, Service, SignedRate, Suspension, Tenure, Term
from orders.timeline import Timeline
from orders.timeline.charge_basis import ChargeBasis
from orders.timeline.facts import ChargeFact, DeferralFact, DiscountFact, ItemFact, SuspensionFact, TenureFact, TermFact
from tariffs import snapshot
from tariffs.catalog import Catalog, Tariff
from tariffs.keys import Key

T = TypeVar("T")

RECIPE: TypeAdapter[ChargeBasis] = TypeAdapter(ChargeBasis)
CHARGES = TypeAdapter(tuple[ChargeFact, ...])


def customer_of(account: Account) -> Customer:
    in_arrears = account.past_due and not account.payment_arrangement
    return Customer(account.pk, account.customer_class, frozenset(account.tags.split()), account.cycle_day, in_arrears)


def timelines(catalog: Catalog, service_ids: Collection[int], *, as_imported: bool = False) -> dict[int, Timeline]:
    """By id, in order of code. `as_imported` leaves out the items and terms that orders have added or cut short."""
    services = list(
        Service.objects.filter(pk__among=service_ids)
        .order_by()
        .values_list("pk", "code", "offering", "in_service", "bill_from", "disconnected_on")
    )
    starts = {service[0]: service[3] for service in services}
    theirs = Q(service__among=starts)
    wanted = theirs & Q(order=None) if as_imported else theirs

    held = Tenure.objects.filter(theirs).order_by("pk").values_list("service", "starts_on", "account", "site__name")
    tenures = _grouped((pk, TenureFact(day or starts[pk], account, site)) for pk, day, account, site in held)
    items, terms = _items(catalog, wanted), _terms(catalog, wanted, starts, as_imported)
    charges = _grouped((row.service_id, _charge(row)) for row in OneTimeCharge.objects.filter(theirs).order_by("pk"))
    deferrals = _grouped((row.service_id, _deferral(row)) for row in Deferral.objects.filter(theirs).order_by("pk"))
    discounts = _grouped((row.service_id, _discount(row)) for row in Discount.objects.filter(theirs).order_by("pk"))
    suspensions = _grouped(
        (row.service_id, SuspensionFact(row.starts_on, row.ends_on, row.for_nonpayment, row.pk))
        for row in Suspension.objects.filter(theirs).order_by("pk")
    )
    return {
        pk: Timeline(
            pk,
            code,
            catalog.by_id[offering],
            start,
            bill_from,
            end,
            tenures[pk],
            terms[pk],
            items[pk],
            charges[pk],
            deferrals[pk],
            discounts[pk],
            suspensions[pk],
        )
        for pk, code, offering, start, bill_from, end in sorted(services, key=lambda service: service[1])
    }


def timelines_by_code(catalog: Catalog, codes: Collection[str], *, as_imported: bool = False) -> dict[str, Timeline]:
    ids = list(Service.objects.filter(code__among=codes).order_by().values_list("pk", flat=True))
    return {each.code: each for each in timelines(catalog, ids, as_imported=as_imported).values()} if ids else {}


def timeline_named(code: str) -> Timeline:
    if not (found := timelines_by_code(snapshot.current(), [code.strip().upper()])):
        raise Refused(f"There is no service {code}.")
    return found.popitem()[1]


def timelines_by_account(
    catalog: Catalog, account_ids: Collection[int], offerings: Collection[int] | None = None
) -> dict[int, list[Timeline]]:
    """Every service that each account has or has had, or only those of some offerings."""
    held = Tenure.objects.filter(account__among=account_ids)
    held = held if offerings is None else held.filter(service__offering__in=offerings)
    service_ids = set(held.values_list("service", flat=True))
    found: dict[int, list[Timeline]] = {pk: [] for pk in account_ids}
    for timeline in timelines(catalog, service_ids).values():
        for account in {tenure.account_id for tenure in timeline.tenures} & found.keys():
            found[account].append(timeline)
    return found


def charges_without_service(
    catalog: Catalog, account_ids: Collection[int]
) -> dict[int | None, tuple[tuple[Tariff, ChargeFact], ...]]:
    rows = OneTimeCharge.objects.filter(account__among=account_ids, service=None).order_by("pk")
    return _grouped((row.account_id, (catalog.by_id[row.offering_id], _charge(row))) for row in rows)


def _grouped(pairs: Iterable[tuple[int | None, T]]) -> dict[int | None, tuple[T, ...]]:
    groups: dict[int | None, tuple[T, ...]] = defaultdict(tuple)
    for owner, fact in pairs:
        groups[owner] += (fact,)
    return groups


def _items(catalog: Catalog, wanted: Q) -> dict[int | None, tuple[ItemFact, ...]]:
    rows = Item.objects.filter(wanted).order_by("pk")
    return _grouped(
        (service, ItemFact(day, Key(catalog.element_codes[element], variant), quantity, plan_change))
        for service, day, element, variant, quantity, plan_change in rows.values_list(
            "service", "effective_on", "element", "variant", "quantity", "plan_change"
        )
    )


def _terms(
    catalog: Catalog, wanted: Q, service_ids: Collection[int], uncut: bool
) -> dict[int | None, tuple[TermFact, ...]]:
    signed: dict[int, dict[Key, Decimal]] = defaultdict(dict)
    rates = SignedRate.objects.filter(term__service__among=service_ids)
    for term, element, variant, monthly in rates.values_list("term", "element", "variant", "monthly"):
        signed[term][Key(catalog.element_codes[element], variant)] = tidy(monthly)
    rows = Term.objects.filter(wanted).order_by("starts_on", "pk")
    return _grouped(
        (service, TermFact(months, start, None if uncut else cut, signed.get(pk, {}), calls, discount, pk))
        for pk, service, months, start, cut, calls, discount in rows.values_list(
            "pk", "service", "months", "starts_on", "cut_short_on", "minimum_calls", "discount_rate"
        )
    )


def _charge(row: OneTimeCharge) -> ChargeFact:
    key, recipe = Key(row.element, row.variant), RECIPE.validate_python(row.recipe)
    return ChargeFact(
        row.day, row.account_id, row.kind, key, row.description, row.paragraph, recipe, row.deferred, row.order_id
    )


def _deferral(row: Deferral) -> DeferralFact:
    ahead = CHARGES.validate_python(row.ahead)
    return DeferralFact(row.day, row.months, row.cycle_day, ahead, row.settled_on, row.order_id, row.pk)


def _discount(row: Discount) -> DiscountFact:
    percent, termination = shortest(row.percent), row.termination_percent and shortest(row.termination_percent)
    return DiscountFact(
        row.plan, row.name, row.paragraph, percent, row.starts_on, row.ends_on, tuple(row.elements), termination, row.pk
    )
