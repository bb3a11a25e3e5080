"""An invoice laid out for reading. The page, the PDF, the email and the API all show this."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import groupby

from django.db.models import Q, QuerySet

from billing.models import Invoice, InvoiceLine, UsageRecord
from billing.queries import subject_of
from billing.rating.pool_lines import pool_of
from common.periods import BEGINNING, FOREVER, add_months
from common.words import long_date
from orders.models import Service, Tenure

KIND_TITLES = {
    "recurring": "Monthly charges",
    "usage": "Usage",
    "nonrecurring": "One-time charges",
    "installment": "Installments",
    "termination": "Termination",
    "credit": "Credits",
    "surcharge": "Surcharges and taxes",
}


@dataclass(frozen=True)
class Section:
    """An invoice's lines for one service, or those for no service in particular."""

    service: Service | None
    lines: list[InvoiceLine]

    @property
    def title(self) -> str:
        return f"{self.service.offering} {self.service.code}" if self.service else "Your account"

    @property
    def cents(self) -> int:
        return sum(line.amount_cents for line in self.lines)


@dataclass
class InvoiceLayout:
    """An invoice's lines in reading order, with its subtotals and the usage behind it."""

    invoice: Invoice

    @cached_property
    def lines(self) -> list[InvoiceLine]:
        lines = self.invoice.lines.select_related("service__offering", "corrects__invoice")
        return sorted(lines, key=lambda line: (line.service.code if line.service else "", line.period_start, line.pk))

    @property
    def sections(self) -> list[Section]:
        return [Section(service, list(lines)) for service, lines in groupby(self.lines, key=lambda line: line.service)]

    @property
    def summary(self) -> list[tuple[str, int]]:
        """The title and the cents of each kind of line that the invoice has."""
        totals: Counter[str] = Counter()
        for line in self.lines:
            totals[line.kind] += line.amount_cents
        return [(title, totals[kind]) for kind, title in KIND_TITLES.items() if kind in totals]

    @property
    def verdict(self) -> str:
        """The words beside the bottom line, whose amount is `verdict_cents`."""
        return "In your favor" if self.invoice.amount_due_cents < 0 else f"To pay by {long_date(self.invoice.due_on)}"

    @property
    def verdict_cents(self) -> int:
        return abs(self.invoice.amount_due_cents)

    @property
    def warnings(self) -> list[str]:
        return self.invoice.warnings.splitlines()

    @cached_property
    def usage(self) -> QuerySet[UsageRecord]:
        """The records behind its usage lines, as they were known when it was issued."""
        within = Q(pk__in=[])
        for (first, end), service_ids in self._rated_days().items():
            within |= Q(service__in=service_ids, day__gte=first, day__lt=end)
        records = UsageRecord.objects.filter(within, pk__lte=self.invoice.last_usage_id, unratedusage=None)
        records = records.exclude(voiding__last_invoice__lt=self.invoice.number)
        return records.select_related("service__offering").order_by("service__code", "started_at", "pk")

    def _rated_days(self) -> dict[tuple[date, date], list[int]]:
        """Return the ids of the services with usage lines, by the first day and the end of the days that were rated.

        Those are the days of the line's period on which the service was this account's. A pool's line stands for
        all the services of its offering.
        """
        rated = {(line.service_id, line.period_start) for line in self.lines if line.kind == "usage"}
        for line in self.lines:
            if pool := pool_of(subject_of(line)):
                held = Tenure.objects.filter(account=self.invoice.account_id, service__offering__code=pool.offering)
                rated.update((service_id, line.period_start) for service_id in held.values_list("service", flat=True))
        tenures = Tenure.objects.filter(account=self.invoice.account_id, service__in={service for service, _ in rated})
        by_days: dict[tuple[date, date], list[int]] = {}
        for tenure in tenures:
            for service_id, period_start in rated:
                if service_id == tenure.service_id:
                    first = max(period_start, tenure.starts_on or BEGINNING)
                    end = min(add_months(period_start, 1), tenure.ends_on or FOREVER)
                    by_days.setdefault((first, end), []).append(tenure.service_id)
        return by_days
