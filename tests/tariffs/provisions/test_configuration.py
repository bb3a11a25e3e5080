"""Each kind of requirement, just met and just broken, and what its refusal says."""

import pytest
from pydantic import ValidationError

from tariffs.provisions.configuration import AllOrNone, Capacity, Excludes, NeedsTerm, OneVariant, Quantity, Requires
from tests.tariffs.provisions.kit import holding, said

# Oklahoma CSME, B.6.
EVCS = {"connection/1g": 64, "connection/10m": 8, "connection/100m": 8}


def met(rule, items, term_months=0):
    return rule.met_by(holding(items), term_months)


@pytest.mark.parametrize(("items", "kept"), [("link", False), ("port-control", True), ("control x9", True)])
def test_a_lower_limit_is_met_by_any_of_its_elements(items, kept):
    assert met(Quantity(elements=["control", "port-control"], at_least=1), items) is kept


@pytest.mark.parametrize(
    ("items", "kept"),
    [
        pytest.param("", True, id="none"),
        pytest.param("flat, packet", True, id="1 + 1"),
        pytest.param("flat x2, packet", False, id="2 + 1"),
        pytest.param("flat-two", True, id="2"),
        pytest.param("flat-two, packet", False, id="2 + 1, with two on one number"),
    ],
)
def test_an_upper_limit_counts_its_elements_together_and_some_twice(items, kept):
    """Texas DigiLine, A.1: two B channels."""
    assert met(Quantity(elements=["flat", "flat-two", "packet"], at_most=2, count_double=["flat-two"]), items) is kept


@pytest.mark.parametrize(
    ("items", "kept"),
    [
        ("link/option-1", True),
        ("link/option-2", False),
        ("link/option-2, package/a", True),
        ("link/option-2, package/a, package/b", False),
    ],
)
def test_a_limit_with_a_condition_binds_only_a_service_that_meets_it(items, kept):
    """Arkansas SelectVideo, I.1: exactly one package under Option 2."""
    assert met(Quantity(elements=["package"], at_least=1, at_most=1, only_with=["link/option-2"]), items) is kept


@pytest.mark.parametrize(
    ("limits", "problem"),
    [({}, "Give a lower limit, an upper limit or both"), ({"at_least": 2, "at_most": 1}, "The upper limit is below")],
)
def test_limits_that_bind_nothing_or_cannot_be_met_are_refused(limits, problem):
    with pytest.raises(ValidationError, match=problem):
        Quantity(elements=["link"], **limits)


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ({"at_least": 1}, "needs at least 1"),
        ({"at_least": 1, "at_most": 1}, "needs exactly 1"),
        ({"at_least": 1, "at_most": 2}, "needs 1 to 2"),
        ({"at_most": 2}, "may have at most 2"),
    ],
)
def test_a_quantity_states_its_limits(limits, words):
    assert said(Quantity(elements=["flat", "packet"], **limits)) == f"A service {words} of: flat or packet."


def test_a_quantity_states_its_condition_and_what_counts_twice():
    rule = Quantity(
        elements=["flat", "ems"], at_most=2, only_with=["basic", "occasional"], count_double=["flat", "ems"]
    )
    assert said(rule).startswith("A service with basic or occasional may have")
    assert said(rule).endswith("Each flat or ems counts as two.")


@pytest.mark.parametrize(("items", "kept"), [("caller-id", True), ("ringing", False), ("ringing x2, cach-ekts", True)])
def test_an_element_that_requires_another_needs_only_one_of_them(items, kept):
    """Missouri DigiLine, L.3, footnote 4."""
    assert met(Requires(elements=["ringing"], any_of=["basic-ekts", "cach-ekts"]), items) is kept


def test_the_refusal_names_what_is_required():
    rule = Requires(elements=["ringing", "conference"], any_of=["basic-ekts", "cach-ekts"])
    assert said(rule) == "ringing or conference needs basic-ekts or cach-ekts."


@pytest.mark.parametrize(("items", "kept"), [("flat", True), ("package/a", True), ("flat, package/a", False)])
def test_elements_that_exclude_one_another_may_each_be_held_alone(items, kept):
    """Missouri DigiLine, K.2.a."""
    assert met(Excludes(elements=["flat"], others=["package"]), items) is kept


def test_the_refusal_names_what_is_excluded():
    rule = Excludes(elements=["flat", "ems"], others=["package", "packet"])
    assert said(rule) == "flat or ems cannot be combined with package or packet."


