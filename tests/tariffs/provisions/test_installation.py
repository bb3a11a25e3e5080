"""How often a one-time charge is made, and what a contract says of it."""

import pytest

from tariffs.provisions.installation import (
    CancellationCosts,
    ConversionCredit,
    FirstUnit,
    FreeInstallation,
    OrderCharge,
    RequestedCharge,
    SpecialConstruction,
)
from tests.tariffs.provisions.kit import holding, said

CHANNELS = {"flat-b-channel": 1, "packet-b-channel": 1, "usage-package": 2}


def test_a_shared_first_unit_states_what_counts_together_and_what_counts_first():
    sentence = said(FirstUnit(leading=["interface-control", "port-control"], following=["communication"]))
    assert "interface-control, port-control and communication count together" in sentence
    assert sentence.endswith("starting with interface-control or port-control.")


def test_free_installation_names_its_elements():
    assert said(FreeInstallation(elements=["port", "loop"])) == "There is no installation charge for port and loop."


def test_free_installation_states_every_condition():
    rule = FreeInstallation(
        elements=["loop"], new_service_only=True, months=[36, 60], only_with=["port", "trunk"], switching_carrier=True
    )
    assert said(rule).endswith(
        "for loop of a new service on terms of 36 or 60 months with port or trunk, "
        "for a business that switches to us and has nothing past due."
    )


@pytest.mark.parametrize(
    ("items", "times"),
    [
        pytest.param("flat-b-channel, caller-id", 1, id="one channel"),
        pytest.param("flat-b-channel, packet-b-channel", 2, id="1 + 1"),
        pytest.param("flat-b-channel x2", 2, id="2 × 1"),
        pytest.param("usage-package/a", 2, id="a package has both channels"),
        pytest.param("caller-id", 0, id="no channel"),
    ],
)
def test_a_charge_for_each_channel_counts_the_channels(items, times):
    """Missouri DigiLine, I.2."""
    assert (
        OrderCharge(element="restoration", occasions=["restore"], for_each=CHANNELS).quantity(holding(items)) == times
    )


def test_any_other_order_charge_is_made_once():
    rule = OrderCharge(element="transfer-charge", occasions=["transfer"])
    assert rule.quantity(holding("control-link x3")) == 1
    assert said(rule) == "transfer-charge is charged once for each service on a transfer."


@pytest.mark.parametrize(
    ("parameters", "ending"),
    [
        ({"occasions": ["install", "move"]}, "on an installation or a move."),
        (
            {"occasions": ["cancel"], "for_each": {"port": 1, "trunk": 1}},
            "for each port or trunk on a cancelled installation.",
        ),
        ({"occasions": ["change"], "elements": ["pickup", "trace"]}, "on a change in which pickup or trace is added."),
        (
            {"occasions": ["change"], "elements": ["report"], "when": "added-or-removed"},
            "on a change in which report is added or removed.",
        ),
    ],
)
def test_an_order_charge_states_when_and_how_often_it_is_made(parameters, ending):
    assert said(OrderCharge(element="service-charge", **parameters)).endswith(ending)


@pytest.mark.parametrize(
    ("asked", "items", "charged"),
    [(3, "flat-b-channel", 1), (3, "flat-b-channel x2", 2), (3, "usage-package/b", 2), (1, "flat-b-channel x2", 1)],
)
def test_changes_are_charged_at_most_once_for_each_channel(asked, items, charged):
    """Missouri DigiLine, L.4, footnote 3."""
    rule = RequestedCharge(elements=["change-network-option"], at_most_for_each=CHANNELS)
    assert rule.cap(asked, holding(items)) == charged


@pytest.mark.parametrize(("asked", "charged"), [(1, 1), (2, 2), (3, 2)])
def test_a_ceiling_holds_however_many_channels_there_are(asked, charged):
    """The package and the packet channel would count as 2 + 1, but an interface has only two channels."""
    rule = RequestedCharge(elements=["change-network-option"], at_most_for_each=CHANNELS, ceiling=2)
    assert rule.cap(asked, holding("usage-package/a, packet-b-channel")) == charged


def test_work_with_no_limit_is_charged_each_time():
    rule = RequestedCharge(elements=["summary", "detail"])
    assert rule.cap(5, holding("packet-b-channel")) == 5
    assert said(rule) == "summary or detail can be ordered, and is charged each time."


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"only_with": ["basic-ekts", "cach-ekts"]}, "ordered on a service with basic-ekts or cach-ekts,"),
        ({"ceiling": 1}, "with a limit on the charges for one order"),
        ({"at_most_for_each": CHANNELS}, "with a limit on the charges for one order"),
    ],
)
def test_work_on_request_states_its_condition_and_its_limit(parameters, words):
    assert words in said(RequestedCharge(elements=["change-feature-package"], **parameters))


def test_the_credit_for_taking_a_term_states_its_term_and_its_days():
    """Arkansas SelectData, F.5."""
    sentence = said(ConversionCredit(days=60, months=12))
    assert "to 12 months within 60 days of installation" in sentence
    assert "the difference between the two installation charges" in sentence


def test_costs_that_staff_enter_say_how_they_are_bounded():
    assert "quoted on the order" in said(SpecialConstruction())
    assert "up to what it would have cost once installed" in said(CancellationCosts())
