"""Works through the accounts that a revision touches, a chunk to a transaction."""

from collections import Counter
from datetime import date

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from accounts.models import Account
from billing.impact import notices
from billing.impact.effect import RECENT_MONTHS, Effect, coming_months, effect
from billing.models import AccountImpact, Impact
from billing.queries import books_of, with_usage
from common import bulk
from common.periods import FOREVER, add_months
from orders.models import Tenure
from tariffs import snapshot
from tariffs.catalog import Catalog
from tariffs.models import Revision
from tariffs.revisions.review import before_and_after

ACCOUNTS_PER_CHUNK = 500


@transaction.atomic
def preview(revision: Revision, today: date) -> Impact:
    """Queue a preview in place of any earlier one."""
    revision.impacts.filter(as_published=False).delete()
    return Impact.objects.create(revision=revision, as_published=False, **_start(revision, today))


def is_stale(impact: Impact) -> bool:
    now = impact.revision.version, snapshot.current().as_of
    return not impact.as_published and (impact.version, impact.tariff_as_of) != now


def sweep(today: date) -> None:
    """Finish every preview, and tell customers of each publication and withdrawal."""
    announced = Impact.objects.filter(revision=OuterRef("pk"), as_published=True)
    for revision in Revision.objects.on_record().filter(~Exists(announced), bundled=False).order_by("published_at"):
        Impact.objects.get_or_create(revision=revision, as_published=True, defaults=_start(revision, today))
    for impact in Impact.objects.filter(finished_at=None).select_related("revision").order_by("pk"):
        catalogs = before_and_after(impact.revision)
        while _advance(impact.pk, *catalogs):
            pass
    notices.queue_withdrawals(today)


def _start(revision: Revision, today: date) -> dict[str, object]:
    return {
        "version": revision.version,
        "tariff_as_of": snapshot.current().as_of,
        "day": today,
        "accounts": _accounts(revision.offering_ids()).count(),
    }


def _accounts(offerings: set[int]) -> QuerySet[Account]:
    return Account.objects.filter(
        Exists(Tenure.objects.filter(account=OuterRef("pk"), service__offering__in=offerings))
    )


@transaction.atomic
def _advance(pk: int, before: Catalog, after: Catalog) -> bool:
    impact = Impact.objects.select_for_update().filter(pk=pk, finished_at=None).first()
    if not impact:
        return False
    revision = impact.revision
    offerings = revision.offering_ids()
    waiting = _accounts(offerings).filter(pk__gt=impact.last_account).order_by("pk")
    accounts = list(waiting.values_list("pk", "cycle_day", "ledger__invoiced_until")[:ACCOUNTS_PER_CHUNK])
    ids = [account[0] for account in accounts]
    books = books_of(snapshot.current(), ids, offerings)
    since = add_months(_usage_matters_from(impact, before, after, offerings), -1)
    books = with_usage(books, dict.fromkeys(ids, since), FOREVER)

    rows, by_month = [], Counter[str](impact.cents_by_month)
    for account, cycle_day, invoiced_until in accounts:
        old, new = (books[account].under(catalog, offerings) for catalog in (before, after))
        found = effect(old, new, cycle_day, revision.effective_on, impact.day)
        if found.by_period or found.moves or found.shielded_until or found.obstacle:
            rows.append(_row(impact, account, found, invoiced_until))
            by_month.update({f"{start:%Y-%m}": cents for start, cents in found.by_period.items()})
    if impact.as_published:
        notices.queue([row for row in rows if row.cents_by_period or row.moves], impact)
    bulk.save_new(AccountImpact, rows)

    impact.cents_by_month = dict(by_month)
    impact.accounts_done += len(accounts)
    impact.last_account = accounts[-1][0] if accounts else impact.last_account
    impact.finished_at = None if len(accounts) == ACCOUNTS_PER_CHUNK else timezone.now()
    impact.save()
    return not impact.finished_at


def _usage_matters_from(impact: Impact, before: Catalog, after: Catalog, offerings: set[int]) -> date:
    """Recent usage tells who should hear of a new price per use, if there is one."""
    day = impact.revision.effective_on
    old, new = (
        {(pk, key, rate.per_use) for pk in offerings for key, rate in each.by_id[pk].sheet(day).items() if rate.per_use}
        for each in (before, after)
    )
    return day if old == new else min(day, add_months(impact.day, -RECENT_MONTHS))


def _row(impact: Impact, account_id: int, found: Effect, invoiced_until: date | None) -> AccountImpact:
    months = coming_months(impact.day)
    changes = found.by_period.items()
    return AccountImpact(
        impact=impact,
        account_id=account_id,
        monthly_before=found.monthly_before,
        monthly_after=found.monthly_after,
        correction_cents=sum(cents for start, cents in changes if invoiced_until and start < invoiced_until),
        year_cents=sum(cents for start, cents in changes if start.replace(day=1) in months),
        shielded_until=found.shielded_until,
        cents_by_period={start.isoformat(): cents for start, cents in changes},
        moves=[move._asdict() for move in found.moves],
        obstacle=found.obstacle,
    )
