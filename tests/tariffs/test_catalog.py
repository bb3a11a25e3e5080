"""Finding the price, the provision and the item that hold on a day."""

from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal

import pytest

from tariffs.catalog import AMOUNTS, MOST_REMEMBERED, Amendment, Catalog, UnknownCode
from tariffs.keys import Key, PriceKey
from tariffs.provisions.base import Rule
from tariffs.provisions.terms import RenewalDeadline
from tests.pure import catalog, day, tariff, with_price, with_provision, without_price, without_provision

CALLER_ID, INTERFACE = Key("caller-id"), Key("basic-rate-interface")
FEBRUARY_28, MARCH_1 = day("2026-02-28"), day("2026-03-01")


def prices_of(code):
    """A bundled tariff with no provisions but those that the test adds."""
    return replace(tariff(code), provisions={})


@pytest.fixture
def digiline():
    return prices_of("ok-digiline")


def refusal(offering, element, variant=""):
    """Which part of the name is at fault, and the message."""
    with pytest.raises(UnknownCode) as raised:
        offering.find(element, variant, MARCH_1)
    return raised.value.part, str(raised.value)


# Prices


@pytest.mark.parametrize(("term", "monthly", "installation"), [(0, "3190.00", "250.00"), (12, "45.50", "100.00")])
def test_each_term_has_its_own_row(digiline, term, monthly, installation):
    """Oklahoma DigiLine, H.1."""
    rate = digiline.rate(INTERFACE, term, MARCH_1)
    assert (rate.monthly, rate.nonrecurring_first, rate.paragraph) == (Decimal(monthly), Decimal(installation), "H.1")


def test_a_term_that_has_no_row_has_no_price(digiline):
    assert digiline.rate(INTERFACE, 36, MARCH_1) is None


def test_a_row_for_any_term_holds_unless_the_term_has_its_own(digiline):
    """Usage Package B is $18 on any term."""
    revised = with_price(digiline, MARCH_1, "usage-package/b", 12, monthly="16.00")
    package = Key("usage-package", "b")
    assert revised.rate(package, 12, FEBRUARY_28).monthly == Decimal("18.00")
    assert revised.rate(package, 12, MARCH_1).monthly == Decimal("16.00")
    assert revised.rate(package, 24, MARCH_1).monthly == Decimal("18.00")


@pytest.mark.parametrize(
    ("today", "monthly"), [("2026-02-28", "8.50"), ("2026-03-01", "9.00"), ("2026-05-31", "9.00"), ("2026-06-01", None)]
)
def test_a_price_holds_from_its_own_day_to_the_day_before_the_next(digiline, today, monthly):
    revised = without_price(with_price(digiline, MARCH_1, "caller-id", monthly="9.00"), "2026-06-01", "caller-id")
    rate = revised.rate(CALLER_ID, 0, day(today))
    assert (rate and rate.monthly) == (monthly and Decimal(monthly))


def test_the_sheet_has_only_the_rows_in_force(digiline):
    revised = without_price(digiline, MARCH_1, "caller-id")
    row = PriceKey("caller-id", "", None)
    assert revised.sheet(FEBRUARY_28)[row].monthly == Decimal("8.50")
    assert row not in revised.sheet(MARCH_1)


def test_the_amounts_of_a_row_are_in_the_sheets_order():
    """Oklahoma SelectVideo, J.1.a."""
    rate = tariff("ok-selectvideo").rate(Key("control-link", "option-1"), 12, MARCH_1)
    assert rate.amounts == (Decimal(530), Decimal(2000), Decimal(1500), None)


@pytest.mark.parametrize("column", AMOUNTS)
def test_a_row_is_priced_once_it_has_any_amount_even_zero(column):
    """Arkansas SelectData, Q.4, prints no price for an additional number."""
    revised = with_price(tariff("ar-selectdata"), MARCH_1, "additional-number", **{column: "0.00"})
    assert not revised.rate(Key("additional-number"), 0, FEBRUARY_28).priced
    assert revised.rate(Key("additional-number"), 0, MARCH_1).priced


