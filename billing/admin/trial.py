"""The admin for saved trials: their list and history, and the routes to "Try it"."""

from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path

from billing.admin import trial_page
from common.admin.base import AuditedAdmin, ReadOnly, button
from common.admin.forms import StaffForm
from tariffs.models import Offering, Revision, SavedTrial
from tariffs.trials import saved


class OfferingChoice(StaffForm):
    offering = forms.ModelChoiceField(Offering.objects.all(), to_field_name="code")


@admin.register(SavedTrial)
class SavedTrialAdmin(ReadOnly, AuditedAdmin):
    """Trials are saved, accepted and deleted on the "Try it" page, so the standard forms are never used."""

    list_display = ["name", "offering", "state", "saved_at"]
    list_filter = ["offering"]
    list_select_related = ["offering", "revision"]
    search_fields = ["name", "offering__name", "offering__code"]
    fields = ["offering", "name", "revision", "spec", "saved_at"]
    readonly_fields = ["saved_at"]
    actions_list = ["choose"]

    @admin.display(description="Belongs to")
    def state(self, trial: SavedTrial) -> str:
        draft = _draft_of(trial)
        return f"{draft}, which is {draft.status}" if draft else "The published offering"

    def get_queryset(self, request: HttpRequest) -> Any:
        trials = super().get_queryset(request)
        is_list = request.resolver_match and request.resolver_match.url_name == "tariffs_savedtrial_changelist"
        return trials.exclude(pk__in=saved.out_of_use()) if is_list else trials

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        trial = self.record(request, object_id)
        draft = _draft_of(trial)
        return redirect(trial_page.address(trial.offering.code, draft.pk if draft else None, trial.name))

    @button("Try an offering", permission="view", icon="science", url_path="choose")
    def choose(self, request: HttpRequest) -> HttpResponse:
        form = OfferingChoice(request.POST or None)
        if form.is_valid():
            return redirect(trial_page.address(form.cleaned_data["offering"].code, None))
        intro = "This tries an offering as it is published. To try a draft, open it under Revisions."
        return self.form_page(request, "Try an offering", form, "Try it", intro=intro)

    def try_it(self, request: HttpRequest, code: str, revision_id: int | None = None) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        offering = get_object_or_404(Offering, code=code)
        draft = None
        if revision_id is not None:
            if not request.user.has_perm("tariffs.view_revision"):
                raise PermissionDenied
            draft = get_object_or_404(Revision, pk=revision_id)
            if draft.published_at:
                return redirect(f"{trial_page.address(code, None)}?{request.GET.urlencode()}")
        return trial_page.try_it(self, request, trial_page.Bench.of(offering, draft))

    def get_urls(self) -> list[Any]:
        view = self.admin_site.admin_view(self.try_it)
        return [
            path("try/<str:code>/published/", view, name="tariffs_savedtrial_try"),
            path("try/<str:code>/revision/<int:revision_id>/", view, name="tariffs_savedtrial_try_draft"),
            *super().get_urls(),
        ]


def _draft_of(trial: SavedTrial) -> Revision | None:
    """Return the revision that a trial waits on, if that is not published yet."""
    return trial.revision if trial.revision and not trial.revision.published_at else None
