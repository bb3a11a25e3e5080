from django.utils import timezone
from playwright.sync_api import expect

from tests.desk import staff_user


def test_from_draft_through_preview_and_approval_to_a_changed_invoice(carrier, page, sign_in, mailoutbox):
    month = timezone.localdate().replace(day=1)
    carrier.service("ok-access-advantage", "transport", "voice-line x6", bill_from=month)
    staff_user("editor@example.com", "Tariff editor")
    staff_user("approver@example.com", "Tariff approver", "Billing clerk")

    sign_in("editor@example.com", "/admin/tariffs/revision/add/")
    page.get_by_label("Effective date").fill(month.isoformat())
    page.get_by_label("Reason").fill("Annual review")
    page.get_by_role("button", name="Start the draft").click()
    review = page.url
    page.get_by_label("Rates of Access Advantage Plus").click()
    page.get_by_label("Transport, month-to-month", exact=True).fill("540")
    page.get_by_label("Tick Voice line").check()
    page.get_by_label("Percent").fill("4")
    page.get_by_role("button", name="Raise").click()
    page.get_by_role("link", name="Back to the review").click()
    expect(page.get_by_role("row", name="Voice line month-to-month")).to_contain_text("$25.00 → $26.00")
    page.get_by_role("button", name="Preview the impact").click()
    expect(page.get_by_role("row", name="Example Co")).to_contain_text("$696.00")  # 540 + 6 × 26
    page.get_by_role("link", name="Back to the review").click()
    page.get_by_role("button", name="Submit for approval").click()
    expect(page.get_by_text("someone else must approve")).to_be_visible()

    sign_in("approver@example.com", review)
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Approve and publish").click()
    page.get_by_role("link", name="Bill runs").click()
    page.get_by_role("link", name="Run billing").click()
    page.get_by_label("A dry run").uncheck()
    page.get_by_role("button", name="Start").click()
    page.locator("#nav-sidebar-apps").get_by_role("link", name="Invoices").click()
    expect(page.get_by_role("row", name="Example Co")).to_contain_text("$696.00")
    assert "$46.00 higher" in mailoutbox[0].body
