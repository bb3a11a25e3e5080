"""The order desk's form. Every change posts it, and gets back the form that now applies and a live quote."""

import uuid
from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect

from accounts.models import Account
from common.admin.base import BaseAdmin, admin_url
from common.admin.forms import StaffForm
from common.forms import DayField
from orders import queries
from orders.forms import LineForm, flatten
from orders.forms.order_options import ACTION_TITLES, OrderOptions
from orders.models import Order, Service
from orders.ordering import lifecycle
from orders.quoting.parsing import parse
from orders.quoting.quote import Quote
from orders.quoting.request import MOST_LINES, OrderRequest
from tariffs import snapshot

OVERRIDABLE = {
    "closed": "Closed",
    "term_not_offered": "Term not offered",
    "renewal_too_late": "Renewal too late",
    "not_eligible": "Not eligible",
    "configuration": "Configuration",
}


class HeaderForm(StaffForm):
    reference = forms.CharField(required=False, widget=forms.HiddenInput)
    ordered_on = DayField(label="Order date", required=False, help_text="Blank is the day it is accepted.")
    effective_on = DayField(label="Effective date", required=False, help_text="Blank is the order date.")
    defer_months = forms.IntegerField(label="Pay one-time charges over months", required=False)
    switching_carrier = forms.BooleanField(label="Switching from another carrier", required=False)
    expedite = forms.BooleanField(required=False)


class OverrideForm(StaffForm):
    refusals = forms.MultipleChoiceField(
        label="Set aside these refusals", choices=OVERRIDABLE, widget=forms.CheckboxSelectMultiple, required=False
    )
    charge = forms.CharField(required=False, widget=forms.Select, label="Replace this charge")
    amount = forms.DecimalField(required=False, label="With this amount", decimal_places=2)
    reason = forms.CharField(required=False)

    def overrides(self) -> list[dict[str, Any]]:
        given = self.cleaned_data
        found: list[dict[str, Any]] = [{"refusal": code} for code in given["refusals"]]
        if given["charge"]:
            service, _, element = given["charge"].partition(":")
            found.append({"service": service, "element": element, "amount": given["amount"]})
        return [override | {"reason": given["reason"]} for override in found]


class SubjectForm(StaffForm):
    """Which service a line is about, and what is to be done."""

    service = forms.ChoiceField(required=False)
    action = forms.ChoiceField(required=False)
    offering = forms.ChoiceField(required=False)
    code = forms.CharField(label="New service's code", required=False, max_length=40)

    def offer(self, name: str, choices: dict[str, str]) -> str:
        """Fills a list and gives what it now shows. An empty list is taken off the form."""
        field, key = self.fields[name], self.add_prefix(name)
        assert isinstance(field, forms.ChoiceField)
        assert isinstance(self.data, QueryDict)
        field.choices = choices
        if not choices:
            del self.fields[name]
        given = self.data.get(key, "")
        self.data[key] = shown = given if given in choices else next(iter(choices), "")
        return shown


class StaffLineForm(StaffForm, LineForm):
    pass


@dataclass
class Entry:
    prefix: str
    subject: SubjectForm
    form: LineForm | None
    code: str


def order_form(
    admin: BaseAdmin, request: HttpRequest, actor: lifecycle.Actor, account: Account, order: Order | None
) -> HttpResponse:
    data = request.POST.copy() if request.method == "POST" else _first_values(request, order)
    prefixes = [prefix for prefix in data.getlist("lines") if prefix != data.get("remove")][:MOST_LINES]
    prefixes += [uuid.uuid4().hex[:8]] if "add" in data or not prefixes else []
    header = HeaderForm(data)
    override = OverrideForm(data, prefix="override") if actor.may_override else None
    header.is_valid()
    day = header.cleaned_data.get("ordered_on") or actor.today
    menu = OrderOptions(
        snapshot.current(), queries.customer_of(account), day, True, bool(override and data.get("override-refusals"))
    )
    held = Service.objects.held_by(Account.objects.filter(pk=account.pk), day).exclude(disconnected_on__lte=day)
    services = {code: (pk, name) for pk, code, name in held.values_list("pk", "code", "offering__name")}
    entries = [_entry(data, prefix, menu, services) for prefix in prefixes]

    wanted = _request(account, header, override, entries)
    quote = lifecycle.quote(wanted, actor, order) if isinstance(wanted, OrderRequest) else wanted
    if "save" in data and isinstance(wanted, OrderRequest) and quote and not quote.refusals:
        if order:
            lifecycle.amend(order, wanted, actor)
        return redirect(admin_url(order or lifecycle.create(wanted, actor)))
    if override:
        _offer_charges(override, quote)
    title = f"Amend {order}" if order else f"New order for {account}"
    context = {"header": header, "override": override, "entries": entries, "quote": quote}
    return admin.page(request, "admin/orders/order_form.html", title, original=order, **context)


