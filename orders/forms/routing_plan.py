"""The form in which a customer edits a plan. Its rows come and go, so each is a small form with a numbered prefix."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import IO, Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict
from pydantic import ValidationError

from common import codes
from common.forms import DayField
from common.tables import sources
from common.tables.problems import BadFile
from orders.routing import notation
from orders.routing.plan import DAY_MINUTES, MOST_AREAS, Options, Plan, place, show_split

LARGEST_LIST = 5 * 2**20
SHARES_HELP = "One number, or several with shares: 405-555-0101 60%, 405-555-0102 40%"


class Written(forms.CharField):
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


class Part(forms.Form):
    use_required_attribute = False

    @property
    def group(self) -> str:
        return (self.prefix or "").rpartition("-")[0]

    @property
    def index(self) -> str:
        return (self.prefix or "").rpartition("-")[2]


class HeadForm(Part):
    default = Written(codes.telephone_number, "Default number", help_text="For calls that match no trade area.")
    refresh_zips = forms.BooleanField(required=False, label="Refresh every area against the postal service's ZIP codes")
    effective_on = DayField(label="From", required=False, help_text="Leave it empty for as soon as we can.")


class AreaForm(Part):
    name = forms.CharField(max_length=100)
    destinations = Written(notation.shares, "Goes to", help_text=SHARES_HELP)
    zips = Written(_zips, "ZIP codes", widget=forms.Textarea({"rows": 2}), help_text="The longest match wins.")


class PlaceForm(Part):
    at = Written(place, "Applies to", help_text="Type number for every call, default, or a destination's own number.")


class SlotForm(Part):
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
    form: PlaceForm
    slots: list[SlotForm]
    dates: list[DateForm]

    def values(self) -> dict[str, Any]:
        rows: dict[str, Sequence[Part]] = {"schedule": self.slots, "dates": self.dates}
        return self.form.cleaned_data | {name: [row.cleaned_data for row in each] for name, each in rows.items()}

    def grid(self) -> list[tuple[str, list[str]]]:
        try:
            schedule = [slot.cleaned_data for slot in self.slots if slot.is_valid()]
            return grid(Options.model_validate({"at": "number", "schedule": schedule}))
        except ValidationError:
            return []


def grid(options: Options) -> list[tuple[str, list[str]]]:
    """For each day and half hour, the number of its entry, or `gap` or `clash` if any minute of it is at fault."""
    numbers = {id(slot): str(number) for number, slot in enumerate(options.schedule, 1)}

    def cell(start: int) -> str:
        claims = [slots for span, slots in options.week if span.start < start + 30 and span.stop > start]
        return "clash" if any(slots[1:] for slots in claims) else numbers[id(claims[0][0])] if all(claims) else "gap"

    return [
        (day.title(), [cell(index * DAY_MINUTES + minute) for minute in range(0, DAY_MINUTES, 30)])
        for index, day in enumerate(notation.WEEKDAYS if options.schedule else ())
    ]


def first_values(plan: Plan | None) -> QueryDict:
    data = QueryDict(mutable=True)

    def put(group: str, index: int, **values: Any) -> str:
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
        for row, dated in enumerate(options.dates):
            put(f"{prefix}-date", row, date=dated.date, destinations=show_split(dated.destinations))
    return data


class Editor:
    def __init__(self, data: QueryDict, files: Mapping[str, Any]) -> None:
        """`add` names a group that gets a further row, and `remove` a row's prefix."""
        self.data, self.upload_problems = data.copy(), []
        if group := self.data.get("add"):
            self.data.appendlist(group, str(max(self._indexes(group), default=-1) + 1))
        for prefix in self._prefixes("area"):
            if file := files.get(f"{prefix}-file"):
                try:
                    self.data[f"{prefix}-zips"] = " ".join(_listed_zips(file))
                except (BadFile, ValueError) as error:
                    self.upload_problems.append(f"{file.name}: {error}")
        self.head = HeadForm(self.data)
        self.areas = [AreaForm(self.data, prefix=prefix) for prefix in self._prefixes("area")]
        self.places = [
            Place(
                PlaceForm(self.data, prefix=prefix),
                [SlotForm(self.data, prefix=each) for each in self._prefixes(f"{prefix}-slot")],
                [DateForm(self.data, prefix=each) for each in self._prefixes(f"{prefix}-date")],
            )
            for prefix in self._prefixes("place")
        ]

    def _indexes(self, group: str) -> list[int]:
        given = dict.fromkeys(self.data.getlist(group))
        return [int(each) for each in given if re.fullmatch(r"[0-9]{1,6}", each)][: MOST_AREAS + 1]

    def _prefixes(self, group: str) -> list[str]:
        return [prefix for index in self._indexes(group) if (prefix := f"{group}-{index}") != self.data.get("remove")]

    @property
    def parts(self) -> list[forms.Form]:
        return [
            self.head,
            *self.areas,
            *(form for each in self.places for form in (each.form, *each.slots, *each.dates)),
        ]

    def plan(self) -> dict[str, Any] | None:
        """As an order gives it, or None while a field is at fault."""
        if self.upload_problems or any(form.errors for form in self.parts):
            return None
        return {
            "default": self.head.cleaned_data["default"],
            "areas": [area.cleaned_data for area in self.areas],
            "options": [each.values() for each in self.places if each.slots or each.dates],
        }


def _listed_zips(upload: "UploadedFile[bytes]") -> Iterator[str]:
    """Every cell of the file, apart from a heading."""
    if (upload.size or 0) > LARGEST_LIST:
        raise ValueError(f"A list can be at most {LARGEST_LIST // 2**20} MB.")
    assert upload.file
    file: IO[bytes] = upload.file
    if sources.is_workbook(file):
        lines = iter([line for rows in sources.sheets(file).values() for line in rows])
    else:
        lines = sources.csv_lines(file, sources.encoding_of(file), ",")
    begun = False
    for line, cells in lines:
        text = " ".join(cells).strip()
        if begun := begun or text[:1].isdigit():
            try:
                yield from map(notation.show_zip, _zips(text))
            except ValueError as error:
                raise ValueError(f"Line {line}: {error} The file should hold ZIP codes alone.") from error
    if not begun:
        raise ValueError("It has no ZIP codes.")
