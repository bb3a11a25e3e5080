"""A service's one-time charges and installments, as one list."""

from orders.charges import installments, one_time
from orders.charges.charge import DatedCharge
from orders.charges.derived import one_time_facts
from orders.timeline import Timeline


def dated_charges(timeline: Timeline) -> list[DatedCharge]:
    """Return every one-time charge and installment of a service, past and to come, except those of zero."""
    charges = []
    for fact in one_time_facts(timeline):
        if not fact.deferred:
            charges.append(one_time.price(fact, timeline.tariff, timeline))
    for deferral in timeline.deferrals:
        charges.extend(installments.schedule(timeline, deferral))
    return [charge for charge in charges if charge.cents]