@pytest.mark.parametrize(
    ("moment", "local"),
    [
        pytest.param("2026-03-01T05:59Z", "2026-02-28", id="23:59 in winter"),
        pytest.param("2026-03-01T06:00Z", "2026-03-01", id="midnight in winter"),
        pytest.param("2026-07-01T04:59Z", "2026-06-30", id="23:59 in summer"),
        pytest.param("2026-07-01T05:00Z", "2026-07-01", id="midnight in summer"),
    ],
)
def test_a_day_begins_at_midnight_in_oklahoma(digiline, moment, local):
    assert digiline.date_at(datetime.fromisoformat(moment)) == day(local)


def test_an_offering_elsewhere_keeps_its_own_midnight(digiline):
    """At 09:59 UTC it is 23:59 on the day before in Honolulu."""
    assert (
        replace(digiline, time_zone="Pacific/Honolulu").date_at(datetime(2026, 3, 1, 9, 59, tzinfo=UTC)) == FEBRUARY_28
    )


# Provisions


def with_deadline(offering, effective, code, days):
    return with_provision(offering, effective, code, "renewal-deadline", days=days)


def deadline_on(offering, today):
    rule = offering.rule(RenewalDeadline, day(today))
    return rule and rule.days


def test_a_provision_holds_from_its_own_day_until_it_is_changed_or_withdrawn(digiline):
    revised = with_deadline(with_deadline(digiline, "2026-03-01", "deadline", 90), "2026-04-01", "deadline", 60)
    revised = without_provision(revised, "2026-05-01", "deadline")
    days = ["2026-02-28", "2026-03-01", "2026-03-31", "2026-04-01", "2026-04-30", "2026-05-01"]
    assert [deadline_on(revised, today) for today in days] == [None, 90, 90, 60, 60, None]


def test_provisions_are_found_by_their_kind(digiline):
    revised = with_provision(with_deadline(digiline, MARCH_1, "deadline", 90), MARCH_1, "fiber", "no-fiber")
    assert [rule.code for rule in revised.rules(RenewalDeadline, MARCH_1)] == ["deadline"]
    assert [rule.code for rule in revised.rules(Rule, MARCH_1)] == ["deadline", "fiber"]


@pytest.mark.parametrize(
    ("second_from", "days"),
    [
        pytest.param("2026-02-28", 90, id="the first is more recent"),
        pytest.param("2026-03-01", 60, id="the last wins a tie"),
        pytest.param("2026-03-02", 60, id="the second is more recent"),
    ],
)
def test_of_two_provisions_of_one_kind_the_most_recent_holds(digiline, second_from, days):
    revised = with_deadline(with_deadline(digiline, "2026-03-01", "first", 90), second_from, "second", 60)
    assert deadline_on(revised, "2026-04-01") == days


def test_an_era_ends_when_a_price_or_a_provision_changes(digiline):
    revised = with_deadline(
        with_price(digiline, "2026-03-01", "caller-id", monthly="9.00"), "2026-04-01", "deadline", 90
    )
    assert revised.era(day("2026-02-28")) != revised.era(day("2026-03-01"))
    assert revised.era(day("2026-03-01")) == revised.era(day("2026-03-31"))
    assert revised.era(day("2026-03-31")) != revised.era(day("2026-04-01"))


def test_the_terms_are_those_that_have_prices_until_a_provision_lists_them(digiline):
    revised = with_provision(digiline, MARCH_1, "terms", "terms", months=[36, 12])
    assert revised.terms(FEBRUARY_28) == (0, 12, 24)
    assert revised.terms(MARCH_1) == (12, 36)


def test_an_offering_with_no_term_prices_is_month_to_month(digiline):
    any_term = {key: series for key, series in digiline.prices.items() if key.term is None}
    assert replace(digiline, prices=any_term).terms(MARCH_1) == (0,)


@pytest.mark.parametrize(
    ("months", "today", "broken"), [(12, "2026-03-01", ["term"]), (24, "2026-03-01", []), (12, "2026-02-28", [])]
)
def test_a_requirement_is_unmet_only_while_it_is_in_force_and_broken(digiline, months, today, broken):
    revised = with_provision(digiline, MARCH_1, "term", "needs-term", elements=["caller-id"], months=[24])
    assert [rule.code for rule in revised.unmet({CALLER_ID: 1}, months, day(today))] == broken


# Names


