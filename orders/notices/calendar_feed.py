"""Deadlines as a calendar feed."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from urllib.parse import urlsplit

from django.conf import settings
from icalendar import Calendar, Event

from common.money import show_cents
from common.periods import DAY
from orders.contracts import Contract


def feed(contracts: Iterable[Contract], now: datetime) -> bytes:
    calendar = Calendar({"prodid": "-//Tariffbook//EN", "version": "2.0"})
    calendar.add("x-wr-calname", f"{settings.CARRIER_NAME} deadlines")
    for contract in contracts:
        for uid, day, summary, description in _deadlines(contract):
            event = Event()
            event.add("uid", f"{uid}@{urlsplit(settings.SITE_URL).hostname}")
            event.add("dtstamp", now)
            event.add("dtstart", day)
            event.add("dtend", day + DAY)
            event.add("summary", summary)
            event.add("description", description)
            event.add("url", settings.SITE_URL + contract.url)
            event.add("transp", "TRANSPARENT")
            calendar.add_component(event)
    return bytes(calendar.to_ical())


def _deadlines(contract: Contract) -> Iterator[tuple[str, date, str, str]]:
    if not (outlook := contract.outlook) or outlook.ended:
        return
    name, term = f"{contract.timeline.tariff.name} {contract.timeline.code}", outlook.term
    cost = f"{show_cents(outlook.cents_in_term)} a month on the term, and {show_cents(outlook.cents_after)} after it."
    description = f"At {contract.site}. {cost}"
    if outlook.renew_by and outlook.renew_by != term.expires_on:
        yield f"renew-{term.id}", outlook.renew_by, f"Last day to renew {name}", description
    yield f"expiry-{term.id}", term.expires_on, f"Last day of the term of {name}", description
