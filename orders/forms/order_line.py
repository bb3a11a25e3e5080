"""The form for one line of an order. It offers only what the tariff allows, and the quote has the last word."""

import re
from typing import Any

from django import forms

from orders import eligibility
from orders.forms.order_options import OrderOptions
from orders.quoting.request import Line
from orders.routing import charging
from orders.timeline import Timeline
from tariffs.catalog import Tariff
from tariffs.keys import LARGEST_QUANTITY, Holding, Key, selects, term_name
from tariffs.provisions.availability import NoFiber
from tariffs.provisions.changing import Move
from tariffs.provisions.installation import RequestedCharge, SpecialConstruction
from tariffs.provisions.paying import Discount, Mileage
from tariffs.provisions.routing import Routing
from tariffs.provisions.termination import CircumstanceWaiver, ReplacementWaiver, UsageCommitment


def flatten(line: Line) -> dict[str, Any]:
    """A line as the values of its form's fields."""
    values: dict[str, Any] = {}
    for name, value in line.model_dump(mode="json", exclude_defaults=True, exclude={"items"}).items():
        values |= (
            {f"{name}__{part}": each for part, each in value.items()} if isinstance(value, dict) else {name: value}
        )
    for item in line.items:
        key = Key(item.element, item.variant)
        if item.between:
            values[f"distance:{key}"] = " ".join(str(number) for point in item.between for number in point)
        elif item.miles is not None:
            values[f"distance:{key}"] = str(item.miles)
        values[f"item:{key}" if f"distance:{key}" not in values else f"circuits:{key}"] = item.quantity
    return values


class DistanceField(forms.CharField):
    def clean(self, value: Any) -> dict[str, Any] | None:
        numbers = re.split(r"[\s,;/]+", text) if (text := super().clean(value)) else []
        if len(numbers) == 4:
            return {"between": [numbers[:2], numbers[2:]]}
        if len(numbers) > 1:
            raise forms.ValidationError("Give the miles, or four numbers: V and H of each end.")
        return {"miles": numbers[0]} if numbers else None


