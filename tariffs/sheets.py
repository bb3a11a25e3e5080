"""A tariff on one day, laid out for reading."""

from dataclasses import dataclass
from datetime import date

from tariffs.catalog import Rate, Tariff
from tariffs.keys import PriceKey, term_name
from tariffs.provisions.base import Rule


@dataclass(frozen=True)
class SheetRow:
    key: PriceKey
    label: str
    term: str
    rate: Rate


def sheet_rows(tariff: Tariff, day: date) -> list[SheetRow]:
    return [SheetRow(key, tariff.label(key.item), term_name(key.term), rate) for key, rate in tariff.sheet(day).items()]


def provision_rows(tariff: Tariff, day: date) -> list[tuple[Rule, str]]:
    return [(rule, rule.sentence(tariff)) for rule in tariff.rules(Rule, day)]
