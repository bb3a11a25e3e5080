"""Checks imported services against the tariff and against what is already stored."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from common.money import show
from common.tables.reader import Table
from common.words import listed
from orders import queries
from orders.charges.commitments import commitment_rule, windows
from orders.importing.reading import Draft
from orders.models import Service, TelephoneNumber
from orders.pricing import NotPriced, lock_on, monthly_cents, unit_price
from orders.pricing.base import negotiating_rule
from orders.timeline import State, Timeline
from orders.timeline.facts import TermFact
from tariffs.catalog import Catalog
from tariffs.keys import Key, term_name


def without_known(table: Table, catalog: Catalog, drafts: list[Draft]) -> list[Draft]:
    """Return the drafts of the services that are not stored yet.

    A stored service is passed over if the file says the same of it, and is a problem if not.
    """
    new = []
    known = queries.timelines_by_code(catalog, [draft.timeline.code for draft in drafts], as_imported=True)
    known_ids = [timeline.id for timeline in known.values()]
    imports = dict(Service.objects.filter(pk__among=known_ids).values_list("pk", "stored_by")) if known else {}
    for draft in drafts:
        stored = known.get(draft.timeline.code)
        if not stored:
            new.append(draft)
        elif differences := list(_differences(draft, stored)):
            cause = f"{stored.code} is already stored, and differs in its {listed(differences)}."
            way_back = f" If it is wrong, undo it in import {imports[stored.id]} first." if imports[stored.id] else ""
            table.complain(draft.first, "service", f"{cause} An import does not change a service.{way_back}")
        elif stored.bill_from != draft.timeline.bill_from:
            table.warn(draft.first, "service", f"{stored.code} is known, and stays billed from {stored.bill_from}.")
    return new


def _differences(draft: Draft, stored: Timeline) -> Iterator[str]:
    """Yield the name of each thing in which the file differs from the stored service."""
    given = draft.timeline
    if given.tenures[0].account_id != stored.tenures[0].account_id:
        yield "account"
    if given.tariff is not stored.tariff:
        yield "offering"
    if given.tenures[0].site != stored.tenures[0].site:
        yield "site"
    if given.in_service != stored.in_service:
        yield "in-service date"
    if list(given.terms) != [_as_imported(term, stored) for term in stored.terms]:
        yield "term"
    if set(given.items) != set(stored.items):
        yield "items"


def _as_imported(term: TermFact, stored: Timeline) -> TermFact:
    """Return a stored term without the agreed prices of items that orders have added since."""
    imported = {fact.key for fact in stored.items}
    return replace(term, signed_rates={key: rate for key, rate in term.signed_rates.items() if key in imported})


def check(table: Table, draft: Draft) -> None:
    """Check a new service's term, configuration and prices against its tariff, and record what is wrong."""
    timeline, first = draft.timeline, draft.first
    tariff, months = timeline.tariff, first["term_months"]
    day = max(timeline.bill_from, timeline.in_service)
    if months not in tariff.terms(day):
        table.complain(first, "term_months", f"{tariff} has terms of {listed(tariff.terms(day), 'or')} months.")
    elif first["term_start"] < timeline.in_service:
        table.complain(first, "term_start", f"A term cannot start before the service does, on {timeline.in_service}.")
    elif _check_requirements(table, draft, day):
        _check_prices(table, draft)
        _check_contract(table, draft)
        _check_commitment(table, draft)


def _check_requirements(table: Table, draft: Draft, day: date) -> bool:
    """Report each requirement that a service breaks, and return whether it can be imported all the same."""
    timeline, tariff = draft.timeline, draft.timeline.tariff
    holding = {fact.key: fact.quantity for fact in timeline.items}
    unmet = tariff.unmet(holding, draft.first["term_months"], day)
    for rule in unmet:
        cause = f"{timeline.code}: {rule.cited(rule.sentence(tariff))}"
        if rule.orders_only:
            table.warn(draft.first, "element", f"{cause} That binds only orders, so the service is taken as it is.")
        else:
            table.complain(draft.first, "element", cause)
    return all(rule.orders_only for rule in unmet)


