from playwright.sync_api import expect

from orders.models import Service
from tests.desk import staff_user


def test_the_quote_follows_the_form(carrier, page, sign_in):
    staff_user("desk@example.com", "Order desk")
    sign_in("desk@example.com", "/admin/orders/order/add/")
    page.get_by_label("Account").fill("a1")
    page.get_by_role("button", name="Continue").click()
    page.get_by_label("Offering", exact=True).select_option("tx-digiline")
    expect(page.get_by_label("The site is served by fiber")).to_be_visible()
    page.get_by_label("New service's code").fill("S1")
    page.get_by_label("Site", exact=True).fill("Main St")
    page.get_by_label("Basic rate interface").fill("1")
    quote = page.locator("#quote")
    expect(quote).to_contain_text("A service needs at least 1 of: Flat-rate B channel")
    page.get_by_label("Flat-rate B channel").fill("2")
    expect(quote).to_contain_text("$2,243.00")  # 1,575 + 2 × 334
    page.get_by_role("button", name="Save the quote").click()
    page.get_by_role("button", name="Record the acceptance").click()
    page.get_by_role("button", name="Complete the order").click()
    expect(page.get_by_text("is completed.")).to_be_visible()
    assert Service.objects.get().offering.code == "tx-digiline"
