"""What a customer's order form says about the day on which the order takes effect."""

from datetime import date

from common.forms import DayField
from common.periods import DAY
from common.words import long_date
from orders import eligibility
from orders.forms.order_line import LineForm
from orders.renewals.stopping import renewal_to_stop
from orders.timeline import Timeline
from tariffs.provisions.billing import SeasonalSuspension

_LABELS = {"suspend": "First suspended day", "restore": "First day back at full price"}


def day_field(form: LineForm) -> DayField:
    """Return the field for the effective date. For a disconnect, it names the earliest day that notice allows."""
    help_text, today = "Leave it empty for today.", form.menu.day
    if form.action == "disconnect" and form.timeline:
        earliest, rule = eligibility.day_after_notice(form.timeline, form.menu.customer, today, today)
        if rule:
            help_text = f"{rule.sentence(form.tariff)} Leave it empty for the earliest day, {long_date(earliest)}."
    return DayField(label=_LABELS.get(form.action, "From"), required=False, help_text=help_text)


def non_renewal_day(timeline: Timeline, today: date) -> date | None:
    """Return the day to ask for in a notice not to renew, if it is too late for the running term's end."""
    renewal, term = renewal_to_stop(timeline, today), timeline.latest_term(max(today, timeline.in_service))
    return renewal.starts_on if renewal and term and renewal.starts_on > term.ends_on else None


def explanation(form: LineForm) -> list[str]:
    """Return the sentences that open the form for stopping a renewal, suspending or restoring."""
    today = form.menu.day
    if form.action == "non-renew" and form.timeline:
        return _about_stopping(form.timeline, today)
    if form.action in _LABELS:
        return [rule.sentence(form.tariff) for rule in form.tariff.rules(SeasonalSuspension, today)]
    return []


def _about_stopping(timeline: Timeline, today: date) -> list[str]:
    renewal, term = renewal_to_stop(timeline, today), timeline.latest_term(max(today, timeline.in_service))
    if not (renewal and renewal.renewal and term):
        return ["No renewal of this service is left to stop."]
    sentences = [renewal.renewal.rule.sentence(timeline.tariff)]
    if renewal.starts_on > term.ends_on:
        sentences.append(f"It is too late to stop the renewal on {long_date(term.ends_on)}.")
    sentences.append(
        f"This stops the renewal on {long_date(renewal.starts_on)}, if you confirm it by "
        f"{long_date(renewal.renewal.deadline)}. Your last day on a term is then {long_date(renewal.starts_on - DAY)}."
    )
    return sentences
