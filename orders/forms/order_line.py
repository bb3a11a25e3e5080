"""The form for one line of an order. It offers only what the tariff allows, and the quote has the last word.

A field's name says where its value goes in the line. `site__name` is `name` within `site`, and `item:KEY` is a
quantity. An item that is priced by the mile has `distance:KEY` and `circuits:KEY`. If a line names one KEY more than
once, as for circuits of two lengths, the later ones end in `~2`, `~3` and so on.
"""

import re
from collections import Counter
from itertools import chain
from typing import Any

from django import forms

from orders import eligibility
from orders.forms.order_options import OrderOptions
from orders.quoting.request import Line
from orders.routing import charging
from orders.timeline import Timeline
from tariffs.catalog import Tariff
from tariffs.keys import LARGEST_QUANTITY, MONTH_TO_MONTH, Holding, Key, selects, term_name
from tariffs.provisions.availability import Closure, NoFiber
from tariffs.provisions.changing import Move
from tariffs.provisions.installation import RequestedCharge, SpecialConstruction
from tariffs.provisions.paying import Discount, Mileage
from tariffs.provisions.routing import Routing
from tariffs.provisions.termination import CircumstanceWaiver, ReplacementWaiver, UsageCommitment


def flatten(line: Line) -> dict[str, Any]:
    """Return a line as the values of its form's fields."""
    values: dict[str, Any] = {"term_months": MONTH_TO_MONTH} if line.action == "install" else {}
    for name, value in line.model_dump(mode="json", exclude_defaults=True, exclude={"items", "routing"}).items():
        if isinstance(value, dict):
            for part, part_value in value.items():
                values[f"{name}__{part}"] = part_value
        else:
            values[name] = value
    times_named: Counter[tuple[str, Key]] = Counter()
    for item in line.items:
        distance = " ".join(map(str, chain.from_iterable(item.between))) if item.between else item.miles
        kind, key = "item" if distance is None else "circuits", Key(item.element, item.variant)
        times_named[kind, key] += 1
        name = f"{key}~{times_named[kind, key]}" if times_named[kind, key] > 1 else str(key)
        if distance is not None:
            values[f"distance:{name}"] = str(distance)
        values[f"{kind}:{name}"] = item.quantity
    return values


class DistanceField(forms.CharField):
    """A distance, given in miles or as the V and H coordinates of its two ends."""

    def clean(self, value: Any) -> dict[str, Any] | None:
        text = super().clean(value)
        if not text:
            return None
        match re.split(r"[\s,;/]+", text):
            case [miles]:
                return {"miles": miles}
            case [from_v, from_h, to_v, to_h]:
                return {"between": [[from_v, from_h], [to_v, to_h]]}
        raise forms.ValidationError("Give the miles, or four numbers: V and H of each end.")


