from common import bulk
from common.history import Audit
from orders.importing.reading import Draft
from orders.models import BillingMark, Item, Service, SignedRate, Site, TelephoneNumber, Tenure, Term


def store(drafts: list[Draft], audit: Audit) -> None:
    timelines = [draft.timeline for draft in drafts]
    ids = bulk.create(
        Service,
        ["code", "offering", "in_service", "bill_from"],
        [(each.code, each.tariff.id, each.in_service, each.bill_from) for each in timelines],
        audit,
    )
    services = list(zip(ids, timelines, strict=True))

    places = [(each.tenures[0].account_id, each.tenures[0].site) for each in timelines]
    sites = _sites(places, audit)
    bulk.insert(
        Tenure, ["service", "account", "site"], [(pk, at[0], sites[at]) for pk, at in zip(ids, places, strict=True)]
    )
    bulk.insert(
        Item,
        ["service", "element", "variant", "effective_on", "quantity"],
        [
            (pk, each.tariff.elements[key.element].id, key.variant, day, quantity)
            for pk, each in services
            for day, key, quantity, _ in each.items
        ],
    )

    numbers = [(pk, number) for pk, draft in zip(ids, drafts, strict=True) for number in draft.numbers]
    bulk.create(TelephoneNumber, ["service", "number"], numbers, audit)

    terms = [(pk, each, term) for pk, each in services for term in each.terms]
    term_ids = bulk.create(
        Term,
        ["service", "months", "starts_on", "expires_on", "minimum_calls", "discount_rate", "outcome"],
        [
            (
                *(pk, term.months, term.starts_on, term.expires_on, term.minimum_calls, term.discount_rate),
                # A term that ended before the cut-over is history, and gets no notice.
                Term.Outcome.EXPIRED.value if term.expires_on < each.bill_from else Term.Outcome.OPEN.value,
            )
            for pk, each, term in terms
        ],
        audit,
    )
    bulk.insert(
        SignedRate,
        ["term", "element", "variant", "monthly"],
        [
            (pk, each.tariff.elements[key.element].id, key.variant, rate)
            for pk, (_, each, term) in zip(term_ids, terms, strict=True)
            for key, rate in term.signed_rates.items()
        ],
    )
    bulk.insert(
        BillingMark,
        ["account", "since", "cause"],
        {(each.tenures[0].account_id, each.bill_from, "an added service") for each in timelines},
    )


def _sites(places: list[tuple[int, str]], audit: Audit) -> dict[tuple[int, str], int]:
    stored = Site.objects.filter(account__among={account for account, _ in places})
    sites = {(account, name): pk for account, name, pk in stored.values_list("account", "name", "pk")}
    new = [place for place in dict.fromkeys(places) if place not in sites]
    return sites | dict(zip(new, bulk.create(Site, ["account", "name"], new, audit), strict=True))
