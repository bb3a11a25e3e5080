"""Decides which notices are due, and puts them in the outbox."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from django.db.models import Exists, OuterRef

from common import bulk, outbox
from common.periods import BEGINNING, DAY
from orders.contracts.terms import awaiting_choice
from orders.models import Notice, Tenure, Term
from orders.models.notice import EXPIRED
from orders.notices.letter import TOPIC
from orders.renewals.reminders import notice_days
from tariffs.catalog import Catalog
from tariffs.provisions.terms import ChoiceDate


@dataclass(frozen=True)
class _Schedule:
    """When an offering's notices are due."""

    notice_days: tuple[int, ...]
    """In rising order, so the last notice before expiry comes first."""
    choice: ChoiceDate | None
    """The date to choose by, if the last notice counts back from it."""

    def due_on(self, days_before: int, expires_on: date) -> date:
        """Return the day on which a notice is due for a term with this last day."""
        if self.choice and days_before == self.notice_days[0]:
            return self.choice.choose_by(expires_on) - days_before * DAY
        return expires_on - days_before * DAY

    def latest_expiry(self, days_before: int, day: date) -> date:
        """Return the latest last day of a term for which a notice is due by `day`."""
        expires_on = day + days_before * DAY
        while self.due_on(days_before, expires_on + DAY) <= day:
            expires_on += DAY
        return expires_on


def create_due(catalog: Catalog, day: date) -> int:
    """Create the notices that are due on a day, and return how many.

    Each term gets the latest notice that is due, unless it has had that one or a later.
    """
    created = 0
    for schedule, offering_ids in _offerings_by_schedule(catalog, day).items():
        windows = {days: schedule.latest_expiry(days, day) for days in (EXPIRED, *schedule.notice_days)}
        running = Term.objects.filter(outcome=Term.Outcome.OPEN, service__offering__in=offering_ids, starts_on__lte=day)
        terms = awaiting_choice(running.filter(expires_on__lte=max(windows.values())), day)
        # Each notice takes the terms whose last day is in its window, which opens where the one before closed.
        window_opens = BEGINNING
        for days_before, window_closes in windows.items():
            told = Notice.objects.filter(term=OuterRef("pk"), days_before__lte=days_before)
            owner = Tenure.objects.on(day).filter(service=OuterRef("service")).values("account")
            due = terms.filter(~Exists(told), expires_on__range=(window_opens, window_closes)).annotate(owner=owner)
            rows = [
                (pk, account, days_before, schedule.due_on(days_before, expires_on), False)
                for pk, account, expires_on in due.order_by("pk").values_list("pk", "owner", "expires_on")
            ]
            bulk.insert(Notice, ["term", "account", "days_before", "due_on", "cancelled"], rows)
            created += len(rows)
            window_opens = max(window_opens, window_closes + DAY)
    return created


def _offerings_by_schedule(catalog: Catalog, day: date) -> dict[_Schedule, list[int]]:
    """Group offering ids by their schedule of notices, so that those alike share their queries."""
    offerings: dict[_Schedule, list[int]] = defaultdict(list)
    for tariff in catalog:
        rule = tariff.rule(ChoiceDate, day)
        choice = ChoiceDate(months=rule.months) if rule and rule.moves_last_notice else None
        offerings[_Schedule(notice_days(tariff, day), choice)].append(tariff.id)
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