@pytest.mark.parametrize(
    ("items", "kept"),
    [
        pytest.param("repeater", True, id="nothing to carry"),
        pytest.param("evc", False, id="nothing to carry it"),
        pytest.param("connection/100m, evc x8", True, id="8"),
        pytest.param("connection/100m, evc x9", False, id="over 8"),
        pytest.param("connection/10m x2, connection/1g, evc x80", True, id="2 × 8 + 64"),
        pytest.param("connection/10m x2, connection/1g, evc x81", False, id="over 2 × 8 + 64"),
    ],
)
def test_capacity_is_added_up_over_everything_that_carries(items, kept):
    assert met(Capacity(elements=["evc"], carried_by=EVCS), items) is kept


@pytest.mark.parametrize(("others", "kept"), [(4, True), (5, False)])
def test_variants_share_one_capacity(others, kept):
    """Oklahoma SuperTrunk: 24 channels a port, of which 20 are taken."""
    rule = Capacity(elements=["switch-use"], carried_by={"port": 24})
    assert met(rule, f"port, switch-use/did x20, switch-use/non-did x{others}") is kept


@pytest.mark.parametrize(
    ("items", "kept"),
    [
        pytest.param("channel, caller-id, pickup", True, id="one of each on one channel"),
        pytest.param("channel, caller-id, pickup x2", False, id="two of one on one channel"),
        pytest.param("channel x3, caller-id x2, pickup x2", True, id="at the ceiling"),
        pytest.param("channel x3, caller-id x3", False, id="over the ceiling"),
        pytest.param("channel", True, id="no features"),
    ],
)
def test_separate_elements_each_have_the_whole_capacity_up_to_the_ceiling(items, kept):
    rule = Capacity(elements=["caller-id", "pickup"], carried_by={"channel": 1}, separately=True, ceiling=2)
    assert met(rule, items) is kept


def test_a_capacity_states_each_figure_once_from_the_smallest():
    assert said(Capacity(elements=["evc"], carried_by=EVCS)) == (
        "The limit on evc is 8 for each connection/10m or connection/100m; 64 for each connection/1g."
    )


@pytest.mark.parametrize(("separately", "words"), [(True, "each on its own"), (False, "together")])
def test_a_capacity_states_its_ceiling_and_whether_it_is_shared(separately, words):
    rule = Capacity(elements=["caller-id", "pickup"], carried_by={"channel": 1}, separately=separately, ceiling=2)
    assert said(rule) == f"The limit on caller-id and pickup, {words}, is 1 for each channel; 2 in all."


@pytest.mark.parametrize(
    ("extensions", "kept"), [("", True), ("extension x2", False), ("extension x3", True), ("extension x4", False)]
)
def test_an_option_is_on_every_link_or_on_none(extensions, kept):
    """Arkansas SelectData, C.3, with three links."""
    rule = AllOrNone(elements=["extension"], one_for_each=["control", "link"])
    assert met(rule, f"control, link x2, {extensions}") is kept


def test_the_refusal_says_all_or_none():
    rule = AllOrNone(elements=["extension", "repeater"], one_for_each=["control", "link"])
    assert said(rule) == "A service has one extension or repeater for every control and link, or none at all."


@pytest.mark.parametrize(
    ("items", "kept"),
    [
        ("package/a", True),
        ("control/option-2, link/option-2 x2, package/a", True),
        ("control/option-2, link/option-1", False),
    ],
)
def test_all_links_are_under_one_option(items, kept):
    """Arkansas SelectVideo, H.1."""
    assert met(OneVariant(elements=["control", "link"]), items) is kept


def test_the_refusal_names_what_must_share_an_option():
    sentence = said(OneVariant(elements=["control", "link"]))
    assert sentence == "Every control and link of a service must be under the same option."


@pytest.mark.parametrize(
    ("items", "months", "kept"),
    [
        ("options-credit", 36, True),
        ("options-credit", 24, False),
        ("options-credit", 60, False),
        ("transport", 24, True),
    ],
)
def test_an_element_that_needs_a_term_needs_exactly_that_length(items, months, kept):
    """Oklahoma Access Advantage, H.2.a."""
    assert met(NeedsTerm(elements=["options-credit"], months=[36]), items, months) is kept


def test_the_refusal_states_the_terms_that_would_do():
    rule = NeedsTerm(elements=["credit", "block"], months=[36, 60])
    assert said(rule) == "credit or block is available only on terms of 36 or 60 months."