def _check_prices(table: Table, draft: Draft) -> None:
    """Report each item that has no price when it comes to be billed."""
    timeline, tariff = draft.timeline, draft.timeline.tariff
    for state in timeline.states:
        day = max(state.days.start, timeline.bill_from)
        if day not in state.days or monthly_cents(timeline, day) is not None:
            continue
        for key in state.holding:
            if tariff.awaits_price(key, state.term_months, day):
                continue
            try:
                unit_price(tariff, state, key, day)
            except NotPriced as error:
                # With no row at all the service is impossible. A row with no amount only waits for staff.
                if day == max(timeline.bill_from, timeline.in_service) and not tariff.rate(key, state.term_months, day):
                    cause = f"{key} is not sold on these terms ({term_name(state.term_months)}) on {day}."
                    table.complain(draft.rows.get(key, draft.first), "term_months", cause)
                else:
                    cause = f"{error} The account will be set aside until staff publish one."
                    table.warn(draft.rows.get(key, draft.first), "element", cause)


def _check_contract(table: Table, draft: Draft) -> None:
    """Report what the file says of a term or a signed rate that cannot apply to the service."""
    timeline, tariff = draft.timeline, draft.timeline.tariff
    state = next((state for state in timeline.states if state.term), None)
    if not state and draft.first["term_start"] != timeline.in_service:
        table.warn(draft.first, "term_start", "With no term_months, the service is month-to-month.")
    for key, row in draft.rows.items():
        for name in ("minimum_calls", "discount_rate", "commitment"):
            if row[name] and not state:
                table.complain(row, name, "This belongs to a term, and the service is month-to-month.")
        signed = row["signed_rate"]
        if signed is None:
            continue
        rate = tariff.rate(key, row["term_months"], max(timeline.bill_from, row["term_start"]))
        if rate and rate.monthly and rate.monthly * signed < 0:
            table.complain(
                row, "signed_rate", f"{show(signed)} has the other sign from the price, {show(rate.monthly)}."
            )
        elif signed < 0 and not (rate and rate.monthly):
            table.complain(row, "signed_rate", f"{show(signed)} is below zero, and {key} is not a listed discount.")
        elif not state or not _keeps_signed_rate(timeline, state, key):
            table.warn(row, "signed_rate", f"No term locks {key}, so it is billed at the current price instead.")


def _keeps_signed_rate(timeline: Timeline, state: State, key: Key) -> bool:
    if lock_on(timeline.tariff, state, key, max(timeline.bill_from, state.days.start)):
        return True
    return bool(state.term and negotiating_rule(timeline.tariff, state.term, key))


def _check_commitment(table: Table, draft: Draft) -> None:
    """Report a commitment that the tariff does not provide for, or one that began to be met in the old system."""
    timeline = draft.timeline
    if not (timeline.terms and timeline.terms[0].commitment):
        return
    if not commitment_rule(timeline.tariff, timeline.terms[0]):
        table.complain(draft.first, "commitment", f"{timeline.tariff} has no spending commitment on this term.")
        return
    state = timeline.on(timeline.bill_from)
    rule = commitment_rule(timeline.tariff, state.term) if state and state.term else None
    if state and state.term and rule and rule.per != "month":
        start = next(window.days.start for window in windows(state.term, rule) if timeline.bill_from in window.days)
        if start < timeline.bill_from:
            cause = f"Spending counts from {start}, so the tariff must have prices from then."
            if "usage" in rule.counts:
                cause += " Import the usage since then too: it counts, and is not billed again."
            table.warn(draft.first, "commitment", cause)


def check_numbers(table: Table, drafts: list[Draft], holders: dict[str, str]) -> None:
    """Complain of each telephone number that another working service has, since calls find their service by number.

    `holders` maps the numbers seen so far to their services' codes, and this adds to it.
    """
    numbers = []
    for draft in drafts:
        numbers += draft.numbers
    taken = TelephoneNumber.objects.filter(number__among=numbers, service__disconnected_on=None)
    holders.update(taken.values_list("number", "service__code"))
    for draft in drafts:
        for number in draft.numbers:
            holder = holders.setdefault(number, draft.timeline.code)
            if holder != draft.timeline.code:
                table.complain(draft.first, "numbers", f"{number} belongs to {holder}.")
