from decimal import Decimal

import pytest
import yaml
from pydantic import TypeAdapter, ValidationError

from tariffs.trials.spec import MOST_TRIALS, Trial, Trials

FILE = """
Leaving early:
  items: [{item: port/1g, price: 1250.10}, {item: ip-block, quantity: 2}]
  term: 36
  start: 2025-01-01
  usage: [{type: outbound, to: 012, seconds: 61, quantity: 2.5, months: [1, 3]}]
  decline_renewal: true
  leave: 2025-10-01
  expect: {monthly: 1300.10, bills: {2: -0.10}}
"""
LEAST = {"items": [{"item": "port"}], "start": "2025-01-01"}


def test_a_trial_is_read_exactly_from_strings_and_survives_being_written():
    trial = TypeAdapter(Trials).validate_python(yaml.load(FILE, yaml.BaseLoader))["Leaving early"]
    assert (trial.items[0].price, trial.usage[0].to, trial.usage[0].months) == (Decimal("1250.10"), "012", (1, 3))
    assert trial.expect.bills == {2: Decimal("-0.10")}
    assert Trial(**yaml.load(yaml.safe_dump(trial.as_data()), yaml.BaseLoader)) == trial


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"start": "20250101"}, "YYYY-MM-DD"),
        ({"leave": "2025-01-01"}, "must be after"),
        ({"leave": "2046-01-01"}, "within 252 months"),
        ({"notice": "2025-02-01"}, "needs a day to leave"),
        ({"notice": "2025-03-02", "leave": "2025-03-01"}, "Notice must be given between"),
        ({"months": "253"}, "less than or equal to 252"),
        ({"items": []}, "at least 1"),
        ({"usage": [{"type": "call"}] * 21}, "at most 20"),
        ({"outages": [{"seconds": "60"}] * 2}, "at most 300 outages"),
        ({"commitment": "NaN"}, "finite"),
        ({"terms": "12"}, "Extra inputs"),
    ],
)
def test_a_bad_trial_is_refused(fields, words):
    with pytest.raises(ValidationError, match=words):
        Trial(**LEAST | fields)


@pytest.mark.parametrize("names", [[""], [" a"], ["a\x00b"], ["a" * 101], [f"t{n}" for n in range(MOST_TRIALS + 1)]])
def test_bad_names_and_too_many_are_refused(names):
    with pytest.raises(ValidationError):
        TypeAdapter(Trials).validate_python(dict.fromkeys(names, LEAST))
