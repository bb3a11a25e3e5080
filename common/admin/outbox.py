"""The Outbox pages, where staff read emails and retry those that failed."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.html import escape, format_html

from common import jobs, outbox, sending, tasks
from common.admin.base import BaseAdmin, ReadOnly
from common.models import Mail
from common.words import counted


class TopicFilter(admin.SimpleListFilter):
    """A filter by the registered topics. The usual one would read every email to list them."""

    title = parameter_name = "topic"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(topic, topic) for topic in outbox.topics()]

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        return queryset.filter(topic=self.value()) if self.value() else None


@admin.register(Mail)
class MailAdmin(ReadOnly, BaseAdmin):
    list_display = ["title", "recipients", "dated", "status", "attempts", "last_error"]
    list_filter = ["status", TopicFilter]
    search_fields = ["recipients", "subject"]
    ordering = ["-pk"]
    actions = ["retry"]
    fields = ["subject", "recipients", "status", "sent_at", "attempts", "last_error", "as_html", "as_text"]

    @admin.display(description="Subject")
    def title(self, mail: Mail) -> str:
        return str(mail)

    @admin.display(description="Message")
    def as_html(self, mail: Mail) -> str:
        frame = '<iframe class="tb-mail" sandbox title="The message" srcdoc="{}"></iframe>'
        return format_html(frame, escape(mail.html)) if mail.html else "It is written when it is sent."

    @admin.display(description="Plain text")
    def as_text(self, mail: Mail) -> str:
        return format_html('<pre class="tb-plain">{}</pre>', mail.text)

    def has_retry_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("common.change_mail")

    @admin.action(description="Try failed mail again now", permissions=["retry"])
    def retry(self, request: HttpRequest, mails: QuerySet[Mail]) -> None:
        count = sending.retry_now(mails)
        jobs.nudge(tasks.send_mail.delay)
        self.message_user(request, f"Trying {counted(count, 'message')} again.")
