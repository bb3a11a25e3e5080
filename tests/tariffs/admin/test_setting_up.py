from datetime import date

import pytest
from django.contrib.auth.models import Group, Permission

from tariffs import snapshot
from tariffs.files import examples
from tariffs.models import Element, Offering, Revision
from tariffs.provisions.base import Rule
from tariffs.provisions.terms import PriceLock, Terms
from tests.desk import url

DAY = date(2025, 1, 1)
ONCE = "nonrecurring_first"
NEW = "/admin/tariffs/offering/new/"
FIBER = {
    "terms": "0, 12",
    "initial-terms": "0",
    "lock_prices": "on",
    "new_1:name": "Port",
    "new_1:variant": "100 Mbps",
    "new_1@0": "90",
    "new_1@12": "70",
    "new_1@any:nonrecurring_first": "50",
    "new_2:name": "port",
    "new_2:variant": "1 Gbps",
    "new_2@12": "170",
    "new_3:name": "Static IP",
    "new_3@any": "$5",
    "new_4:name": "Extra GB",
    "new_4:kind": "usage",
    "new_4@any:per_use": "0.015",
    "new_5:name": "",
}


def start(editor, **fields):
    form = {"start": "blank", "name": "Fiber", "time_zone": "America/Denver", "effective_on": DAY}
    return editor.post(NEW, form | fields, follow=True)


@pytest.fixture
def draft(editor):
    start(editor)
    return Revision.objects.latest("pk")


def drafted(revision, code="fiber"):
    return snapshot.build(assuming=revision)[code]


def sheet(tariff):
    return {(str(key.item), key.term): rate.amounts for key, rate in tariff.sheet(DAY).items()}


def publish(revision, editor, approver):
    editor.step(revision, "submit")
    approver.step(revision, "approve")


def test_one_save_adds_elements_variants_terms_prices_and_the_lock(editor, draft):
    editor.rates(draft, "fiber", FIBER)
    tariff = drafted(draft)
    assert {key: [amount and str(amount) for amount in amounts] for key, amounts in sheet(tariff).items()} == {
        ("port/100-mbps", 0): ["90.00", "50.00", None, None],
        ("port/100-mbps", 12): ["70.00", "50.00", None, None],
        ("port/1-gbps", 12): ["170.00", None, None, None],
        ("static-ip", None): ["5.00", None, None, None],
        ("extra-gb", None): [None, None, None, "0.015"],
    }
    assert tariff.label("port/1-gbps") == "Port (1 Gbps)"
    assert [rule.months for rule in tariff.rules(Terms, DAY)] == [(0, 12)]
    assert [rule.elements for rule in tariff.rules(PriceLock, DAY)] == [("port", "static-ip")]


def test_the_lock_can_be_declined_and_is_not_offered_ticked_again(editor, draft):
    editor.rates(draft, "fiber", FIBER | {"lock_prices": ""})
    assert not drafted(draft).rules(PriceLock, DAY)
    assert not editor.get(url(draft, "fiber/rates/")).context["form"]["lock_prices"].value()


def test_the_lock_waits_for_a_term_and_then_follows_new_elements(editor, draft):
    editor.rates(draft, "fiber", {"lock_prices": "on", "new_1:name": "Port", "new_1@any": "9"})
    assert not drafted(draft).rules(PriceLock, DAY)
    editor.rates(draft, "fiber", {"lock_prices": "on", "terms": "0, 24", "initial-terms": "0"})
    editor.rates(draft, "fiber", {"lock_prices": "on", "new_1:name": "光纤", "new_1@any": "1"})
    assert [rule.elements for rule in drafted(draft).rules(PriceLock, DAY)] == [("port", "element")]


@pytest.mark.parametrize(
    ("slip", "error"),
    [
        ({"new_3@any": "five"}, "is not a number"),
        ({"terms": "0, 12, forever"}, "forever is not a number of months"),
        ({"terms": "0, 241"}, "241 is not a number of months"),
        ({"terms": "", "new_1@any": "1", "new_2@any": "1"}, "at least one length"),
        ({"new_3:name": ""}, "Name the element."),
        ({"new_2@12": ""}, "A variant needs a price."),
        ({"new_2:variant": "100 MBPS"}, "already has port 100 MBPS"),
        ({"new_2:kind": "usage"}, "charged in another way"),
        ({"new_3:name": "x" * 101}, "at most 100 characters"),
    ],
)
def test_a_slip_stores_nothing_and_keeps_what_was_typed(editor, draft, slip, error):
    page = editor.rates(draft, "fiber", FIBER | slip).text
    assert error in page
    assert 'value="100 Mbps"' in page
    assert not Element.objects.filter(offering__code="fiber").exists()
    assert drafted(draft).terms(DAY) == (0,)


def test_updating_the_columns_stores_nothing(editor, draft):
    page = editor.rates(draft, "fiber", FIBER | {"redraw": ""}).text
    assert 'name="new_1@12" value="70"' in page
    assert not drafted(draft).elements


def test_a_draft_can_rename_and_drop_what_it_added(editor, draft):
    editor.rates(draft, "fiber", FIBER)
    names = {"port:name": "Access", "initial-port:name": "Port", "port/1-gbps:name": "Gigabit"}
    editor.rates(draft, "fiber", names | {"terms": "12", "initial-terms": "0, 12"})
    editor.rates(draft, "fiber", {"ticked": ["static-ip", "extra-gb"], "withdraw": ""})
    tariff = drafted(draft)
    assert list(sheet(tariff)) == [("port/100-mbps", 12), ("port/1-gbps", 12)]
    assert (list(tariff.elements), tariff.label("port/1-gbps"), tariff.terms(DAY)) == (
        ["port"],
        "Access (Gigabit)",
        (12,),
    )
    assert [rule.elements for rule in tariff.rules(PriceLock, DAY)] == [("port",)]


