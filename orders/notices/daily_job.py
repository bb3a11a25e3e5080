"""The daily job. It records and announces the end of terms; what is billed follows from the dates alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.db.models import Max

from accounts.models import User
from common import progress
from common.history import Audit
from common.models import Counter
from common.periods import DAY
from common.webhooks import Event, announce
from orders import queries
from orders.models import Notice, Term
from orders.notices import _renewals, discounts, schedule
from orders.timeline import Timeline
from tariffs import snapshot


@dataclass(frozen=True)
class DailyResult:
    """How many notices a run created, and how many terms it found had gone month-to-month."""

    notices: int
    lapsed: int


@transaction.atomic
def run(day: date) -> DailyResult:
    """Create the notices that are due, queue their emails, and record the outcome of each term that is over."""
    Counter.take("daily job", 1)  # Makes two runs take turns.
    last_notice_id = Notice.objects.aggregate(last=Max("pk", default=0))["last"]
    _renewals.record(snapshot.current(), day)
    with progress.step("Queuing notices"):
        notices = schedule.create_due(snapshot.current(), day)
        announce(Event.NOTICE_DUE, _notices_after(last_notice_id))
        schedule.queue_mail(day)
        discounts.queue_mail(day)
    return DailyResult(notices, _record_outcomes(day))


def _notices_after(pk: int) -> Iterator[dict[str, object]]:
    """Yield the webhook payload of each notice that is newer than `pk`."""
    notices = Notice.objects.filter(pk__gt=pk).select_related("account", "term__service").order_by("pk")
    for notice in notices.iterator():
        yield {
            "id": notice.pk,
            "account": notice.account.code,
            "service": notice.term.service.code,
            "kind": notice.kind,
            "expires_on": notice.term.expires_on,
        }


def _record_outcomes(day: date) -> int:
    """Record how each open term whose last day has passed came to an end. Return how many went month-to-month."""
    audit = Audit.by_system("scheduler", f"Its last day had passed on {day}")
    ended = Term.objects.filter(outcome=Term.Outcome.OPEN, expires_on__lt=day).values_list("pk", flat=True)
    lapsed = 0
    for ids in progress.chunks("Recording ended terms", list(ended), 1000):
        terms = list(Term.objects.filter(pk__among=ids))
        timelines = queries.timelines(snapshot.current(), [term.service_id for term in terms])
        for term in terms:
            term.outcome = _outcome(timelines[term.service_id], term)
        _save_outcomes(terms)
        expired = [term for term in terms if term.outcome == Term.Outcome.EXPIRED]
        lapsed += len(expired)
        payloads = (
            {"id": term.pk, "service": timelines[term.service_id].code, "expires_on": term.expires_on}
            for term in expired
        )
        announce(Event.TERM_EXPIRED, payloads)
        Term.history.bulk_history_create(
            terms, update=True, default_user=User(pk=audit.user_id), default_change_reason=audit.reason
        )
    return lapsed


def _save_outcomes(terms: list[Term]) -> None:
    """Save the terms' outcomes, with one query for each kind of outcome."""
    for outcome in {term.outcome for term in terms}:
        ids = [term.pk for term in terms if term.outcome == outcome]
        Term.objects.filter(pk__among=ids).update(outcome=outcome)


def _outcome(timeline: Timeline, term: Term) -> str:
    after = timeline.on(term.expires_on + DAY)
    if term.cut_short_on or not after:
        return Term.Outcome.ENDED
    return Term.Outcome.RENEWED if after.term else Term.Outcome.EXPIRED
