"""Reads services from the database as timelines, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection
from decimal import Decimal

from accounts.models import Account
from common.money import tidy
from orders.models import Item, Service, SignedRate, Tenure, Term
from orders.outlook import Customer
from orders.timeline import ItemFact, TenureFact, TermFact, Timeline
from tariffs.catalog import Catalog
from tariffs.keys import Key


def customer_of(account: Account) -> Customer:
    return Customer(account.customer_class, frozenset(account.tags.split()))


def timelines(catalog: Catalog, service_ids: Collection[int]) -> dict[int, Timeline]:
    services = list(
        Service.objects.filter(pk__in=service_ids)
        .order_by()
        .values_list("pk", "code", "offering", "in_service", "bill_from", "disconnected_on")
    )
    starts = {service[0]: service[3] for service in services}
    codes = catalog.element_codes

    tenures = defaultdict(list)
    rows = Tenure.objects.filter(service__in=starts).order_by("pk")
    for service, day, account, site in rows.values_list("service", "starts_on", "account", "site"):
        tenures[service].append(TenureFact(day or starts[service], account, site))

    items = defaultdict(list)
    held = Item.objects.filter(service__in=starts).order_by("effective_on", "pk")
    for service, day, element, variant, quantity in held.values_list(
        "service", "effective_on", "element", "variant", "quantity"
    ):
        items[service].append(ItemFact(day, Key(codes[element], variant), quantity))

    signed: dict[int, dict[Key, Decimal]] = defaultdict(dict)
    rates = SignedRate.objects.filter(term__service__in=starts)
    for term, element, variant, monthly in rates.values_list("term", "element", "variant", "monthly"):
        signed[term][Key(codes[element], variant)] = tidy(monthly)

    terms = defaultdict(list)
    agreed = Term.objects.filter(service__in=starts).order_by("starts_on", "pk")
    for pk, service, months, start, cut, calls, discount in agreed.values_list(
        "pk", "service", "months", "starts_on", "cut_short_on", "minimum_calls", "discount_rate"
    ):
        terms[service].append(TermFact(months, start, cut, signed.get(pk, {}), calls, discount, pk))

    return {
        pk: Timeline(
            pk,
            code,
            catalog.by_id[offering],
            start,
            bill_from,
            end,
            tuple(tenures[pk]),
            tuple(terms[pk]),
            tuple(items[pk]),
        )
        for pk, code, offering, start, bill_from, end in sorted(services, key=lambda service: service[1])
    }


def timelines_by_account(catalog: Catalog, account_ids: Collection[int]) -> dict[int, list[Timeline]]:
    """Every service that each account has or has had."""
    service_ids = set(Tenure.objects.filter(account__in=account_ids).values_list("service", flat=True))
    found: dict[int, list[Timeline]] = {pk: [] for pk in account_ids}
    for timeline in timelines(catalog, service_ids).values():
        for account in {tenure.account_id for tenure in timeline.tenures} & found.keys():
            found[account].append(timeline)
    return found
