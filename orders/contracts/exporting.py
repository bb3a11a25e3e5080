"""Services as rows for export."""

from collections.abc import Iterator
from datetime import date

from common import bulk
from common.money import dollars
from orders.contracts import contracts
from tariffs.keys import MONTH_TO_MONTH

HEADER = ("account", "service", "offering", "site", "in_service", "term_months", "expires_on", "monthly")


def contract_rows(ids: list[int], today: date) -> Iterator[tuple[object, ...]]:
    """Yield a row under HEADER for each service, as it stands today."""
    for chunk in bulk.chunks(ids, 500):
        for contract in contracts(chunk, today):
            timeline, cents = contract.timeline, contract.monthly_cents
            term = contract.state.term if contract.state else None
            yield (
                contract.account.code,
                timeline.code,
                timeline.tariff.code,
                contract.site,
                timeline.in_service,
                term.months if term else MONTH_TO_MONTH,
                term.expires_on if term else None,
                None if cents is None else dollars(cents),
            )
