"""The amend form holds all that an order can have, wherever the order came from."""

import random
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from accounts.models import Account, User
from common.periods import DAY
from orders.models import Order
from orders.ordering import lifecycle
from orders.quoting.request import Line, OrderRequest
from tests.desk import Clerk
from tests.orders.ordering.steps import request
from tests.orders.quoting.changes import EXAMPLES, SERVICES
from tests.page_forms import untouched, words_of

TODAY = date(2009, 3, 2)
PLAN = {
    "default": "4055550100",
    "areas": [
        {"name": "North", "zips": ["73102", "731031234"], "destinations": [{"number": "4055550101"}]},
        {"name": "East", "zips": ["73104"], "destinations": [{"number": "4055550102"}]},
    ],
    "options": [{"at": "number", "dates": [{"date": "2009-12-25", "destinations": [{"number": "4055550103"}]}]}],
}
ROUTED = {"action": "install", "offering": "ok-intellinumber", "items": ["number"], "routing": PLAN}
CLOSED = {"refusal": "closed", "reason": "A public safety need"}
FAR = {"element": "direct-lec-mileage", "between": [[5000, 3000], [5040, 3050]]}


@pytest.fixture
def boss(carrier, time_machine):
    time_machine.move_to(f"{TODAY}T18:00Z")
    carrier.accounts({"account": "A2"})
    Account.objects.update(tags="e-rate")
    return Clerk("boss@example.com", "Order supervisor")


def actor():
    return lifecycle.Actor(User.objects.get(email="boss@example.com").pk, timezone.now(), may_override=True)


def amend_url(order):
    return f"/admin/orders/order/{order.pk}/amend/"


def saved(client, order, changes=()):
    """Open the amend form, make these changes, save it, and return the order's request."""
    form = untouched(client.get(amend_url(order)), 'id="fields"')
    version = order.version
    page = client.post(amend_url(order), form | dict(changes) | {"save": ""})
    order.refresh_from_db()
    assert order.version == version + 1, (order.request_data, page.context and page.context["quote"])
    return order.request


def install(offering, **line):
    months = {"ok-csme": 36, "ok-digital-loop": 36}.get(offering, 12 if "digiline" in offering else 36)
    line |= {"action": "install", "offering": offering, "items": SERVICES[offering][0], "term_months": months}
    if offering == "enterprise-voice":
        line["commitment"] = "9000.00"
    return line | ({"minimum_calls": 5000, "discount_rate": "0.12"} if offering == "ok-intellinumber" else {})


def random_line(chance, offering, action, odds):
    """A line with what its action needs, and some of what it may have. The tariff may well refuse it."""
    months = chance.choice([0, 12, 36, 60])
    site = {"name": "Elm St", "fiber": chance.choice([None, False, True])}
    needed = {
        "install": install(offering, service="S9", site=site),
        "renew": {"term_months": months},
        "convert": {"term_months": months},
        "move": {"site": site, "same_office": chance.choice([None, False, True])},
        "transfer": {"to_account": "A2"},
    }
    items = chance.choice(SERVICES[offering][1])
    extras = {
        "items": chance.sample(items, len(items)),
        "term_months": months,
        "special_construction": chance.choice(["0", "1250.50"]),
        "replaced_by": chance.choice([{}, {"term_months": 60, "kbps": 10**6, "product": "switched-ethernet"}]),
        "discount": chance.choice([{"plan": "e-rate", "percent": "37.5"}, {"plan": "ems-discount", "months": 24}]),
        "minimum_calls": 20000,
        "discount_rate": "0.06",
        "routing": PLAN,
        **dict.fromkeys(["refresh_zips", "required_by_carrier", "for_nonpayment", "requested_by_customer"], True),
    }
    line = {"action": action} | needed.get(action, {})
    for name, value in extras.items():
        if chance.random() < (0.8 if name == "items" else odds):
            try:
                request(line | {name: value})
            except ValueError:
                continue
            line = {name: value} | line
    return line


def random_body(chance, odds):
    extras = {
        "reference": f"PO {chance.random()}",
        "ordered_on": TODAY - DAY,
        "effective_on": TODAY + 45 * DAY,
        "defer_months": 12,
        "switching_carrier": True,
        "expedite": True,
        "accepted_by": "Pat Example",
    }
    body = {name: value for name, value in extras.items() if chance.random() < odds}
    codes = ["closed", "term_not_offered", "not_eligible", "configuration"]
    overrides = [
        {"refusal": code, "reason": f"Because of {code}", "service": chance.choice([None, "S1"])}
        for code in chance.sample(codes, chance.choice([0, 0, 2, 4]))
    ]
    return body | {"overrides": overrides}


