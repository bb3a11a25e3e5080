from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, StreamingHttpResponse

from common.admin.base import BaseAdmin, ReadOnly, link
from common.tables.download import download
from orders.models import Notice
from orders.notices.exporting import HEADER, notice_rows


@admin.register(Notice)
class NoticeAdmin(ReadOnly, BaseAdmin):
    list_display = ["due_on", "kind", "service", "account", "delivery"]
    list_filter = ["mail__status"]
    list_select_related = ["account", "term__service", "mail"]
    search_fields = ["account__code", "account__name", "term__service__code"]
    ordering = ["-due_on", "-pk"]
    fields = ["kind", "due_on", "service", "account", "delivery"]
    actions = ["export"]

    def service(self, notice: Notice) -> str:
        return link(notice.term.service)

    def delivery(self, notice: Notice) -> str:
        return link(notice.mail, notice.status.title()) if notice.mail else "Waiting for tomorrow's mail"

    @admin.action(description="Export as CSV", permissions=["view"])
    def export(self, request: HttpRequest, notices: QuerySet[Notice]) -> StreamingHttpResponse:
        return download("notices", HEADER, notice_rows(notices))
