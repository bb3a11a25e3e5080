"""Records the automatic renewals that have begun, so that they get notices and show in lists of terms."""

from datetime import date

from common import bulk, progress
from common.history import Audit
from orders import queries
from orders.models import Term
from orders.timeline import Timeline
from orders.timeline.facts import TermFact
from tariffs.catalog import Catalog
from tariffs.provisions.renewal import AutomaticRenewal

_COLUMNS = (
    "service",
    "months",
    "starts_on",
    "expires_on",
    "cut_short_on",
    "minimum_calls",
    "discount_rate",
    "commitment",
    "automatic",
    "outcome",
)


def record(catalog: Catalog, day: date) -> int:
    """Store a row for each automatic renewal that has begun by `day` and has none, and return how many."""
    offerings = [tariff.id for tariff in catalog if tariff.has(AutomaticRenewal)]
    ended = Term.objects.filter(outcome=Term.Outcome.OPEN, expires_on__lt=day, service__offering__in=offerings)
    recorded = 0
    for chunk in progress.chunks("Recording renewals", list(ended.values_list("service", "expires_on")), 1000):
        timelines = queries.timelines(catalog, {service for service, _ in chunk})
        stored = Term.objects.filter(service__among=timelines, automatic=True)
        rows = stored.values_list("service", "starts_on", "cut_short_on")
        known = {(service, starts_on) for service, starts_on, cut_short_on in rows if cut_short_on != starts_on}
        new = []
        for service, expires_on in chunk:
            for term in _renewals_begun(timelines[service], expires_on, day):
                if (service, term.starts_on) not in known:
                    known.add((service, term.starts_on))
                    new.append(_row(service, term))
        bulk.create(Term, _COLUMNS, new, Audit.by_system("scheduler", f"It had renewed itself by {day}"))
        recorded += len(new)
    return recorded


def _renewals_begun(timeline: Timeline, expires_on: date, day: date) -> list[TermFact]:
    """Return the renewals that follow the term with this last day, less those that were over before billing began."""
    term, begun = timeline.latest_term(expires_on), []
    while term and (term := timeline.renewal_after(term)) and term.starts_on <= day:
        begun.append(term)
    # The last is always kept, since the next run goes on from it.
    return [renewal for renewal in begun[:-1] if renewal.ends_on > timeline.bill_from] + begun[-1:]


def _row(service_id: int, term: TermFact) -> tuple[object, ...]:
    """Return the values of `_COLUMNS`. The daily job gives an open term its outcome once it is over."""
    outcome = Term.Outcome.ENDED if term.cut_short_on else Term.Outcome.OPEN
    contract = term.minimum_calls, term.discount_rate, term.commitment
    return service_id, term.months, term.starts_on, term.expires_on, term.cut_short_on, *contract, True, outcome.value
