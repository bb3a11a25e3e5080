"""Shows what voiding an order, or moving its date, would do to the next invoices.

The change is really made, in a transaction that is rolled back, and billing drafts the invoices with it and without it.
"""

from collections import Counter
from collections.abc import Callable, Collection, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction
from pydantic import BaseModel, Field

from accounts.models import Account
from common.money import dollars
from orders.charges.charge import Charge, Subject
from orders.models import Order, Service, Tenure
from orders.ordering import context, undoing
from orders.ordering.lifecycle import Actor


class NextInvoice(NamedTuple):
    """An account's next invoice, as billing would issue it from what is known now."""

    day: date
    """The first day on which it can be issued."""
    charges: list[Charge]
    balance_cents: int
    """What the account owes before it."""
    error: str
    """Why the account cannot be billed, or blank."""


invoice_drafters: list[Callable[[Collection[int], date], Mapping[int, NextInvoice]]] = []
"""Billing adds a function that takes account ids and today's date, and returns each account's next invoice."""


class LineChange(BaseModel):
    """How much more, or less, an invoice would carry for one charge of one billing period."""

    period_start: date
    service: str
    kind: str
    description: str
    amount: Decimal


class BillChange(BaseModel):
    """How one account's next invoice would change."""

    account: str
    account_name: str
    invoice_on: date = Field(description="The first day on which it can be issued.")
    lines: list[LineChange]
    amount: Decimal = Field(description="The total of the lines.")
    total_before: Decimal
    total_after: Decimal
    balance_moved: Decimal = Field(description="Unpaid balance that would come or go with a transferred service.")
    error: str = Field(description="Why the invoice cannot be worked out, or blank. With one, the amounts are zero.")


@transaction.atomic
def bill_changes(order: Order, actor: Actor, effective_on: date | None = None) -> list[BillChange]:
    """Return what moving the order to `effective_on`, or voiding it, would do to each account's next invoice.

    A customer gets only their own account's. Nothing is stored or sent. Raises Refused as `undoing.preview` does.
    """
    context.lock(order.request)
    accounts = _accounts_concerned(order) if actor.is_staff else [order.account]
    before = _next_invoices(accounts, actor.today)
    trial = Order.objects.get(pk=order.pk)  # A copy, since rolling back does not restore an object in memory.
    if effective_on:
        undoing.move_date(trial, actor, effective_on, "A preview", signed_by="nobody")
    else:
        undoing.void(trial, actor, "A preview", signed_by="nobody")
    after = _next_invoices(accounts, actor.today)
    changes = [
        _compare(account, before[account.pk], after[account.pk], for_staff=actor.is_staff) for account in accounts
    ]
    transaction.set_rollback(True)
    return [change for change in changes if change.lines or change.balance_moved or change.error]


def _accounts_concerned(order: Order) -> list[Account]:
    """Return the order's account, and then every other that has had one of its services or is to have it."""
    owners = Tenure.objects.filter(service__code__in=order.services.values("code")).values("account")
    return [order.account, *Account.objects.filter(pk__in=owners).exclude(pk=order.account_id).order_by("code")]


def _next_invoices(accounts: list[Account], today: date) -> dict[int, NextInvoice]:
    invoices: dict[int, NextInvoice] = {}
    for drafter in invoice_drafters:
        invoices.update(drafter([account.pk for account in accounts], today))
    return invoices


def _compare(account: Account, before: NextInvoice, after: NextInvoice, *, for_staff: bool) -> BillChange:
    error = after.error or before.error
    old, new = ([], []) if error else (before.charges, after.charges)
    old_cents, new_cents = sum(charge.cents for charge in old), sum(charge.cents for charge in new)
    return BillChange(
        account=account.code,
        account_name=account.name,
        invoice_on=after.day,
        lines=_line_changes(old, new),
        amount=dollars(new_cents - old_cents),
        total_before=dollars(old_cents),
        total_after=dollars(new_cents),
        balance_moved=dollars(after.balance_cents - before.balance_cents),
        error="Our staff must look at it first." if error and not for_staff else error,
    )


def _line_changes(old: list[Charge], new: list[Charge]) -> list[LineChange]:
    """Return the difference for each subject that has one, by period and service."""
    differences: Counter[Subject] = Counter()
    for charge in new:
        differences[charge.subject] += charge.cents
    for charge in old:
        differences[charge.subject] -= charge.cents
    descriptions = {charge.subject: charge.description for charge in (*old, *new)}
    services = Service.objects.filter(pk__in={subject.service_id for subject in differences})
    codes: dict[int | None, str] = dict(services.values_list("pk", "code"))
    lines = []
    for subject, cents in differences.items():
        if cents:
            line = LineChange(
                period_start=subject.period_start,
                service=codes.get(subject.service_id, ""),
                kind=subject.kind,
                description=descriptions[subject],
                amount=dollars(cents),
            )
            lines.append(line)
    return sorted(lines, key=lambda line: (line.period_start, not line.service, line.service))
