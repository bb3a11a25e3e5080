"""The steps that take a revision from draft to publication, and withdraw it.

Each function checks its own rules, whichever page or command calls it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime

from django.db import transaction
from django.db.models import Q, QuerySet

from common.errors import Refused
from common.history import Audit
from common.webhooks import Event, announce
from common.words import listed
from tariffs import snapshot
from tariffs.models import Edition, Offering, Price, Provision, Revision
from tariffs.revisions import editing

Status = Revision.Status
MOVES = {
    Status.DRAFT: {Status.SUBMITTED, Status.REJECTED},
    Status.SUBMITTED: {Status.DRAFT, Status.PUBLISHED, Status.REJECTED},
    Status.REJECTED: {Status.DRAFT},
    Status.PUBLISHED: {Status.WITHDRAWN},
    Status.WITHDRAWN: set(),
}

# Called after a publication or withdrawal. Higher apps add a call that starts their periodic job early.
# That job would find the revision anyway.
after_amendment: list[Callable[[], None]] = []


class NeedsFreshReview(Refused):
    """The draft or the published tariff has changed since the person looked at it."""


@dataclass(frozen=True)
class Seen:
    """What a person had before them when they acted: the draft's version and the published tariff's age."""

    version: int
    as_of: datetime | None

    @classmethod
    def now(cls, revision: Revision) -> "Seen":
        """Return what someone would see if they opened the revision now."""
        return cls(revision.version, snapshot.current().as_of)


@transaction.atomic
def start(effective_on: date, reason: str, audit: Audit, filing_reference: str = "") -> Revision:
    """Create an empty draft."""
    editing.check_details(reason, filing_reference)
    revision = Revision(
        effective_on=effective_on, reason=reason, filing_reference=filing_reference, created_by_id=audit.user_id
    )
    revision.save_by(audit)
    revision.editors.add(audit.user_id)
    return revision


@transaction.atomic
def submit(revision: Revision, seen: Seen, audit: Audit) -> None:
    """Send a draft for approval, noting which published tariff it was checked against."""
    _move(revision, Status.SUBMITTED, seen)
    if not (revision.prices.exists() or revision.provisions.exists()):
        raise Refused(f"{revision} changes nothing yet.")
    revision.reviewed_as_of = seen.as_of
    revision.editors.add(audit.user_id)
    revision.save_by(audit)


@transaction.atomic
def reopen(revision: Revision, audit: Audit) -> None:
    """Make a submitted or rejected revision a draft again."""
    _move(revision, Status.DRAFT)
    revision.save_by(audit)


@transaction.atomic
def reject(revision: Revision, audit: Audit) -> None:
    """Reject a submitted revision, or discard a draft."""
    _move(revision, Status.REJECTED)
    revision.save_by(audit)


@transaction.atomic
def review_again(revision: Revision, seen: Seen, audit: Audit) -> None:
    """Record that someone has checked the revision against the tariff as it now stands."""
    _lock(revision, seen)
    if revision.status != Status.SUBMITTED:
        raise Refused(f"{revision} is {revision.status}, so there is nothing to review.")
    revision.reviewed_as_of = seen.as_of
    revision.save_by(audit)


@transaction.atomic
def approve(revision: Revision, seen: Seen, audit: Audit) -> None:
    """Publish a submitted revision. The approver must not have worked on it, and its review must be current."""
    Edition.lock()
    _move(revision, Status.PUBLISHED, seen)
    if revision.editors.filter(pk=audit.user_id).exists():
        raise Refused(f"You worked on {revision}, so someone else must approve it.")
    if others := overlapping(revision):
        raise NeedsFreshReview(f"{listed(others)} touched the same rows after this was reviewed. Review it afresh.")
    publish_unreviewed(revision, audit)


@transaction.atomic
def publish_unreviewed(revision: Revision, audit: Audit) -> None:
    """Publish a revision with no check of approval.

    An operator may use this in place of `approve`. The history then shows that no second person approved.
    """
    revision.published_at = Edition.advance()
    revision.published_by_id = audit.user_id
    revision.status = Status.PUBLISHED
    revision.save_by(audit)
    _announce(revision)


@transaction.atomic
def withdraw(revision: Revision, now: datetime, audit: Audit) -> None:
    """Take back a published revision that is not yet in force."""
    Edition.lock()
    _move(revision, Status.WITHDRAWN)
    if not can_be_withdrawn(revision, now):
        raise Refused(f"{revision} is already in force. Publish a further revision to mend it.")
    revision.withdrawn_at = Edition.advance()
    revision.save_by(audit)
    _announce(revision)


def can_be_withdrawn(revision: Revision, now: datetime) -> bool:
    """Return whether the effective date is still to come, in the time zone of every offering that it changes."""
    tariffs = snapshot.current().by_id
    return all(tariffs[pk].date_at(now) < revision.effective_on for pk in revision.offering_ids())


def overlapping(revision: Revision) -> list[Revision]:
    """Return the revisions that were published or withdrawn since this one was reviewed, and share a row with it."""
    others = Revision.objects.on_record().exclude(pk=revision.pk).order_by("pk")
    if since := revision.reviewed_as_of:
        others = others.filter(Q(published_at__gt=since) | Q(withdrawn_at__gt=since))
    by_price = _sharing_a_row(Price, ("element", "variant", "term"), revision=revision, others=others)
    by_provision = _sharing_a_row(Provision, ("offering", "code"), revision=revision, others=others)
    return list(others.filter(pk__in=by_price | by_provision))


def _sharing_a_row(
    model: type[Price | Provision], key_fields: tuple[str, ...], *, revision: Revision, others: QuerySet[Revision]
) -> set[int]:
    """Return the ids of those of `others` that have a row with the same key as a row of `revision`."""
    own_keys = set(model.objects.filter(revision=revision).values_list(*key_fields))
    rows = model.objects.filter(revision__in=others).values_list("revision", *key_fields)
    return {revision_id for revision_id, *key in rows if tuple(key) in own_keys}


def _lock(revision: Revision, seen: Seen | None) -> None:
    """Lock and reload the revision. If `seen` is given, refuse one that has been edited since."""
    revision.refresh_from_db(from_queryset=Revision.objects.select_for_update(no_key=True))
    if seen and seen.version != revision.version:
        raise NeedsFreshReview(f"{revision} was edited after you opened it. Review it afresh.")


def _move(revision: Revision, to: Revision.Status, seen: Seen | None = None) -> None:
    """Lock the revision and set its status, if `MOVES` allows that. The caller saves it."""
    _lock(revision, seen)
    if to not in MOVES[Status(revision.status)]:
        raise Refused(f"{revision} is {revision.status}, so it cannot become {to.value}.")
    revision.status = to


def _announce(revision: Revision) -> None:
    """Tell webhooks and higher apps that the revision was published or withdrawn."""
    event = Event.REVISION_WITHDRAWN if revision.withdrawn_at else Event.REVISION_PUBLISHED
    offerings = Offering.objects.filter(pk__in=revision.offering_ids()).values_list("code", flat=True)
    facts = {"revision": revision.pk, "effective_on": revision.effective_on, "offerings": sorted(offerings)}
    announce(event, [facts])
    if not revision.bundled:
        for callback in after_amendment:
            callback()
