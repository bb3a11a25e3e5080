"""The upload page of an importer: choose a file, see what it would do, then confirm."""

import io
from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone
from unfold.widgets import UnfoldAdminFileFieldWidget

from common.admin.base import BaseAdmin, audit_of, user_id_of
from common.admin.forms import StaffForm
from common.errors import Refused
from common.models import Upload
from common.tables import cells
from common.tables.download import download
from common.tables.importer import Importer
from common.tables.problems import BadFile

LARGEST_UPLOAD_MB = 20


class UploadForm(StaffForm):
    """The form of an import page. A subclass's further fields are passed to the importer by name."""

    file = forms.FileField(required=False, help_text="CSV or XLSX.", widget=UnfoldAdminFileFieldWidget)
    day_first = forms.BooleanField(required=False, label="Dates are day first (3/1/2026 is 3 January)")
    upload = forms.UUIDField(required=False, widget=forms.HiddenInput)

    def clean_file(self) -> Any:
        file = self.cleaned_data["file"]
        if file and file.size > LARGEST_UPLOAD_MB << 20:
            raise forms.ValidationError(f"The limit here is {LARGEST_UPLOAD_MB} MB. The command takes larger files.")
        return file


def upload_page(
    admin: BaseAdmin,
    request: HttpRequest,
    importer: Importer,
    form_class: type[UploadForm] = UploadForm,
    *,
    then: str = "..",
    title: str = "",
    **fixed: Any,
) -> HttpResponseBase:
    """Serve an import page: the empty form, a file's preview, or the import itself once that is confirmed.

    `then` is where to go afterwards, and `fixed` holds further options for the importer.
    """
    if "template" in request.GET:
        return download(importer.name, request.GET["template"], [column.name for column in importer.columns], [])
    form = form_class(request.POST.copy(), request.FILES) if request.method == "POST" else form_class()
    if not any(column.parse in (cells.day, cells.moment) for column in importer.columns):
        del form.fields["day_first"]
    context: dict[str, Any] = {}
    upload = _upload(user_id_of(request), form) if form.is_valid() else None
    if upload:
        options = {name: value for name, value in form.cleaned_data.items() if name not in ("file", "upload")}
        # A newly chosen file is always previewed, whichever button was pressed.
        confirmed = "confirm" in request.POST and not form.cleaned_data["file"]
        audit = audit_of(request, f"Imported from {upload.name}")
        # A browser does not send a file twice, so the preview's form names the stored copy.
        form.data = {**request.POST.dict(), "upload": str(upload.pk)}
        context["upload"] = upload
        try:
            file = io.BytesIO(upload.content)
            summary = importer.run(file, audit, dry_run=not confirmed, file_name=upload.name, **options, **fixed)
        except BadFile as error:
            context["problems"] = error.problems
        except Refused as error:
            form.add_error(None, str(error))
        else:
            if confirmed:
                upload.delete()
                messages.success(request, str(summary))
                return redirect(then)
            context["summary"] = summary
    title = title or f"Import {importer.name}"
    return admin.page(request, "admin/upload.html", title, form=form, columns=importer.columns, back=then, **context)


def _upload(user_id: int, form: UploadForm) -> Upload | None:
    """Store and return a newly chosen file, or find the one that was previewed. With neither, add an error."""
    if file := form.cleaned_data["file"]:
        Upload.objects.filter(uploaded_at__lt=timezone.now() - timedelta(days=1)).delete()
        return Upload.objects.create(user_id=user_id, name=file.name, content=file.read())
    upload = Upload.objects.filter(pk=form.cleaned_data["upload"], user=user_id).first()
    if not upload:
        form.add_error("file", "Choose a file.")
    return upload
