"""Undoing an order, and amending one that has a routing plan, in a browser."""

from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from orders.models import Order
from orders.ordering import lifecycle
from tests.browser.checks import faults_of
from tests.desk import member, staff_user
from tests.orders.admin.test_amending import CLOSED, ROUTED
from tests.orders.ordering.steps import completed, request


def test_an_owner_puts_an_order_off_and_staff_void_it(carrier, page, sign_in):
    today = timezone.localdate()
    first = today.replace(day=1)
    term = {"term_months": 36, "term_start": first, "bill_from": first}
    carrier.service("ok-access-advantage", "transport", "voice-line x6", **term)
    boss = staff_user("boss@example.com", "Order supervisor")
    completed(lambda: lifecycle.Actor(boss.pk, timezone.now()), {"action": "renew", "term_months": 12})
    carrier.bill(today)
    wanted = request({"action": "disconnect"}, effective_on=today + timedelta(days=3))
    order = lifecycle.create(wanted, lifecycle.Actor(boss.pk, timezone.now()))

    sign_in(member().email, f"/orders/{order.pk}/")
    page.get_by_label("I confirm that this cancels the 12-month renewal of S1").check()
    page.get_by_role("button", name="Accept and order").click()
    expect(page.get_by_text("We have your order")).to_be_visible()
    lifecycle.complete(order, lifecycle.Actor(boss.pk, timezone.now()))
    page.get_by_role("link", name="Put it off").click()
    page.get_by_label("New date").fill(str(today + timedelta(days=20)))
    page.get_by_role("button", name="See what it would cost").click()
    expect(page.get_by_text("The next invoice of Example Co")).to_be_visible()
    assert faults_of(page) == []
    page.get_by_role("button", name="Put it off to").click()
    expect(page.get_by_text("now takes effect on")).to_be_visible()

    page.set_viewport_size({"width": 1400, "height": 1000})
    sign_in(boss.email, f"/admin/orders/order/{order.pk}/change/")
    page.get_by_role("link", name="Void it").click()
    page.get_by_label("Reason").fill("The wrong service")
    page.get_by_role("button", name="Void the order").click()
    expect(page.get_by_text(f"{order} is voided.")).to_be_visible()


def test_a_routing_plan_is_replaced_from_a_file(carrier, page, sign_in):
    boss = staff_user("boss@example.com", "Order supervisor")
    actor = lifecycle.Actor(boss.pk, timezone.now(), may_override=True)
    order = lifecycle.create(request(ROUTED, overrides=[CLOSED]), actor)
    sign_in(boss.email, f"/admin/orders/order/{order.pk}/amend/")
    expect(page.get_by_text("The order's plan has 2 trade areas")).to_be_visible()
    table = "service,trade_area,zip,destination\nS1,All,73102,4055550101\nS1,,default,4055550100\n"
    page.get_by_label("Routing plan from a file").set_input_files(carrier.file(table))
    expect(page.get_by_text("The uploaded plan has 1 trade area")).to_be_visible()
    page.get_by_role("button", name="Save the quote").click()
    expect(page.get_by_text("Amended, with an override")).to_be_visible()
    assert [area.name for area in Order.objects.get().request.lines[0].routing.areas] == ["All"]
