"""What a tariff supplies unasked: institutional variants, and the credits of a package."""

import pytest

from common.periods import BEGINNING
from tariffs.keys import Key
from tests.pure import day, tariff, with_provision, without_provision


def completed(offering, holding, on="2013-01-01"):
    keys = {Key.parse(name): quantity for name, quantity in holding.items()}
    return {str(key): quantity for key, quantity in offering.completed(keys, day(on)).items()}


@pytest.mark.parametrize(
    ("link", "named", "meant"),
    [
        ("control-link/emg", "calling-line-id", "calling-line-id/emg"),  # Arkansas Q.5
        ("control-link/option-1", "calling-line-id", "calling-line-id"),
        ("control-link/emg", "loop-protection", "loop-protection"),  # It has no institutional price.
        ("control-link/emg", "communication-link/option-1", "communication-link/option-1"),
    ],
)
def test_a_feature_on_institutional_links_means_its_institutional_variant(link, named, meant):
    assert tariff("ar-selectvideo").meant(Key.parse(named), {Key.parse(link): 1}, day("2013-01-01")) == Key.parse(meant)


def test_a_feature_that_is_named_both_ways_is_counted_together():
    holding = {"control-link/emg": 1, "calling-line-id": 2, "calling-line-id/emg": 3}
    assert completed(tariff("ar-selectvideo"), holding) == {"control-link/emg": 1, "calling-line-id/emg": 5}


def test_one_credit_brings_a_credit_for_every_unit_of_every_part():
    advantage, parts = tariff("ok-access-advantage"), {"transport": 1, "voice-line": 4}
    credits = {"options-credit/transport": 1, "options-credit/voice-line": 4}  # Access Advantage H.2.d
    assert completed(advantage, parts | {"options-credit/transport": 1}) == parts | credits
    assert completed(advantage, parts) == parts


def test_credits_follow_their_parts_only_while_the_provision_holds():
    advantage = without_provision(tariff("ok-access-advantage"), "2013-01-01", "package-credits")
    holding = {"transport": 2, "options-credit/transport": 1}
    assert completed(advantage, holding, "2012-12-31")["options-credit/transport"] == 2
    assert completed(advantage, holding, "2013-01-01") == holding
    assert advantage.completion_days == (BEGINNING, day("2013-01-01"))


def test_a_tariff_that_supplies_nothing_has_no_days_on_which_that_changes():
    named_only = with_provision(tariff("ar-selectvideo"), BEGINNING, "institution-ordinary-prices", automatic_with=[])
    assert (tariff("ar-selectvideo").completion_days, named_only.completion_days) == ((BEGINNING,), ())
