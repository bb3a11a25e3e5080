"""Follows docs/own-offering.md, step by step."""

import re
from datetime import date
from decimal import Decimal
from pathlib import Path

from django.utils import timezone
from playwright.sync_api import expect

from common.periods import add_months
from tests.browser.checks import faults_of
from tests.desk import staff_user

TUTORIAL = " ".join((Path(__file__).parents[2] / "docs/own-offering.md").read_text().split())


def named(words):
    """The words on a button, link or field, which the tutorial must give in bold."""
    assert f"**{words}**" in TUTORIAL
    return words


def choose(page, role, words):
    page.get_by_role(role, name=named(words), exact=True).click()


def start(page):
    page.get_by_role("link", name=named("New offering")).click()
    page.get_by_role("textbox", name=named("Name")).fill("Business Fiber")
    choose(page, "button", "Start the offering")


def enter_prices(page):
    page.get_by_label(named("Lengths of term, in months")).fill("0, 12, 24, 36")
    choose(page, "button", "Update the columns")
    expect(page.get_by_role("columnheader", name="36-month term")).to_be_visible()
    # From here on, the keyboard alone. Tab passes the variant and the kind, and then goes along each line.
    page.get_by_label("New row 1, element").focus()
    for name, monthly, one_time in [
        ("Fiber port", "\t300\t250\t225\t200", "500\t\t\t\t"),
        ("Managed router", "25\t\t\t\t", "75\t\t\t\t"),
        ("Static IP", "10\t\t\t\t", "\t\t\t\t"),
    ]:
        for text in f"{name}\t\t\t{monthly}\t{one_time}".split("\t"):
            page.keyboard.type(text)
            page.keyboard.press("Tab")
    expect(page.get_by_label(named("Lock the monthly prices of new elements for the term"))).to_be_checked()
    choose(page, "button", "Save and go to the rules")


def add_rules(page):
    expect(page.get_by_role("row", name="Price lock")).to_contain_text("Fiber port, Managed router or Static IP")
    choose(page, "link", "Exit charge: the months that remain")
    page.get_by_label("Fiber port").check()
    page.get_by_label(f"{named('To month')}, row 1").fill("12")
    page.get_by_label(f"{named('Percent')}, row 1").fill("100")
    choose(page, "button", "Add a row")
    page.get_by_label(f"{named('From month')}, row 2").fill("13")
    page.get_by_label("Percent, row 2").fill("50")
    expect(page.locator("#sentence")).to_contain_text("50% for those from month 13")
    choose(page, "button", "Save to the draft")

    choose(page, "link", "Automatic renewal")
    page.get_by_label(named("Unless told this many days before the term's last day")).fill("60")
    page.get_by_label(named("Renews for this many months")).fill("12")
    choose(page, "button", "Save and review")


def try_it(page):
    page.get_by_role("link", name=named("Try it")).click()
    page.get_by_role("combobox", name=named("Item")).first.select_option(label="Fiber port")
    page.get_by_role("combobox", name=named("Term")).select_option(label="24-month term")
    first_day = date.fromisoformat(page.get_by_label(named("First day of service")).input_value())
    page.get_by_label(named("Day to leave")).fill(add_months(first_day, 6).isoformat())
    choose(page, "button", "Try it")
    expect(page.locator("section", has_text="Quote to leave")).to_contain_text("$2,700.00")  # 6 × 225 + 12 × 112.50


