"""The admin's pages that upload and download an offering's file."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import BadRequest, PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils import timezone

from common import limits
from common.admin.base import BaseAdmin, admin_url
from common.admin.uploads import UploadForm, upload_page
from common.codes import slug
from common.errors import Refused
from common.forms import DayField, validator
from common.history import Audit
from common.tables.importer import Summary
from tariffs import snapshot
from tariffs.files import drafting, exporting, writing
from tariffs.files.importing import OfferingImporter, OpenedFile
from tariffs.files.schema import schema_url
from tariffs.models import Offering, Revision

# A file may add or reword any of these, so its uploader must be allowed to do so by hand.
NEEDED_TO_UPLOAD = [
    f"tariffs.{verb}_{model}"
    for verb in ("add", "change")
    for model in ("revision", "offering", "element", "variantname")
]


class _IntoDraftForm(UploadForm):
    code = forms.CharField(
        label="Under another code", required=False, max_length=40, help_text="Leave empty to use the file's."
    )
    name = forms.CharField(label="Under another name", required=False, max_length=100)

    def add_fields(self) -> None:
        self.fields["file"].help_text = "A .yaml file."


class _NewDraftForm(_IntoDraftForm):
    effective_on = DayField(label="Effective date", help_text="The first day of the file's prices and provisions.")
    reason = forms.CharField(
        max_length=limits.LONGEST_NOTE, help_text="Why the tariff changes. The public guidebook shows this."
    )
    filing_reference = forms.CharField(required=False, validators=[validator(limits.reference)])

    field_order = ["file", "effective_on", "reason", "filing_reference"]


class _QueryForm(forms.Form):
    on = DayField(required=False)
    draft = forms.IntegerField(required=False, min_value=1, max_value=2**31 - 1)


def _load(
    opened: OpenedFile,
    audit: Audit,
    *,
    code: str,
    name: str,
    draft: Revision | None,
    drafted: list[Revision],
    **details: Any,
) -> Summary:
    """Draft the file's book, and add the drafts to `drafted`."""
    book = opened.book.renamed(code=slug(code) or None, name=name or None)
    outcome = drafting.draft_into(draft, book, audit) if draft else drafting.draft(book, audit=audit, **details)
    drafted += outcome.revisions
    return outcome.summary()


_IMPORTER = OfferingImporter("offering", [], _load)


def _query(request: HttpRequest) -> tuple[date | None, Revision | None]:
    """Return the day and the unpublished revision that the query string names, or raise a 400 or a 404."""
    form = _QueryForm(request.GET)
    if not form.is_valid():
        raise BadRequest("The address has a day or a draft that cannot be read.")
    pk = form.cleaned_data["draft"]
    return form.cleaned_data["on"], get_object_or_404(Revision, pk=pk, published_at=None) if pk else None


def upload(admin: BaseAdmin, request: HttpRequest) -> HttpResponseBase:
    """Preview and import a file, as a new draft or into the `draft` that the query string names."""
    _, draft = _query(request)
    drafted: list[Revision] = []
    response = upload_page(
        admin,
        request,
        _IMPORTER,
        _IntoDraftForm if draft else _NewDraftForm,
        then=admin_url(draft) if draft else reverse("admin:tariffs_offering_changelist"),
        title=f"Upload an offering's file into {str(draft).lower()}" if draft else "Upload an offering's file",
        draft=draft,
        drafted=drafted,
    )
    if isinstance(response, TemplateResponse):
        response.template_name = "admin/tariffs/upload_offering.html"
        response.context_data = {**(response.context_data or {}), "draft": draft, "lines_only": True}
    elif drafted and isinstance(response, HttpResponseRedirect):
        return redirect(admin_url(drafted[0]))
    return response


def download(request: HttpRequest, offering: Offering) -> HttpResponse:
    """Send the offering's file: as published `on` a day, or as a `draft` would make it."""
    day, draft = _query(request)
    if draft and not request.user.has_perm("tariffs.view_revision"):
        raise PermissionDenied
    day = day or (draft.effective_on if draft else snapshot.current()[offering.code].date_at(timezone.now()))
    try:
        book = exporting.book_of(offering.code, day, assuming=draft)
    except Refused as error:
        messages.error(request, str(error))
        return redirect(admin_url(offering))
    headers = {"Content-Disposition": f'attachment; filename="{offering.code}.yaml"'}
    return HttpResponse(writing.as_yaml(book, schema_url()), "application/yaml; charset=utf-8", headers=headers)
