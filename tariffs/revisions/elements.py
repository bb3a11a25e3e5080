"""Adds, renames and removes the elements and variants that a draft is setting up.

An element has no dates, so it is stored at once. Customers see it only when one of its prices is published.
"""

import re
import unicodedata
from collections.abc import Container
from itertools import count

from django.db.models import ProtectedError

from common.errors import Refused
from common.history import Audit
from tariffs.catalog import Tariff
from tariffs.keys import Key
from tariffs.models import Element, Provision, VariantName

_LONGEST_CODE = 36  # With a number after it, this fits every field that holds a code.


def code_for(name: str, taken: Container[str], otherwise: str) -> str:
    """Make a code that is not taken from a name: `static-ip` from "Static IP".

    `otherwise` stands in for a name that has no Latin letter or digit.
    """
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    stem = re.sub(r"[^a-z0-9+.]+", "-", plain).lstrip("-+.")[:_LONGEST_CODE].rstrip("-.") or otherwise
    codes = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(code for code in codes if code not in taken)


def is_published(published: Tariff, element: str) -> bool:
    """Return whether a published price or provision names the element, on any day."""
    if any(key.element == element for key in published.keys):
        return True
    rules = [rule for series in published.provisions.values() for rule in series.values if rule]
    return any(Key.parse(selector).element == element for rule in rules for selector in rule.selectors())


def add_item(offering_id: int, name: str, variant_name: str, kind: str, audit: Audit) -> Key:
    """Return the key for an element's name and a variant's, and store whichever of the two is new."""
    elements = list(Element.objects.filter(offering=offering_id))
    element = next((element for element in elements if element.name.casefold() == name.casefold()), None)
    if element is None:
        code = code_for(name, {element.code for element in elements}, "element")
        element = Element(offering_id=offering_id, code=code, name=name, kind=kind)
        element.save_by(audit)
    elif element.kind != kind:
        raise Refused(f"The grid already has {element}, charged in another way. Its variants are all charged alike.")
    if not variant_name:
        return Key(element.code)
    names = dict(element.variant_names.values_list("code", "name"))
    for code, known in names.items():
        if known.casefold() == variant_name.casefold():
            return Key(element.code, code)
    variant = VariantName(element=element, code=code_for(variant_name, names, "variant"), name=variant_name)
    variant.save_by(audit)
    return Key(element.code, variant.code)


def rename(published: Tariff, item: Key, name: str, audit: Audit) -> None:
    """Rename an element or, if `item` has one, its variant. It must never have been published."""
    element = Element.objects.get(offering=published.id, code=item.element)
    if item in published.keys or (not item.variant and is_published(published, item.element)):
        raise Refused(f"{published.label(item)} is published. Rename it on the element's own page.")
    record: Element | VariantName
    if item.variant:
        record = element.variant_names.filter(code=item.variant).first() or VariantName(
            element=element, code=item.variant
        )
        others = [other.name for other in element.variant_names.exclude(code=item.variant)]
    else:
        record = element
        others = [other.name for other in element.offering.elements.exclude(pk=element.pk)]
    if name.casefold() in {other.casefold() for other in others}:
        raise Refused(f"There is already one named {name}.")
    record.name = name
    record.save_by(audit)


def remove_if_unused(offering_id: int, code: str, audit: Audit) -> None:
    """Delete an element that no revision prices or names. Any other is kept."""
    element = Element.objects.get(offering=offering_id, code=code)
    rules = [row.rule() for row in Provision.objects.filter(offering=offering_id).select_related("revision")]
    named = {Key.parse(selector).element for rule in rules for selector in rule.selectors()}
    if code in named or element.prices.exists():
        return
    records: list[Element | VariantName] = [*element.variant_names.all(), element]
    try:
        for record in records:
            record.attribute(audit)
            record.delete()
    except ProtectedError as error:
        raise Refused(f"{element} is in use, so it cannot be removed.") from error