def test_a_new_offering_is_published_in_at_most_15_page_loads_and_charges_what_was_typed(carrier, page, sign_in):
    staff_user("editor@example.com", "Tariff editor")
    staff_user("approver@example.com", "Tariff approver")
    loads = []  # Every document that the browser shows, for both people, their sign-in pages included.
    page.on("domcontentloaded", lambda page: loads.append(page.url))

    sign_in("editor@example.com", "/admin/")
    start(page)
    enter_prices(page)
    add_rules(page)
    expect(page.locator(".tb-note.warning")).to_have_count(0)
    choose(page, "button", "Submit for approval")
    expect(page.get_by_text("someone else must approve")).to_be_visible()

    sign_in("approver@example.com", page.url)
    page.once("dialog", lambda dialog: dialog.accept())
    choose(page, "button", "Approve and publish")
    expect(page.get_by_text(re.compile(r"Revision \d+: approved and published"))).to_be_visible()
    assert len(loads) <= 15, loads
    try_it(page)

    today = timezone.localdate()
    install = {"action": "install", "service": "S1", "offering": "business-fiber", "site": {"name": "Main St"}}
    install["items"] = ["fiber-port", "managed-router", "static-ip x2"]
    for months, port in [(0, 300), (12, 250), (24, 225), (36, 200)]:
        quote = carrier.order([install | {"term_months": months}], today, "--quote")
        assert (Decimal(quote["monthly"]), Decimal(quote["one_time"])) == (port + 25 + 2 * 10, 500 + 75)

    first = add_months(today.replace(day=1), 1)
    assert carrier.order([install | {"term_months": 24}], today, effective_on=first)["refusals"] == []
    disconnect = [{"action": "disconnect", "service": "S1"}]
    for months_served, charge in [(6, 225 * 6 + 225 * 12 // 2), (27, 225 * 9)]:  # The second is in the renewal.
        quote = carrier.order(disconnect, today, "--quote", effective_on=add_months(first, months_served))
        assert quote["refusals"] == []
        assert [(line["kind"], Decimal(line["amount"])) for line in quote["charges"]] == [("termination", charge)]


def test_the_pages_are_accessible_and_fit_a_phone(carrier, page, sign_in):
    staff_user("editor@example.com", "Tariff editor")
    sign_in("editor@example.com", "/admin/tariffs/offering/new/")
    page.get_by_label("From an example").check()
    page.get_by_label("Business PRI").check()
    page.get_by_role("textbox", name="Name").fill("Voice")
    faults = faults_of(page)
    page.get_by_role("button", name="Start the offering").click()
    faults += faults_of(page)
    page.get_by_role("link", name="Rules", exact=True).click()
    faults += faults_of(page)
    page.get_by_role("row", name="the months that remain").get_by_role("link", name="Edit").click()
    assert faults + faults_of(page) == []


def test_the_grid_takes_arrows_a_pasted_block_and_a_variant(carrier, page, sign_in):
    staff_user("editor@example.com", "Tariff editor")
    sign_in("editor@example.com", "/admin/tariffs/offering/new/")
    page.get_by_role("textbox", name="Name").fill("Wave")
    page.get_by_role("button", name="Start the offering").click()
    page.get_by_label("Lengths of term").fill("0, 12")
    page.keyboard.press("Enter")
    expect(page.get_by_role("columnheader", name="12-month term")).to_be_visible()
    page.get_by_label("New row 1, element").fill("Port")
    page.get_by_label("New row 1, variant").fill("1 Gbps")
    page.get_by_label("New row 1, month-to-month", exact=True).focus()
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", "$1,900\t1700\n500\t0\n")
    page.keyboard.press("Control+V")
    page.keyboard.press("ArrowDown")
    page.keyboard.type("450")
    page.keyboard.press("Control+Enter")

    page.get_by_role("button", name="Add a variant beside Port (1 Gbps)").click()
    page.keyboard.type("10 Gbps\n4000")
    page.keyboard.press("Control+Enter")
    for cell, price in {
        "Port (10 Gbps), any term": "4000.00",
        "Port (1 Gbps), month-to-month": "1900.00",
        "Port (1 Gbps), 12-month term": "1700.00",
        "Port (1 Gbps), month-to-month, one-time": "450.00",
        "Port (1 Gbps), 12-month term, one-time": "0.00",
    }.items():
        expect(page.get_by_label(cell, exact=True)).to_have_value(price)
