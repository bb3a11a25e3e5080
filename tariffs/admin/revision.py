"""The admin for revisions: their list, the start of a draft, and the routes to the pages that edit one."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path

from common import limits
from common.admin.base import AuditedAdmin, BaseAdmin, admin_url, audit_of
from common.admin.forms import StaffForm
from common.admin.uploads import upload_page
from common.errors import Refused
from common.forms import DayField, validator
from tariffs.admin import deck_pages, grid, price_form, provision_pages, review_page
from tariffs.models import Revision
from tariffs.revisions import editing, workflow
from tariffs.revisions.importing import PRICES_INTO_DRAFT


class DetailsForm(StaffForm):
    effective_on = DayField(label="Effective date", help_text="The first day of the new prices and provisions.")
    reason = forms.CharField(
        max_length=limits.LONGEST_NOTE,
        widget=forms.Textarea({"rows": 3}),
        help_text="Why the tariff changes. The public guidebook shows this.",
    )
    filing_reference = forms.CharField(
        required=False, validators=[validator(limits.reference)], help_text="A docket or transmittal number."
    )


def details(admin: BaseAdmin, request: HttpRequest, revision: Revision) -> HttpResponse:
    """Edit a draft's effective date, reason and filing reference."""
    form = DetailsForm(request.POST or None, initial=vars(revision))
    if form.is_valid():
        editing.describe(revision, **form.cleaned_data, audit=audit_of(request, "Changed the details"))
        return redirect(admin_url(revision))
    return admin.form_page(request, f"Details of {revision}", form, "Save", original=revision, back=admin_url(revision))


def upload(admin: BaseAdmin, request: HttpRequest, revision: Revision) -> HttpResponseBase:
    """Import a file of prices into a draft."""
    title = f"Prices {revision.takes_effect}, for {str(revision).lower()}"
    return upload_page(admin, request, PRICES_INTO_DRAFT, then=admin_url(revision), title=title, revision=revision)


@admin.register(Revision)
class RevisionAdmin(AuditedAdmin):
    list_display = ["__str__", "effective", "status", "reason", "filing_reference", "published_at"]
    list_filter = ["status", "bundled"]
    search_fields = ["reason", "filing_reference"]
    fields = ["effective_on", "reason", "filing_reference", "status", "published_by", "published_at", "withdrawn_at"]
    readonly_fields = ["status", "published_by", "published_at", "withdrawn_at"]

    @admin.display(ordering="effective_on")
    def effective(self, revision: Revision) -> str:
        return revision.takes_effect

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False  # The standard form is never used: a draft changes through the pages below.

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("tariffs.view_revision")

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        form = DetailsForm(request.POST or None)
        if form.is_valid():
            return redirect(admin_url(workflow.start(**form.cleaned_data, audit=audit_of(request, "Started"))))
        intro = "A revision is a draft until a second person approves it. You choose what it changes next."
        return self.form_page(request, "New revision", form, "Start the draft", intro=intro)

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        return review_page.review(self, request, self.record(request, object_id))

    def get_urls(self) -> list[Any]:
        return [
            self._draft_url("details", details, name="details"),
            self._draft_url("upload", upload, name="upload"),
            self._draft_url("deck", deck_pages.upload, name="upload_deck"),
            path(
                "deck/<slug:digest>/", self.admin_site.admin_view(partial(deck_pages.deck, self)), name="tariffs_deck"
            ),
            self._draft_url("<str:offering>/rates", grid.rates, name="grid"),
            self._draft_url("<str:offering>/price", price_form.price, name="price"),
            self._draft_url("<str:offering>/provisions", provision_pages.provisions, name="provisions"),
            self._draft_url("<str:offering>/provision", provision_pages.provision, name="provision"),
            *super().get_urls(),
        ]

    def _draft_url(self, route: str, view: Callable[..., HttpResponseBase], name: str) -> URLPattern:
        page = self.admin_site.admin_view(self._draft_page(view))
        return path(f"<int:pk>/edit/{route}/", page, name=f"tariffs_revision_{name}")

    def _draft_page(self, view: Callable[..., HttpResponseBase]) -> Callable[..., Any]:
        """Wrap a view so that it opens only for a draft and an editor, and shows a refusal as a message."""

        def page(request: HttpRequest, pk: int, **parts: str) -> HttpResponseBase:
            if not request.user.has_perm("tariffs.change_revision"):
                raise PermissionDenied
            revision = get_object_or_404(Revision, pk=pk)
            try:
                if revision.status != Revision.Status.DRAFT:
                    raise Refused(f"{revision} is {revision.status}. Only a draft can be edited.")
                return view(self, request, revision, **parts)
            except Refused as error:
                messages.error(request, str(error))
                return redirect(admin_url(revision))

        return page
