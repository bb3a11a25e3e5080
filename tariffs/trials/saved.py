"""Reads, stores and deletes an offering's saved trials.

A trial that is saved in a draft belongs to that draft. Once that is published, it replaces any trial of the same name.
"""

from collections.abc import Mapping
from datetime import datetime

from django.db import transaction
from django.db.models import Q

from common.errors import Refused
from common.history import Audit
from common.permanence import Unchangeable
from tariffs.models import Offering, Revision, SavedTrial
from tariffs.trials.spec import MOST_TRIALS, Trial

_IN_FORCE = Q(revision=None) | Q(revision__status=Revision.Status.PUBLISHED)


def rows_of(offering_id: int, draft: Revision | None = None) -> dict[str, SavedTrial]:
    """Return the rows of an offering's trials by name: as they stand, or as they would once `draft` is published."""
    rows = SavedTrial.objects.filter(offering=offering_id).select_related("revision")
    by_name = {row.name: row for row in sorted(rows.filter(_IN_FORCE), key=_in_force_since)}
    if draft:
        by_name |= {row.name: row for row in rows.filter(revision=draft)}
    return dict(sorted(by_name.items()))


def _in_force_since(row: SavedTrial) -> datetime:
    return (row.revision.published_at if row.revision else None) or row.saved_at


def out_of_use() -> list[int]:
    """Return the ids of the trials that a later one has replaced, or whose revision was rejected or withdrawn."""
    rows = SavedTrial.objects.select_related("revision").defer("spec")
    latest = {(row.offering_id, row.name): row.pk for row in sorted(rows.filter(_IN_FORCE), key=_in_force_since)}
    waiting = Q(revision__status__in=[Revision.Status.DRAFT, Revision.Status.SUBMITTED])
    return list(rows.exclude(waiting).exclude(pk__in=latest.values()).values_list("pk", flat=True))


def trials_of(offering_id: int, draft: Revision | None = None) -> dict[str, Trial]:
    """Return an offering's trials by name: as they stand, or as they would once `draft` is published."""
    return {name: Trial(**row.spec) for name, row in rows_of(offering_id, draft).items()}


@transaction.atomic
def store(offering_id: int, trials: Mapping[str, Trial], audit: Audit, *, draft: Revision | None = None) -> list[str]:
    """Store trials in place of any of the same names, and return the names of those that were new or different.

    The offering keeps its other trials. Call this before the draft is submitted or published.
    """
    if draft:
        _lock_draft(draft)
    offering = Offering.objects.select_for_update(no_key=True).get(pk=offering_id)
    present = trials_of(offering_id, draft)
    if len(present.keys() | trials.keys()) > max(MOST_TRIALS, len(present)):
        raise Refused(f"{offering} may have at most {MOST_TRIALS} saved trials. Delete one first.")
    changed = [name for name, trial in trials.items() if present.get(name) != trial]
    for name in changed:
        identity = {"offering": offering, "name": name, "revision": draft}
        row = SavedTrial.objects.filter(**identity).first() or SavedTrial(**identity)
        row.spec = trials[name].as_data()
        row.save_by(audit)
    if draft and changed:
        draft.editors.add(audit.user_id)
    return changed


@transaction.atomic
def delete(row: SavedTrial, audit: Audit) -> None:
    """Delete a trial. One that is in force takes with it those that it replaced, which would otherwise come back."""
    in_force = SavedTrial.objects.filter(_IN_FORCE, offering=row.offering_id, name=row.name)
    doomed = list(in_force)
    if row not in doomed:
        doomed = [row]
        if row.revision:
            _lock_draft(row.revision)
    for doomed_row in doomed:
        doomed_row.attribute(audit)
        doomed_row.delete()


def _lock_draft(revision: Revision) -> None:
    """Lock a revision, and raise `Unchangeable` unless it is a draft."""
    status = Revision.objects.select_for_update(no_key=True).get(pk=revision.pk).status
    if status != Revision.Status.DRAFT:
        raise Unchangeable(f"{revision} is {status}. Only a draft's trials can be changed.")
