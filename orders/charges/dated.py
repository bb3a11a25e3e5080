from orders.charges import installments, one_time
from orders.charges.charge import DatedCharge
from orders.timeline import Timeline


def dated_charges(timeline: Timeline) -> list[DatedCharge]:
    """Every one-time charge and installment of a service, past and to come."""
    found = [
        one_time.price(fact, timeline.tariff, timeline) for fact in one_time.standing(timeline) if not fact.deferred
    ]
    found += [charge for fact in timeline.deferrals for charge in installments.schedule(timeline, fact)]
    return [charge for charge in found if charge.cents]
