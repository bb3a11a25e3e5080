"""Admin pages for unrated usage: by cause, as lists, and what staff have decided about it."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import URLPattern, path, reverse

from billing.admin.unrated_forms import AssignCallsForm, AssignRecordsForm, DismissForm, ReasonOnlyForm
from billing.models import UnmatchedCall, UnratedUsage, UsageDecision
from billing.rating.meter import OUTSIDE, UNMETERED
from billing.usage import decisions, unrated
from billing.usage.unrated import Selection
from common import codes
from common.admin.base import BaseAdmin, ReadOnly, admin_url, audit_of, button, link
from common.forms import SearchForm, refusals_shown_on
from common.words import counted
from tariffs.plans import NO_NUMBER, NO_RATE

MOST_SUBJECTS = 50

# What mends a cause, by how the cause begins.
_REMEDIES = {
    UnmatchedCall.Cause.UNKNOWN: (
        "Give the number to a service, or list the extension on its source. Dismiss it if it is not ours to bill."
    ),
    UnmatchedCall.Cause.INCOMING: "Most are from other carriers' customers. Assign any caller that is ours.",
    UnmatchedCall.Cause.RECEIVES_ONLY: "Assign them to the service that carried them, or dismiss them.",
    UNMETERED: "If they are free, as under a flat rate, dismiss them for good. If not, publish a plan or assign them.",
    NO_RATE: "Publish a deck that has the number, effective from before the calls.",
    NO_NUMBER: (
        "Give the source its home area code, or mend the file. Then undo the import, and run it again. "
        "Dismiss free calls, such as to 911."
    ),
    OUTSIDE: "Correct the service's dates, or assign them to the service that was there.",
    "the service has no plan": "Publish a plan, effective from before the usage, or assign it another type.",
}


def _remedy(cause: str) -> str:
    usual = "Correct the service or its tariff, or assign the usage to another service."
    return next((words for beginning, words in _REMEDIES.items() if cause.startswith(beginning)), usual)


def _selection(request: HttpRequest) -> Selection:
    selection = Selection(request.GET.get("cause", ""), request.GET.get("subject", ""))
    if "\0" in selection.cause + selection.subject:
        raise Http404
    return selection


def _may_decide(request: HttpRequest) -> bool:
    return request.user.has_perm("billing.change_unratedusage")


@admin.register(UnratedUsage)
class UnratedUsageAdmin(ReadOnly, BaseAdmin):
    list_display_links = None
    list_display = [
        "open",
        "service",
        "record__day",
        "record__type",
        "record__other_number",
        "record__kbps",
        "reason",
        "seen",
    ]
    list_filter = ["seen"]
    list_select_related = ["record__service"]
    list_before_template = "admin/billing/unrated/_causes.html"
    search_fields = ["record__service__code"]
    search_help_text = "A service's code"
    ordering = ["-pk"]
    actions = ["mark_seen"]

    @admin.display(description="Record")
    def open(self, unrated: UnratedUsage) -> str:
        return link(unrated.record)

    def service(self, unrated: UnratedUsage) -> str:
        return link(unrated.record.service)

    def has_mark_permission(self, request: HttpRequest) -> bool:
        return _may_decide(request)

    @admin.action(description="Dismiss", permissions=["mark"])
    def mark_seen(self, request: HttpRequest, unrated: QuerySet[UnratedUsage]) -> None:
        decisions.dismiss_chosen(unrated, audit_of(request, "Chosen from the list"))

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        causes = []
        if self.has_view_permission(request):
            for selection, count in unrated.causes():
                callers = unrated.some_callers(selection.cause, 3) if selection.is_unmatched else []
                causes.append((selection, count, callers, _remedy(selection.cause)))
        context = {"causes": causes, "may_decide": _may_decide(request), **(extra_context or {})}
        return super().changelist_view(request, context)

    def get_urls(self) -> list[URLPattern]:
        pages = {"cause": self.cause, "assign": self.assign, "dismiss": self.dismiss}
        own = [
            path(f"{name}/", self.admin_site.admin_view(view), name=f"billing_unratedusage_{name}")
            for name, view in pages.items()
        ]
        return [*own, *super().get_urls()]

    def cause(self, request: HttpRequest) -> HttpResponseBase:
        """Show one cause's usage by number or by service, with the most first."""
        if not self.has_view_permission(request):
            raise PermissionDenied
        selection, search = Selection(_selection(request).cause), SearchForm(request.GET)
        subjects = unrated.subjects(selection.cause, MOST_SUBJECTS + 1, " ".join(search.words()))
        return self.page(
            request,
            "admin/billing/unrated/cause.html",
            str(selection),
            intro=_remedy(selection.cause),
            selection=selection,
            subjects=subjects[:MOST_SUBJECTS],
            has_more=len(subjects) > MOST_SUBJECTS,
            may_decide=_may_decide(request),
        )

    def assign(self, request: HttpRequest) -> HttpResponseBase:
        selection = _selection(request)
        if not request.user.has_perm("billing.add_usagerecord"):
            raise PermissionDenied
        form: AssignCallsForm | AssignRecordsForm
        if selection.is_unmatched:
            may_give = request.user.has_perm("orders.add_telephonenumber")
            form = AssignCallsForm(request.POST or None, bool(may_give and codes.ten_digits(selection.subject)))
        else:
            form = AssignRecordsForm(request.POST or None)
        intro = "What you assign is billed on the service's next invoice, at the prices of its own day."
        return self._decide(request, "Assign", selection, form, form.save, intro)

    def dismiss(self, request: HttpRequest) -> HttpResponseBase:
        selection = _selection(request)
        form = DismissForm(request.POST or None, selection)
        if selection.is_unmatched:
            intro = "The calls are kept, and are not billed even if a service gets the number."
        else:
            intro = "The records are kept, and are billed only if a back-dated order or revision gives them a price."
        intro += " A dismissal can be withdrawn under Decisions."
        return self._decide(request, "Dismiss", selection, form, form.save, intro)

    def _decide(
        self,
        request: HttpRequest,
        verb: str,
        selection: Selection,
        form: forms.Form,
        save: Callable[..., UsageDecision],
        intro: str,
    ) -> HttpResponseBase:
        if not _may_decide(request):
            raise PermissionDenied
        noun = "call" if selection.is_unmatched else "record"
        overview = reverse("admin:billing_unratedusage_changelist") + "?seen__exact=0"
        back = overview
        if selection.subject:
            back = reverse("admin:billing_unratedusage_cause", query={"cause": selection.cause})
        if form.is_valid():
            with refusals_shown_on(form):
                decision = save(selection, audit_of(request, form.cleaned_data["reason"]))
                messages.success(request, f"{decision.get_action_display()} {counted(decision.records, noun)}.")
                return redirect(back if Selection(selection.cause).rows().exists() else overview)
        title = f"{verb} {counted(selection.rows().count(), noun)}"
        if selection.subject:
            title += f": {selection.subject_title.lower()} {selection.shown_subject}"
        return self.form_page(request, title, form, verb, intro=f"{selection}. {intro}", back=back)


