"""Makes draft revisions of what differs between a book and the published tariff."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date

from django.db import transaction
from django.utils import timezone

from common.errors import Refused
from common.history import Audit
from common.tables.importer import Summary
from common.tables.problems import BadFile, Problem
from tariffs import snapshot
from tariffs.bundle import storing
from tariffs.bundle.comparing import Row, content_of
from tariffs.decks import store
from tariffs.files import undated
from tariffs.files.book import OfferingFile
from tariffs.files.differences import differences, name_of
from tariffs.files.document import Path
from tariffs.models import Edition, Offering, Price, Revision
from tariffs.provisions.base import Rule
from tariffs.provisions.metering import RateDeck
from tariffs.revisions import editing, workflow
from tariffs.revisions.review import Review
from tariffs.trials import saved


@dataclass
class Outcome:
    """What drafting a book did."""

    offering: Offering
    revisions: list[Revision] = field(default_factory=list)
    """In order of date. There is none if nothing differs."""
    counts: Counter[str] = field(default_factory=Counter)
    details: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def summary(self) -> Summary:
        """Return the outcome as other imports report theirs."""
        sentences = [
            f"{revision}, {revision.takes_effect}, {_STANDING[revision.status]}." for revision in self.revisions
        ]
        return Summary(dict(self.counts), self.warnings, " ".join(sentences), self.details)


_STANDING: dict[str, str] = {
    Revision.Status.DRAFT: "is a draft, to be submitted in the admin",
    Revision.Status.SUBMITTED: "is waiting for approval",
    Revision.Status.PUBLISHED: "is published",
}


def draft(
    book: OfferingFile,
    effective_on: date,
    reason: str,
    audit: Audit,
    *,
    filing_reference: str = "",
    publish: bool = False,
) -> Outcome:
    """Draft what differs, and publish it without approval if asked. A repeat finds the drafts that it made before."""
    if not reason.strip():
        raise Refused("A revision needs a reason.")
    if len(filing_reference) > 100:
        raise Refused("A filing reference has at most 100 characters.")
    details = Revision(effective_on=effective_on, reason=reason, filing_reference=filing_reference)
    return _draft(book, details, audit, publish=publish)


@transaction.atomic
def draft_into(revision: Revision, book: OfferingFile, audit: Audit) -> Outcome:
    """Put what differs into a draft, in place of all that the draft had for the offering."""
    Edition.lock()
    editing.lock_draft(revision)
    # This counts the edit, and keeps its maker from approving it.
    editing.describe(revision, revision.effective_on, revision.reason, revision.filing_reference, audit)
    return _draft(book, revision, audit, publish=False)


@transaction.atomic
def _draft(book: OfferingFile, first: Revision, audit: Audit, *, publish: bool) -> Outcome:
    """Draft a book. `first` is the draft for the effective date or, if it is unsaved, holds that draft's details."""
    Edition.lock()
    _store_decks(book)
    stored = undated.store(book, audit, publish=publish)
    found = differences(book, stored.offering, snapshot.current()[book.code], first.effective_on)
    outcome = Outcome(stored.offering, details=stored.changed, warnings=[*stored.warnings, *found.warnings])
    outcome.counts.update({"prices changed": 0, "provisions changed": 0})
    if first.pk:
        _replace(first, found.rows.get(first.effective_on, []), outcome, audit)
    reasons = {later.effective: later.reason for later in book.revisions} | {first.effective_on: first.reason}
    for day, rows in found.rows.items():
        if not (first.pk and day == first.effective_on):
            _add_draft(day, reasons.get(day, first.reason), first.filing_reference, rows, book, outcome, audit)
    if book.trials:
        _store_trials(book, outcome, audit)
    outcome.counts["unchanged"] = found.unchanged
    for revision in outcome.revisions:
        _review(revision, outcome)
        if publish:
            workflow.publish_unreviewed(revision, Audit(audit.user_id, f"Published without approval. {audit.reason}"))
    if len(outcome.revisions) > 1 and not publish:
        outcome.warnings.append(
            "The file has later revisions, so there is a draft for each date. Approve them in order."
        )
    return outcome