@pytest.mark.parametrize(
    ("selector", "label"),
    [
        ("repeater", "Repeater"),
        ("connection/1g", "Connection (1 Gbps)"),
        ("connection/10g", "Connection (10g)"),
        (Key("ico-trunk-mileage", "1g/10-25"), "ICO trunk mileage (1 Gbps, over 10 to 25 miles)"),
    ],
)
def test_a_label_names_each_part_of_the_variant(selector, label):
    assert tariff("ok-csme").label(selector) == label


@pytest.mark.parametrize(
    ("offering", "selector", "known"),
    [
        pytest.param("ok-csme", "evc", True, id="an element"),
        pytest.param("ok-csme", "evc/", False, id="an empty variant"),
        pytest.param("ok-csme", "connection/10g", False, id="a variant with no price"),
        pytest.param("ok-csme", "ico-trunk-mileage/1g", True, id="the first part of an item's variant"),
        pytest.param("ok-csme", "ico-trunk-mileage/1g/10-25", True, id="an item's whole variant"),
        pytest.param("ok-selectvideo", "video-minute/option-1", True, id="a plan of usage"),
        pytest.param("ok-selectvideo", "video-minute/option-1/64/intra", False, id="one price of usage"),
        pytest.param("ok-selectvideo", "transfer-charge", True, id="an element with no price"),
    ],
)
def test_a_provision_may_name_elements_their_variants_and_plans_of_usage(offering, selector, known):
    assert tariff(offering).knows(selector) is known


@pytest.mark.parametrize(
    ("offering", "element", "variant", "meant"),
    [
        pytest.param("ok-digiline", "caller-id", "", "caller-id", id="a code"),
        pytest.param("ok-digiline", "usage-package", "b", "usage-package/b", id="a code and a variant"),
        pytest.param("ok-digiline", "usage-package/b", "", "usage-package/b", id="both in one"),
        pytest.param("ok-digiline", "zcn", "", "caller-id", id="a USOC"),
        pytest.param("ok-digiline", "/zcn/", "", "caller-id", id="a USOC as the guidebook prints it"),
        pytest.param("ok-digiline", "z23", "", "basic-rate-interface", id="the second USOC of three terms' rows"),
        pytest.param("ok-csme", "p9flx", "", "connection/1g", id="a USOC that settles the variant"),
        pytest.param("tx-digiline", "uokb1", "tier-2", "ems-b-channel/tier-2", id="a shared USOC and a variant"),
    ],
)
def test_an_item_is_found_by_its_code_or_its_usoc(offering, element, variant, meant):
    assert prices_of(offering).find(element, variant, MARCH_1) == Key.parse(meant)


def test_a_discontinued_item_is_still_found(digiline):
    assert without_price(digiline, FEBRUARY_28, "caller-id").find("zcn", "", MARCH_1) == CALLER_ID


def test_an_element_with_no_special_price_takes_its_ordinary_one():
    """Arkansas SelectVideo, Q.5, prices calling line ID for institutions, and no link extension."""
    video = with_provision(prices_of("ar-selectvideo"), MARCH_1, "ordinary", "ordinary-price", variant="emg")
    assert video.find("calling-line-id", "emg", MARCH_1) == Key("calling-line-id", "emg")
    assert video.find("link-extension", "emg", MARCH_1) == Key("link-extension")
    assert video.find("link-extension/emg", "", MARCH_1) == Key("link-extension")
    with pytest.raises(UnknownCode):
        video.find("link-extension", "emg", FEBRUARY_28)
    with pytest.raises(UnknownCode):
        video.find("link-extension", "option-1", MARCH_1)


@pytest.mark.parametrize(
    ("element", "variant", "part", "message"),
    [
        ("calller-id", "", "element", "DigiLine (OK) has no element or USOC 'calller-id'. Did you mean caller-id?"),
        ("usage-package/a", "b", "element", "has no element or USOC 'usage-package/a'."),
        ("restoration", "", "element", "restoration has no published price in DigiLine (OK)."),
        ("usage-package", "", "variant", "usage-package needs a variant. It may be a or b."),
        ("usage-package", "c", "variant", "usage-package has no variant 'c'. It may be a or b."),
        ("caller-id", "a", "variant", "caller-id has no variant 'a'. It may be blank."),
        ("zcn", "a", "element", "The USOC ZCN stands for caller-id."),
    ],
)
def test_a_name_that_matches_no_item_is_refused_with_what_would_do(digiline, element, variant, part, message):
    at_fault, said = refusal(digiline, element, variant)
    assert at_fault == part
    assert message in said


