"""The staff's pages for rate decks: importing one into a draft, and reading any that is stored."""

from itertools import islice
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponseBase

from common.admin.base import BaseAdmin, admin_url
from common.admin.forms import StaffForm
from common.admin.uploads import UploadForm, upload_page
from common.tables.download import KINDS, download
from tariffs import snapshot
from tariffs.decks import store
from tariffs.decks.forms import NumberField
from tariffs.decks.sheet import HEADER, sheet_rows
from tariffs.models import Revision
from tariffs.revisions.deck_importing import DECK_INTO_DRAFT

_ROWS_SHOWN = 100


def _offerings() -> list[tuple[str, Any]]:
    return [("", "Choose one"), *((tariff.code, str(tariff)) for tariff in snapshot.current())]


class _DeckUploadForm(UploadForm):
    offering = forms.ChoiceField(choices=_offerings)
    provision = forms.CharField(
        required=False,
        max_length=60,
        help_text="Its code, if the offering has several decks. For a first deck, the type of its calls, or outbound.",
    )
    merge = forms.BooleanField(required=False, label="Keep the prefixes that the file does not have")


class _NumberForm(StaffForm):
    number = NumberField()


def upload(admin: BaseAdmin, request: HttpRequest, revision: Revision) -> HttpResponseBase:
    """Import a rate deck into a draft."""
    title = f"A rate deck {revision.takes_effect}, for {str(revision).lower()}"
    back = admin_url(revision)
    return upload_page(admin, request, DECK_INTO_DRAFT, _DeckUploadForm, then=back, title=title, revision=revision)


def deck(admin: BaseAdmin, request: HttpRequest, digest: str) -> HttpResponseBase:
    """Show a deck's first rows or the one that prices a number, or download it in the `format` that is asked for."""
    if not admin.has_view_permission(request):
        raise PermissionDenied
    if store.size(digest) is None:
        raise Http404
    stored, kind = store.load(digest), request.GET.get("format")
    if kind in KINDS:
        return download(f"deck-{digest[:12]}", kind, HEADER, sheet_rows(stored))
    form = _NumberForm(request.GET)
    number = form.cleaned_data["number"] if form.is_valid() else ""
    if number:
        prefix = stored.longest_prefix(number)
        rows = [] if prefix is None else [(prefix, stored.rates[prefix])]
    else:
        rows = list(islice(stored.rows(), _ROWS_SHOWN))
    context = {"form": form, "number": number, "rows": rows, "prefixes": len(stored.rates)}
    return admin.page(request, "admin/tariffs/deck.html", f"Rate deck {digest[:12]}", **context)
