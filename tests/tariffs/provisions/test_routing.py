"""What a contract says of a routing plan's limits."""

import pytest

from tariffs.provisions.routing import Routing
from tests.tariffs.provisions.kit import said

CHARGES = [name for name, field in Routing.model_fields.items() if field.is_required()]


@pytest.mark.parametrize(
    ("limits", "shared", "times", "dates", "allocated"),
    [
        pytest.param({}, 100, 10, 10, 10, id="Oklahoma IntelliNumber, A"),
        pytest.param({"most_shared": 50, "most_times": 7, "most_dates": 12, "most_allocated": 4}, 50, 7, 12, 4),
    ],
)
def test_a_routing_plan_states_its_own_limits(limits, shared, times, dates, allocated):
    sentence = said(Routing(**dict.fromkeys(CHARGES, "charge"), **limits))
    assert f"shared by {shared} destinations" in sentence
    assert f"{times} weekly times and {dates} dates" in sentence
    assert f"allocated among {allocated} destinations" in sentence
