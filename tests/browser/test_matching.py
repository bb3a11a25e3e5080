"""Importing another system's customer list by matching its columns, in a browser."""

from playwright.sync_api import expect

from accounts.models import Account
from tests.browser.checks import faults_of
from tests.desk import staff_user

LIST = """Subscribers, March
Holder,E-mail 1,E-mail 2,Town,Billing Day
Pat Example,old@example.com,pat@example.com,Tulsa,15
<b>Lee</b> & Co,,lee@example.com,Enid,1
"""


def test_a_clerk_matches_a_list_and_the_command_takes_the_saved_matching(carrier, page, sign_in):
    file = carrier.file(LIST, "subscribers.csv")
    sign_in(staff_user("clerk@example.com", "Billing clerk").email, "/admin/accounts/account/import/")
    expect(page.get_by_label("A blank cell keeps")).to_be_checked()
    page.locator("[name=file]").set_input_files(file)
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_text("Match its columns below")).to_be_visible()
    expect(page.get_by_role("cell", name="<b>Lee</b> & Co")).to_be_visible()

    page.get_by_label("Column for name").select_option("Holder")
    page.get_by_label("Column for email").select_option("E-mail 2")
    page.get_by_label("Fixed value for class").fill("residence")
    page.get_by_label("Give a code to each customer").check()
    page.get_by_label("Save this matching as").fill("Old system")
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_text("The matching Old system is saved")).to_be_visible()
    expect(page.get_by_text("C100001: Pat Example, pat@example.com")).to_be_visible()
    assert faults_of(page) == []
    page.get_by_role("button", name="Import subscribers.csv").click()
    expect(page.get_by_text("Accounts added: 2")).to_be_visible()

    pat = Account.objects.get(code="C100001")
    assert (pat.email, pat.customer_class, pat.cycle_day) == ("pat@example.com", "residence", 15)
    assert "unchanged: 2" in carrier.run("import_accounts", file, "--matching", "Old system", "--assign-codes")
