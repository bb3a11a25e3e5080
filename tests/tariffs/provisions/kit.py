"""Lets a test read a provision of its own making, with no tariff behind it."""

from tariffs.keys import Key
from tests.carrier import item


class Codes:
    """Stands in for a tariff in a sentence. It calls each element by its code, so the test shows what is named."""

    def __init__(self, name):
        self.name = name

    def label(self, selector):
        return selector


def said(rule, offering="The offering"):
    """The provision's sentence."""
    return rule.sentence(Codes(offering))


def holding(items):
    """The items written as `connection/1g, evc x8`."""
    fields = [item(text) for text in items.split(", ") if text]
    return {Key(held["element"], held["variant"]): held["quantity"] for held in fields}
