"""Decides which notices are due, and puts them in the outbox."""

from collections import defaultdict
from datetime import date

from django.db.models import Exists, OuterRef

from common import bulk, outbox
from common.periods import BEGINNING, DAY
from orders.contracts.terms import awaiting_choice
from orders.models import Notice, Tenure, Term
from orders.models.notice import EXPIRED
from orders.notices.letter import TOPIC
from tariffs.catalog import Catalog
from tariffs.provisions.terms import Expiry


def create_due(catalog: Catalog, day: date) -> int:
    """Create the notices that are due on a day, and return how many.

    Each term gets the latest notice that is due, unless it has had that one or a later.
    """
    created = 0
    for schedule, offering_ids in _offerings_by_schedule(catalog, day).items():
        running = Term.objects.filter(outcome=Term.Outcome.OPEN, service__offering__in=offering_ids, starts_on__lte=day)
        terms = awaiting_choice(running.filter(expires_on__lte=day + max((EXPIRED, *schedule)) * DAY), day)
        # Each notice takes the terms whose last day is in its window, which opens where the one before closed.
        window_opens = BEGINNING
        for days_before in (EXPIRED, *schedule):
            window_closes = day + days_before * DAY
            told = Notice.objects.filter(term=OuterRef("pk"), days_before__lte=days_before)
            owner = Tenure.objects.on(day).filter(service=OuterRef("service")).values("account")
            due = terms.filter(~Exists(told), expires_on__range=(window_opens, window_closes)).annotate(owner=owner)
            rows = [
                (pk, account, days_before, expires_on - days_before * DAY, False)
                for pk, account, expires_on in due.order_by("pk").values_list("pk", "owner", "expires_on")
            ]
            bulk.insert(Notice, ["term", "account", "days_before", "due_on", "cancelled"], rows)
            created += len(rows)
            window_opens = window_closes + DAY
    return created


def _offerings_by_schedule(catalog: Catalog, day: date) -> dict[tuple[int, ...], list[int]]:
    """Group offering ids by their days of notice, in rising order, so that those alike share their queries."""
    offerings: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for tariff in catalog:
        expiry = tariff.rule(Expiry, day) or Expiry()
        schedule = tuple(sorted(set(expiry.notice_days)))
        offerings[schedule].append(tariff.id)
    return offerings


def queue_mail(day: date) -> None:
    """Queue one email for each account that has notices waiting.

    If an account's email for today is already queued, its new notices wait for tomorrow's.
    """
    waiting: dict[str, list[int]] = defaultdict(list)
    for pk, account in Notice.objects.filter(mail=None, due_on__lte=day).values_list("pk", "account"):
        waiting[f"{account}/{day}"].append(pk)
    notices = []
    for subject, mail_id in outbox.queue(TOPIC, waiting, day).items():
        notices += [Notice(pk=pk, mail_id=mail_id) for pk in waiting[str(subject)]]
    Notice.objects.bulk_update(notices, ["mail"], batch_size=500)
