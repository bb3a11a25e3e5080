from playwright.sync_api import expect

from tariffs.models import Revision
from tests.desk import staff_user, url


def test_an_editor_tries_a_draft_and_saves_the_trial(page, sign_in, carrier):
    carrier.run("import_offering", "enterprise-voice", "--effective=2025-01-01", "--reason=A new offering")
    staff_user("editor@example.com", "Tariff editor")
    sign_in("editor@example.com", url(Revision.objects.latest("pk")))

    page.get_by_role("link", name="Try it: Enterprise Voice").click()
    page.get_by_label("Item", exact=True).first.select_option("access")
    page.get_by_label("Type", exact=True).first.select_option("long-distance")
    page.get_by_label("Calls, or amount used").first.fill("1000")
    page.get_by_label("Seconds a call").first.fill("60")
    page.locator("[name=term]").select_option("12")
    page.get_by_label("First day of service").fill("2025-01-01")
    page.get_by_label("Commitment").fill("12,000")
    page.get_by_label("Day to leave").fill("2025-07-01")
    page.get_by_role("button", name="Try it").click()

    # 200 to install, six months of 330 + 40, and 25% of the 9,780 that is unmet.
    expect(page.get_by_role("row", name="All the months together")).to_contain_text("$4,865.00")
    assert page.evaluate("Chart.getChart(document.querySelector('canvas')).data.labels.length") == 7

    page.get_by_label("Name of the trial").fill("Half a year")
    page.get_by_role("button", name="Save the trial").click()
    page.get_by_role("link", name="Back to the review").click()
    expect(page.get_by_text("Half a year holds.")).to_be_visible()