def _first_values(request: HttpRequest, order: Order | None) -> QueryDict:
    values: dict[str, Any] = {
        "reference": uuid.uuid4().hex,
        "lines": ["0"],
        "0-service": request.GET.get("service", ""),
    }
    if order:
        asked = order.request
        values = {name: value for name, value in asked.as_json().items() if name in HeaderForm.base_fields}
        values["lines"] = [str(index) for index in range(len(asked.lines))]
        for index, line in enumerate(asked.lines):
            new = {"service": "", "code": line.service} if line.action == "install" else {}
            values |= {f"{index}-{name}": value for name, value in (flatten(line) | new).items()}
        values["override-refusals"] = [each.refusal for each in asked.overrides if each.refusal]
        for each in asked.overrides:
            values["override-reason"] = each.reason
            values |= (
                {"override-charge": f"{each.service}:{each.element}", "override-amount": each.amount}
                if each.element
                else {}
            )
    data = QueryDict(mutable=True)
    for name, value in values.items():
        data.setlist(name, list(map(str, value if isinstance(value, list) else [value])))
    return data


def _entry(data: QueryDict, prefix: str, menu: OrderOptions, services: dict[str, tuple[int, str]]) -> Entry:
    subject = SubjectForm(data, prefix=prefix)
    code = subject.offer(
        "service", {"": "A new service"} | {code: f"{code}, {name}" for code, (_, name) in services.items()}
    )
    timeline = queries.timelines(menu.catalog, [services[code][0]])[services[code][0]] if code else None
    action = subject.offer("action", {each: ACTION_TITLES[each] for each in menu.actions(timeline)} if timeline else {})
    offering = subject.offer("offering", {} if timeline else {tariff.code: str(tariff) for tariff in menu.offerings()})
    if timeline:
        del subject.fields["code"]
        return Entry(prefix, subject, StaffLineForm(data, menu, action, timeline.tariff, timeline, prefix=prefix), code)
    form = StaffLineForm(data, menu, "install", menu.catalog[offering], None, prefix=prefix) if offering else None
    return Entry(prefix, subject, form, data.get(f"{prefix}-code", ""))


def _request(
    account: Account, header: HeaderForm, override: OverrideForm | None, entries: list[Entry]
) -> OrderRequest | Quote | None:
    """None while the form is still too incomplete to say anything about."""
    parts = [header, *([override] if override else []), *(entry.form for entry in entries)]
    if not all([form and form.is_valid() for form in parts]) or not all(entry.code for entry in entries):  # noqa: C419
        return None
    lines = [entry.form.line(entry.code) for entry in entries if entry.form]
    return parse(
        {
            **header.cleaned_data,
            "account": account.code,
            "lines": lines,
            "overrides": override.overrides() if override else [],
        }
    )


def _offer_charges(form: OverrideForm, quote: Quote | None) -> None:
    chosen = form.data.get("override-charge", "")
    charges = {
        f"{each.service}:{'/'.join(filter(None, (each.element, each.variant)))}": f"{each.description}, {each.service}"
        for each in (quote.charges if quote else [])
        if each.kind in ("nonrecurring", "termination")
    }
    form.fields["charge"].widget.choices = list(({"": "None"} | ({chosen: chosen} if chosen else {}) | charges).items())