class LineForm(forms.Form):
    """One action on one service. Its fields depend on the action, the tariff and who is ordering.

    `timeline` is None for a service that is to be installed.
    """

    def __init__(
        self, data: Any, menu: OrderOptions, action: str, tariff: Tariff, timeline: Timeline | None, **options: Any
    ) -> None:
        super().__init__(data, **options)
        self.menu = menu
        self.action = action
        self.tariff = tariff
        self.timeline = timeline
        state = timeline.on(max(menu.day, timeline.in_service)) if timeline else None
        self.held: Holding = state.holding if state else {}
        self.on_term = bool(state and state.term)
        self._ask_about_the_service()
        if menu.by_staff:
            self._ask_staff()
        if action in ("install", "change") or (action in ("renew", "convert", "move") and menu.by_staff):
            self._ask_for_items()
        self.ask_for_more()
        for field in self.fields.values():
            field.required = False

    def ask_for_more(self) -> None:
        """Override this to add further fields, once the usual ones are there. They are all made optional."""

    def _has(self, kind: Any) -> bool:
        """Return whether the tariff has a provision of this kind on the order's day."""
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
            choices = [(str(months), term_name(months).capitalize()) for months in lengths]
            if action == "move":
                choices.insert(0, ("", "The same"))
            self.fields["term_months"] = forms.TypedChoiceField(
                label="Term", choices=choices, coerce=int, empty_value=None
            )

    def _ask_staff(self) -> None:
        """Add the fields that only staff may fill in."""
        action, fields = self.action, self.fields
        if "term_months" in fields and self._has(UsageCommitment):
            fields["minimum_calls"] = forms.IntegerField(label="Minimum calls a month")
            fields["discount_rate"] = forms.DecimalField(help_text="Yearly. 0.12 is 12%.")
        if action == "move" and self._goes_by_office():
            fields["same_office"] = forms.BooleanField(label="The same serving office")
        if action == "transfer":
            fields["to_account"] = forms.CharField(label="To account", help_text="Its code.")
        if action in ("change", "disconnect") and self.on_term:
            self._ask_about_replacement()
        if action in ("change", "move", "disconnect") and self._waives_for_required_changes():
            fields["required_by_carrier"] = forms.BooleanField(label="We require this change")
        if action in ("suspend", "disconnect"):
            fields["for_nonpayment"] = forms.BooleanField()
        if action in ("install", "change", "move") and self._has(SpecialConstruction):
            fields["special_construction"] = forms.DecimalField(
                label="Special construction, in dollars", decimal_places=2
            )
        if action in ("install", "change"):
            self._ask_about_discounts()

    def _goes_by_office(self) -> bool:
        """Return whether a move's cost, or whether it is open at all, depends on keeping the serving office."""
        tariff, day = self.tariff, self.menu.day
        if any(rule.except_same_office for rule in tariff.rules(Closure, day)):
            return True
        return any(rule.office != "any" for rule in tariff.rules(Move, day))

    def _waives_for_required_changes(self) -> bool:
        if self.action == "move" and any(rule.free_if_required for rule in self.tariff.rules(Move, self.menu.day)):
            return True
        waivers = self.tariff.rules(CircumstanceWaiver, self.menu.day)
        return any(waiver.when == "the-carrier-requires-it" for waiver in waivers)

    def _ask_about_replacement(self) -> None:
        """Ask what takes the service's place, if that can waive an early-termination charge."""
        if not (self._has(ReplacementWaiver) or self._has(CircumstanceWaiver)):
            return
        fields = self.fields
        fields["replaced_by__service"] = forms.CharField(
            label="Replaced by this order's new service", help_text="Its code."
        )
        fields["replaced_by__term_months"] = forms.IntegerField(label="Or by another product, on a term of months")
        fields["replaced_by__kbps"] = forms.IntegerField(label="With a speed in Kbps")
        named = {rule.product for rule in self.tariff.rules(ReplacementWaiver, self.menu.day) if rule.product}
        outside_the_catalog = sorted(named - set(self.menu.catalog.tariffs))
        fields["replaced_by__product"] = forms.ChoiceField(
            label="Product", choices=[("", "Other")] + [(product, product) for product in outside_the_catalog]
        )

    def _ask_about_discounts(self) -> None:
        plans = [
            rule
            for rule in self.tariff.rules(Discount, self.menu.day)
            if self.menu.show_closed or not getattr(rule, "closed", False)
        ]
        if plans:
            self.fields["discount__plan"] = forms.ChoiceField(
                label="Discount", choices=[("", "None")] + [(plan.code, plan.name) for plan in plans]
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
        """Add a quantity for each item that is held or can be ordered, or a distance if it is priced by the mile."""
        tariff, day = self.tariff, self.menu.day
        priced = {key.item for key, rate in tariff.sheet(day).items() if rate.priced}
        mileage_rules = {rule.element: rule for rule in tariff.rules(Mileage, day)}
        for key in self._keys_to_show():
            is_open = (key in priced or tariff.awaits_price(key, MONTH_TO_MONTH, day)) and self._may_add(key)
            mileage = mileage_rules.get(key.element)
            if self.held.get(key) or (is_open and not mileage and self._is_orderable(key)):
                self._ask_for_quantity(key, is_open)
            if is_open and mileage:
                self._ask_for_distance(key, mileage)

    def _keys_to_show(self) -> list[Key]:
        """Return the tariff's keys, with those that the service holds first.

        A customer is not shown those that follow from an existing service's routing plan.
        """
        from_plan = []
        if self.timeline and not self.menu.by_staff and (routing := self.tariff.rule(Routing, self.menu.day)):
            from_plan = charging.plan_elements(routing) + charging.plan_charges(routing)
        keys = [key for key in self.tariff.keys_on(self.menu.day) if key not in from_plan]
        return sorted(keys, key=lambda key: key not in self.held)

    def _may_add(self, key: Key) -> bool:
        if self.menu.show_closed:
            return True
        action = "install" if self.action == "install" else "change"
        return eligibility.may_add(self.tariff, action, self.menu.customer, day=self.menu.day, key=key, held=self.held)

    def _is_orderable(self, key: Key) -> bool:
        """Return whether a key is an item or, in a change, a charge that the customer can ask for."""
        if self.tariff.elements[key.element].kind == "item":
            return True
        on_request = self.tariff.rules(RequestedCharge, self.menu.day)
        return self.action == "change" and any(selects(rule.elements, key) for rule in on_request)

    def _ask_for_quantity(self, key: Key, is_open: bool) -> None:
        held = self.held.get(key, 0)
        most = LARGEST_QUANTITY if is_open else held
        field = forms.IntegerField(label=self.tariff.label(key), min_value=0, max_value=most)
        field.widget.attrs["placeholder"] = held
        self.fields[f"item:{key}"] = field

    def _ask_for_distance(self, key: Key, mileage: Mileage) -> None:
        if mileage.bands:
            # The distance picks the band, which ends the variant, so all the bands share one field.
            variant, _, _band = key.variant.rpartition("/")
            key = Key(key.element, variant)
        self.fields[f"distance:{key}"] = DistanceField(label=self.tariff.label(key), help_text="Miles, or V H V H.")
        self.fields[f"circuits:{key}"] = forms.IntegerField(label="For this many circuits", min_value=1)

    def details(self) -> list[forms.BoundField]:
        """Return every field but the items' quantities."""
        return [field for field in self if not field.name.startswith("item:")]

    def quantities(self) -> list[forms.BoundField]:
        """Return the fields for the items' quantities."""
        return [field for field in self if field.name.startswith("item:")]

    def still_needed(self) -> str:
        """Return a prompt for what must be filled in before there is a price, or "". Call `is_valid` first."""
        if "site__name" in self.fields and not self.cleaned_data["site__name"]:
            return "Name the site to see the price."
        has_items = any(value is not None for name, value in self.cleaned_data.items() if ":" in name)
        if self.action in ("install", "change") and not has_items:
            return "Enter a quantity to see the price."
        return ""

    def line(self, service: str) -> dict[str, Any]:
        """Return the line, as an order's body gives it. Call `is_valid` first."""
        line: dict[str, Any] = {"action": self.action, "service": service, "items": []}
        if self.action == "install":
            line["offering"] = self.tariff.code
        if self.action == "move":
            line["same_office"] = False
        for name, value in self.cleaned_data.items():
            kind, _, key = name.partition(":")
            if value is None or value is False or value == "" or kind == "circuits":
                continue
            if kind == "item":
                line["items"].append(_item(key, value))
            elif kind == "distance":
                circuits = self.cleaned_data[f"circuits:{key}"]
                line["items"].append(_item(key, 1 if circuits is None else circuits) | value)
            elif "__" in name:
                group, _, part = name.partition("__")
                line.setdefault(group, {})[part] = value
            else:
                line[name] = value
        if "term_months" in self.fields and self.action != "move" and "term_months" not in line:
            choices = self.menu.terms(self.tariff, self.action, self.timeline)
            line["term_months"] = choices[0] if choices else None  # What the untouched list shows.
        return line


def _item(key: str, quantity: int) -> dict[str, Any]:
    element, variant = Key.parse(key.partition("~")[0])
    return {"element": element, "variant": variant, "quantity": quantity}
