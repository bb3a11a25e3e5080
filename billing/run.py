"""The bill run. Each chunk of accounts is one transaction, so a run that stops can simply be started again."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, Q

from accounts.models import Account
from billing.models import Invoice, InvoiceLine, Ledger
from billing.pending import LINE_FIELDS, Pending, pending
from common import bulk
from common.models import Counter
from orders.models import BillingMark
from tariffs import snapshot
from tariffs.catalog import Catalog

ACCOUNTS_PER_CHUNK = 500


@dataclass
class RunResult:
    invoices: int = 0
    total_cents: int = 0
    set_aside: dict[str, str] = field(default_factory=dict)


def run(day: date) -> RunResult:
    result = RunResult()
    for ids in bulk.chunks(_accounts_to_look_at(day), ACCOUNTS_PER_CHUNK):
        for each in bill_accounts(ids, day):
            if each.obstacle:
                result.set_aside[each.code] = each.obstacle
            elif each.lines:
                result.invoices += 1
                result.total_cents += sum(line.cents for line in each.lines)
    return result


def _accounts_to_look_at(day: date) -> list[int]:
    reasons = Q(ledger__checked_until__lte=day) | Q(Exists(BillingMark.objects.filter(account=OuterRef("pk"))))
    if as_of := snapshot.current().as_of:
        reasons |= Q(ledger__tariff_as_of__lt=as_of)
    accounts = Account.objects.filter(reasons).exclude(ledger__invoiced_until__gt=day)
    return list(accounts.order_by("pk").values_list("pk", flat=True))


@transaction.atomic
def bill_accounts(account_ids: list[int], day: date) -> list[Pending]:
    # A second run waits here, and then finds these accounts billed.
    list(Account.objects.select_for_update(no_key=True).filter(pk__in=account_ids).order_by("pk").values_list("pk"))
    catalog = snapshot.current()
    accounts = pending(catalog, account_ids, day)
    _advance_ledgers(accounts, catalog, day)
    _issue([each for each in accounts if each.lines], day)
    return accounts


def _issue(accounts: list[Pending], day: date) -> None:
    if not accounts:
        return
    Account.objects.filter(pk__in=[each.account_id for each in accounts], invoiced=False).update(invoiced=True)
    ids = bulk.create(
        Invoice,
        ["number", "account", "account_name", "issued_on", "period_start", "total_cents"],
        [
            (number, each.account_id, each.name, day, each.period.start, sum(line.cents for line in each.lines))
            for number, each in zip(Counter.take("invoice", len(accounts)), accounts, strict=True)
        ],
    )
    bulk.insert(
        InvoiceLine,
        ["invoice", *LINE_FIELDS],
        ((pk, *line.subject, *line[1:]) for pk, each in zip(ids, accounts, strict=True) for line in each.lines),
    )


def _advance_ledgers(accounts: list[Pending], catalog: Catalog, day: date) -> None:
    new = [(each.account_id, "") for each in accounts if each.ledger._state.adding]
    bulk.insert(Ledger, ["account", "set_aside_because"], new)
    updates: dict[tuple[tuple[str, Any], ...], list[int]] = defaultdict(list)
    for each in accounts:
        values: dict[str, Any] = {"set_aside_because": each.obstacle, "set_aside_on": day if each.obstacle else None}
        if not each.obstacle:
            values |= {
                "checked_until": each.period.start if each.more_to_come else each.period.end,
                "tariff_as_of": catalog.as_of,
            }
        if each.lines:
            values["invoiced_until"] = each.period.end
        updates[tuple(values.items())].append(each.account_id)
    for changes, ids in updates.items():
        Ledger.objects.filter(pk__in=ids).update(**dict(changes))
    BillingMark.objects.filter(pk__in=[pk for each in accounts if not each.obstacle for pk in each.mark_ids]).delete()
