import re

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from accounts.models import Account
from billing.models import InvoiceLine
from common.periods import DAY, add_months
from orders.models import Order, Service
from tests.browser.checks import faults_of
from tests.desk import member


@pytest.fixture(autouse=True)
def customer(carrier, mailoutbox):
    today = timezone.localdate()
    term = {"term_months": 12, "term_start": add_months(today + 100 * DAY, -12), "bill_from": today.replace(day=1)}
    carrier.service("ok-access-advantage", "transport", "voice-line x6", **term)
    carrier.daily(today)
    carrier.bill(today)
    member()


def test_from_a_notice_to_a_new_term(page, sign_in, mailoutbox):
    sign_in("pat@example.com", re.search(r"/contracts/\d+/", mailoutbox[0].body)[0])
    choices = page.locator(".choices li")
    expect(choices.nth(0)).to_contain_text("$7,368.00 over 12 months")
    expect(choices.nth(1)).to_contain_text("$7,800.00 over 12 months")
    page.get_by_role("link", name="Renew for 12 months").click()
    expect(page.locator("#quote")).to_contain_text("$614.00")
    page.get_by_role("button", name="Continue").click()
    page.get_by_role("button", name="Accept and order").click()
    page.get_by_role("link", name="See contract S1").click()
    expect(page.get_by_label("Summary")).to_contain_text(re.compile(r"Next term\s*12 months"))


def test_an_invoice_and_its_pdf(page, sign_in):
    sign_in("pat@example.com")
    page.get_by_role("link", name="Invoices").click()
    page.get_by_role("link", name="Invoice 1").click()
    expect(page.get_by_role("row", name="Total")).to_contain_text("$614.00")
    assert (
        page.request.get(page.get_by_role("link", name="Download the PDF").get_attribute("href")).body()[:4] == b"%PDF"
    )


def test_inviting_a_colleague(page, sign_in, mailoutbox):
    sign_in("pat@example.com", "/settings/")
    page.get_by_role("link", name="People and notices").click()
    page.get_by_label("Their email").fill("sam@example.com")
    page.keyboard.press("Enter")
    expect(page.get_by_role("status")).to_contain_text("An invitation is on its way")
    page.context.clear_cookies()
    page.goto(re.search(r"/password/reset/\S+", mailoutbox[-1].body)[0])
    for box in page.get_by_label("New password").all():
        box.fill("a long enough password")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Your password is now changed")).to_be_visible()


def test_the_quote_follows_the_form(page, sign_in):
    sign_in("pat@example.com", "/orders/new/")
    page.get_by_role("link", name="Get a quote for DigiLine (MO)").click()
    page.get_by_label("Site", exact=True).fill("Elm St")
    page.get_by_label("Basic rate interface").fill("1")
    page.get_by_label("Flat-rate B channel").fill("2")
    expect(page.locator("#quote")).to_contain_text("$2,243.00")  # 1,575 + 2 × 334


def test_every_page_passes_axe_fits_a_phone_and_loads_only_from_us(page, sign_in, carrier, live_server):
    carrier.order([{"action": "change", "items": ["voice-line x5"]}], timezone.localdate())
    carrier.pay(10, timezone.localdate())
    contract, account = f"/contracts/{Service.objects.get().pk}/", f"/accounts/{Account.objects.get().pk}/"
    pages = [
        *("/sign-in/", "/password/reset/", "/guidebook/", "/guidebook/ok-csme/", "/nothing/", None),
        *("/", "/contracts/", contract, f"{contract}usage/", f"{contract}request/change/", f"{contract}request/renew/"),
        *("/orders/", "/orders/new/", f"/orders/{Order.objects.get().pk}/", f"{account}people/", "/settings/"),
        *("/invoices/", "/invoices/1/", f"/invoices/lines/{InvoiceLine.objects.first().pk}/question/", "/payments/"),
        *("/two-factor/", "/two-factor/totp/activate/", "/password/change/"),
    ]
    fetched, faults = [], []
    page.on("request", lambda request: fetched.append(request.url))
    for address in pages:
        if not address:
            sign_in("pat@example.com")
            continue
        page.goto(address)
        faults += faults_of(page)
    assert faults == []
    assert [url for url in fetched if not url.startswith((live_server.url, "data:"))] == []
