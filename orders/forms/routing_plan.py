"""The form in which a customer edits a routing plan.

Its rows come and go, so each is a small form of its own. A row's prefix is its group and its index, such as `area-3`
or `place-0-slot-1`, and the data lists each group's indexes under the group's name.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import IO, Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict
from pydantic import ValidationError

from common import codes
from common.forms import DayField, PlainText
from common.tables import sources
from common.tables.problems import BadFile
from orders.routing import notation
from orders.routing.plan import DAY_MINUTES, LONGEST_AREA_NAME, MOST_AREAS, Options, Plan, place, show_split

LARGEST_LIST = 5 * 2**20
SHARES_HELP = "One number, or several with shares: 405-555-0101 60%, 405-555-0102 40%"


class Written(forms.CharField):
    """A text field that is read by a function, whose `ValueError` becomes the field's error."""

    def __init__(self, read: Callable[[str], Any], label: str, **options: Any) -> None:
        super().__init__(label=label, **options)
        self.read = read

    def clean(self, value: Any) -> Any:
        try:
            return self.read(super().clean(value))
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error


def _zips(text: str) -> list[str]:
    return [notation.zip_code(word) for word in re.split(r"[\s,;]+", text) if word]


class Part(PlainText, forms.Form):
    """One of the editor's small forms."""

    use_required_attribute = False

    @property
    def group(self) -> str:
        return (self.prefix or "").rpartition("-")[0]

    @property
    def index(self) -> str:
        return (self.prefix or "").rpartition("-")[2]


class HeadForm(Part):
    """The fields that the editor has only once."""

    default = Written(codes.telephone_number, "Default number", help_text="For calls that match no trade area.")
    refresh_zips = forms.BooleanField(required=False, label="Refresh every area against the postal service's ZIP codes")
    effective_on = DayField(label="From", required=False, help_text="Leave it empty for as soon as we can.")


class AreaForm(Part):
    name = forms.CharField(max_length=LONGEST_AREA_NAME)
    destinations = Written(notation.shares, "Goes to", help_text=SHARES_HELP)
    zips = Written(_zips, "ZIP codes", widget=forms.Textarea({"rows": 2}), help_text="The longest match wins.")


class PlaceForm(Part):
    """Which number a schedule and dates apply to."""

    at = Written(place, "Applies to", help_text="Type number for every call, default, or a destination's own number.")


class SlotForm(Part):
    """An entry in a weekly schedule."""

    days = forms.MultipleChoiceField(
        choices={day: day.title() for day in notation.WEEKDAYS}, widget=forms.CheckboxSelectMultiple, required=False
    )
    start = Written(lambda text: notation.clock(text or "0"), "From", required=False)
    end = Written(lambda text: notation.clock(text or "24"), "Until", required=False)
    destinations = Written(notation.shares, "Send calls to", required=False)


class DateForm(Part):
    date = DayField()
    destinations = Written(notation.shares, "Send calls to")


@dataclass
class Place:
    """The forms for one number's schedule and dates."""

    form: PlaceForm
    slots: list[SlotForm]
    dates: list[DateForm]

    def values(self) -> dict[str, Any]:
        """Return the place as a plan's `options` give it. Its forms must be valid."""
        return self.form.cleaned_data | {
            "schedule": [form.cleaned_data for form in self.slots],
            "dates": [form.cleaned_data for form in self.dates],
        }

    def grid(self) -> list[tuple[str, list[str]]]:
        """Return the week's grid for those of the slots that are valid so far."""
        try:
            schedule = [slot.cleaned_data for slot in self.slots if slot.is_valid()]
            return grid(Options.model_validate({"at": "number", "schedule": schedule}))
        except ValidationError:
            return []


def grid(options: Options) -> list[tuple[str, list[str]]]:
    """Return a schedule as a picture of the week: each day's name, with a cell for each half hour.

    A cell holds the number of its slot, or `gap` or `clash` if any minute of it is at fault.
    """
    if not options.schedule:
        return []
    # By identity, since two slots can be equal.
    slot_numbers = {id(slot): str(number) for number, slot in enumerate(options.schedule, 1)}

    def cell(start: int) -> str:
        claims = [slots for span, slots in options.week if span.start < start + 30 and span.stop > start]
        if any(len(slots) > 1 for slots in claims):
            return "clash"
        if not all(claims):
            return "gap"
        [first_slot] = claims[0]
        return slot_numbers[id(first_slot)]

    week = []
    for index, day in enumerate(notation.WEEKDAYS):
        midnight = index * DAY_MINUTES
        week.append((day.title(), [cell(midnight + minute) for minute in range(0, DAY_MINUTES, 30)]))
    return week


