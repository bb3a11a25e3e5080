"""ZIP codes, times, weekdays and shares are read as people and spreadsheets write them (docs/routing.md)."""

import pytest

from orders.routing.notation import clock, shares, show_number, show_zip, weekdays, zip_code


@pytest.mark.parametrize(
    ("text", "digits"),
    [
        (" 73102 ", "73102"),
        ("731021", "731021"),
        ("731021234", "731021234"),
        ("73102-1", "731021"),
        ("73102-1234", "731021234"),
        ("73102+1234", "731021234"),
        ("73102 0012", "731020012"),
    ],
)
def test_a_zip_code_has_five_to_nine_digits(text, digits):
    assert zip_code(text) == digits


@pytest.mark.parametrize(("text", "digits"), [("2134", "02134"), ("501", "00501"), ("2134-12", "0213412")])
def test_a_zip_code_gets_its_leading_zeros_back(text, digits):
    assert zip_code(text) == digits


@pytest.mark.parametrize("text", ["", "73", "7310212345", "73102-", "73102-12345", "731021-234", "7310x", "٧٣١٠٢"])
def test_anything_else_is_not_a_zip_code(text):
    with pytest.raises(ValueError, match=f"^'{text}' is not a ZIP code"):
        zip_code(text)


@pytest.mark.parametrize(("digits", "shown"), [("73102", "73102"), ("731021", "73102-1"), ("021341234", "02134-1234")])
def test_a_long_zip_code_is_shown_with_a_hyphen(digits, shown):
    assert show_zip(digits) == shown


def test_a_telephone_number_is_shown_in_three_groups():
    assert show_number("4055550142") == "405-555-0142"


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("0:00", "00:00"),
        ("9", "09:00"),
        (" 9:05 ", "09:05"),
        ("17:30:00", "17:30"),
        ("23:59", "23:59"),
        pytest.param("24:00", "24:00", id="the end of the day"),
        pytest.param("12 am", "00:00", id="midnight"),
        ("1am", "01:00"),
        ("11:59 am", "11:59"),
        pytest.param("12 pm", "12:00", id="noon"),
        ("1 pm", "13:00"),
        ("5:30 PM", "17:30"),
    ],
)
def test_a_time_is_read_on_either_clock(text, time):
    assert clock(text) == time


@pytest.mark.parametrize("text", ["", "24:01", "25", "9:60", "9:5", "17:30:15", "0 am", "13 pm", "noon"])
def test_anything_else_is_not_a_time(text):
    with pytest.raises(ValueError, match=f"^'{text}' is not a time"):
        clock(text)


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("wed", "wed"),
        ("mon-fri", "mon tue wed thu fri"),
        (" Sunday Saturday ", "sat sun"),
        ("tues, thurs;sat", "tue thu sat"),
        pytest.param("mon-wed tue-thu", "mon tue wed thu", id="no day twice"),
        pytest.param("fri-mon", "mon fri sat sun", id="over the weekend"),
        pytest.param("sun-sat", "mon tue wed thu fri sat sun", id="the whole week"),
    ],
)
def test_weekdays_are_named_singly_or_in_ranges(text, days):
    assert weekdays(text) == tuple(days.split())


@pytest.mark.parametrize("text", ["", "mo", "monkey", "mon-", "-fri", "mon-wed-fri", "sat holiday"])
def test_anything_else_is_not_weekdays(text):
    with pytest.raises(ValueError, match=f"^'{text}' is not weekdays"):
        weekdays(text)


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ("", []),
        pytest.param("(405) 555-0101", [("4055550101", 100)], id="no percentage"),
        ("405-555-0101 100%", [("4055550101", 100)]),
        ("405-555-0101 60%, 405-555-0102 40%", [("4055550101", 60), ("4055550102", 40)]),
        ("405 555 0101 1 %;\n\n4055550102 99% \n", [("4055550101", 1), ("4055550102", 99)]),
    ],
)
def test_destinations_are_listed_with_their_percentages(text, read):
    assert shares(text) == [{"number": number, "percent": percent} for number, percent in read]


@pytest.mark.parametrize("text", ["555-0101", "555-0101 60%", "405-555-0101 50.5%", "405-555-0101 ٥٠%"])
def test_a_destination_needs_ten_digits_and_a_whole_percentage(text):
    with pytest.raises(ValueError, match="is not a telephone number"):
        shares(text)


@pytest.mark.parametrize("read", [zip_code, clock, weekdays])
def test_a_refusal_quotes_only_the_first_40_characters(read):
    with pytest.raises(ValueError, match=r"^'x{40}' is not"):
        read("x" * 500)
