"""Loads the bundled guidebooks. It changes no bill that has been issued, and nothing that staff have revised."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from django.db import transaction
from django.utils import timezone

from accounts.models import Account
from common.history import Audit
from common.periods import BEGINNING, add_months
from tariffs.bundle import proposing, storing
from tariffs.bundle.comparing import Row, Versions, compare
from tariffs.bundle.files import Guidebook
from tariffs.models import Edition, Element, Offering, Revision, VariantName
from tariffs.revisions.workflow import publish_unreviewed


@dataclass
class Outcome:
    """What one loading did."""

    has_billed: bool
    added: Counter[str] = field(default_factory=Counter)
    """How many offerings, prices and provisions were published."""
    drafts: list[Revision] = field(default_factory=list)
    moved: list[Revision] = field(default_factory=list)
    """The earlier drafts that were given the chosen day."""
    kept: list[str] = field(default_factory=list)
    """The rows whose change in the bundle was passed over, because staff have revised them."""


def load(guidebooks: Iterable[Guidebook], audit: Audit) -> Counter[str]:
    """Load the guidebooks as of today, and return how many offerings, prices and provisions were published."""
    return update(guidebooks, audit, today=timezone.localdate()).added


@transaction.atomic
def update(guidebooks: Iterable[Guidebook], audit: Audit, *, today: date, effective_on: date | None = None) -> Outcome:
    """Bring the database up to the guidebooks.

    Until the first invoice, what differs is published from the guidebook's own dates, and so is a new offering at any
    time. After that it becomes a draft, effective on `effective_on` or else on the first of next month.
    """
    Edition.lock()
    outcome = Outcome(has_billed=Account.objects.filter(invoiced=True).exists())
    draft_day = effective_on or add_months(today.replace(day=1), 1)
    for_review: list[Versions] = []
    for book in guidebooks:
        offering = Offering.objects.filter(code=book.code).first()
        needs_review = outcome.has_billed and offering is not None
        if not offering:
            offering = _add_offering(book, audit)
            outcome.added["offering"] += 1
        _add_elements(book, offering, audit)
        compared = compare(book, offering)
        outcome.kept += _kept(compared, draft_day if needs_review else BEGINNING)
        if needs_review:
            for_review += compared
        else:
            outcome.added += _publish(book, offering, compared, audit)
    proposing.drop_outdated(for_review, audit)
    if effective_on:
        outcome.moved = proposing.move_drafts(effective_on, audit)
    outcome.drafts = proposing.propose(for_review, draft_day, audit)
    return outcome


def _add_offering(book: Guidebook, audit: Audit) -> Offering:
    offering = Offering(**book.model_dump(include={"code", "name", "state", "time_zone", "source", "description"}))
    offering.save_by(audit)
    return offering


def _add_elements(book: Guidebook, offering: Offering, audit: Audit) -> None:
    """Create the elements and names of variants that are new. They have no date, and alone they change no bill."""
    known = set(offering.elements.values_list("code", flat=True))
    new_elements = [
        Element(offering=offering, code=code, name=entry.name, description=entry.description, kind=entry.kind)
        for code, entry in book.elements.items()
        if code not in known
    ]
    storing.create(new_elements, audit)

    elements = {element.code: element for element in offering.elements.all()}
    # The history also has the names that staff deleted, which must not come back.
    named = set(VariantName.history.filter(element__offering=offering).values_list("element__code", "code"))
    named.update(VariantName.objects.filter(element__offering=offering).values_list("element__code", "code"))
    new_names = []
    for code, entry in book.elements.items():
        for variant, name in entry.variants.items():
            if (code, variant) not in named:
                new_names.append(VariantName(element=elements[code], code=variant, name=name))
    storing.create(new_names, audit)
    if new_elements or new_names:
        Edition.advance()


def _kept(compared: list[Versions], first: date) -> list[str]:
    """Return the names of the rows that the bundle would change from `first` on, had staff not revised them."""
    revised = [versions for versions in compared if versions.revised_by_staff]
    return [str(versions) for versions in revised if proposing.days_to_propose(versions, first)]


def _publish(book: Guidebook, offering: Offering, compared: list[Versions], audit: Audit) -> Counter[str]:
    """Publish the rows that differ, as one revision for each date, and return how many there are of each model."""
    by_day: dict[date, list[Row]] = defaultdict(list)
    for versions in compared:
        if not versions.revised_by_staff:
            for day in versions.days_that_differ(BEGINNING):
                by_day[day].append(versions.new_row(day))
    reasons = {later.effective: later.reason for later in book.revisions}
    added: Counter[str] = Counter()
    for day, rows in sorted(by_day.items()):
        reason = reasons.get(day, f"{offering} as printed in the guidebook.")
        if any(day in versions.loaded for versions in compared):
            reason = f"Correction to the bundled data. {reason}"
        revision = Revision(effective_on=day, reason=reason, bundled=True, created_by_id=audit.user_id)
        revision.save_by(audit)
        storing.add_rows(revision, rows, audit)
        publish_unreviewed(revision, audit)
        added.update(type(row).__name__.lower() for row in rows)
    return added
