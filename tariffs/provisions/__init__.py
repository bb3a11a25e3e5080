"""The kinds of provision. A kind is a `Rule` subclass with a `kind`, in one of the modules imported here."""

from collections.abc import Iterator

from tariffs.provisions import (
    availability,
    changing,
    configuration,
    installation,
    paying,
    routing,
    termination,
    terms,
    usage,
)
from tariffs.provisions.base import Rule


def _kinds(parent: type[Rule]) -> Iterator[type[Rule]]:
    for child in parent.__subclasses__():
        if "kind" in vars(child):
            yield child
        yield from _kinds(child)


_MODULES = [
    module.__name__
    for module in (terms, availability, configuration, installation, changing, termination, paying, usage, routing)
]
KINDS = {kind.kind: kind for kind in sorted(_kinds(Rule), key=lambda kind: _MODULES.index(kind.__module__))}
