"""What a price lock covers, and what a contract says of its term."""

import pytest

from tariffs.keys import Key
from tariffs.provisions.terms import (
    Advisory,
    ChoiceDate,
    EndsWithTerm,
    Expiry,
    Fallback,
    PriceLock,
    RenewalDeadline,
    Terms,
)
from tests.tariffs.provisions.kit import holding, said


def test_the_terms_are_all_stated():
    assert said(Terms(months=[0, 36, 60]), "CSME") == "CSME is priced for month-to-month and terms of 36 and 60 months."


def test_a_lock_covers_every_variant_of_its_elements_and_nothing_else():
    lock = PriceLock(elements=["control-link"])
    items = holding("control-link/option-1, calling-line-id")
    assert lock.covers(Key("control-link", "option-1"), items)
    assert not lock.covers(Key("calling-line-id"), items)


@pytest.mark.parametrize(("items", "covered"), [("caller-id", False), ("caller-id, options-credit/caller-id", True)])
def test_a_packages_lock_covers_only_a_service_that_has_the_package(items, covered):
    """Oklahoma Access Advantage, H.2.b."""
    lock = PriceLock(elements=["caller-id"], only_with=["options-credit"])
    assert lock.covers(Key("caller-id"), holding(items)) is covered


def test_a_lock_states_what_it_holds_and_promises_nothing_about_steps_or_renewals():
    assert said(PriceLock(elements=["link", "extension"])) == (
        "During a term, a rise in the listed price does not apply to link or extension. Nor does a decrease."
    )


def test_a_lock_states_its_condition_and_that_a_decrease_is_passed_on():
    sentence = said(PriceLock(elements=["caller-id"], only_with=["package", "credit"], decreases_passed_on=True))
    assert "a term on a service with package or credit," in sentence
    assert sentence.endswith("A decrease is passed on.")


@pytest.mark.parametrize(("parameters", "days"), [({}, "120, 90 and 30"), ({"notice_days": [15, 60]}, "60 and 15")])
def test_expiry_states_the_notices_in_the_order_that_they_go(parameters, days):
    sentence = said(Expiry(**parameters))
    assert "goes on month-to-month at current prices" in sentence
    assert f"We write {days} days before its last day" in sentence


def test_a_fallback_names_each_replacement_once():
    """Arkansas SelectVideo, F.7.a: links under Options 2 and 3 fall to Option 1."""
    fallback = Fallback(elements=["control/option-2", "control/option-3", "link/option-2"], variant="option-1")
    assert said(fallback) == (
        "Without a term, control/option-1 and link/option-1 take the place of "
        "control/option-2, control/option-3 and link/option-2."
    )


@pytest.mark.parametrize(("kept", "words"), [(True, "unless it is renewed"), (False, "even if it is renewed")])
def test_an_item_that_ends_with_the_term_says_whether_a_renewal_keeps_it(kept, words):
    sentence = said(EndsWithTerm(elements=["usage-package"], kept_on_renewal=kept))
    assert sentence.endswith(f"loses usage-package when its term ends, {words}.")


def test_the_renewal_deadline_states_its_days():
    """Oklahoma Access Advantage, E.14.h."""
    assert "at least 90 days before the term's last day" in said(RenewalDeadline(days=90))


@pytest.mark.parametrize(("months", "words"), [(1, "1 month"), (3, "3 months")])
def test_the_date_to_choose_by_states_its_months(months, words):
    assert f"{words} before it ends" in said(ChoiceDate(months=months))


def test_advice_is_given_as_staff_wrote_it():
    assert said(Advisory(text="We plan to discontinue DigiLine.")) == "We plan to discontinue DigiLine."
