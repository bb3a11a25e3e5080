from playwright.sync_api import expect

from config.demo import base
from orders.models import Order, Service
from tests.browser.checks import faults_of
from tests.desk import member


def test_a_plan_is_tested_edited_and_quoted(carrier, page, sign_in):
    options = ("shared-trade-area", "time-routing", "date-routing", "allocation-routing")
    carrier.service("ok-intellinumber", "number", "trade-area x3", *options, service="S2015")
    carrier.run("import_routing", base.SAMPLES / "routing.csv")
    member()
    sign_in("pat@example.com", f"/contracts/{Service.objects.get().pk}/routing/")
    page.get_by_label("Caller's ZIP code").fill("73102")
    page.get_by_label("Local time").fill("2026-03-07T21:00")
    page.get_by_role("button", name="Try it").click()
    expect(page.locator("#route")).to_contain_text("To 405-555-0111 (50%) and to 405-555-0112 (50%)")
    assert faults_of(page) == []

    page.get_by_role("link", name="Edit the plan").click()
    page.get_by_role("button", name="Add a trade area").click()
    area, quote = page.get_by_role("group", name="Trade area 4"), page.locator("#quote")
    area.get_by_label("Name").fill("Airport")
    area.get_by_label("Goes to").fill("405-555-0114")
    area.get_by_label("ZIP codes").fill("73159")
    expect(quote).to_contain_text("$2,210.00")  # 572 + 4 × 323 + 10 + 323 + 8 + 5
    page.get_by_role("group", name="Weekly time 1").get_by_label("Sat").check()
    expect(quote).to_contain_text("two entries for Saturday 11:00")
    expect(page.locator(".slot-clash")).to_have_count(20)
    page.get_by_role("group", name="Weekly time 2").get_by_label("Sat").uncheck()
    expect(quote).to_contain_text("$37.00")  # A reload and a logic change.
    assert faults_of(page) == []
    page.get_by_role("button", name="Continue").click()
    page.get_by_role("button", name="Accept and order").click()
    expect(page.get_by_role("status")).to_contain_text("We have your order")
    assert len(Order.objects.get().request.lines[0].routing.areas) == 4
