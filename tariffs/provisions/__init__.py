"""The kinds of provision: the typed rules that a tariff can state. Pure: no Django, no query and no clock.

A kind is a `Rule` subclass with a `kind`, in one of the modules imported here. Staff read its docstring above its form.
"""

from collections.abc import Iterator

from tariffs.provisions import (
    availability,
    billing,
    changing,
    commitment,
    configuration,
    contract_prices,
    exit_charges,
    installation,
    metering,
    outages,
    paying,
    renewal,
    routing,
    termination,
    terms,
    usage,
)
from tariffs.provisions.base import Rule


def _kinds(parent: type[Rule]) -> Iterator[type[Rule]]:
    """Yield every subclass of `parent`, at any depth, that sets its own `kind`."""
    for child in parent.__subclasses__():
        if "kind" in vars(child):
            yield child
        yield from _kinds(child)


# The order in which rate sheets and the admin list the topics.
_MODULES = [
    module.__name__
    for module in (
        terms,
        contract_prices,
        commitment,
        availability,
        configuration,
        installation,
        changing,
        termination,
        renewal,
        exit_charges,
        paying,
        billing,
        metering,
        usage,
        outages,
        routing,
    )
]
_BY_MODULE = sorted(_kinds(Rule), key=lambda kind: _MODULES.index(kind.__module__))
_TOPICS = list(dict.fromkeys(kind.topic for kind in _BY_MODULE))
KINDS = {kind.kind: kind for kind in sorted(_BY_MODULE, key=lambda kind: _TOPICS.index(kind.topic))}
