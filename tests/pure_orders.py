"""An order desk that keeps its services in memory, for tests of quoting that need no database."""

import copy
from collections import Counter
from dataclasses import replace
from itertools import count

from common.periods import LATEST
from orders.charges.dated import dated_charges
from orders.eligibility import Customer
from orders.quoting import engine
from orders.quoting.draft import OrderContext
from orders.quoting.request import OrderRequest
from tests import pure
from tests.carrier import line_of


class Desk:
    """Takes orders as staff. It has the business accounts A1 and A2, whose ids are 1 and 2."""

    def __init__(self, *services, catalog=None, cycle_day=1, tags=()):
        self.catalog = catalog or pure.catalog(*(service.tariff for service in services))
        self.services = {service.code: service for service in services}
        self.customers = {f"A{pk}": Customer(pk, "business", frozenset(tags), cycle_day, False) for pk in (1, 2)}
        self.last_order = None
        self._ids = count(100)
        self._requests = {}

    def copy(self):
        """Another desk with the same services, whose orders do not affect this one."""
        other = copy.copy(self)
        other.services = dict(self.services)
        return other

    def revise(self, tariff):
        """Put a revised tariff in place of its original, for the services that have it too."""
        self.catalog = replace(self.catalog, tariffs={**self.catalog.tariffs, tariff.code: tariff})
        for code, timeline in self.services.items():
            if timeline.tariff.code == tariff.code:
                self.services[code] = replace(timeline, tariff=tariff)

    def quote(self, lines, date, **body):
        """The quote for an order, which is not placed."""
        return self._work_out(lines, date, next(self._ids), body).quote

    def order(self, lines, date, **body):
        """Place and complete an order unless it is refused, and return its quote. Its number is `last_order`."""
        self.last_order = next(self._ids)
        return self._keep(self._work_out(lines, date, self.last_order, body))

    def void(self, number):
        """Take an order back unless that is refused, and return the difference that it makes."""
        return self._keep(engine.work_out_void(self._requests[number], self._context(number)))

    def billed(self):
        """The cents of every one-time charge and installment, by payer, service, day, kind and item."""
        totals = Counter()
        for code, timeline in self.services.items():
            for charge in dated_charges(timeline):
                totals[charge.account_id, code, charge.day, charge.kind, charge.element, charge.variant] += charge.cents
        return totals

    def _work_out(self, lines, date, order_id, body):
        usual = {"account": "A1", "ordered_on": date, "lines": [line_of(**line) for line in lines]}
        self._requests[order_id] = OrderRequest(**usual | body)
        return engine.work_out(self._requests[order_id], self._context(order_id))

    def _context(self, order_id):
        fees = set()
        for timeline in self.services.values():
            site = timeline.tenures[-1].site
            fees.update((fee.day, site, fee.key.element) for fee in timeline.charges if fee.order_id != order_id)
        return OrderContext(
            self.catalog, LATEST, True, self.customers, self.services, charged_at=frozenset(fees), order_id=order_id
        )

    def _keep(self, outcome):
        """Keep the changed services, with the ids that the database would give."""
        for code, timeline in outcome.timelines.items():
            terms = tuple(replace(term, id=term.id or next(self._ids)) for term in timeline.terms)
            bookings = tuple(replace(booking, id=booking.id or next(self._ids)) for booking in timeline.bookings)
            self.services[code] = replace(timeline, id=timeline.id or next(self._ids), terms=terms, bookings=bookings)
        return outcome.quote
