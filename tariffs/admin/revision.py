from django.contrib import admin

from common.admin.base import AuditedAdmin, ReadOnly
from tariffs.models import Revision


@admin.register(Revision)
class RevisionAdmin(ReadOnly, AuditedAdmin):
    list_display = ["__str__", "takes_effect", "status", "reason", "published_at"]
    list_filter = ["status"]
    search_fields = ["reason", "filing_reference"]
    fields = ["takes_effect", "reason", "filing_reference", "status", "published_by", "published_at"]
