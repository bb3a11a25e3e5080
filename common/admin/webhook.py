"""The admin pages for webhooks and their deliveries."""

from typing import Any
from urllib.parse import urlsplit

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from unfold.widgets import UnfoldAdminCheckboxSelectMultipleWidget

from common import jobs, sending, tasks, webhooks
from common.admin.base import AuditedAdmin, BaseAdmin, ReadOnly, ReasonForm
from common.models import Delivery, Webhook
from common.words import counted, long_date


class ForAdministrators:
    """A mixin that keeps a page to superusers.

    A webhook sends every account's data to any address, so no role can be given it.
    """

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_superuser

    has_add_permission = has_change_permission = has_view_permission


class WebhookForm(ReasonForm):
    events = forms.MultipleChoiceField(choices=Webhook.Event.choices, widget=UnfoldAdminCheckboxSelectMultipleWidget)

    def clean_url(self) -> str:
        url: str = self.cleaned_data["url"]
        if url == self.instance.url and not self["active"].data:
            return url  # A webhook that was stored with a bad URL can still be switched off.
        try:
            parts = urlsplit(url)
        except ValueError:
            raise forms.ValidationError("Enter a valid URL.") from None
        if parts.username is not None:
            raise forms.ValidationError(
                "A user and password in the URL are not sent. Have the receiver check the signature."
            )
        if reason := webhooks.why_unreachable(url):
            raise forms.ValidationError(reason)
        return url


@admin.register(Webhook)
class WebhookAdmin(ForAdministrators, AuditedAdmin):
    form = WebhookForm
    list_display = ["url", "active", "note"]
    fields = ["url", "events", "active"]
    readonly_fields = ["secret", "note"]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        fields = list(self.fields)
        if obj:
            fields.append("secret")
        if obj and obj.gone_at:
            fields.insert(0, "note")
        return fields

    def note(self, webhook: Webhook) -> str:
        if not webhook.gone_at:
            return ""
        return f"Switched off on {long_date(timezone.localdate(webhook.gone_at))}, when the receiver answered 410 Gone."

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        obj.gone_at = None
        super().save_model(request, obj, form, change)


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