def test_an_element_that_a_rule_names_is_not_dropped_from_under_it(editor, draft):
    editor.rates(draft, "fiber", FIBER)
    editor.provision(draft, "fiber", "kind=requires", elements=["static-ip"], any_of=["port"])
    page = editor.rates(draft, "fiber", {"ticked": ["static-ip"], "withdraw": ""})
    assert "names Static IP. Change or remove that rule first." in page.text
    assert ("static-ip", None) in sheet(drafted(draft))


def test_what_is_published_is_not_renamed_or_shortened_in_the_grid(editor):
    revision = editor.draft()
    editor.rates(revision, "ok-supertrunk", {"port:name": "Renamed", "initial-port:name": "Port"})
    assert not Element.objects.filter(name="Renamed").exists()
    page = editor.rates(revision, "ok-supertrunk", {"terms": "0", "initial-terms": "0, 12"})
    assert "add the rule “Closed terms”" in page.text
    assert not revision.offering_ids()


def test_a_price_for_any_term_that_no_term_would_take_is_refused(editor):
    revision = editor.draft()
    assert "Each term has its own price" in editor.rates(revision, "ok-supertrunk", {"port@any": "1"}, ONCE).text
    editor.rates(revision, "ok-supertrunk", {"port@any": "300", "port@0": ""}, ONCE)
    assert [(row.term, row.monthly, row.nonrecurring_first) for row in revision.prices.all()] == [(0, 5355, 300)]


def test_an_untouched_grid_changes_nothing(editor):
    assert "Nothing was changed." in editor.rates(editor.draft(), "ok-supertrunk", {"lock_prices": "on"}).text


def test_adding_elements_needs_its_own_permission(editor, draft):
    Group.objects.get(name="Tariff editor").permissions.remove(Permission.objects.get(codename="add_element"))
    editor.rates(draft, "fiber", FIBER)
    assert not drafted(draft).elements
    assert start(editor, name="Other").status_code == 403


@pytest.mark.parametrize("code", examples.codes())
def test_starting_from_an_example_drafts_all_of_it_under_the_new_name(editor, code):
    page = start(editor, start="example", example=code, state="CO")
    tariff, book = drafted(Revision.objects.latest("pk"), "co-fiber"), examples.read(code)
    assert page.context["title"].startswith("Rates of Fiber (CO)")
    assert {rule.code for rule in tariff.rules(Rule, DAY)} == set(book.provisions)
    assert len(sheet(tariff)) == sum(len(element.prices) for element in book.elements.values())
    assert (tariff.description, Offering.objects.get(code="co-fiber").source) == ("", "")


def test_editing_a_rate_deck_rule_keeps_its_deck_and_links_to_the_import(editor):
    start(editor, start="example", example="sip-trunk")
    revision = Revision.objects.latest("pk")
    row = revision.provisions.get(kind="rate-deck")
    before = row.rule()
    assert url(revision, "deck/") in editor.get(url(revision, f"fiber/provision/?code={row.code}")).text
    editor.provision(revision, "fiber", f"code={row.code}", type="abroad", element=before.element, deck="")
    row.refresh_from_db()
    assert before.deck
    assert (row.rule().type, row.rule().deck) == ("abroad", before.deck)


def test_a_copy_has_the_prices_of_its_original_and_says_that_it_is_closed(editor):
    page = start(editor, start="copy", original="ok-digiline")
    assert sheet(drafted(Revision.objects.latest("pk"))) == sheet(snapshot.current()["ok-digiline"])
    assert "it is closed" in page.text


@pytest.mark.parametrize(
    ("fields", "error"),
    [
        ({"code": "OK CSME", "start": "example", "example": "sip-trunk"}, "Another offering has the code ok-csme."),
        ({"code": "a/b"}, "Use small letters"),
        ({"start": "copy"}, "Choose the offering to copy."),
        ({"start": "example"}, "Choose an example."),
        ({"name": "FIBER"}, "already an offering with this name"),
    ],
)
def test_a_bad_start_stores_nothing(editor, draft, fields, error):
    before = Offering.objects.count(), Revision.objects.count()
    assert error in start(editor, **{"name": "Other"} | fields).text
    assert (Offering.objects.count(), Revision.objects.count()) == before


def test_an_offering_with_no_state_is_hidden_until_published_and_then_shown(editor, approver, draft, client):
    editor.rates(draft, "fiber", FIBER)
    pages = ["/guidebook/fiber/", "/guidebook/fiber/sheet.pdf", "/api/v1/offerings/fiber/"]
    assert [client.get(page).status_code for page in pages] == [404] * 3
    assert "Fiber<" not in client.get("/guidebook/").text
    assert "fiber" not in [offering["code"] for offering in client.get("/api/v1/offerings/").json()["results"]]
    assert "Not published" in editor.get("/admin/tariffs/offering/").text

    publish(draft, editor, approver)
    assert [client.get(page).status_code for page in pages] == [200] * 3
    assert "Wherever we serve" in client.get("/guidebook/?q=static").text
    assert "<h1>Fiber <span" in client.get(pages[0]).text
    assert "(N)" not in client.get(pages[0]).text  # Nothing has changed yet.
    assert client.get(pages[2]).json()["state"] == ""
