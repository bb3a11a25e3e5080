"""What each guidebook lets a customer order, on both sides of the day on which it closes something."""

from dataclasses import replace

import pytest

from orders.eligibility import (
    Customer,
    closures,
    ineligibility,
    may_add,
    open_offerings,
    open_terms,
    renewal_deadline,
    term_closures,
)
from orders.timeline.facts import TermFact
from tariffs.keys import Key
from tests.pure import catalog, day, service, tariff, with_provision, without_price


def customer(customer_class="business", *tags):
    return Customer(id=1, customer_class=customer_class, tags=frozenset(tags), cycle_day=1, in_arrears=False)


def keys(*names):
    return [Key.parse(name) for name in names]


def paragraphs(rules):
    return [rule.paragraph for rule in rules]


@pytest.mark.parametrize(
    ("offering", "action", "customer_class", "last_open", "closed", "paragraph"),
    [
        ("ok-selectdata", "install", "business", "2014-04-30", "2014-05-01", "Preamble"),
        ("ar-selectvideo", "move", "business", "2014-04-30", "2014-05-01", "Preamble"),
        ("mo-digiline", "install", "residence", "2012-10-31", "2012-11-01", "Footnote 1"),
        ("tx-digiline", "move", "residence", "2018-05-24", "2018-05-25", "A.2.d"),
        ("ok-digiline", "renew", "business", "2021-08-31", "2021-09-01", "Preamble"),
        ("ok-csme", "convert", "business", "2018-11-29", "2018-11-30", "Preamble"),
    ],
)
def test_an_offering_closes_on_its_date(offering, action, customer_class, last_open, closed, paragraph):
    book, who = tariff(offering), customer(customer_class)
    assert closures(book, action, who, day(last_open)) == []
    assert paragraphs(closures(book, action, who, day(closed))) == [paragraph]


@pytest.mark.parametrize(
    ("offering", "action", "who"),
    [
        pytest.param("ok-selectdata", "renew", ["business"], id="PRI may still be renewed"),
        pytest.param("mo-digiline", "install", ["business"], id="Missouri closes only to residences"),
        pytest.param("ok-digital-loop", "install", ["business", "psap"], id="9-1-1 answering points keep the loop"),
    ],
)
def test_a_closure_binds_only_the_actions_and_customers_that_it_names(offering, action, who):
    assert closures(tariff(offering), action, customer(*who), day("2026-01-01")) == []


@pytest.mark.parametrize(
    ("action", "added", "closed"),
    [
        pytest.param("change", [], False, id="giving something up"),
        pytest.param("change", ["caller-id"], False, id="a feature"),
        pytest.param("change", ["voice-line"], True, id="equipment"),
        pytest.param("change", ["caller-id", "voice-line"], True, id="both"),
        pytest.param("move", ["caller-id"], True, id="any move"),
    ],
)
def test_access_advantage_is_closed_to_physical_changes_only(action, added, closed):
    found = closures(tariff("ok-access-advantage"), action, customer(), day("2016-11-01"), keys(*added))
    assert paragraphs(found) == (["Preamble"] if closed else [])


@pytest.mark.parametrize(
    ("name", "holds", "allowed"),
    [
        pytest.param("caller-id", [], True, id="an open feature"),
        pytest.param("packet-d-channel", [], False, id="obsolete packet"),
        pytest.param("packet-d-channel", ["packet-on-demand"], False, id="obsolete even for a holder"),
        pytest.param("priority-calling", ["caller-id"], False, id="Plexar on an ordinary line"),
        pytest.param("priority-calling", ["plexar-trunk"], True, id="Plexar on an existing system"),
    ],
)
def test_texas_closes_some_elements_and_keeps_plexar_for_existing_systems(name, holds, allowed):
    """Texas DigiLine A.1 and A.2.b."""
    held = dict.fromkeys(keys(*holds), 1)
    assert may_add(tariff("tx-digiline"), "change", customer(), day("2026-01-01"), Key(name), held) is allowed


def test_one_closed_element_closes_the_action():
    found = closures(tariff("tx-digiline"), "install", customer(), day("2026-01-01"), keys("caller-id", "plexar-trunk"))
    assert paragraphs(found) == ["A.2.b"]


@pytest.mark.parametrize(("customer_class", "failed"), [("business", []), ("residence", ["B.1"])])
def test_intellinumber_is_for_businesses(customer_class, failed):
    assert paragraphs(ineligibility(tariff("ok-intellinumber"), customer(customer_class), day("2009-01-01"))) == failed


@pytest.mark.parametrize(
    ("tags", "name", "allowed"),
    [
        ([], "control-link/option-1", True),
        ([], "control-link/emg", False),
        (["psap"], "control-link/emg", False),
        (["medical"], "control-link/emg", True),
    ],
)
def test_arkansas_keeps_its_institutional_prices_for_institutions(tags, name, allowed):
    """Arkansas PRI C.4."""
    book, who = tariff("ar-selectvideo"), customer("business", *tags)
    assert may_add(book, "install", who, day("2014-01-01"), Key.parse(name), {}) is allowed


