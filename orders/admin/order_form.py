"""The order desk's form. Every change posts it, and gets back the form that now applies and a live quote."""

import uuid
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django import forms
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect

from accounts.models import Account
from common.admin.base import BaseAdmin, admin_url
from common.admin.forms import StaffForm
from common.errors import Refused
from common.forms import DayField
from common.money import show
from orders import queries
from orders.admin.order_line_form import RoutingForm, StaffLineForm
from orders.forms import flatten
from orders.forms.order_options import ACTION_TITLES, OrderOptions
from orders.models import Order, Service
from orders.ordering import lifecycle
from orders.quoting.parsing import parse
from orders.quoting.quote import Quote
from orders.quoting.request import MOST_LINES, Line, OrderRequest, Override
from tariffs import snapshot
from tariffs.provisions.routing import Routing

OVERRIDABLE = {
    "closed": "Closed",
    "term_not_offered": "Term not offered",
    "renewal_too_late": "Renewal too late",
    "not_eligible": "Not eligible",
    "configuration": "Configuration",
}


class HeaderForm(StaffForm):
    """The fields that apply to the whole order."""

    reference = forms.CharField(required=False, widget=forms.HiddenInput)
    accepted_by = forms.CharField(required=False, widget=forms.HiddenInput)
    ordered_on = DayField(label="Order date", required=False, help_text="Blank is the day it is accepted.")
    effective_on = DayField(label="Effective date", required=False, help_text="Blank is the order date.")
    defer_months = forms.IntegerField(label="Pay one-time charges over months", required=False)
    switching_carrier = forms.BooleanField(label="Switching from another carrier", required=False)
    expedite = forms.BooleanField(required=False)


class OverrideForm(StaffForm):
    """Lets staff set refusals aside or replace one charge, giving a reason."""

    refusals = forms.MultipleChoiceField(
        label="Set aside these refusals", choices=OVERRIDABLE, widget=forms.CheckboxSelectMultiple, required=False
    )
    charge = forms.CharField(required=False, widget=forms.Select, label="Replace this charge")
    amount = forms.DecimalField(required=False, label="With this amount", decimal_places=2)
    reason = forms.CharField(required=False)

    def overrides(self) -> list[dict[str, Any]]:
        """Return the overrides as an order's body gives them. Call `is_valid` first."""
        given = self.cleaned_data
        overrides: list[dict[str, Any]] = [{"refusal": code} for code in given["refusals"]]
        if given["charge"]:
            service, _, element = given["charge"].partition(":")
            overrides.append({"service": service, "element": element, "amount": given["amount"]})
        return [override | {"reason": given["reason"]} for override in overrides]


