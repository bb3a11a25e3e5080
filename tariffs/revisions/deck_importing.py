"""Imports a rate deck, into a new revision or an existing draft."""

import re
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from django.utils import timezone

from common import codes
from common.errors import Refused
from common.history import Audit
from common.tables.importer import Importer, Summary
from common.tables.reader import Table
from tariffs import snapshot
from tariffs.catalog import Tariff
from tariffs.deck_changes import compare_decks
from tariffs.decks import sheet, store
from tariffs.decks.finding import deck_rule
from tariffs.keys import CODE
from tariffs.models import Edition, Element, Revision
from tariffs.plans import plan_of
from tariffs.prefixes import ANY_NUMBER, Deck
from tariffs.provisions.base import Rule
from tariffs.provisions.metering import LONGEST_TYPE, STANDARD_TYPES, RateDeck, UsagePlan
from tariffs.revisions import editing, workflow
from tariffs.revisions.review import Review

_USUAL_TYPE = "outbound"


class _Import(NamedTuple):
    """A deck that has been read and stored, and the provision that will name it."""

    tariff: Tariff
    rule: RateDeck
    differs: bool
    summary: Summary


def _into_draft(table: Table, audit: Audit, revision: Revision, offering: str, provision: str, merge: bool) -> Summary:
    """Put the file's deck into an existing draft."""
    tariff = snapshot.build(assuming=revision)[offering]
    found = _read(table, tariff, revision.effective_on, provision, merge)
    if found.differs:
        _write(revision, found, audit)
    return found.summary


def _as_revision(
    table: Table,
    audit: Audit,
    offering: str,
    provision: str,
    merge: bool,
    effective: date,
    reason: str,
    filing_reference: str,
    publish: bool,
) -> Summary:
    """Make a draft that has the file's deck, or reuse an identical one, and publish it if asked."""
    Edition.lock()
    found = _read(table, snapshot.current()[codes.slug(offering)], effective, provision, merge)
    if not found.differs:
        return found.summary
    revision = _same_draft(found, effective, reason, audit)
    if not revision:
        revision = workflow.start(effective, reason, audit, filing_reference)
        _write(revision, found, audit)
    warnings = [*found.summary.warnings, *Review(revision, timezone.now()).warnings]
    if publish:
        workflow.publish_unreviewed(revision, Audit(audit.user_id, f"Published without approval. {audit.reason}"))
    outcome = f"{revision} is published." if publish else f"{revision} is a draft, to be submitted in the admin."
    return replace(found.summary, warnings=warnings, outcome=outcome)


def _same_draft(found: _Import, effective: date, reason: str, audit: Audit) -> Revision | None:
    """Return the draft that an earlier import of the same deck left, if nobody has altered it."""
    wanted = [(found.tariff.id, found.rule.code, found.rule.parameters(), False)]
    drafts = Revision.objects.filter(status="draft", effective_on=effective, reason=reason, prices=None)
    for draft in drafts.filter(created_by=audit.user_id):
        if list(draft.provisions.values_list("offering", "code", "parameters", "discontinued")) == wanted:
            return draft
    return None


def _read(table: Table, tariff: Tariff, day: date, code: str, merge: bool) -> _Import:
    """Store the file's deck, and say how it differs from the one in force on a day."""
    rule = _rule_to_change(tariff, day, codes.slug(code))
    rates = sheet.read_rates(table)
    # A deck that is named and not stored can be replaced, though nothing can be merged into it.
    old = tariff.deck(rule.deck if merge or store.size(rule.deck) else "")
    new = Deck.of(((old.rates | rates) if merge else rates).items())
    digest = store.save(new)
    groups = compare_decks(old, new)
    counts = {"prefixes": len(new.rates)} | {group.title.lower(): group.prefixes for group in groups}
    summary = Summary(
        counts,
        warnings=_warnings(tariff, rule, day, old, new),
        total="" if groups else "Nothing differs.",
        details=[f"{group.title}: {example}" for group in groups for example in group.examples],
    )
    return _Import(tariff, rule.model_copy(update={"deck": digest}), digest != rule.deck, summary)


def _rule_to_change(tariff: Tariff, day: date, code: str) -> RateDeck:
    """Return the provision that the deck is for. An offering with none gets one, whose code is its type of usage."""
    if tariff.rules(RateDeck, day):
        return deck_rule(tariff, day, code)
    code = code or _USUAL_TYPE
    if len(code) > LONGEST_TYPE or not re.fullmatch(CODE, code) or code in STANDARD_TYPES - {"call"}:
        raise Refused(f"{code!r} cannot be a type of call. Use a code such as {_USUAL_TYPE}.")
    element = tariff.elements.get(code)
    taken = any(
        rule.code == code or (isinstance(rule, UsagePlan) and rule.type == code) for rule in tariff.rules(Rule, day)
    )
    if taken or (element and element.kind != Element.Kind.USAGE):
        raise Refused(f"{tariff} already uses {code} for something else. Give the deck's provision another code.")
    return RateDeck(code=code, type=code, element=code)


def _warnings(tariff: Tariff, rule: RateDeck, day: date, old: Deck, new: Deck) -> list[str]:
    warnings = []
    if not tariff.rules(RateDeck, day):
        warnings.append(
            f"{tariff} had no rate deck, so this adds one for {rule.type} calls. Rows with no timing are timed "
            f"{rule.first_seconds}/{rule.then_seconds}, and no call is rounded. The provision can change both."
        )
    priced = all(plan_of(tariff, rule, term, day).price is not None for term in tariff.terms(day))
    if ANY_NUMBER not in new.rates and not priced:
        warnings.append("There is no default rate, so a call to a number that the deck lacks is listed as unrated.")
    if 2 * len(old.rates.keys() - new.rates.keys()) > len(old.rates):
        warnings.append("This removes most of the deck's prefixes. If the file has only the changes, merge it instead.")
    return warnings


def _write(revision: Revision, found: _Import, audit: Audit) -> None:
    """Put the provision into the draft, after making the element that a new one charges under."""
    tariff, rule = found.tariff, found.rule
    if not tariff.knows(rule.element):
        name = "Calls" if rule.type == "call" else f"{rule.type.capitalize()} calls"
        Element(offering_id=tariff.id, code=rule.element, name=name, kind=Element.Kind.USAGE).save_by(audit)
    editing.set_provision(revision, tariff.code, rule, audit)


DECK = Importer("rate deck", sheet.COLUMNS, _as_revision)
DECK_INTO_DRAFT = Importer("rate deck", sheet.COLUMNS, _into_draft)
