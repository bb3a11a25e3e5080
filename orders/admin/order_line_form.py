"""The order desk's form for one line. When an order is amended, it keeps all that the line already has."""

from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict
from pydantic import ValidationError

from common.admin.forms import StaffForm
from common.admin.uploads import LARGEST_UPLOAD_MB
from common.errors import Refused
from common.words import counted
from orders.forms import DistanceField, LineForm, flatten
from orders.quoting.request import Line
from orders.routing import files, notation
from orders.routing.plan import Plan
from tariffs.keys import LARGEST_QUANTITY, Key, term_name
from tariffs.provisions.routing import Routing


class StaffLineForm(StaffForm, LineForm):
    """A line's form in the admin's style, with its routing plan.

    `stored` is the line as the order has it, if it is being amended. That may have come by the API, and hold more than
    the form would offer, so each such part gets a field too.
    """

    def __init__(self, *args: Any, stored: Line | None = None, **options: Any) -> None:
        self.stored = stored
        super().__init__(*args, **options)

    def ask_for_more(self) -> None:
        if self.action == "change" and self.tariff.rule(Routing, self.menu.day):
            self.fields["refresh_zips"] = forms.BooleanField(label="Refresh the ZIP codes")
        if self.stored:
            for name, value in flatten(self.stored).items():
                if name not in ("action", "service", "offering"):
                    self._make_room_for(name, value)

    def _make_room_for(self, name: str, value: Any) -> None:
        """See that the form has a field of this name, and that the field takes this value."""
        field = self.fields.get(name)
        kind, _, key = name.partition(":")
        if key:
            # The tariff's limits on a quantity are left to the quote.
            self.fields[name] = self._item_field(kind, Key.parse(key.partition("~")[0]), field)
        elif isinstance(field, forms.ChoiceField):
            if not field.valid_value(value):
                title = term_name(value).capitalize() if name == "term_months" else value
                field.choices = [*field.choices, (value, title)]  # type: ignore[misc]
        elif not field:
            label = name.replace("__", ": ").replace("_", " ").capitalize()
            field_class = _FIELD_CLASSES.get(type(value), forms.CharField)
            self.fields[name] = field_class(label=label)

    def _item_field(self, kind: str, key: Key, usual: forms.Field | None) -> forms.Field:
        if usual and kind == "agreed":
            return usual
        if usual:
            label = usual.label
        elif kind == "circuits":
            label = "For this many circuits"
        else:  # The line may name it by its USOC.
            label = self.tariff.label(key) if key.element in self.tariff.elements else str(key)
        if kind == "agreed":
            return self._agreed_price_field(str(label))
        if kind == "distance":
            return DistanceField(label=label, help_text="Miles, or V H V H.")
        field = forms.IntegerField(label=label, min_value=0, max_value=LARGEST_QUANTITY)
        if kind == "item":
            field.widget.attrs["placeholder"] = self.held.get(key, 0)
        return field

    def line(self, service: str) -> dict[str, Any]:
        """Return the line. Each part that is as the form first showed it is the stored line's own, to the letter."""
        line = super().line(service)
        if not self.stored:
            return line
        untouched = StaffLineForm(
            flatten(self.stored), self.menu, self.action, self.tariff, self.timeline, stored=self.stored
        )
        untouched.is_valid()
        at_first = LineForm.line(untouched, self.stored.service)
        stored = self.stored.model_dump(exclude={"routing"})
        for name, value in stored.items():
            if line.get(name) == at_first.get(name):
                line[name] = value
        return line


_FIELD_CLASSES: dict[type, type[forms.Field]] = {bool: forms.BooleanField, int: forms.IntegerField}


class RoutingForm(StaffForm):
    """A line's routing plan: the one that it has, until a file replaces it or it is taken off.

    A browser does not send a file twice, so once one is read its plan travels in `uploaded`.
    """

    file = forms.FileField(
        label="Routing plan from a file", required=False, help_text="CSV or XLSX, with the columns of a routing import."
    )
    uploaded = forms.CharField(required=False, widget=forms.HiddenInput)
    remove = forms.BooleanField(label="Take the plan off this order", required=False)

    def __init__(self, data: QueryDict, uploads: Any, *, prefix: str, service: str, stored: Plan | None) -> None:
        super().__init__(data, uploads, prefix=prefix)
        self.posted = data
        self.service = service
        self.plan = stored

    def clean(self) -> None:
        given = self.cleaned_data
        if given.get("uploaded"):
            try:
                self.plan = Plan.model_validate_json(given["uploaded"])
            except ValidationError:
                self.add_error("file", "The plan was lost on the way. Choose its file again.")
        if given.get("file"):
            try:
                self.plan = self._read(given["file"])
            except Refused as error:
                self.add_error("file", str(error))
            else:
                self.posted[self.add_prefix("uploaded")] = self.plan.model_dump_json(exclude_defaults=True)

    def _read(self, upload: "UploadedFile[bytes]") -> Plan:
        if not self.service:
            raise Refused("Give the service its code first.")
        if (upload.size or 0) > LARGEST_UPLOAD_MB << 20:
            raise Refused(f"The limit here is {LARGEST_UPLOAD_MB} MB.")
        assert upload.file
        return files.read_plan(upload.file, self.service.strip().upper())

    def ordered_plan(self) -> Plan | None:
        """Return the plan that the line is to have. Call `is_valid` first."""
        return None if self.cleaned_data["remove"] else self.plan

    def summary(self) -> str:
        """Return a sentence about the plan, or "" if there is none. Call `is_valid` first."""
        if not (plan := self.plan):
            return ""
        source = "The uploaded plan" if self.posted.get(self.add_prefix("uploaded")) else "The order's plan"
        schedules = f", and schedules or dates at {counted(len(plan.options), 'place')}" if plan.options else ""
        return (
            f"{source} has {counted(len(plan.areas), 'trade area')} with {counted(plan.zip_count, 'ZIP code')}"
            f"{schedules}. Other calls go to {notation.show_number(plan.default)}."
        )