def random_order(chance, offering, action):
    """An order with this action that the tariff takes, or None if a few tries find none."""
    for attempt in range(20):
        odds = 0.6 - attempt / 32  # Each try asks for less.
        wanted = request(random_line(chance, offering, action, odds), **random_body(chance, odds))
        quote = lifecycle.quote(wanted, actor())
        if quote.refusals:
            continue
        overrides = [override.model_dump() for override in wanted.overrides]
        for number, charge in enumerate(chance.sample(quote.charges, min(2, len(quote.charges)))):
            overrides.append(
                {"service": charge.service, "element": charge.element, "amount": number, "reason": f"Offer {number}"}
            )
        with_amounts = OrderRequest.model_validate(wanted.as_json() | {"overrides": overrides})
        if chance.random() < 0.5 and not lifecycle.quote(with_amounts, actor()).refusals:
            wanted = with_amounts
        return lifecycle.create(wanted, actor())
    return None


BUNDLED = [code for code in SERVICES if code not in EXAMPLES]


# These three examples add a renewal to stop, agreed prices and a commitment.
@pytest.mark.parametrize("offering", [*BUNDLED, "business-pri", "colocation", "enterprise-voice"])
def test_opening_the_form_and_saving_it_gives_the_same_request(carrier, boss, offering):
    if offering in EXAMPLES:
        carrier.offering(offering)
    chance, amended = random.Random(offering), set()
    can_defer = offering in ("ar-selectdata", "ar-selectvideo", "mo-digiline", "tx-digiline")
    first = request(install(offering), ordered_on="2009-01-05", defer_months=12 if can_defer else None)
    lifecycle.place(first, actor(), "Pat Example")
    actions = Line.model_fields["action"].annotation.__args__
    for action in actions:
        if action == "restore":  # It is suspended only after the day on which the form opens.
            lifecycle.place(request({"action": "suspend"}, effective_on=TODAY + DAY), actor(), "")
        if order := random_order(chance, offering, action):
            wanted = order.request
            assert saved(boss, order) == wanted
            amended.add(action)
    assert amended >= {"install", "change", "disconnect", "transfer", "suspend"}
    assert len(amended) >= 7


@pytest.mark.parametrize(
    ("offering", "lines"),
    [
        ("ok-csme", [{"action": "change", "items": ["direct-lec-mileage/10-25", "repeater x6"]}]),
        ("ok-csme", [{"action": "change", "items": [FAR, {"element": "direct-lec-mileage", "miles": "30.5"}]}]),
        ("ok-csme", [{"action": "change", "items": [FAR | {"quantity": 0}, {"element": "connection/1g"}]}]),
        ("ok-csme", [{"action": "renew", "term_months": 36, "items": ["repeater x0"]}, {"action": "suspend"}]),
        ("ok-csme", [install("ok-csme", service="S2"), {"action": "disconnect", "replaced_by": {"service": "S2"}}]),
        ("mo-digiline", [{"action": "move", "site": {"name": "Main St"}, "required_by_carrier": True}]),
        ("mo-digiline", [{"action": "payoff"}]),
        ("ok-intellinumber", [{"action": "change", "refresh_zips": True, "routing": PLAN}]),
        ("ok-intellinumber", [ROUTED | {"service": "S2"}]),
    ],
)
def test_a_change_elsewhere_on_the_form_leaves_the_lines_alone(boss, offering, lines):
    first = request(install(offering), ordered_on="2009-01-05", defer_months=12 if "digiline" in offering else None)
    lifecycle.place(first, actor(), "Pat Example")
    order = lifecycle.create(request(*lines, accepted_by="Pat Example"), actor())
    wanted = order.request.model_copy(update={"effective_on": date(2009, 5, 1)})
    assert saved(boss, order, {"effective_on": "2009-05-01"}) == wanted


def test_one_item_changes_and_the_others_stay(boss):
    lifecycle.place(request(install("ok-csme"), ordered_on="2009-01-05"), actor(), "Pat Example")
    items = [FAR, {"element": "direct-lec-mileage", "miles": "30.5"}, "direct-lec-mileage/0-10", "repeater x6"]
    order = lifecycle.create(request({"action": "change", "items": items}), actor())
    [line] = saved(boss, order, {"0-item:repeater": 7}).lines
    [wanted] = request({"action": "change", "items": [*items[:3], "repeater x7"]}).lines
    assert set(line.items) == set(wanted.items)