class _StoredOverridesForm(StaffForm):
    """The overrides that an order already has. Each stays, with its own reason, unless it is ticked."""

    removed = forms.TypedMultipleChoiceField(
        label="Remove these overrides",
        help_text="The order keeps those that are not ticked.",
        coerce=int,
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )

    def __init__(self, data: QueryDict, stored: tuple[Override, ...]) -> None:
        super().__init__(data, prefix="override")
        self.stored = stored
        field = self.fields["removed"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = [(index, _in_words(override)) for index, override in enumerate(stored)]

    def kept(self) -> list[Override]:
        removed = self.cleaned_data["removed"] if self.is_valid() else []
        return [override for index, override in enumerate(self.stored) if index not in removed]


def _in_words(override: Override) -> str:
    what = (
        OVERRIDABLE[override.refusal]
        if override.refusal
        else f"{override.element} at {show(override.amount or Decimal(0))}"
    )
    where = f", for {override.service}" if override.service else ""
    return f"{what}{where}: {override.reason}"


class SubjectForm(StaffForm):
    """Which service a line is about, and what is to be done."""

    service = forms.ChoiceField(required=False)
    action = forms.ChoiceField(required=False)
    offering = forms.ChoiceField(required=False)
    code = forms.CharField(label="New service's code", required=False, max_length=40)

    def offer(self, name: str, choices: dict[str, str]) -> str:
        """Set a list's choices, and return the one that is now selected: the posted one, or else the first.

        A list with no choices is taken off the form.
        """
        field, key = self.fields[name], self.add_prefix(name)
        assert isinstance(field, forms.ChoiceField)
        assert isinstance(self.data, QueryDict)
        field.choices = choices
        if not choices:
            del self.fields[name]
        given = self.data.get(key, "")
        selected = given if given in choices else next(iter(choices), "")
        self.data[key] = selected
        return selected


@dataclass
class Entry:
    """The forms for one line of the order. `code` is its service's, and `form` is None if nothing can be ordered."""

    prefix: str
    subject: SubjectForm
    form: StaffLineForm | None
    code: str
    routing: RoutingForm | None = None


class _HeldService(NamedTuple):
    pk: int
    offering_name: str


def order_form(
    admin: BaseAdmin, request: HttpRequest, actor: lifecycle.Actor, account: Account, order: Order | None
) -> HttpResponse:
    """Show the form for a new order, or for amending `order`. Save it if that is asked for and nothing is refused."""
    data = request.POST.copy() if request.method == "POST" else _first_values(request, order)
    stored = order.request if order else None
    # The form's fields say what differs from the stored order, so they must be read against the same one.
    if order and data.get("version", str(order.version)) != str(order.version):
        raise Refused(f"{order} has changed since this form was opened. Look at it, and amend it again if need be.")
    header = HeaderForm(data)
    override = OverrideForm(data, prefix="override") if actor.may_override else None
    stored_overrides = _StoredOverridesForm(data, stored.overrides if stored else ())
    kept = stored_overrides.kept()
    header.is_valid()
    day = header.cleaned_data.get("ordered_on") or actor.today
    options = OrderOptions(
        catalog=snapshot.current(),
        customer=queries.customer_of(account),
        day=day,
        by_staff=True,
        show_closed=bool(override and (data.get("override-refusals") or any(old.refusal for old in kept))),
    )
    stored_lines = {str(index): line for index, line in enumerate(stored.lines if stored else ())}
    services = _services_to_offer(account, day, stored_lines.values())
    entries = []
    for prefix in _line_prefixes(data):
        entry = _entry(data, prefix, options=options, services=services, stored=stored_lines.get(prefix))
        entry.routing = _routing_form(data, request.FILES, entry)
        entries.append(entry)

    wanted = _request(account, header=header, override=override, kept=kept, entries=entries)
    quote = lifecycle.quote(wanted, actor, order) if isinstance(wanted, OrderRequest) else wanted
    if "save" in data and isinstance(wanted, OrderRequest) and quote and not quote.refusals:
        if order:
            lifecycle.amend(order, wanted, actor)
        return redirect(admin_url(order or lifecycle.create(wanted, actor)))
    if override:
        _offer_charges(override, quote)
    title = f"Amend {order}" if order else f"New order for {account}"
    context = {
        "header": header,
        "override": override,
        "stored_overrides": stored_overrides,
        "entries": entries,
        "quote": quote,
    }
    return admin.page(request, "admin/orders/order_form.html", title, original=order, **context)


def _line_prefixes(data: QueryDict) -> list[str]:
    """Return the prefix of each line's forms, after any line is added or removed. There is always at least one."""
    prefixes = [prefix for prefix in data.getlist("lines") if prefix != data.get("remove")][:MOST_LINES]
    if "add" in data or not prefixes:
        prefixes.append(uuid.uuid4().hex[:8])
    return prefixes


def _services_to_offer(account: Account, day: date, stored: Iterable[Line]) -> dict[str, _HeldService]:
    """Return, by code, the account's services that are not disconnected by a day, and any that the order has."""
    held = Service.objects.held_by(Account.objects.filter(pk=account.pk), day).exclude(disconnected_on__lte=day)
    named = Service.objects.filter(code__in=[line.service for line in stored if line.action != "install"])
    services = {}
    for found in (held, named):
        for pk, code, name in found.values_list("pk", "code", "offering__name"):
            services[code] = _HeldService(pk, name)
    return services


def _first_values(request: HttpRequest, order: Order | None) -> QueryDict:
    """Return the data that the form opens with, as if it had been posted."""
    if order:
        values = _values_of(order.request)
    else:
        values = {"reference": uuid.uuid4().hex, "lines": ["0"], "0-service": request.GET.get("service", "")}
    data = QueryDict(mutable=True)
    for name, value in values.items():
        if isinstance(value, list):
            data.setlist(name, [str(part) for part in value])
        else:
            data[name] = str(value)
    return data


def _values_of(asked: OrderRequest) -> dict[str, Any]:
    """Return a stored order as the values of the form's fields."""
    values = {name: value for name, value in asked.as_json().items() if name in HeaderForm.base_fields}
    values["lines"] = [str(index) for index in range(len(asked.lines))]
    for index, line in enumerate(asked.lines):
        line_values = flatten(line)
        if line.action == "install":
            line_values |= {"service": "", "code": line.service}
        for name, value in line_values.items():
            values[f"{index}-{name}"] = value
    return values


def _entry(
    data: QueryDict, prefix: str, *, options: OrderOptions, services: dict[str, _HeldService], stored: Line | None
) -> Entry:
    """Build one line's forms: an action on the service that is chosen, or else an installation.

    `stored` is the line that the forms opened with. It counts for as long as its action and subject stay the same.
    """
    subject = SubjectForm(data, prefix=prefix)
    titles = {code: f"{code}, {service.offering_name}" for code, service in services.items()}
    code = subject.offer("service", {"": "A new service"} | titles)
    if code:
        pk = services[code].pk
        timeline = queries.timelines(options.catalog, [pk])[pk]
        actions = options.actions(timeline)
        if stored and stored.service == code and stored.action != "install":
            actions.append(stored.action)
        action = subject.offer("action", {action: ACTION_TITLES[action] for action in actions})
        subject.offer("offering", {})
        del subject.fields["code"]
        if stored and (stored.service, stored.action) != (code, action):
            stored = None
        form = StaffLineForm(data, options, action, timeline.tariff, timeline, prefix=prefix, stored=stored)
        return Entry(prefix=prefix, subject=subject, form=form, code=code)

    subject.offer("action", {})
    tariffs = options.offerings()
    if stored and stored.offering:
        tariffs.append(options.catalog[stored.offering])
    offering = subject.offer("offering", {tariff.code: str(tariff) for tariff in tariffs})
    entry = Entry(prefix=prefix, subject=subject, form=None, code=data.get(f"{prefix}-code", ""))
    if offering:
        if stored and stored.offering != offering:
            stored = None
        tariff = options.catalog[offering]
        entry.form = StaffLineForm(data, options, "install", tariff, None, prefix=prefix, stored=stored)
    return entry


def _routing_form(data: QueryDict, uploads: Any, entry: Entry) -> RoutingForm | None:
    """Return the form for a line's routing plan, if the line can have one."""
    form = entry.form
    if not form or form.action not in ("install", "change"):
        return None
    plan = form.stored.routing if form.stored else None
    if not plan and not form.tariff.rule(Routing, form.menu.day):
        return None
    return RoutingForm(data, uploads, prefix=f"{entry.prefix}-routing", service=entry.code, stored=plan)


def _request(
    account: Account, *, header: HeaderForm, override: OverrideForm | None, kept: list[Override], entries: list[Entry]
) -> OrderRequest | Quote | None:
    """Return the order that the forms describe, or a quote of refusals if it is malformed.

    Return None while the forms are too incomplete to say anything about.
    """
    parts: list[forms.Form | None] = [header]
    if override:
        parts.append(override)
    parts += [entry.form for entry in entries]
    parts += [entry.routing for entry in entries if entry.routing]
    # This does not stop at the first bad form, so that all of them are cleaned before the page is shown.
    invalid = [form for form in parts if not form or not form.is_valid()]
    if invalid or not all(entry.code for entry in entries):
        return None
    lines = []
    for entry in entries:
        assert entry.form
        lines.append(entry.form.line(entry.code) | {"routing": entry.routing and entry.routing.ordered_plan()})
    return parse(
        {
            **header.cleaned_data,
            "account": account.code,
            "lines": lines,
            "overrides": [*kept, *(override.overrides() if override else [])],
        }
    )


def _offer_charges(form: OverrideForm, quote: Quote | None) -> None:
    """List the quote's charges that can be replaced. One that is already chosen stays on the list."""
    choices = {"": "None"}
    if chosen := form.data.get("override-charge", ""):
        choices[chosen] = chosen
    if quote:
        for charge in quote.charges:
            if charge.kind in ("nonrecurring", "termination"):
                key = "/".join(part for part in (charge.element, charge.variant) if part)
                choices[f"{charge.service}:{key}"] = f"{charge.description}, {charge.service}"
    form.fields["charge"].widget.choices = list(choices.items())
