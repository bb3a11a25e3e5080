"""Writes imported services to the database in bulk.

The rows are plain tuples, in the order of the column names that go with them, because `common.bulk` takes them so.
"""

from common import bulk
from common.history import Audit
from orders.importing import returning
from orders.importing.reading import Draft
from orders.models import BillingMark, Item, Service, SignedRate, Site, TelephoneNumber, Tenure, Term
from orders.timeline import Timeline


def store(drafts: list[Draft], audit: Audit, import_id: int | None = None) -> list[str]:
    """Store new services with their sites, items, numbers and terms, and mark their accounts for billing.

    Return warnings about those that take the place of an undone service.
    """
    timelines = [draft.timeline for draft in drafts]
    formers = returning.undone_before(drafts)
    ids = returning.restore(drafts, formers, import_id, audit)
    rows = [
        (new.code, new.tariff.id, new.in_service, new.bill_from, import_id) for new in timelines if new.code not in ids
    ]
    new_ids = bulk.create(Service, ["code", "offering", "in_service", "bill_from", "stored_by"], rows, audit)
    ids |= {code: pk for (code, *_), pk in zip(rows, new_ids, strict=True)}
    service_ids = [ids[timeline.code] for timeline in timelines]
    timelines_by_id = dict(zip(service_ids, timelines, strict=True))
    _store_tenures(timelines_by_id, audit)
    _store_items(timelines_by_id)
    _store_numbers(service_ids, drafts, audit)
    _store_terms(timelines_by_id, audit)
    marks = {
        (new.tenures[0].account_id, new.bill_from, returning.CAUSE if new.code in formers else "an added service")
        for new in timelines
    }
    bulk.insert(BillingMark, ["account", "since", "cause"], marks)
    return returning.take_over(dict(zip(service_ids, drafts, strict=True)), formers, audit) if formers else []


def _store_tenures(timelines: dict[int, Timeline], audit: Audit) -> None:
    tenures = {service_id: timeline.tenures[0] for service_id, timeline in timelines.items()}
    site_ids = _site_ids([(tenure.account_id, tenure.site) for tenure in tenures.values()], audit)
    rows = [
        (service_id, tenure.account_id, site_ids[tenure.account_id, tenure.site])
        for service_id, tenure in tenures.items()
    ]
    bulk.insert(Tenure, ["service", "account", "site"], rows)


def _site_ids(sites: list[tuple[int, str]], audit: Audit) -> dict[tuple[int, str], int]:
    """Return the sites' ids by account id and name, creating those that are new."""
    stored = Site.objects.filter(account__among={account_id for account_id, _ in sites})
    ids = {(account_id, name): pk for account_id, name, pk in stored.values_list("account", "name", "pk")}
    new = [site for site in dict.fromkeys(sites) if site not in ids]
    new_ids = bulk.create(Site, ["account", "name"], new, audit)
    return ids | dict(zip(new, new_ids, strict=True))


def _store_items(timelines: dict[int, Timeline]) -> None:
    rows = []
    for service_id, timeline in timelines.items():
        elements = timeline.tariff.elements
        for item in timeline.items:
            rows.append((service_id, elements[item.key.element].id, item.key.variant, item.day, item.quantity))
    bulk.insert(Item, ["service", "element", "variant", "effective_on", "quantity"], rows)


def _store_numbers(service_ids: list[int], drafts: list[Draft], audit: Audit) -> None:
    rows = []
    for service_id, draft in zip(service_ids, drafts, strict=True):
        for number in draft.numbers:
            rows.append((service_id, number))
    bulk.create(TelephoneNumber, ["service", "number"], rows, audit)


def _store_terms(timelines: dict[int, Timeline], audit: Audit) -> None:
    """Store the terms and their signed rates."""
    terms = []
    term_rows = []
    for service_id, timeline in timelines.items():
        for term in timeline.terms:
            expires_on = term.expires_on
            # A term that ended before the cut-over is history, and gets no notice.
            # One that has renewed itself stays open, so that the daily job records the renewal that is running.
            is_history = expires_on < timeline.bill_from and not timeline.renewal_after(term)
            outcome = Term.Outcome.EXPIRED.value if is_history else Term.Outcome.OPEN.value
            terms.append((timeline.tariff, term))
            term_rows.append(
                (
                    service_id,
                    term.months,
                    term.starts_on,
                    expires_on,
                    term.minimum_calls,
                    term.discount_rate,
                    term.commitment,
                    outcome,
                )
            )
    columns = [
        "service",
        "months",
        "starts_on",
        "expires_on",
        "minimum_calls",
        "discount_rate",
        "commitment",
        "outcome",
    ]
    term_ids = bulk.create(Term, columns, term_rows, audit)

    rate_rows = []
    for term_id, (tariff, term) in zip(term_ids, terms, strict=True):
        for key, rate in term.signed_rates.items():
            rate_rows.append((term_id, tariff.elements[key.element].id, key.variant, rate))
    bulk.insert(SignedRate, ["term", "element", "variant", "monthly"], rate_rows)