def first_values(plan: Plan | None) -> QueryDict:
    """Return the data that the editor opens with: a plan as if it had been posted, or one empty trade area."""
    data = QueryDict(mutable=True)

    def put(group: str, index: int, **values: Any) -> str:
        """Add a row to a group, and return its prefix."""
        data.appendlist(group, str(index))
        for name, value in values.items():
            data.setlist(f"{group}-{index}-{name}", list(value) if isinstance(value, tuple) else [str(value)])
        return f"{group}-{index}"

    if not plan:
        put("area", 0)
        return data
    data["default"] = notation.show_number(plan.default)
    for index, area in enumerate(plan.areas):
        zips = " ".join(map(notation.show_zip, area.zips))
        put("area", index, name=area.name, zips=zips, destinations=show_split(area.destinations))
    for index, options in enumerate(plan.options):
        prefix = put("place", index, at=notation.show_number(options.at) if options.at.isdigit() else options.at)
        for row, slot in enumerate(options.schedule):
            times = {"start": slot.start, "end": slot.end} if slot.days else {}
            put(f"{prefix}-slot", row, days=slot.days, destinations=show_split(slot.destinations), **times)
        for row, special in enumerate(options.dates):
            put(f"{prefix}-date", row, date=special.date, destinations=show_split(special.destinations))
    return data


class Editor:
    """All the forms of a plan that is being edited.

    In `data`, `add` names a group that gets a further row, and `remove` the prefix of a row to drop.
    """

    def __init__(self, data: QueryDict, files: Mapping[str, Any]) -> None:
        self.data = data.copy()
        self.upload_problems: list[str] = []
        if group := self.data.get("add"):
            self.data.appendlist(group, str(max(self._indexes(group), default=-1) + 1))
        self._read_uploads(files)
        self.head = HeadForm(self.data)
        self.areas = [AreaForm(self.data, prefix=prefix) for prefix in self._prefixes("area")]
        self.places = [self._place(prefix) for prefix in self._prefixes("place")]

    def _read_uploads(self, files: Mapping[str, Any]) -> None:
        """Replace an area's ZIP codes with those in its uploaded file, if it has one."""
        for prefix in self._prefixes("area"):
            if file := files.get(f"{prefix}-file"):
                try:
                    self.data[f"{prefix}-zips"] = " ".join(_listed_zips(file))
                except (BadFile, ValueError) as error:
                    self.upload_problems.append(f"{file.name}: {error}")

    def _place(self, prefix: str) -> Place:
        return Place(
            form=PlaceForm(self.data, prefix=prefix),
            slots=[SlotForm(self.data, prefix=row_prefix) for row_prefix in self._prefixes(f"{prefix}-slot")],
            dates=[DateForm(self.data, prefix=row_prefix) for row_prefix in self._prefixes(f"{prefix}-date")],
        )

    def _indexes(self, group: str) -> list[int]:
        """Return the indexes of a group's rows. It stops one past a plan's limit, so that too many are refused."""
        given = dict.fromkeys(self.data.getlist(group))
        indexes = [int(text) for text in given if re.fullmatch(r"[0-9]{1,6}", text)]
        return indexes[: MOST_AREAS + 1]

    def _prefixes(self, group: str) -> list[str]:
        """Return the prefixes of a group's rows, without the one that is being removed."""
        prefixes = [f"{group}-{index}" for index in self._indexes(group)]
        return [prefix for prefix in prefixes if prefix != self.data.get("remove")]

    @property
    def parts(self) -> list[forms.Form]:
        """Every form in the editor."""
        parts: list[forms.Form] = [self.head, *self.areas]
        for section in self.places:
            parts += [section.form, *section.slots, *section.dates]
        return parts

    def plan(self) -> dict[str, Any] | None:
        """Return the plan as an order's line gives it, or None while a field or an upload is at fault."""
        if self.upload_problems or any(form.errors for form in self.parts):
            return None
        return {
            "default": self.head.cleaned_data["default"],
            "areas": [area.cleaned_data for area in self.areas],
            "options": [section.values() for section in self.places if section.slots or section.dates],
        }


def _listed_zips(upload: "UploadedFile[bytes]") -> Iterator[str]:
    """Yield the ZIP codes in every cell of a file. Lines before the first that starts with a digit are headings."""
    if (upload.size or 0) > LARGEST_LIST:
        raise ValueError(f"A list can be at most {LARGEST_LIST // 2**20} MB.")
    assert upload.file
    file: IO[bytes] = upload.file
    if sources.is_workbook(file):
        lines = iter(list(chain.from_iterable(sources.sheets(file).values())))
    else:
        lines = sources.csv_lines(file, sources.encoding_of(file), ",")
    past_headings = False
    for line, cells in lines:
        text = " ".join(cells).strip()
        if text[:1].isdigit():
            past_headings = True
        if past_headings:
            try:
                yield from map(notation.show_zip, _zips(text))
            except ValueError as error:
                raise ValueError(f"Line {line}: {error} The file should hold ZIP codes alone.") from error
    if not past_headings:
        raise ValueError("It has no ZIP codes.")