def test_overrides_are_added_and_removed_one_by_one_and_never_in_silence(boss):
    overrides = [CLOSED, {"refusal": "configuration", "reason": "A trial"}]
    order = lifecycle.create(request(install("mo-digiline"), overrides=overrides), actor())
    changes = {"override-removed": "1", "override-refusals": "not_eligible", "override-reason": "A school"}
    assert [override.reason for override in saved(boss, order, changes).overrides] == [CLOSED["reason"], "A school"]
    desk = Clerk("desk@example.com", "Order desk")
    assert "An override needs a user who has that permission" in desk.get(amend_url(order)).text
    assert saved(desk, order, {"override-removed": ["0", "1"]}).overrides == ()


def test_a_plan_is_summarized_replaced_from_a_file_and_taken_off(boss):
    order = lifecycle.create(request(ROUTED), actor())
    page = boss.get(amend_url(order))
    assert "The order's plan has 2 trade areas with 3 ZIP codes" in words_of(page)
    table = boss.get(f"/admin/orders/order/{order.pk}/routing/").getvalue()

    def upload(content):
        file = SimpleUploadedFile("plan.csv", content)
        return boss.post(amend_url(order), untouched(page, 'id="fields"') | {"0-routing-file": file})

    assert "The file has no rows for S1" in upload(table.replace(b"S1", b"S2")).text
    assert "column zip" in upload(table.replace(b"73104", b"7x")).text
    redrawn = upload(table.replace(b"73104", b"73105"))
    assert "The uploaded plan has 2 trade areas" in words_of(redrawn)
    [line] = saved(boss, order, untouched(redrawn, 'id="fields"')).lines
    assert ([area.zips for area in line.routing.areas], len(line.routing.options)) == (
        [("73102", "731031234"), ("73105",)],
        1,
    )
    [line] = saved(boss, order, {"0-routing-remove": "on", "0-item:trade-area": 1}).lines
    assert line.routing is None


def test_a_form_that_was_opened_before_another_amendment_saves_nothing(boss):
    order = lifecycle.create(request(install("mo-digiline")), actor())
    stale = untouched(boss.get(amend_url(order)), 'id="fields"')
    saved(boss, order, {"0-site__name": "Elm St"})
    page = boss.post(amend_url(order), stale | {"save": ""}, follow=True)
    assert "has changed since this form was opened" in page.text
    assert Order.objects.get().request.lines[0].site.name == "Elm St"


def new_order_form(client, service, action):
    address = f"/admin/orders/order/add/?account_id={Account.objects.get(code='A1').pk}"
    [entry] = client.post(address, {"lines": "0", "0-service": service, "0-action": action}).context["entries"]
    return [value for value, _ in entry.subject.fields["action"].choices], set(entry.form.fields)


def test_a_closed_move_is_offered_where_staff_can_vouch_for_an_exception(carrier, time_machine):
    time_machine.move_to("2026-03-02T18:00Z")
    carrier.service("ok-digiline", "basic-rate-interface", "flat-b-channel")
    carrier.service("tx-digiline", "basic-rate-interface", "flat-b-channel", service="S2")
    carrier.service("ok-csme", "connection/10m", service="S3")
    desk = Clerk("desk@example.com", "Order desk")
    assert {"required_by_carrier", "site__name"} <= new_order_form(desk, "S1", "move")[1]
    assert {"required_by_carrier", "same_office"} <= new_order_form(desk, "S2", "move")[1]
    assert "move" not in new_order_form(desk, "S3", "move")[0]


@pytest.mark.parametrize(("day", "may_renew"), [("2012-01-05", False), ("2012-01-06", True)])
def test_what_can_be_ordered_before_a_booked_disconnect(boss, day, may_renew):
    lifecycle.place(request(install("ok-csme"), ordered_on="2009-01-05"), actor(), "Pat Example")
    lifecycle.place(request({"action": "disconnect"}, effective_on=day), actor(), "")
    actions, _ = new_order_form(boss, "S1", "change")
    assert ("renew" in actions) == may_renew
    lines = {
        "change": {"items": ["evc"]},
        "renew": {"term_months": 36},
        "convert": {"term_months": 60},
        "move": {"site": {"name": "Elm St"}},
        "transfer": {"to_account": "A2"},
        "disconnect": {},
        "suspend": {},
    }
    if not may_renew:
        del lines["renew"]  # Its term would have no days.
    taken = [
        name for name, line in lines.items() if not lifecycle.quote(request({"action": name} | line), actor()).refusals
    ]
    assert actions == taken
