"""A revision's way from draft to record. Each function checks its own rules, whichever page or command calls it."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime

from django.db import transaction
from django.db.models import Q

from common.errors import Refused
from common.history import Audit
from common.webhooks import Event, announce
from common.words import listed
from tariffs import snapshot
from tariffs.models import Edition, Offering, Price, Provision, Revision

Status = Revision.Status
MOVES = {
    Status.DRAFT: {Status.SUBMITTED, Status.REJECTED},
    Status.SUBMITTED: {Status.DRAFT, Status.PUBLISHED, Status.REJECTED},
    Status.REJECTED: {Status.DRAFT},
    Status.PUBLISHED: {Status.WITHDRAWN},
    Status.WITHDRAWN: set(),
}

# Higher apps add a call that nudges their own sweep, which would find the revision anyway.
after_amendment: list[Callable[[], None]] = []


class NeedsFreshReview(Refused):
    pass


@dataclass(frozen=True)
class Seen:
    """What a person had before them when they acted: the draft's version and the published tariff's age."""

    version: int
    as_of: datetime | None

    @classmethod
    def now(cls, revision: Revision) -> "Seen":
        return cls(revision.version, snapshot.current().as_of)


@transaction.atomic
def start(effective_on: date, reason: str, audit: Audit, filing_reference: str = "") -> Revision:
    if not reason.strip():
        raise Refused("A revision needs a reason.")
    revision = Revision(
        effective_on=effective_on, reason=reason, filing_reference=filing_reference, created_by_id=audit.user_id
    )
    revision.save_by(audit)
    revision.editors.add(audit.user_id)
    return revision


@transaction.atomic
def submit(revision: Revision, seen: Seen, audit: Audit) -> None:
    _move(revision, Status.SUBMITTED, seen)
    if not (revision.prices.exists() or revision.provisions.exists()):
        raise Refused(f"{revision} changes nothing yet.")
    revision.reviewed_as_of = seen.as_of
    revision.editors.add(audit.user_id)
    revision.save_by(audit)


@transaction.atomic
def reopen(revision: Revision, audit: Audit) -> None:
    _move(revision, Status.DRAFT)
    revision.save_by(audit)


@transaction.atomic
def reject(revision: Revision, audit: Audit) -> None:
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
    Edition.lock()
    _move(revision, Status.PUBLISHED, seen)
    if revision.editors.filter(pk=audit.user_id).exists():
        raise Refused(f"You worked on {revision}, so someone else must approve it.")
    if others := overlapping(revision):
        raise NeedsFreshReview(f"{listed(others)} touched the same rows after this was reviewed. Review it afresh.")
    publish_unreviewed(revision, audit)


@transaction.atomic
def publish_unreviewed(revision: Revision, audit: Audit) -> None:
    """The operator's way round approval. The history shows that no second person approved."""
    revision.published_at = Edition.advance()
    revision.published_by_id = audit.user_id
    revision.status = Status.PUBLISHED
    revision.save_by(audit)
    _announce(revision)


@transaction.atomic
def withdraw(revision: Revision, now: datetime, audit: Audit) -> None:
    Edition.lock()
    _move(revision, Status.WITHDRAWN)
    if not can_be_withdrawn(revision, now):
        raise Refused(f"{revision} is already in force. Publish a further revision to mend it.")
    revision.withdrawn_at = Edition.advance()
    revision.save_by(audit)
    _announce(revision)


def can_be_withdrawn(revision: Revision, now: datetime) -> bool:
    tariffs = snapshot.current().by_id
    return all(tariffs[pk].date_at(now) < revision.effective_on for pk in revision.offering_ids())


def overlapping(revision: Revision) -> list[Revision]:
    """The revisions that were published or withdrawn since this one was reviewed, and share a row with it."""
    others = Revision.objects.on_record().exclude(pk=revision.pk).order_by("pk")
    if since := revision.reviewed_as_of:
        others = others.filter(Q(published_at__gt=since) | Q(withdrawn_at__gt=since))
    shared = set()
    for model, key in ((Price, ("element", "variant", "term")), (Provision, ("offering", "code"))):
        own = set(model.objects.filter(revision=revision).values_list(*key))
        rows = model.objects.filter(revision__in=others).values_list("revision", *key)
        shared |= {row[0] for row in rows if row[1:] in own}
    return list(others.filter(pk__in=shared))


def _lock(revision: Revision, seen: Seen | None) -> None:
    revision.refresh_from_db(from_queryset=Revision.objects.select_for_update(no_key=True))
    if seen and seen.version != revision.version:
        raise NeedsFreshReview(f"{revision} was edited after you opened it. Review it afresh.")


def _move(revision: Revision, to: Revision.Status, seen: Seen | None = None) -> None:
    _lock(revision, seen)
    if to not in MOVES[Status(revision.status)]:
        raise Refused(f"{revision} is {revision.status}, so it cannot become {to.value}.")
    revision.status = to


def _announce(revision: Revision) -> None:
    event = Event.REVISION_WITHDRAWN if revision.withdrawn_at else Event.REVISION_PUBLISHED
    offerings = Offering.objects.filter(pk__in=revision.offering_ids()).values_list("code", flat=True)
    facts = {"revision": revision.pk, "effective_on": revision.effective_on, "offerings": sorted(offerings)}
    announce(event, [facts])
    for nudge in () if revision.bundled else after_amendment:
        nudge()
