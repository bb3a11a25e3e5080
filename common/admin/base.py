"""What every admin page shares: the theme, a reason for each change, and no way round the permissions."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db import models
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils.html import format_html
from unfold import decorators
from unfold.widgets import UnfoldAdminTextInputWidget

from common.admin.lists import QuickPaginator, by_exact_code
from common.history import Attributable, Audit
from common.money import show_cents

if TYPE_CHECKING:  # The theme and the history package ship no types.
    ThemedAdmin = admin.ModelAdmin[Any]
    ThemedInline = admin.TabularInline[Any, Any]

    class SimpleHistoryAdmin(ThemedAdmin):
        def history_form_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse: ...
else:
    from simple_history.admin import SimpleHistoryAdmin
    from unfold.admin import ModelAdmin as ThemedAdmin
    from unfold.admin import TabularInline as ThemedInline  # noqa: F401

F = TypeVar("F", bound=Callable[..., Any])


def button(description: str, *, permission: str, icon: str, url_path: str) -> Callable[[F], F]:
    """Make a method a page of its own, linked from `actions_list` or `actions_detail`."""
    decorate: Callable[[F], F] = decorators.action(
        description=description, permissions=[permission], icon=icon, url_path=url_path
    )
    return decorate


def admin_url(record: models.Model, page: str = "change") -> str:
    return reverse(f"admin:{record._meta.app_label}_{record._meta.model_name}_{page}", args=[record.pk])


def link(record: models.Model | None, text: object = None) -> str:
    return format_html('<a class="tb-link" href="{}">{}</a>', admin_url(record), text or record) if record else "–"


def cents_column(field: str, title: str) -> Any:
    @admin.display(description=title, ordering=field)
    def column(self: object, record: models.Model) -> str:
        return show_cents(getattr(record, field))

    return column


def user_id_of(request: HttpRequest) -> int:
    assert request.user.pk is not None
    return request.user.pk


def audit_of(request: HttpRequest, reason: str) -> Audit:
    return Audit(user_id_of(request), reason)


class BaseAdmin(ThemedAdmin):
    list_per_page = 25
    paginator = QuickPaginator
    show_full_result_count = False

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> tuple[Any, bool]:
        # Someone who is choosing from a drop-down has not finished typing.
        typing = "field_name" in request.GET
        found = None if typing else by_exact_code(queryset, list(self.get_search_fields(request)), search_term)
        return super().get_search_results(request, queryset, search_term) if found is None else (found, False)

    def page(self, request: HttpRequest, template: str, title: str, **context: Any) -> TemplateResponse:
        shared = self.admin_site.each_context(request) | {"opts": self.opts, "title": title}
        return TemplateResponse(request, template, shared | context)

    def form_page(
        self, request: HttpRequest, title: str, form: forms.BaseForm, submit: str, **context: Any
    ) -> TemplateResponse:
        return self.page(request, "admin/form_page.html", title, form=form, submit=submit, **context)

    def record(self, request: HttpRequest, object_id: str) -> Any:
        """The record that a page of our own is about, for someone who may view it."""
        if not self.has_view_permission(request):
            raise PermissionDenied
        if not (record := self.get_object(request, object_id)):
            raise Http404
        return record


class DecoratedList(BaseAdmin):
    """For columns that are worked out for the whole page at once, to keep the number of queries fixed."""

    def decorate(self, records: list[Any]) -> None:
        raise NotImplementedError

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        changelist = super().get_changelist_instance(request)
        self.decorate(list(changelist.result_list))
        return changelist


class Exporting:
    """For a list whose chosen rows can be downloaded."""

    actions: Any = ["export_csv", "export_xlsx"]

    def export(self, kind: str, chosen: Any) -> HttpResponseBase:
        raise NotImplementedError

    @admin.action(description="Export as CSV", permissions=["view"])
    def export_csv(self, request: HttpRequest, chosen: Any) -> HttpResponseBase:
        return self.export("csv", chosen)

    @admin.action(description="Export as XLSX", permissions=["view"])
    def export_xlsx(self, request: HttpRequest, chosen: Any) -> HttpResponseBase:
        return self.export("xlsx", chosen)


class ReadOnly:
    """For records that only the product's own operations write."""

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class ReasonForm(forms.ModelForm[Any]):
    change_reason = forms.CharField(
        label="Reason for this change", help_text="Kept in the history.", widget=UnfoldAdminTextInputWidget
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if "change_reason" in self.fields:
            self.fields["change_reason"].required = not self.instance._state.adding


class AuditedAdmin(SimpleHistoryAdmin, BaseAdmin):
    form: type[forms.ModelForm[Any]] = ReasonForm

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        fieldsets = list(super().get_fieldsets(request, obj))
        if obj and self.has_change_permission(request, obj) and "change_reason" in self.form.base_fields:
            fieldsets.append((None, {"fields": ["change_reason"]}))
        return fieldsets

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def history_form_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        # simple-history would save this form for anyone who may view it, even with reverting switched off.
        if request.method != "GET":
            raise PermissionDenied
        return super().history_form_view(request, *args, **options)

    def save_model(self, request: HttpRequest, obj: Attributable, form: Any, change: bool) -> None:
        obj.attribute(self.audit(request, form))
        super().save_model(request, obj, form, change)

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        for inline in formset.forms:
            inline.instance.attribute(self.audit(request, form))
        super().save_formset(request, form, formset, change)

    def audit(self, request: HttpRequest, form: Any) -> Audit:
        return audit_of(request, form.cleaned_data.get("change_reason") or "Entered in the admin")
