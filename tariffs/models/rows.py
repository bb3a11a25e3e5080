"""The rows of a revision. They can be written only while it is a draft."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from django.core.validators import MaxValueValidator, RegexValidator
from django.db import models, transaction

from common.history import Audited
from common.permanence import Unchangeable
from tariffs.keys import LONGEST_TERM, VARIANT, PriceKey, term_name
from tariffs.models.offering import Element, Offering, validate_code
from tariffs.models.revision import Revision
from tariffs.provisions import KINDS
from tariffs.provisions.base import Rule

M = TypeVar("M", bound="RevisionRow")


def _require_drafts(ids: Iterable[int]) -> None:
    """Lock these revisions, and raise `Unchangeable` unless all are drafts."""
    # The lock keeps a row from slipping in while the revision is being submitted or published.
    for revision in Revision.objects.select_for_update(no_key=True).filter(pk__in=set(ids)):
        if revision.status != Revision.Status.DRAFT:
            raise Unchangeable(f"{revision} is {revision.status}, so its rows cannot be changed.")


class RowQuerySet(models.QuerySet[M]):
    """Prices or provisions. It refuses a bulk write to any revision but a draft."""

    def _revisions(self) -> list[int]:
        return list(self.values_list("revision", flat=True))

    @transaction.atomic
    def update(self, **values: Any) -> int:
        if {"revision", "revision_id"} & set(values):
            raise Unchangeable("A row cannot move to another revision.")
        _require_drafts(self._revisions())
        return super().update(**values)

    @transaction.atomic
    def delete(self) -> tuple[int, dict[str, int]]:
        _require_drafts(self._revisions())
        return super().delete()

    @transaction.atomic
    def bulk_create(self, objs: Iterable[M], *args: Any, **options: Any) -> list[M]:
        rows = list(objs)
        stored = self.filter(pk__in=[row.pk for row in rows if row.pk])._revisions()
        _require_drafts([*stored, *(row.revision_id for row in rows)])
        return super().bulk_create(rows, *args, **options)


class RevisionRow(Audited):
    """What a price and a provision have in common. A `discontinued` row ends the one in force."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="%(class)ss")
    paragraph = models.CharField(max_length=40, blank=True)
    note = models.TextField(blank=True, help_text="How the text was read, where it leaves room.")
    discontinued = models.BooleanField(default=False)

    objects = RowQuerySet.as_manager()

    class Meta:
        abstract = True

    @transaction.atomic
    def save(self, **options: Any) -> None:
        self._require_draft()
        super().save(**options)

    @transaction.atomic
    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        self._require_draft()
        return super().delete(*args, **options)

    def _require_draft(self) -> None:
        """Require a draft both of the row's revision and of the one that it is stored under."""
        stored = RowQuerySet(type(self)).filter(pk=self.pk)._revisions() if self.pk else []
        _require_drafts([self.revision_id, *stored])


def _amount(name: str) -> "models.DecimalField[Decimal | None, Decimal | None]":
    return models.DecimalField(name, max_digits=14, decimal_places=6, null=True, blank=True)


class Price(RevisionRow):
    """The amounts that a revision sets for one element, variant and term."""

    element = models.ForeignKey(Element, models.PROTECT, related_name="prices")
    variant = models.CharField(max_length=60, blank=True, validators=[RegexValidator(rf"^{VARIANT}\Z")])
    term = models.PositiveSmallIntegerField(
        null=True, blank=True, validators=[MaxValueValidator(LONGEST_TERM)], help_text="Months. Blank is any term."
    )
    usoc = models.CharField("USOC", max_length=100, blank=True)
    monthly = _amount("monthly")
    nonrecurring_first = _amount("one-time, first unit")
    nonrecurring_additional = _amount("one-time, each further unit")
    per_use = _amount("per use")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["revision", "element", "variant", "term"], name="one_price_per_term"),
            models.UniqueConstraint(
                fields=["revision", "element", "variant"], condition=models.Q(term=None), name="one_price_for_any_term"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.key.item}, {term_name(self.term)}"

    @property
    def key(self) -> PriceKey:
        return PriceKey(self.element.code, self.variant, self.term)


class Provision(RevisionRow):
    """A rule that a revision sets for an offering, stored as its kind and parameters."""

    offering = models.ForeignKey(Offering, models.PROTECT, related_name="provisions")
    code = models.CharField(
        max_length=60, validators=[validate_code], help_text="A later row with the same code replaces this one."
    )
    kind = models.CharField(max_length=40)
    parameters = models.JSONField(default=dict)
    since = models.DateField(
        null=True,
        blank=True,
        editable=False,
        help_text="The guidebook's own date for the rule, where a later revision only corrects how it is read.",
    )

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["revision", "offering", "code"], name="one_provision_per_code")]

    def __str__(self) -> str:
        return self.code

    def save(self, **options: Any) -> None:
        self.rule()  # A row that cannot be read back would stop the whole catalog from loading.
        super().save(**options)

    def rule(self) -> Rule:
        """Return the row as its kind of `Rule`, which validates the parameters."""
        return KINDS[self.kind](
            **self.parameters,
            code=self.code,
            paragraph=self.paragraph,
            note=self.note,
            since=self.since or self.revision.effective_on,
            revision=self.revision_id,
        )

    @property
    def starts_on(self) -> date:
        """The row's first day in force: its revision's, but never before the guidebook's own date for it."""
        return max(self.revision.effective_on, self.since or date.min)
