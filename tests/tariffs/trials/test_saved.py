from datetime import date

import pytest
from django.utils import timezone

from common.errors import Refused
from common.history import Audit
from tariffs.models import Offering, SavedTrial
from tariffs.revisions import workflow
from tariffs.trials import saved
from tariffs.trials.spec import MOST_TRIALS, Trial


@pytest.fixture
def offering(carrier):
    return Offering.objects.get(code="ok-digiline").pk


@pytest.fixture
def audit(carrier):
    return Audit.by_system("operator", "A test")


def trial(total):
    return Trial(items=[{"item": "caller-id"}], start="2026-01-01", expect={"total": total})


def totals(offering, draft=None):
    return {name: found.expect.total for name, found in saved.trials_of(offering, draft).items()}


def test_a_drafts_trials_replace_the_saved_ones_only_while_it_is_published(offering, audit):
    saved.store(offering, {"A": trial(1), "B": trial(2)}, audit)
    draft = workflow.start(date(2099, 1, 1), "A rise", audit)
    assert saved.store(offering, {"A": trial(1), "B": trial(3), "C": trial(4)}, audit, draft=draft) == ["B", "C"]
    assert totals(offering) == {"A": 1, "B": 2}
    assert totals(offering, draft) == {"A": 1, "B": 3, "C": 4}

    workflow.publish_unreviewed(draft, audit)
    assert totals(offering) == {"A": 1, "B": 3, "C": 4}
    with pytest.raises(Refused, match="Only a draft's trials"):
        saved.store(offering, {"A": trial(9)}, audit, draft=draft)

    workflow.withdraw(draft, timezone.now(), audit)
    assert totals(offering) == {"A": 1, "B": 2}


def test_the_latest_holds_and_deleting_it_brings_no_older_one_back(offering, audit):
    saved.store(offering, {"A": trial(1)}, audit)
    draft = workflow.start(date(2099, 1, 1), "A rise", audit)
    saved.store(offering, {"A": trial(2)}, audit, draft=draft)
    workflow.publish_unreviewed(draft, audit)
    saved.store(offering, {"A": trial(3)}, audit)
    assert totals(offering) == {"A": 3}

    saved.delete(saved.rows_of(offering)["A"], audit)
    assert totals(offering) == {}
    assert SavedTrial.history.filter(history_type="-", history_change_reason="A test").count() == 2


def test_deleting_a_drafts_trial_leaves_the_offerings_own(offering, audit):
    saved.store(offering, {"A": trial(1)}, audit)
    draft = workflow.start(date(2099, 1, 1), "A rise", audit)
    saved.store(offering, {"A": trial(2)}, audit, draft=draft)
    saved.delete(saved.rows_of(offering, draft)["A"], audit)
    assert totals(offering, draft) == {"A": 1}


def test_too_many_trials_store_nothing(offering, audit):
    saved.store(offering, {f"T{number}": trial(1) for number in range(MOST_TRIALS)}, audit)
    with pytest.raises(Refused, match="at most 20"):
        saved.store(offering, {"T0": trial(2), "One more": trial(1)}, audit)
    assert set(totals(offering).values()) == {1}
