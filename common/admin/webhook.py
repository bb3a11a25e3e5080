"""The admin pages for webhooks and their deliveries."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from unfold.widgets import UnfoldAdminCheckboxSelectMultipleWidget

from common import jobs, sending, tasks
from common.admin.base import AuditedAdmin, BaseAdmin, ReadOnly, ReasonForm
from common.models import Delivery, Webhook
from common.words import counted


class ForAdministrators:
    """A mixin that keeps a page to superusers.

    A webhook sends every account's data to any address, so no role can be given it.
    """

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_superuser

    has_add_permission = has_change_permission = has_view_permission


class WebhookForm(ReasonForm):
    events = forms.MultipleChoiceField(choices=Webhook.Event.choices, widget=UnfoldAdminCheckboxSelectMultipleWidget)


@admin.register(Webhook)
class WebhookAdmin(ForAdministrators, AuditedAdmin):
    form = WebhookForm
    list_display = ["url", "active"]
    fields = ["url", "events", "active"]
    readonly_fields = ["secret"]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        fields = list(self.fields)
        if obj:
            fields.append("secret")
        return fields


@admin.register(Delivery)
class DeliveryAdmin(ReadOnly, ForAdministrators, BaseAdmin):
    list_display = ["event", "webhook", "queued_at", "status", "attempts", "last_error"]
    list_filter = ["status", "event"]
    list_select_related = ["webhook"]
    ordering = ["-pk"]
    actions = ["retry"]

    @admin.action(description="Try failed deliveries again now", permissions=["view"])
    def retry(self, request: HttpRequest, deliveries: QuerySet[Delivery]) -> None:
        count = sending.retry_now(deliveries)
        jobs.nudge(tasks.send_webhooks.delay)
        self.message_user(request, f"Trying {counted(count, 'delivery', 'deliveries')} again.")
