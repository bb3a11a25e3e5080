"""Puts changes to the bundled guidebooks in drafts, for a carrier whose bills must not change without a review."""

from collections import defaultdict
from datetime import date

from common.history import Audit
from tariffs.bundle import storing
from tariffs.bundle.comparing import Versions, content_of
from tariffs.models import Proposal, Revision
from tariffs.revisions import editing, workflow

_REASON = "Corrections to how the published guidebook is applied."


def days_to_propose(versions: Versions, effective_on: date) -> list[date]:
    """Return the days on which a row needs a version that staff have not been given yet."""
    return [day for day in versions.days_that_differ(effective_on) if not versions.was_proposed(day)]


def propose(compared: list[Versions], effective_on: date, audit: Audit) -> list[Revision]:
    """Draft the changes that staff have neither been given nor overruled, and return the new drafts.

    They make one draft. Only a version that takes effect after `effective_on` needs another, for its own day.
    """
    by_day: dict[date, list[Versions]] = defaultdict(list)
    for versions in compared:
        if not versions.revised_by_staff:
            for day in days_to_propose(versions, effective_on):
                by_day[day].append(versions)
    return [_draft(by_day[day], day, audit, on_chosen_day=day == effective_on) for day in sorted(by_day)]


def _draft(changed: list[Versions], day: date, audit: Audit, *, on_chosen_day: bool) -> Revision:
    revision = workflow.start(day, _REASON, audit)
    storing.add_rows(revision, [versions.new_row(day) for versions in changed], audit)
    Proposal.objects.bulk_create(
        Proposal(
            revision=revision,
            offering=versions.offering,
            name=versions.name,
            printed_on=versions.printed_on(day),
            content=versions.printed_content(day),
            on_chosen_day=on_chosen_day,
        )
        for versions in changed
    )
    return revision


def drop_outdated(compared: list[Versions], audit: Audit) -> None:
    """Take out of earlier drafts the rows that the bundle or staff have changed since, and discard a draft left empty.

    Publishing such a row would undo the newer change.
    """
    for versions in compared:
        for row in versions.drafted:
            revision = row.revision
            [proposal] = [proposal for proposal in versions.proposals if proposal.revision_id == revision.pk]
            if versions.revised_by_staff or content_of(row) != versions.printed_content(proposal.printed_on):
                editing.drop(row, audit)
                if not revision.offering_ids():
                    workflow.reject(revision, audit)


def move_drafts(effective_on: date, audit: Audit) -> list[Revision]:
    """Give another effective date to the proposed revisions that are still drafts, and return those that moved."""
    drafts = Revision.objects.filter(status=Revision.Status.DRAFT, proposals__on_chosen_day=True)
    moved = list(drafts.exclude(effective_on=effective_on).distinct().order_by("pk"))
    for draft in moved:
        editing.describe(draft, effective_on, draft.reason, draft.filing_reference, audit)
    return moved


def waiting() -> list[Revision]:
    """Return the proposed revisions that staff have yet to publish or reject."""
    undecided = Revision.objects.filter(status__in=[Revision.Status.DRAFT, Revision.Status.SUBMITTED])
    return list(undecided.filter(proposals__isnull=False).distinct().order_by("pk"))
