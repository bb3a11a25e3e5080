"""The form fields for a provision's parameters that hold several values: lists, pairs and tables."""

import re
from itertools import chain
from typing import Any

from django import forms
from django.utils.safestring import SafeString

SPARE_PAIRS = 4
MOST_ROWS = 200
_NEXT_ROW = "next"  # Stands for the number in the blank row that the page copies.


class ListField(forms.CharField):
    """A text field for several values, typed with commas between."""

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(map(str, value)) if isinstance(value, list | tuple) else value

    def clean(self, value: Any) -> list[str]:
        return [word for word in re.split(r"[,\s]+", super().clean(value)) if word]


class PairsWidget(forms.MultiWidget):
    """Shows a dictionary as rows of two inputs."""

    template_name = "admin/tariffs/pairs_widget.html"

    def decompress(self, value: Any) -> list[Any]:
        return list(chain.from_iterable((value or {}).items()))


class PairsField(forms.MultiValueField):
    """A small table of two columns, with a few empty rows to spare."""

    def __init__(self, left: forms.Field, right: forms.Field, rows: int, **options: Any) -> None:
        fields = [left, right] * rows
        for field in (left, right):
            field.widget.attrs |= {"class": "tb-select", "aria-label": options["label"]}
        right.widget.attrs["placeholder"] = " "  # Lets the stylesheet tell a blank row, and show one at a time.
        widget = PairsWidget([field.widget for field in fields])
        super().__init__(fields, widget=widget, require_all_fields=False, **options | {"required": False})

    def compress(self, values: list[Any]) -> dict[Any, Any]:
        rows = zip(values[::2], values[1::2], strict=True)
        pairs = [(left, right) for left, right in rows if not _is_blank([left, right])]
        if any(_is_blank(left) or _is_blank(right) for left, right in pairs):
            raise forms.ValidationError("Fill in both halves of each row that you use.")
        if len(dict(pairs)) < len(pairs):
            raise forms.ValidationError("Each may be listed once.")
        return dict(pairs)


class TableWidget(forms.Widget):
    """Shows rows that have the same columns, with buttons to add and remove one. An input is named `table-2-column`."""

    template_name = "admin/tariffs/table_widget.html"
    use_fieldset = True

    def __init__(self, columns: dict[str, forms.Field], *, one_row: bool) -> None:
        super().__init__()
        self.columns, self.one_row = columns, one_row

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[dict[str, Any]]:
        """Return the posted rows in order, without the blank ones."""
        pattern = re.compile(rf"{re.escape(name)}-([0-9]{{1,6}})-")
        numbers = sorted({int(found[1]) for key in data if (found := pattern.match(key))})
        rows = []
        for number in numbers:
            row = {
                column: field.widget.value_from_datadict(data, files, f"{name}-{number}-{column}")
                for column, field in self.columns.items()
            }
            if not _is_blank(list(row.values())):
                rows.append(row)
        return rows

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        stored = value if isinstance(value, list | tuple) else [value or {}]
        rows = [dict(row) for row in stored] or [{}]
        return {
            "name": name,
            "columns": self.columns.values(),
            "rows": [self._inputs(name, number, row) for number, row in enumerate(rows, 1)],
            "blank_row": None if self.one_row else self._inputs(name, _NEXT_ROW, {}),
        }

    def _inputs(self, name: str, number: int | str, row: dict[str, Any]) -> list[SafeString]:
        inputs = []
        for column, field in self.columns.items():
            attrs = {"aria-label": f"{field.label}, row {number}"}
            inputs.append(field.widget.render(f"{name}-{number}-{column}", field.prepare_value(row.get(column)), attrs))
        return inputs


class TableField(forms.Field):
    """A table whose rows are small models. It cleans to a list of dictionaries, without their blank cells.

    With `one_row`, it cleans to that row, or to None.
    """

    def __init__(self, columns: dict[str, forms.Field], *, one_row: bool = False, **options: Any) -> None:
        self.columns, self.one_row = columns, one_row
        for field in columns.values():
            field.widget.attrs["class"] = "tb-choices" if field.widget.use_fieldset else "tb-select"
        super().__init__(widget=TableWidget(columns, one_row=one_row), **options)

    def clean(self, value: Any) -> Any:
        if self.required and not value:
            raise forms.ValidationError("Fill in at least one row.")
        if len(value) > MOST_ROWS:
            raise forms.ValidationError(f"A table has at most {MOST_ROWS} rows.")
        rows = [self._clean_row(number, row) for number, row in enumerate(value, 1)]
        return next(iter(rows), None) if self.one_row else rows

    def _clean_row(self, number: int, row: dict[str, Any]) -> dict[str, Any]:
        cleaned = {}
        for column, field in self.columns.items():
            try:
                cleaned[column] = field.clean(row[column])
            except forms.ValidationError as error:
                raise forms.ValidationError(f"Row {number}, {field.label}: {' '.join(error.messages)}") from error
        return {column: value for column, value in cleaned.items() if not _is_blank(value)}


def _is_blank(value: Any) -> bool:
    """Return whether nothing was entered, in one input or in a list of them. Zero and “No” are something."""
    if isinstance(value, list):
        return all(map(_is_blank, value))
    return value in (None, "", {})
