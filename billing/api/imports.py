"""The API route that lists imports, for staff."""

from typing import Any

import django_filters
from django.db.models import QuerySet
from rest_framework import serializers

from accounts.api.scoping import Scoped
from billing import import_access
from common.models import ImportRecord


class ImportSerializer(serializers.Serializer[ImportRecord]):
    id = serializers.IntegerField()
    kind = serializers.CharField(help_text="Such as `services`, `usage` or `payments`.")
    imported_at = serializers.DateTimeField()
    user = serializers.EmailField(source="user.email")
    file_name = serializers.CharField(help_text="Blank for a batch of usage that came through the API.")
    digest = serializers.CharField(help_text="The file's SHA-256 digest, in hexadecimal.")
    options = serializers.DictField(child=serializers.CharField())
    counts = serializers.SerializerMethodField()
    summary = serializers.CharField()
    warnings = serializers.ListField(child=serializers.CharField())
    status = serializers.CharField(help_text="`imported`, `partly undone` or `undone`.")
    undone_at = serializers.DateTimeField(allow_null=True)
    undone_by = serializers.EmailField(source="undone_by.email", allow_null=True)
    undo_reason = serializers.CharField()

    def get_counts(self, record: ImportRecord) -> dict[str, int]:
        return dict(record.counts)


class ImportFilter(django_filters.FilterSet):  # type: ignore[misc]
    kind = django_filters.CharFilter()
    digest = django_filters.CharFilter()


class Imports(Scoped):
    """For staff: the files that have been imported, of the kinds that the caller may see."""

    queryset = ImportRecord.objects.all()
    serializer_class = ImportSerializer
    filterset_class = ImportFilter

    def get_queryset(self) -> QuerySet[Any]:
        self.needs_staff("common.view_importrecord")
        return import_access.visible_imports(self.request)
