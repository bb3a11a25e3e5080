"""API routes to list usage records, and to store a batch of them."""

import io
from typing import Any

import django_filters
from django.db.models import Exists, OuterRef, Q, QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import user_of
from accounts.api.scoping import ScopedList
from accounts.models import Account
from billing.models import UnratedUsage, UsageRecord
from billing.models.usage import QUANTITY_PLACES
from billing.usage.importing import USAGE
from common.api.errors import Failure, error
from common.api.fields import CodeFilter, Reference, Strict
from common.api.idempotency import idempotent
from common.history import Audit
from common.tables.problems import BadFile
from common.tables.writer import csv_text
from orders.models import Tenure

MOST_RECORDS = 10_000
ONE_LINE = r"\A[^\r\n]*\Z"


@extend_schema_field({"oneOf": [{"type": "integer"}, {"type": "string", "format": "decimal"}]})
class _Quantity(serializers.DecimalField):
    """A whole quantity is a JSON number. One with decimals is a string, so that none of them is lost."""

    def __init__(self, **options: Any) -> None:
        super().__init__(max_digits=None, decimal_places=None, **options)

    def validate_precision(self, value: Any) -> Any:
        # The importer judges it, but must first be able to write it out.
        if not -(10**18) < value < 10**18:
            raise serializers.ValidationError("This is far too large.")
        return round(value, QUANTITY_PLACES)

    def to_representation(self, value: Any) -> Any:
        return value if isinstance(value, int) else f"{value:f}"


@extend_schema_field({"anyOf": [{"type": "string", "enum": UsageRecord.Type.values}, {"type": "string"}]})
class _UsageType(serializers.RegexField):
    """One of the standard types, or any that a tariff names."""


class UsageRecordSerializer(Strict):
    id = Reference(source="reference")
    service = serializers.RegexField(ONE_LINE, max_length=40)
    started_at = serializers.DateTimeField()
    type = _UsageType(
        ONE_LINE, default="call", help_text="call, screened, packet, trace, or a type that the service's tariff meters."
    )
    seconds = serializers.IntegerField(default=0)
    kbps = serializers.IntegerField(default=None, allow_null=True)
    zone = serializers.ChoiceField(UsageRecord.Zone.values, default="intra")
    quantity = _Quantity(source="exact_quantity", default=1)
    to = serializers.RegexField(
        ONE_LINE,
        source="other_number",
        max_length=40,
        default="",
        allow_blank=True,
        help_text="The number that was called, from the country code on.",
    )


class NewUsageSerializer(UsageRecordSerializer):
    started_at = serializers.RegexField(  # type: ignore[assignment]
        ONE_LINE, max_length=40, help_text="ISO 8601. With no offset, it is the offering's local time."
    )
    seconds = serializers.IntegerField(default=None, help_text="Required where the service's calls are priced by time.")


class UsageBatchSerializer(Strict):
    records = serializers.ListField(child=NewUsageSerializer(), allow_empty=False, max_length=MOST_RECORDS)


class UnratedSerializer(serializers.Serializer[Any]):
    id = serializers.CharField(source="record.reference")
    reason = serializers.CharField()


class UsageResultSerializer(serializers.Serializer[Any]):
    new = serializers.IntegerField()
    known = serializers.IntegerField()
    unrated = UnratedSerializer(many=True, help_text="Stored and listed for staff, but not billable as things stand.")


def _made_by(records: QuerySet[UsageRecord], accounts: QuerySet[Account]) -> QuerySet[UsageRecord]:
    """Keep the records whose service belonged to one of these accounts on the record's day."""
    held = Tenure.objects.filter(account__in=accounts)
    on_the_day = held.filter(
        Q(starts_on=None) | Q(starts_on__lte=OuterRef("day")),
        Q(ends_on=None) | Q(ends_on__gt=OuterRef("day")),
        service=OuterRef("service"),
    )
    return records.filter(Exists(on_the_day), service__in=held.values("service"))


class UsageFilter(django_filters.FilterSet):  # type: ignore[misc]
    service = CodeFilter("service__code")
    day_from = django_filters.DateFilter("day", "gte")
    day_to = django_filters.DateFilter("day", "lte")
    account = CodeFilter(method="made_by")

    def made_by(self, records: Any, name: str, code: str) -> Any:
        return _made_by(records, Account.objects.filter(code=code.upper()))


class Usage(ScopedList):
    """Calls, packet sessions, traces, and any other usage that a tariff meters."""

    queryset = UsageRecord.objects.filter(voiding=None).select_related("service")
    serializer_class = UsageRecordSerializer
    filterset_class = UsageFilter

    def get_queryset(self) -> QuerySet[UsageRecord]:
        return _made_by(self.queryset, self.accounts())

    @extend_schema(request=UsageBatchSerializer, responses={200: UsageResultSerializer})
    @idempotent
    def create(self, request: Request) -> Response:
        """For staff: stores a batch, all or nothing. A known `id` with the same values is passed over."""
        self.needs_staff("billing.add_usagerecord")
        records = UsageBatchSerializer.read(request.data)["records"]
        # Through the importer, so that a batch and a file are judged alike. A record's line is its index plus 2.
        text = "".join(csv_text(list(NewUsageSerializer().fields), (list(record.values()) for record in records)))
        try:
            summary = USAGE.run(io.BytesIO(text.encode()), Audit(user_of(request).pk, "Through the API"))
        except BadFile as bad:
            errors = (
                error("invalid", problem.cause, f"records.{problem.line - 2}.{problem.column}")
                for problem in bad.problems
            )
            raise Failure(400, errors) from bad
        known = summary.counts["already known"]
        unrated = UnratedUsage.objects.filter(record__reference__among=[record["reference"] for record in records])
        result = {"new": len(records) - known, "known": known, "unrated": unrated.select_related("record")}
        return Response(UsageResultSerializer(result).data)
