from collections.abc import Iterator
from datetime import date

from common import bulk
from common.money import dollars
from orders.contracts import contracts

HEADER = ("account", "service", "offering", "site", "in_service", "term_months", "expires_on", "monthly")


def contract_rows(ids: list[int], today: date) -> Iterator[tuple[object, ...]]:
    for chunk in bulk.chunks(ids, 500):
        for each in contracts(chunk, today):
            timeline, term, cents = each.timeline, each.state and each.state.term, each.monthly_cents
            yield (
                *(each.account.code, timeline.code, timeline.tariff.code, each.site, timeline.in_service),
                *((term.months, term.expires_on) if term else (0, None)),
                None if cents is None else dollars(cents),
            )
