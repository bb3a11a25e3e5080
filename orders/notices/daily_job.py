"""The daily job. It records and announces the end of terms; what is billed follows from the dates alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.db.models import Max

from accounts.models import User
from common import bulk
from common.history import Audit
from common.models import Counter
from common.webhooks import Event, announce
from orders import queries
from orders.models import Notice, Term
from orders.notices import discounts, schedule
from orders.timeline import Timeline
from tariffs import snapshot


@dataclass(frozen=True)
class DailyResult:
    notices: int
    lapsed: int


@transaction.atomic
def run(day: date) -> DailyResult:
    Counter.take("daily job", 1)  # Makes two runs take turns.
    before = Notice.objects.aggregate(last=Max("pk", default=0))["last"]
    notices = schedule.create_due(snapshot.current(), day)
    announce(Event.NOTICE_DUE, _notices_after(before))
    schedule.queue_mail(day)
    discounts.queue_mail(day)
    return DailyResult(notices, _record_outcomes(day))


def _notices_after(pk: int) -> Iterator[dict[str, object]]:
    for each in Notice.objects.filter(pk__gt=pk).select_related("account", "term__service").order_by("pk").iterator():
        yield {
            "id": each.pk,
            "account": each.account.code,
            "service": each.term.service.code,
            "kind": each.kind,
            "expires_on": each.term.expires_on,
        }


def _record_outcomes(day: date) -> int:
    audit = Audit.by_system("scheduler", f"Its last day had passed on {day}")
    ended = Term.objects.filter(outcome=Term.Outcome.OPEN, expires_on__lt=day).values_list("pk", flat=True)
    lapsed = 0
    for ids in bulk.chunks(list(ended), 1000):
        terms = list(Term.objects.filter(pk__among=ids))
        timelines = queries.timelines(snapshot.current(), [term.service_id for term in terms])
        for term in terms:
            term.outcome = _outcome(timelines[term.service_id], term)
            lapsed += term.outcome == Term.Outcome.EXPIRED
        for outcome in {term.outcome for term in terms}:
            Term.objects.filter(pk__among=[term.pk for term in terms if term.outcome == outcome]).update(
                outcome=outcome
            )
        expired = (
            {"id": term.pk, "service": timelines[term.service_id].code, "expires_on": term.expires_on}
            for term in terms
            if term.outcome == Term.Outcome.EXPIRED
        )
        announce(Event.TERM_EXPIRED, expired)
        Term.history.bulk_history_create(
            terms, update=True, default_user=User(pk=audit.user_id), default_change_reason=audit.reason
        )
    return lapsed


def _outcome(timeline: Timeline, term: Term) -> str:
    after = timeline.on(next(fact.ends_on for fact in timeline.terms if fact.id == term.pk))
    if term.cut_short_on or not after:
        return Term.Outcome.ENDED
    return Term.Outcome.RENEWED if after.term else Term.Outcome.EXPIRED
