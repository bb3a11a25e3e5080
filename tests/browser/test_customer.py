import re

from playwright.sync_api import expect

from accounts.models import Account, Membership, User


def test_from_a_notice_to_the_contract_and_its_invoice(carrier, page, sign_in, mailoutbox):
    carrier.service("ok-access-advantage", "transport", "voice-line x6", term_months=12, term_start="2025-04-01")
    carrier.daily("2026-03-01")
    carrier.bill("2026-01-01")
    Membership.objects.create(user=User.objects.create_user("pat@example.com"), account=Account.objects.get())

    sign_in("pat@example.com", re.search(r"/contracts/\d+/", mailoutbox[0].body)[0])
    expect(page.get_by_role("heading", level=1)).to_have_text("Access Advantage Plus S1")
    page.get_by_role("link", name="Invoices").click()
    page.get_by_role("link", name="Invoice 1").click()
    expect(page.get_by_role("row", name="Total")).to_contain_text("$614.00")
