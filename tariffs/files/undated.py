"""Stores the parts of a book that have no date: the offering itself, its elements and the names of their variants.

No revision carries them, so a change would reach customers at once, with no review. What customers can already read
is therefore changed only by an import that is published at once, and what bills depend on is never changed.
"""

from dataclasses import dataclass, field

from django.core.exceptions import ValidationError

from common.errors import Refused
from common.history import Audit
from common.tables.problems import BadFile, Problem
from tariffs import snapshot
from tariffs.bundle import storing
from tariffs.catalog import Tariff
from tariffs.files.book import OfferingFile, selectors_in
from tariffs.files.document import shortened
from tariffs.keys import Key
from tariffs.models import Edition, Element, Offering, VariantName

_WORDS = ("name", "description", "source")
_FIXED = {"state": "which taxes apply", "time_zone": "which day a charge falls on"}


@dataclass
class Stored:
    """The offering, and sentences about what was done to its undated parts."""

    offering: Offering
    changed: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def store(book: OfferingFile, audit: Audit, *, publish: bool) -> Stored:
    """Create what is new in a book, and reword what may be reworded. What the book leaves out stays as it is."""
    _check(book)
    tariff = snapshot.current().tariffs.get(book.code)
    in_use = bool(tariff and (tariff.prices or tariff.provisions))
    published = _published_keys(tariff) if tariff else set()
    stored = Stored(Offering.objects.filter(code=book.code).first() or Offering(code=book.code))
    if tariff and in_use:
        _refuse_what_bills_depend_on(book, tariff, published)
    given = {name: getattr(book, name) for name in (*_WORDS, *_FIXED) if name in book.model_fields_set}
    if tariff:
        _reword(stored, stored.offering, "the offering", given, audit, allowed=publish or not in_use)
    else:
        _add_offering(stored, given, audit)
    _store_elements(stored, book, published, audit, publish=publish)
    _store_variant_names(stored, book, published, audit, publish=publish)
    return stored


def _published_keys(tariff: Tariff) -> set[Key]:
    """Return each element that a published row prices or names, alone and with each part of its variants."""
    keys = list(tariff.keys)
    for series in tariff.provisions.values():
        for rule in filter(None, series.values):
            keys += map(Key.parse, selectors_in(rule))
    return {Key(element, part) for element, variant in keys for part in ("", *variant.split("/"))}


def _refuse_what_bills_depend_on(book: OfferingFile, tariff: Tariff, published: set[Key]) -> None:
    problems = []
    for name, decides in _FIXED.items():
        old = getattr(tariff, name)
        if name in book.model_fields_set and getattr(book, name) != old:
            cause = (
                f"{name}: {tariff.code} is published with {old or 'none'}, which decides {decides} and cannot change. "
                "Keep it, or import the file under another code."
            )
            problems.append(Problem(book.line_of(name), "", cause))
    for code, entry in book.elements.items():
        if Key(code) in published and entry.kind != tariff.elements[code].kind:
            cause = (
                f"kind: {code} is published with `kind: {tariff.elements[code].kind}`, which its bills depend on. "
                "Keep that, or give the new element another code."
            )
            problems.append(Problem(book.line_of("elements", code, "kind"), "", cause))
    if problems:
        raise BadFile(problems)


def _check(book: OfferingFile) -> None:
    """Refuse a code, name, state or time zone that is not valid. A book may have been given these since it was read."""
    try:
        Offering(**{name: getattr(book, name) for name in ("code", *_WORDS, *_FIXED)}).clean_fields()
    except ValidationError as error:
        causes = [f"The offering's {name}: {' '.join(said)}" for name, said in error.message_dict.items()]
        raise Refused(" ".join(causes)) from error


def _add_offering(stored: Stored, given: dict[str, str], audit: Audit) -> None:
    offering = stored.offering
    for name, value in given.items():
        setattr(offering, name, value)
    if twin := Offering.objects.filter(name=offering.name, state=offering.state).first():
        stored.warnings.append(f"{twin.code} is also called {twin}. Give one another name, to tell them apart.")
    offering.save_by(audit)
    stored.changed.append(f"{offering} is a new offering, with the code {offering.code}.")


def _reword(
    stored: Stored,
    record: Offering | Element | VariantName,
    what: str,
    given: dict[str, str],
    audit: Audit,
    *,
    allowed: bool,
) -> None:
    """Give a record the book's values if that is allowed, and otherwise warn of each that differs."""
    differing = {name: value for name, value in given.items() if _plain(getattr(record, name)) != _plain(value)}
    for name, value in differing.items():
        subject = f"The {name.replace('_', ' ')} of {what}"
        if allowed:
            setattr(record, name, value)
            stored.changed.append(f"{subject} becomes {shortened(value)!r}.")
        else:
            stored.warnings.append(
                f"{subject} is not changed to {shortened(value)!r}, since customers would see that before any review. "
                "Change it on its own page in the admin."
            )
    if differing and allowed:
        record.save_by(audit)


def _plain(text: str) -> str:
    return text.replace("\r\n", "\n").strip()


def _store_elements(stored: Stored, book: OfferingFile, published: set[Key], audit: Audit, *, publish: bool) -> None:
    known = {element.code: element for element in stored.offering.elements.all()}
    new = []
    for code, entry in book.elements.items():
        given = entry.model_dump(include={"name", "kind"} | ({"description"} & entry.model_fields_set))
        if code in known:
            _reword(stored, known[code], code, given, audit, allowed=publish or Key(code) not in published)
        else:
            new.append(Element(offering=stored.offering, code=code, **given))
            if known:
                stored.changed.append(f"{code} is a new element.")
    if new:
        storing.create(new, audit)
        Edition.advance()


def _store_variant_names(
    stored: Stored, book: OfferingFile, published: set[Key], audit: Audit, *, publish: bool
) -> None:
    elements = {element.code: element for element in stored.offering.elements.all()}
    names = VariantName.objects.filter(element__offering=stored.offering).select_related("element")
    known = {Key(name.element.code, name.code): name for name in names}
    new = []
    for code, entry in book.elements.items():
        for variant, name in entry.variants.items():
            key = Key(code, variant)
            if key in known or key in published:
                # Until a variant has a name, customers read its code.
                record = known.get(key) or VariantName(element=elements[code], code=variant, name=variant)
                _reword(stored, record, str(key), {"name": name}, audit, allowed=publish or key not in published)
            else:
                new.append(VariantName(element=elements[code], code=variant, name=name))
    if new:
        storing.create(new, audit)
        Edition.advance()
