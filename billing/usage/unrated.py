"""Unrated usage by its cause, as staff read it. It is in two tables: usage records, and calls that have no service."""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import Count, QuerySet

from billing.models import UnmatchedCall, UnratedUsage
from billing.rating.meter import UNMETERED
from billing.usage import unmatched
from common import codes
from tariffs.plans import NO_RATE


@dataclass(frozen=True)
class Selection:
    """The unrated usage that waits for one cause: all of it, or that of one `subject`.

    A subject is the caller's number for an unmatched call, the number called for a call with no rate, and otherwise a
    service's code.
    """

    cause: str
    subject: str = ""

    def __str__(self) -> str:
        words = UnmatchedCall.Cause(self.cause).label if self.is_unmatched else self.cause
        return f"{words[:1].upper()}{words[1:]}"

    @property
    def is_unmatched(self) -> bool:
        return self.cause in UnmatchedCall.Cause.values

    @property
    def subject_title(self) -> str:
        if self.is_unmatched:
            return "Caller"
        return "Number called" if self.cause == NO_RATE else "Service"

    @property
    def shown_subject(self) -> str:
        return codes.with_hyphens(self.subject) if self.is_unmatched else self.subject

    @property
    def can_be_for_good(self) -> bool:
        """Whether later usage may be dismissed unseen. That must never hide every unknown number, or a missing rate."""
        if self.cause == UnmatchedCall.Cause.UNKNOWN:
            return bool(self.subject)
        return self.is_unmatched or self.cause.startswith(UNMETERED)

    @property
    def subject_field(self) -> str:
        if self.is_unmatched:
            return "number"
        return "record__other_number" if self.cause == NO_RATE else "record__service__code"

    def rows(self) -> QuerySet[Any]:
        """Return its `UnmatchedCall` or `UnratedUsage` rows."""
        rows: QuerySet[Any]
        if self.is_unmatched:
            rows = unmatched.waiting().filter(cause=self.cause)
        else:
            rows = UnratedUsage.objects.filter(seen=False, reason=self.cause)
        return rows.filter(**{self.subject_field: self.subject}) if self.subject else rows


class Counted(NamedTuple):
    selection: Selection
    records: int


def causes() -> list[Counted]:
    """Return each cause for which any usage waits, with the commonest first."""
    calls = unmatched.waiting().values_list("cause").annotate(records=Count("*"))
    records = UnratedUsage.objects.filter(seen=False).values_list("reason").annotate(records=Count("*"))
    found = [Counted(Selection(cause), count) for cause, count in [*calls, *records]]
    return sorted(found, key=lambda cause: (-cause.records, cause.selection.cause))


def subjects(cause: str, most: int, beginning: str = "") -> list[Counted]:
    """Return the numbers or services with the most usage that waits for a cause, of those that begin with some text."""
    whole = Selection(cause)
    rows, field = whole.rows(), whole.subject_field
    if beginning:
        if re.fullmatch(r"[\d\s().+-]+", beginning) and whole.subject_title != "Service":
            beginning = re.sub(r"\D", "", beginning)
        rows = rows.filter(**{f"{field}__istartswith": beginning})
    counts = rows.values_list(field).annotate(records=Count("*")).order_by("-records", field)
    return [Counted(Selection(cause, subject), count) for subject, count in counts[:most]]


def some_callers(cause: str, most: int) -> list[str]:
    """Return a few of the numbers whose calls wait for a cause. It is quick, since it counts nothing."""
    numbers = Selection(cause).rows().order_by("number").values_list("number", flat=True).distinct()
    return [codes.with_hyphens(number) for number in numbers[:most]]