def _store_decks(book: OfferingFile) -> None:
    """Store the book's decks, which count for nothing until a provision names them, and refuse a missing one."""
    for deck in book.decks.values():
        store.save(deck)
    parts: list[tuple[Path, dict[str, Rule]]] = [((), book.provisions)]
    parts += [(("revisions", index), later.provisions) for index, later in enumerate(book.revisions)]
    cause = "deck: No deck with this digest is stored here. Write its rows under decks, or take this line out."
    problems = [
        Problem(book.line_of(*path, "provisions", code, "deck"), "", cause)
        for path, provisions in parts
        for code, rule in provisions.items()
        if isinstance(rule, RateDeck) and rule.deck and store.size(rule.deck) is None
    ]
    if problems:
        raise BadFile(problems)


def _rows_of(revision: Revision, offering: Offering) -> list[Row]:
    prices = revision.prices.filter(element__offering=offering).select_related("element")
    return [*prices, *revision.provisions.filter(offering=offering)]


def _contents(rows: list[Row]) -> dict[object, object]:
    return {name_of(row): content_of(row) for row in rows}


def _count(rows: list[Row], outcome: Outcome) -> None:
    for row in rows:
        noun = "prices" if isinstance(row, Price) else "provisions"
        outcome.counts[f"{noun} discontinued" if row.discontinued else f"{noun} changed"] += 1


def _replace(revision: Revision, rows: list[Row], outcome: Outcome, audit: Audit) -> None:
    """Make these the draft's rows for the offering, with a warning for each drafted change that is lost."""
    wanted = _contents(rows)
    kept = set()
    for row in _rows_of(revision, outcome.offering):
        if wanted.get(name_of(row)) == content_of(row):
            kept.add(name_of(row))
        else:
            outcome.warnings.append(f"This replaces what the draft has for {row}.")
            editing.drop(row, audit)
    new = [row for row in rows if name_of(row) not in kept]
    storing.add_rows(revision, new, audit)
    _count(new, outcome)
    revision.refresh_from_db()
    outcome.revisions.append(revision)


def _add_draft(
    day: date, reason: str, filing_reference: str, rows: list[Row], book: OfferingFile, outcome: Outcome, audit: Audit
) -> None:
    """Make a draft of the rows, unless an earlier import left one that has just these."""
    undecided = Revision.objects.filter(status__in=[Revision.Status.DRAFT, Revision.Status.SUBMITTED])
    for revision in undecided.filter(effective_on=day, reason=reason, filing_reference=filing_reference):
        if revision.status != Revision.Status.DRAFT and not (outcome.revisions or _has_trials(revision, book, outcome)):
            continue  # The trials go in the first draft, and a submitted one takes no more.
        held = _rows_of(revision, outcome.offering)
        if revision.offering_ids() == {outcome.offering.pk} and _contents(held) == _contents(rows):
            outcome.counts["already drafted"] += len(rows)
            break
    else:
        revision = workflow.start(day, reason, audit, filing_reference)
        storing.add_rows(revision, rows, audit)
        _count(rows, outcome)
    outcome.revisions.append(revision)


def _has_trials(revision: Revision, book: OfferingFile, outcome: Outcome) -> bool:
    present = saved.trials_of(outcome.offering.pk, revision)
    return all(present.get(name) == trial for name, trial in book.trials.items())


def _store_trials(book: OfferingFile, outcome: Outcome, audit: Audit) -> None:
    """Save the book's trials in the first draft or, as they change no bill, at once if there is none."""
    first = outcome.revisions[0] if outcome.revisions else None
    if not (first and _has_trials(first, book, outcome)):
        outcome.counts["trials saved"] = len(saved.store(outcome.offering.pk, book.trials, audit, draft=first))


def _review(revision: Revision, outcome: Outcome) -> None:
    """Add what a revision's approver would read to the outcome."""
    review = Review(revision, timezone.now())
    if len(outcome.revisions) > 1:
        outcome.details.append(f"In the draft {revision.takes_effect}:")
    outcome.warnings += [warning for warning in review.warnings if warning not in outcome.warnings]
    for comparison in review.changes:
        if comparison.tariff.id == outcome.offering.pk:
            outcome.details += [str(row) for row in comparison.prices]
            for change in comparison.provisions:
                outcome.details.append(
                    f"{change.rule.code} ({change.symbols}): {change.new_sentence or change.old_sentence}"
                )
