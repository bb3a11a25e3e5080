"""What a contract says of leaving early, and the speeds that its waivers compare."""

import pytest

from tariffs.provisions.termination import (
    CircumstanceWaiver,
    MinimumMonth,
    ReplacementWaiver,
    Speed,
    Termination,
    UsageCommitment,
)
from tests.tariffs.provisions.kit import holding, said

ETHERNET = {"connection/10m": 10_000, "connection/100m": 100_000, "connection/1g": 1_000_000}


def test_the_minimum_is_one_month():
    assert "at least one month" in said(MinimumMonth())


def test_termination_is_half_the_price_unless_it_says_otherwise():
    assert said(Termination(elements=["port", "loop"])) == (
        "Removing port or loop during the term costs 50% of its monthly price for each month that remains."
    )


def test_termination_states_its_own_percentage_and_condition():
    rule = Termination(elements=["caller-id"], percent="37.5", only_with=["package", "credit"])
    assert "the term of a service with package or credit costs 37.5% of" in said(rule)


def test_a_usage_commitment_states_the_minimum_and_the_cost_of_leaving():
    sentence = said(UsageCommitment())
    assert "at least its agreed number of calls each month" in sentence
    assert "the present value of that minimum for the months that remain" in sentence


@pytest.mark.parametrize(
    ("items", "kbps"),
    [
        ("connection/10m x3", 10_000),
        ("connection/10m, connection/100m", 100_000),
        ("connection/1g, evc x8", 1_000_000),
        ("evc", 0),
    ],
)
def test_a_service_has_the_speed_of_its_fastest_connection(items, kbps):
    """Oklahoma CSME, A."""
    assert Speed(by_element=ETHERNET).of(holding(items)) == kbps


def test_a_fixed_speed_holds_whatever_the_service_has():
    assert Speed(kbps=1544).of(holding("control-link x2")) == 1544


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"kbps": 1544}, "of 1,544 Kbps."),
        ({"by_element": ETHERNET}, "of the speed of its fastest connection/10m, connection/100m or connection/1g."),
    ],
)
def test_the_speed_is_stated(parameters, words):
    assert said(Speed(**parameters)).endswith(f"The offering counts as a digital service {words}")


def test_a_replacement_must_cover_the_months_that_remain():
    """Arkansas SelectData, P.8."""
    assert said(ReplacementWaiver()) == (
        "Termination is waived when the service is replaced by another of our digital services, "
        "on a term of at least the months that remain."
    )


@pytest.mark.parametrize(
    ("parameters", "ending"),
    [
        pytest.param({"product": "SelectData", "any_term": True}, "by SelectData.", id="Arkansas SelectVideo, P.8"),
        pytest.param(
            {"speed": "higher", "months_in_service": 15},
            "services of higher speed, on a term of at least the months that remain, after 15 months in service.",
            id="Oklahoma CSME, F.8",
        ),
        pytest.param(
            {"product": "Switched Ethernet", "speed": "at-least-equal", "shortest_term": 12},
            "by Switched Ethernet of at least equal speed, on a term of at least the months that remain and 12 months.",
            id="Oklahoma CSME, F.9",
        ),
        pytest.param({"any_term": True, "shortest_term": 24}, "on a term of at least 24 months.", id="a fixed term"),
    ],
)
def test_a_waiver_states_what_the_replacement_must_be(parameters, ending):
    assert said(ReplacementWaiver(**parameters)).endswith(ending)


def test_a_waiver_states_the_elements_and_terms_to_which_it_is_limited():
    sentence = said(ReplacementWaiver(elements=["port", "loop"], months=[36, 60]))
    assert sentence.startswith("Termination of port and loop is waived on terms of 36 or 60 months when")


@pytest.mark.parametrize(
    ("parameters", "circumstance"),
    [
        ({"when": "upgraded-at-the-site"}, "the same order puts a larger service on a term at the same site"),
        (
            {"when": "adding-an-element", "added": ["package", "credit"]},
            "a new contract on the same order adds package or credit",
        ),
        ({"when": "moving"}, "it is given up as part of a move"),
        ({"when": "the-carrier-requires-it"}, "we require the change"),
    ],
)
def test_a_waiver_states_its_circumstance(parameters, circumstance):
    rule = CircumstanceWaiver(elements=["link-extension"], **parameters)
    assert said(rule) == f"Termination of link-extension is waived when {circumstance}."
