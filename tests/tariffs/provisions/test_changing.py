"""What a contract says of changing a service's plan, term, site or owner."""

import pytest

from tariffs.provisions.changing import MidTermConversion, Move, PlanChange, Suspension, Transfer
from tests.tariffs.provisions.kit import said


def test_a_change_of_plan_states_when_it_starts():
    assert said(PlanChange(elements=["link", "package"])) == (
        "A change of plan for link or package starts with the next billing period."
    )


def test_a_change_of_plan_states_its_charge_and_the_changes_that_are_refused():
    rule = PlanChange(
        elements=["link"], charge="billing-conversion", never_to=["option-2", "option-3"], never_from=["emg", "trial"]
    )
    assert said(rule).endswith(
        "next billing period, and costs the billing-conversion charge unless the term changes too. "
        "It cannot be a change to option-2 or option-3. It cannot be a change from emg or trial."
    )


@pytest.mark.parametrize(
    ("cost", "ending"),
    [
        ("termination", "for another, on paying its termination charge."),
        ("free", "for a new one at no charge."),
        ("free-to-a-longer-term", "only for a longer one, at no charge."),
    ],
)
def test_converting_in_mid_term_states_its_cost(cost, ending):
    assert said(MidTermConversion(cost=cost)).endswith(ending)


@pytest.mark.parametrize(
    ("parameters", "cost"),
    [
        pytest.param({}, "A move pays installation.", id="Oklahoma Digital Loop, E.10"),
        pytest.param({"office": "other"}, "A move to another office pays installation.", id="Texas DigiLine, A.8.a"),
        pytest.param(
            {"office": "same", "installation": False},
            "A move within one office pays no installation.",
            id="Texas DigiLine, A.8.b",
        ),
        pytest.param(
            {"office": "same", "elements": ["control", "link"], "priced_as_months": 36},
            "A move within one office pays installation of control and link at the 36-month prices.",
            id="Arkansas SelectData, G.2",
        ),
    ],
)
def test_a_move_states_its_office_and_its_cost(parameters, cost):
    assert said(Move(**parameters)) == f"{cost} The term goes on."


@pytest.mark.parametrize(
    ("parameters", "ending"),
    [
        ({"new_term": True}, "installation. A new term of the same length starts."),
        ({"new_term": True, "termination": "always"}, "starts. The old term's termination charge is due."),
        ({"one_at_a_time": True}, "goes on. Moving several sites at once ends their terms."),
        ({"deferred_charges_fall_due": True}, "goes on. Deferred charges fall due."),
    ],
)
def test_a_move_states_what_it_ends_or_brings_due(parameters, ending):
    assert said(Move(**parameters)).endswith(ending)


def test_neither_a_transfer_nor_a_suspension_ends_what_is_owed():
    assert "with its term, its installments and its debts" in said(Transfer())
    assert "its charges go on" in said(Suspension())
