"""Brings a service's stored terms into line with its timeline, once an order has changed that."""

from collections.abc import Collection
from datetime import date

from common.history import Audit
from orders.models import Order, Service, SignedRate, Term
from orders.timeline import Timeline
from orders.timeline.facts import TermFact


def store_terms(order: Order, service: Service, new: Timeline, audit: Audit) -> None:
    """Store the terms that start, are cut short or run their course again. One that is gone is kept, with no days."""
    rows = {row.pk: row for row in service.terms.all()}
    renewals = _recorded_renewals(rows.values(), new)
    recorded = {fact.starts_on for fact in renewals.values()}
    for fact in new.terms:
        row = rows.pop(fact.id) if fact.id else Term(service=service, order_id=fact.order_id or order.pk)
        _save(row, fact, _outcome(row.outcome, fact, new, recorded), audit)
        _store_signed_rates(row, fact, new)
    for pk, fact in renewals.items():
        row = rows.pop(pk)
        _save(row, fact, _outcome(row.outcome, fact, new, recorded), audit)
    for row in rows.values():
        if row.cut_short_on != row.starts_on:
            row.cut_short_on, row.outcome = row.starts_on, Term.Outcome.ENDED
            row.save_by(audit)


def _recorded_renewals(rows: Collection[Term], timeline: Timeline) -> dict[int, TermFact]:
    """Return the automatic renewals that the daily job has recorded and that still happen, by the id of their row."""
    renewals = {}
    for starts_on, pk in {row.starts_on: row.pk for row in rows if row.automatic}.items():
        state = timeline.on(starts_on)
        if state and state.term and state.term.renewal and state.term.starts_on == starts_on:
            renewals[pk] = state.term
    return renewals


def _save(row: Term, fact: TermFact, outcome: str, audit: Audit) -> None:
    wanted = {
        "months": fact.months,
        "starts_on": fact.starts_on,
        "expires_on": fact.expires_on,
        "cut_short_on": fact.cut_short_on,
        "minimum_calls": fact.minimum_calls,
        "discount_rate": fact.discount_rate,
        "commitment": fact.commitment,
        "outcome": outcome,
    }
    if any(getattr(row, name) != value for name, value in wanted.items()):
        vars(row).update(wanted)
        row.save_by(audit)


def _store_signed_rates(row: Term, fact: TermFact, timeline: Timeline) -> None:
    elements = timeline.tariff.elements
    wanted = {(elements[key.element].id, key.variant, rate) for key, rate in fact.signed_rates.items()}
    if wanted != set(row.signed_rates.values_list("element", "variant", "monthly")):
        row.signed_rates.all().delete()
        SignedRate.objects.bulk_create(
            SignedRate(term=row, element_id=element, variant=variant, monthly=rate)
            for element, variant, rate in sorted(wanted)
        )


def _outcome(recorded: str, term: TermFact, timeline: Timeline, recorded_renewals: Collection[date]) -> str:
    """Return how a term is to be recorded. One that is open again gets its notices, and the daily job's verdict."""
    if term.cut_short_on:
        return Term.Outcome.ENDED
    after = timeline.on(term.ends_on)
    if recorded == Term.Outcome.OPEN or not after:
        return recorded
    if after.term and after.term.renewal and term.ends_on not in recorded_renewals:
        return Term.Outcome.OPEN  # The daily job then records its renewal.
    if after.term:  # A back-dated order may renew a term that the daily job has already seen lapse.
        return Term.Outcome.OPEN if recorded == Term.Outcome.ENDED else Term.Outcome.RENEWED
    return recorded if recorded == Term.Outcome.EXPIRED else Term.Outcome.OPEN
