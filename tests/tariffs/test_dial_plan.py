import random
import re

import pytest

from tariffs.dial_plan import DialPlan, read_extensions

PLAN = DialPlan("9", "405", ("405",), read_extensions("200-299 405-555-0101\n9411\n250: (405) 555-0102"))


@pytest.mark.parametrize(
    ("dialed", "international", "is_local"),
    [
        ("94055550161", "14055550161", True),
        ("914055550161", "14055550161", True),
        ("95550162", "14055550162", True),
        ("555-0162", "14055550162", True),
        ("9555016", "14059555016", True),  # These two are whole as they are.
        ("9185550100", "19185550100", False),
        ("99185550100", "19185550100", False),
        ("9*674055550161#", "14055550161", True),
        ("9011442079460103", "442079460103", False),
        ("+919876543210", "919876543210", False),
        ("+4055550101", "4055550101", False),  # Romania.
        ("11442079460103", "", False),  # A spreadsheet has taken its zero.
        ("9911", "", True),
        ("s", "", True),
    ],
)
def test_a_number_as_it_is_dialed(dialed, international, is_local):
    number = PLAN.called(dialed)
    assert (number.international, number.is_local, number.is_extension) == (international, is_local, False)


def test_extensions():
    found = [PLAN.called(text) for text in ("201", "250", "9411")]
    assert [(number.ten_digits, number.is_extension) for number in found] == [
        ("4055550101", True),
        ("4055550102", True),
        ("", True),
    ]


def test_a_caller_keeps_its_leading_nine():
    assert PLAN.caller("914055550101").ten_digits == ""


@pytest.mark.parametrize("text", ["desk", "299-200", "1-100", "201 555-0101", "5550101", "000000-999999"])
def test_extensions_that_cannot_be_read(text):
    with pytest.raises(ValueError, match=r"extension|range|telephone number"):
        read_extensions(text)


def test_any_prefix_before_any_whole_number_changes_nothing():
    chance = random.Random(1)
    for _ in range(2000):
        plan = DialPlan(chance.choice(["", "9", "8", "0", "99"]), chance.choice(["", "405"]), ("405", "9"))
        number = chance.choice(["", "1"]) + str(chance.randrange(2 * 10**9, 10**10))
        assert plan.called(plan.outside_prefix + number) == plan.called(number)
        assert plan.called(number).ten_digits == number[-10:]


def test_any_text_gives_a_number_or_a_refusal():
    chance = random.Random(2)
    for _ in range(5000):
        text = "".join(chance.choices([*"01245999-+*#() \n\0٣²x", "011", "555"], k=chance.randrange(16)))
        for number in (PLAN.called(text), PLAN.caller(text)):
            assert re.fullmatch(r"[ -~]{0,40}", number.text)
            assert re.fullmatch(r"([2-9][0-9]{9})?", number.ten_digits)
            assert re.fullmatch(r"(1[0-9]{10}|[2-9][0-9]{0,14})?", number.international)
        try:
            assert all(extension.isascii() for extension in read_extensions(text))
        except ValueError as error:
            assert re.search("extension|range|telephone number", str(error))  # noqa: PT017
