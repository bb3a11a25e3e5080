"""The part of an upload page where staff say which of a file's columns is which."""

from typing import IO, Any, NamedTuple

from django import forms
from django.db import IntegrityError, transaction
from django.http import HttpRequest

from common.admin.base import audit_of
from common.admin.forms import StaffForm
from common.errors import Refused
from common.models import SavedMatching
from common.tables.columns import Column
from common.tables.glance import glance
from common.tables.headers import Header
from common.tables.importer import Expected
from common.tables.matching import Matching, read_place, show_place
from common.tables.placing import Placing
from common.tables.problems import BadFile

_NO_COLUMN = "-"
_MOST_COLUMNS_SHOWN = 200


class Heading(NamedTuple):
    """One of the file's columns, and those of ours that are read from it."""

    position: int
    text: str
    read_as: list[str]


class Choice(NamedTuple):
    """One of our columns, with the fields that match it."""

    column: Column
    theirs: forms.BoundField
    fixed: forms.BoundField
    is_missing: bool


class MatchingForm(StaffForm):
    """Makes a `Matching` of a saved one and a choice for each column. Call `show` to fill it in from a file."""

    saved = forms.ModelChoiceField(SavedMatching.objects.none(), required=False, label="Saved matching")
    no_header = forms.BooleanField(required=False, label="The file has no header: its first row is data")
    save_as = forms.CharField(
        required=False,
        max_length=100,
        label="Save this matching as",
        help_text="A name by which to choose it for the next file, here or with a command's --matching.",
    )

    def __init__(self, request: HttpRequest, expected: Expected) -> None:
        self.request = request
        self.expected = expected
        self.headings: list[Heading] = []
        self.rows: list[list[str]] = []
        self.choices: list[Choice] = []
        super().__init__(request.POST.dict() if request.method == "POST" else None)

    def add_fields(self) -> None:
        saved = self.fields["saved"]
        assert isinstance(saved, forms.ModelChoiceField)
        saved.queryset = SavedMatching.objects.filter(kind=self.expected.kind)
        saved.empty_label = "None"
        if not self.request.user.has_perm("common.add_savedmatching"):
            del self.fields["save_as"]
        for column in self.expected.columns:
            # Not a choice field, since the choices change with the file. The import refuses a heading that it lacks.
            select = forms.Select({"aria-label": f"Column for {column.name}"})
            text = forms.TextInput({"aria-label": f"Fixed value for {column.name}"})
            self.fields[f"column_{column.name}"] = forms.CharField(required=False, widget=select)
            self.fields[f"fixed_{column.name}"] = forms.CharField(required=False, widget=text)

    @property
    def offers_saved(self) -> bool:
        return bool(self.errors.get("saved")) or SavedMatching.objects.filter(kind=self.expected.kind).exists()

    @property
    def matching(self) -> Matching:
        """What the form says, once it has been validated. A field with an error counts as empty."""
        before = self._before_choices()
        columns: dict[str, str | int] = {}
        fixed = {}
        for column in self.expected.columns:
            chosen = self.cleaned_data.get(f"column_{column.name}", "")
            place = "" if chosen == _NO_COLUMN else read_place(chosen)
            if text := self.cleaned_data.get(f"fixed_{column.name}"):
                fixed[column.name] = text
            # Headings that were chosen before "no header" was ticked were really data.
            is_stale = isinstance(place, str) and place and not before.has_header
            if chosen and not is_stale and (place or not text):
                columns[column.name] = place
        return before.overridden_by(Matching(columns, fixed))

    def _before_choices(self) -> Matching:
        saved = self.cleaned_data.get("saved")
        matching = self.expected.matching.overridden_by(saved.matching if saved else Matching())
        return matching.overridden_by(Matching(has_header=not self.cleaned_data["no_header"]))

    def save(self, matching: Matching) -> SavedMatching:
        """Save a matching under the name given, or raise Refused. Only the one that is in use can be replaced."""
        name = self.cleaned_data["save_as"]
        record = SavedMatching.objects.filter(kind=self.expected.kind, name__iexact=name).first()
        taken = Refused(f"There is already a matching called {name}. Give another name.")
        may_change = self.request.user.has_perm("common.change_savedmatching")
        if record and not (may_change and record == self.cleaned_data["saved"]):
            raise taken
        record = record or SavedMatching(kind=self.expected.kind, name=name)
        record.matching = matching
        try:
            with transaction.atomic():
                record.save_by(audit_of(self.request, "Saved from the import page"))
        except IntegrityError:
            raise taken from None
        self.cleaned_data["saved"] = record
        self.data = {"saved": record.pk, "no_header": not matching.has_header}  # It now holds every choice.
        return record

    def show(self, file: IO[bytes]) -> None:
        """Set `headings`, `rows` and `choices` from the top of a file. They stay empty if it is no table."""
        columns, matching = self.expected.columns, self.matching
        try:
            header, rows = glance(file, columns, matching)
        except BadFile:
            return
        placing = Placing(header, columns, matching)
        for position, text in enumerate(header.cells[:_MOST_COLUMNS_SHOWN]):
            read_as = [name for name, found in placing.positions.items() if found == position]
            self.headings.append(Heading(position + 1, text, read_as))
        self.rows = [row[:_MOST_COLUMNS_SHOWN] for row in rows]
        options = [self._option(header, heading) for heading in self.headings]
        before = self._before_choices()
        automatic = Placing(header, columns, before)
        for column in placing.columns:
            theirs, fixed = self[f"column_{column.name}"], self[f"fixed_{column.name}"]
            if column.name in automatic.positions:
                position = automatic.positions[column.name]
                found = header.cells[position] or show_place(position + 1)
            else:
                found = f"always {before.fixed[column.name]}" if column.name in before.fixed else "none"
            offered = {"": f"Automatic: {found}", _NO_COLUMN: "No column", **dict(options)}
            if chosen := matching.columns.get(column.name) and theirs.value():
                offered.setdefault(chosen, chosen)
            widget: Any = theirs.field.widget
            widget.choices = list(offered.items())
            is_missing = column.required and column.name not in (*placing.positions, *matching.fixed)
            self.choices.append(Choice(column, theirs, fixed, is_missing))

    def _option(self, header: Header, heading: Heading) -> tuple[str, str]:
        """Return a drop-down's value and label for a column. It goes by position only if its heading will not do."""
        text = heading.text
        if text not in ("", _NO_COLUMN) and header.cells.count(text) == 1 and read_place(text) == text:
            return text, text
        example = text or next((row[heading.position - 1] for row in self.rows if row[heading.position - 1]), "")
        return show_place(heading.position), f"{show_place(heading.position)} {example[:30]}"