def test_a_usoc_with_two_meanings_is_refused_without_a_variant():
    """Texas DigiLine, B.3, has one USOC for both tiers of EMS."""
    assert refusal(prices_of("tx-digiline"), "uokb1") == (
        "element",
        "The USOC UOKB1 stands for ems-b-channel/tier-1 or ems-b-channel/tier-2. Say which in variant.",
    )


@pytest.mark.parametrize(("last", "ending"), [("l", "j, k or l."), ("m", "j, k or others.")])
def test_a_refusal_lists_at_most_twelve_choices(digiline, last, ending):
    for letter in range(ord("c"), ord(last) + 1):
        digiline = with_price(digiline, MARCH_1, f"usage-package/{chr(letter)}", monthly="20.00")
    _, message = refusal(digiline, "usage-package")
    assert message.endswith(f"It may be a, b, c, d, e, f, g, h, i, {ending}")


# Remembered answers


def test_each_question_is_worked_out_once(digiline):
    assert digiline.remember("first", lambda: 1) == 1
    assert digiline.remember("second", lambda: 2) == 2
    assert digiline.remember("first", lambda: 3) == 1


def test_a_tariff_that_is_full_of_answers_forgets_them(digiline):
    for question in range(MOST_REMEMBERED):
        digiline.remember(question, lambda: "old")
    assert digiline.remember(0, lambda: "new") == "old"
    digiline.remember("one more", lambda: "old")
    assert digiline.remember(0, lambda: "new") == "new"


def test_a_forgetful_catalog_works_everything_out_again(digiline):
    amendments = [amendment("2026-01-10T12:00Z")]
    forgetful = Catalog({digiline.code: digiline}, amendments).forgetful()
    assert [forgetful["ok-digiline"].remember("question", answer) for answer in (lambda: 1, lambda: 2)] == [1, 2]
    assert forgetful.amendments == amendments


# The catalog


@pytest.mark.parametrize("name", ["tx-digiline", "digiline-(tx)"])
def test_an_offering_is_found_by_its_code_or_by_its_name_and_state(name):
    assert catalog()[name].code == "tx-digiline"


def test_an_unknown_offering_is_refused_with_the_nearest():
    with pytest.raises(UnknownCode, match=r"^There is no offering 'ok-cmse'\. Did you mean ok-csme\?$") as raised:
        catalog()["ok-cmse"]
    assert raised.value.part == "offering"


def test_an_empty_catalog_says_how_to_fill_it():
    with pytest.raises(UnknownCode, match="None is set up yet: see load_guidebooks"):
        Catalog({}, ())["ok-csme"]


def test_offerings_and_elements_are_found_by_their_ids():
    bundled = catalog()
    csme = bundled["ok-csme"]
    assert bundled.by_id[csme.id] is csme
    assert bundled.element_codes[csme.elements["evc"].id] == "evc"


def amendment(known_at):
    return Amendment(known_at=datetime.fromisoformat(known_at), effective_on=MARCH_1, offerings=frozenset(), revision=1)


@pytest.fixture
def amended():
    return Catalog({}, [amendment(f"2026-01-{number}T12:00Z") for number in (10, 20, 30)])


def test_a_catalog_is_as_of_its_last_amendment(amended):
    assert amended.as_of == datetime(2026, 1, 30, 12, tzinfo=UTC)
    assert Catalog({}, ()).as_of is None


@pytest.mark.parametrize(
    ("moment", "known_on"),
    [(None, [10, 20, 30]), ("2026-01-20T11:59Z", [20, 30]), ("2026-01-20T12:00Z", [30]), ("2026-01-30T12:00Z", [])],
)
def test_an_amendment_is_news_only_to_an_earlier_moment(amended, moment, known_on):
    later = amended.amendments_after(moment and datetime.fromisoformat(moment))
    assert [found.known_at.day for found in later] == known_on