@admin.register(UnmatchedCall)
class UnmatchedCallAdmin(ReadOnly, BaseAdmin):
    list_display = ["started_at", "source", "from_number", "called", "seconds", "cause", "dismissed"]
    list_filter = ["cause"]
    list_select_related = ["source", "decision"]
    sortable_by = ()
    search_fields = ["number"]
    search_help_text = "A caller's number"
    ordering = ["-pk"]
    fields = ["source", "call_id", "caller", "called", "started_at", "seconds", "cause", "decision", "stored_by"]

    @admin.display(description="Caller")
    def from_number(self, call: UnmatchedCall) -> str:
        return codes.with_hyphens(call.number)

    def dismissed(self, call: UnmatchedCall) -> str:
        return link(call.decision)

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> tuple[Any, bool]:
        if number := codes.ten_digits(search_term):
            return queryset.filter(number=number), False
        beginning = search_term.strip().replace("\0", "")
        return queryset.filter(number__startswith=beginning) if beginning else queryset, False


@admin.register(UsageDecision)
class UsageDecisionAdmin(ReadOnly, BaseAdmin):
    list_display = ["created_at", "what", "why_unrated", "about", "records", "service", "reason", "created_by"]
    list_filter = ["action", "for_good"]
    list_select_related = ["service", "created_by"]
    search_fields = ["subject", "reason"]
    exclude = ["action", "cause", "for_good"]
    readonly_fields = ["what", "why_unrated"]
    actions_detail = ["withdraw"]

    @admin.display(description="Decision")
    def what(self, decision: UsageDecision) -> str:
        words = decision.get_action_display() + (" for good" if decision.for_good else "")
        return f"{words}, then withdrawn" if decision.withdrawn_at else words

    @admin.display(description="Cause")
    def why_unrated(self, decision: UsageDecision) -> str:
        return str(Selection(decision.cause))

    @admin.display(description="Number or service")
    def about(self, decision: UsageDecision) -> str:
        return Selection(decision.cause, decision.subject).shown_subject or "All"

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> tuple[Any, bool]:
        return super().get_search_results(request, queryset, codes.ten_digits(search_term) or search_term)

    def has_withdraw_permission(self, request: HttpRequest, object_id: str | None = None) -> bool:
        return _may_decide(request)

    @button("Withdraw", permission="withdraw", icon="undo", url_path="withdraw")
    def withdraw(self, request: HttpRequest, object_id: str) -> HttpResponseBase:
        decision, form = self.record(request, object_id), ReasonOnlyForm(request.POST or None)
        if form.is_valid():
            with refusals_shown_on(form):
                decisions.withdraw(decision, audit_of(request, form.cleaned_data["reason"]))
                return redirect(admin_url(decision))
        intro = "What it dismissed goes back on the list. Calls from a number that a service now has are billed."
        title = f"Withdraw decision {decision.pk}"
        return self.form_page(request, title, form, "Withdraw it", intro=intro, back=admin_url(decision))
