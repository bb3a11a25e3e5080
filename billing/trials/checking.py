"""Runs saved trials again, for the review of a revision or for their own page, and saves what they come to."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from billing.trials.happenings import month_of
from billing.trials.running import TrialRun, months_to_bill, run
from common.errors import Refused
from common.history import Audit
from tariffs.catalog import Tariff
from tariffs.models import Revision
from tariffs.revisions.review import Review
from tariffs.trials import saved
from tariffs.trials.findings import Finding, differences, updated
from tariffs.trials.spec import Expected, Trial
from tariffs.trials.standing import held_still

# A review runs trials until they have billed this many months in all. Each of the rest is run from its own page.
MOST_MONTHS_IN_A_REVIEW = 1500


def finding_of(tariff: Tariff, name: str, trial: Trial, result: TrialRun) -> Finding:
    """Compare a run of a saved trial with what the trial expects."""
    if result.refusals:
        return Finding(tariff, name, problems=[refusal.message for refusal in result.refusals])
    return Finding(tariff, name, differences=differences(trial.expect, result.amounts()))


def in_review(review: Review) -> Iterator[Finding]:
    """Yield how each trial of the offerings that a revision touches fares, under the tariff of its effective date."""
    day, months_left = review.revision.effective_on, MOST_MONTHS_IN_A_REVIEW
    for change in review.changes:
        after = held_still(review.after.by_id[change.tariff.id], day)
        before = held_still(review.before.by_id[change.tariff.id], day)
        in_force = saved.trials_of(after.id)
        for name, trial in saved.trials_of(after.id, review.revision).items():
            if months_left <= 0:
                yield Finding(after, name, was_run=False)
                continue
            months_left -= max(months_to_bill(trial, None), month_of(trial, trial.leave or trial.start))
            finding = finding_of(after, name, trial, run(after, trial))
            if finding.fails:
                without = finding_of(after, name, trial, run(before, trial))
                finding = replace(finding, failed_before=without == finding)
            yield _with_changes(finding, in_force.get(name, trial), trial)


def _with_changes(finding: Finding, old: Trial, new: Trial) -> Finding:
    """Add what the revision does to the trial itself, so that accepting new amounts hides nothing from the approver."""
    if _expecting(old, new.expect) != new:
        return replace(finding, is_rewritten=True)
    return replace(finding, accepted=differences(old.expect, new.expect))


def save(tariff: Tariff, day: date, name: str, trial: Trial, audit: Audit, draft: Revision | None) -> Expected:
    """Save a trial that expects all that it comes to under the tariff as it stands on a day, and return that."""
    amounts = _amounts(tariff, day, trial)
    saved.store(tariff.id, {name: _expecting(trial, amounts)}, audit, draft=draft)
    return amounts


def accept(tariff: Tariff, day: date, name: str, audit: Audit, draft: Revision | None) -> None:
    """Make a saved trial expect what it now comes to, under the tariff as it stands on a day."""
    trial = saved.trials_of(tariff.id, draft).get(name)
    if not trial:
        raise Refused(f"{tariff} no longer has a trial named “{name}”.")
    expected = updated(trial.expect, _amounts(tariff, day, trial))
    saved.store(tariff.id, {name: _expecting(trial, expected)}, audit, draft=draft)


def _amounts(tariff: Tariff, day: date, trial: Trial) -> Expected:
    result = run(held_still(tariff, day), trial)
    if result.refusals:
        raise Refused(f"The trial does not run to its end, so it has no amounts to keep. {result.refusals[0].message}")
    return result.amounts()


def _expecting(trial: Trial, expected: Expected) -> Trial:
    return trial.model_copy(update={"expect": expected})