def test_meeting_one_rule_of_eligibility_does_not_excuse_another():
    book = with_provision(tariff("ok-intellinumber"), "2009-01-01", "schools", "eligibility", tags=["education"])
    assert [rule.code for rule in ineligibility(book, customer(), day("2009-01-01"))] == ["schools"]


@pytest.mark.parametrize(
    ("offering", "action", "on", "months"),
    [
        ("ok-selectdata", "install", "2013-01-24", [0, 12, 24, 36, 48, 60]),
        ("ok-selectdata", "install", "2013-01-25", [0, 12]),
        ("ok-selectdata", "renew", "2013-01-24", [12]),
        ("mo-digiline", "convert", "2011-08-30", [12, 24]),
        ("mo-digiline", "convert", "2011-08-31", []),
        ("ok-csme", "install", "2013-11-14", [36, 60]),
        ("ok-csme", "install", "2013-11-15", [36]),
        ("ok-digital-loop", "install", "2011-08-30", [0, 24, 36, 48, 60]),
    ],
)
def test_terms_close_on_their_dates(offering, action, on, months):
    assert open_terms(tariff(offering), action, day(on)) == months


@pytest.mark.parametrize(
    ("terms", "offered"),
    [
        pytest.param([], False, id="never on a term"),
        pytest.param([(12, "2012-01-01", None, 1)], False, id="after 12 months"),
        pytest.param([(24, "2011-01-01", None, 1)], True, id="after 24 months"),
        pytest.param([(24, "2010-01-01", None, 1), (12, "2012-01-01", None, 2)], True, id="after 24 and then 12"),
        pytest.param([(24, "2012-06-01", None, 1)], True, id="24 months that begin today"),
        pytest.param([(24, "2012-06-02", None, 1)], False, id="24 months that begin tomorrow"),
        pytest.param([(24, "2011-01-01", "2011-01-01", 1)], False, id="24 months that were voided"),
        pytest.param([(24, "2012-06-01", None, None)], False, id="24 months that are only being quoted"),
    ],
)
def test_a_12_month_digital_loop_term_only_follows_one_of_24_months_or_more(terms, offered):
    """Digital Loop G.1.b."""
    facts = tuple(TermFact(months, day(start), day(cut_short), id=id) for months, start, cut_short, id in terms)
    loop = replace(service("ok-digital-loop", in_service="2010-01-01"), terms=facts)
    assert open_terms(loop.tariff, "renew", day("2012-06-01"), loop) == ([12] if offered else [])


def test_a_service_that_never_had_a_term_has_not_had_even_a_month_of_one():
    book = with_provision(tariff("ok-digital-loop"), "2010-01-01", "twelve-months-follow-a-term", except_after_months=1)
    for loop in (None, service(book)):
        assert paragraphs(term_closures(book, "convert", 12, day("2012-06-01"), loop)) == ["G.1.b"]


def offered(books, who, on):
    return {book.code for book in open_offerings(books, who, day(on))}


def test_only_missouri_and_texas_digiline_are_still_sold_and_only_to_businesses():
    assert offered(catalog(), customer(), "2021-08-31") == {"mo-digiline", "ok-digiline", "tx-digiline"}
    assert offered(catalog(), customer(), "2021-09-01") == {"mo-digiline", "tx-digiline"}
    assert offered(catalog(), customer("residence"), "2021-09-01") == set()


def test_an_offering_is_not_open_to_a_customer_who_is_not_eligible():
    assert "ok-intellinumber" in offered(catalog(), customer(), "2009-10-14")
    assert "ok-intellinumber" not in offered(catalog(), customer("residence"), "2009-10-14")


def test_an_offering_is_not_open_without_a_term_or_a_price():
    missouri = with_provision(tariff("mo-digiline"), "2026-01-01", "terms-closed", months=[0, 12, 24])
    texas = with_provision(tariff("tx-digiline"), "2026-01-01", "terms", "terms", months=[0])
    for row in texas.sheet(day("2026-01-01")):
        texas = without_price(texas, "2026-01-01", str(row.item), row.term)
    assert offered(catalog(missouri, texas), customer(), "2025-12-31") == {"mo-digiline", "tx-digiline"}
    assert offered(catalog(missouri, texas), customer(), "2026-01-01") == set()


@pytest.mark.parametrize(
    ("offering", "deadline"),
    [
        pytest.param("ok-access-advantage", "2025-12-31", id="E.14.h: 90 days before"),
        pytest.param("ok-csme", "2025-12-31", id="F.4: 90 days before"),
        pytest.param("ok-selectdata", "2026-03-31", id="up to the last day"),
    ],
)
def test_the_last_day_to_renew_a_term_that_expires_on_31_march(offering, deadline):
    line = service(offering, in_service="2023-04-01", term_months=36)
    assert renewal_deadline(line, line.terms[0], day("2025-06-01")) == day(deadline)