class LineForm(forms.Form):
    def __init__(
        self, data: Any, menu: OrderOptions, action: str, tariff: Tariff, timeline: Timeline | None, **options: Any
    ) -> None:
        super().__init__(data, **options)
        self.menu, self.action, self.tariff, self.timeline = menu, action, tariff, timeline
        state = timeline.on(max(menu.day, timeline.in_service)) if timeline else None
        self.held: Holding = state.holding if state else {}
        self.on_term = bool(state and state.term)
        self._ask_about_the_service()
        if menu.by_staff:
            self._ask_staff()
        if action in ("install", "change") or (action == "convert" and menu.by_staff):
            self._ask_for_items()
        for field in self.fields.values():
            field.required = False

    def _has(self, kind: Any) -> bool:
        return bool(self.tariff.rules(kind, self.menu.day))

    def _ask_about_the_service(self) -> None:
        action = self.action
        if action in ("install", "move"):
            self.fields["site__name"] = forms.CharField(
                label="Site" if action == "install" else "New site", max_length=200
            )
            if self._has(NoFiber):
                self.fields["site__fiber"] = forms.BooleanField(label="The site is served by fiber")
        if action in ("install", "renew", "convert") or (action == "move" and self.on_term and self.menu.by_staff):
            lengths = self.menu.terms(self.tariff, "install" if action == "move" else action, self.timeline)
            choices = [("", "The same")] * (action == "move") + [
                (str(each), term_name(each).capitalize()) for each in lengths
            ]
            self.fields["term_months"] = forms.TypedChoiceField(
                label="Term", choices=choices, coerce=int, empty_value=None
            )

    def _ask_staff(self) -> None:
        action, day, fields = self.action, self.menu.day, self.fields
        if "term_months" in fields and self._has(UsageCommitment):
            fields["minimum_calls"] = forms.IntegerField(label="Minimum calls a month")
            fields["discount_rate"] = forms.DecimalField(help_text="Yearly. 0.12 is 12%.")
        if action == "move" and any(rule.office != "any" for rule in self.tariff.rules(Move, day)):
            fields["same_office"] = forms.BooleanField(label="The same serving office")
        if action == "transfer":
            fields["to_account"] = forms.CharField(label="To account", help_text="Its code.")
        if (
            action in ("change", "disconnect")
            and self.on_term
            and (self._has(ReplacementWaiver) or self._has(CircumstanceWaiver))
        ):
            fields["replaced_by__service"] = forms.CharField(
                label="Replaced by this order's new service", help_text="Its code."
            )
            fields["replaced_by__term_months"] = forms.IntegerField(label="Or by another product, on a term of months")
            fields["replaced_by__kbps"] = forms.IntegerField(label="With a speed in Kbps")
            products = sorted(
                {rule.product for rule in self.tariff.rules(ReplacementWaiver, day) if rule.product}
                - set(self.menu.catalog.tariffs)
            )
            fields["replaced_by__product"] = forms.ChoiceField(
                label="Product", choices=[("", "Other"), *((each, each) for each in products)]
            )
        if action in ("change", "move", "disconnect") and any(
            rule.when == "the-carrier-requires-it" for rule in self.tariff.rules(CircumstanceWaiver, day)
        ):
            fields["required_by_carrier"] = forms.BooleanField(label="We require this change")
        if action in ("suspend", "disconnect"):
            fields["for_nonpayment"] = forms.BooleanField()
        if action in ("install", "change", "move") and self._has(SpecialConstruction):
            fields["special_construction"] = forms.DecimalField(
                label="Special construction, in dollars", decimal_places=2
            )
        if action in ("install", "change"):
            self._ask_about_discounts()

    def _ask_about_discounts(self) -> None:
        plans = [
            rule
            for rule in self.tariff.rules(Discount, self.menu.day)
            if self.menu.show_closed or not getattr(rule, "closed", False)
        ]
        if plans:
            self.fields["discount__plan"] = forms.ChoiceField(
                label="Discount", choices=[("", "None"), *((each.code, each.name) for each in plans)]
            )
        if plans and self.data.get(self.add_prefix("discount__plan")):
            self.fields |= {
                "discount__months": forms.IntegerField(label="For months"),
                "discount__percent": forms.DecimalField(label="Approved percentage"),
                "discount__competing_offer": forms.BooleanField(label="The customer has a competitor's offer"),
                "discount__renewable": forms.BooleanField(label="It renews itself"),
                "discount__end": forms.BooleanField(label="End it, or stop its renewals"),
            }

    def _ask_for_items(self) -> None:
        tariff, menu, day = self.tariff, self.menu, self.menu.day
        action = "install" if self.action == "install" else "change"
        on_request = [rule.elements for rule in tariff.rules(RequestedCharge, day)] if self.action == "change" else []
        priced = {key.item for key, rate in tariff.sheet(day).items() if rate.priced}
        routing = tariff.rule(Routing, day) if self.timeline and not menu.by_staff else None
        from_plan = charging.plan_elements(routing) + charging.plan_charges(routing) if routing else []
        by_distance = {rule.element: rule for rule in tariff.rules(Mileage, day)}
        for key in sorted((key for key in tariff.keys if key not in from_plan), key=lambda key: key not in self.held):
            orderable = tariff.elements[key.element].kind == "item" or any(selects(each, key) for each in on_request)
            is_open = key in priced and (
                menu.show_closed or eligibility.may_add(tariff, action, menu.customer, day, key, self.held)
            )
            has = self.held.get(key, 0)
            if has or (orderable and is_open and key.element not in by_distance):
                field = forms.IntegerField(
                    label=tariff.label(key), min_value=0, max_value=LARGEST_QUANTITY if is_open else has
                )
                field.widget.attrs["placeholder"] = has
                self.fields[f"item:{key}"] = field
            if is_open and (rule := by_distance.get(key.element)):
                route = Key(key.element, key.variant.rpartition("/")[0]) if rule.bands else key
                self.fields[f"distance:{route}"] = DistanceField(
                    label=tariff.label(route), help_text="Miles, or V H V H."
                )
                self.fields[f"circuits:{route}"] = forms.IntegerField(label="For this many circuits", min_value=1)

    def details(self) -> list[forms.BoundField]:
        return [field for field in self if not field.name.startswith("item:")]

    def quantities(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("item:")]

    def still_needed(self) -> str:
        """What must be filled in before there is anything to price. Call `is_valid` first."""
        if "site__name" in self.fields and not self.cleaned_data["site__name"]:
            return "Name the site to see the price."
        chosen = any(value is not None for name, value in self.cleaned_data.items() if ":" in name)
        return "Enter a quantity to see the price." if self.action in ("install", "change") and not chosen else ""

    def line(self, service: str) -> dict[str, Any]:
        """The line for an order's body. Call `is_valid` first."""
        line: dict[str, Any] = {"action": self.action, "service": service, "items": []}
        line |= {"offering": self.tariff.code} if self.action == "install" else {}
        line |= {"same_office": False} if self.action == "move" else {}
        for name, value in self.cleaned_data.items():
            kind, _, key = name.partition(":")
            element, variant = Key.parse(key)
            if value is None or value is False or value == "" or kind == "circuits":
                continue
            if kind == "item":
                line["items"].append({"element": element, "variant": variant, "quantity": value})
            elif kind == "distance":
                line["items"].append(
                    {"element": element, "variant": variant, "quantity": self.cleaned_data[f"circuits:{key}"] or 1}
                    | value
                )
            elif "__" in name:
                line.setdefault(name.split("__")[0], {})[name.split("__")[1]] = value
            else:
                line[name] = value
        if "term_months" in self.fields and self.action != "move" and "term_months" not in line:
            choices = self.menu.terms(self.tariff, self.action, self.timeline)
            line["term_months"] = choices[0] if choices else None  # What the untouched list shows.
        return line
