"""Checks the form of an order's body, and words what is wrong with it."""

from pydantic import ValidationError

from orders.quoting.quote import Quote, Refusal
from orders.quoting.request import OrderRequest

MOST_FAULTS = 200


def parse(data: object) -> OrderRequest | Quote:
    """The request, or a refusal for each field that is wrong."""
    try:
        return OrderRequest.model_validate(data)
    except ValidationError as error:
        return Quote(refusals=[Refusal(code="invalid", message=text, field=field) for field, text in _faults(error)])


def sentences(error: ValidationError) -> list[str]:
    return [text for _, text in _faults(error)]


def _faults(error: ValidationError) -> list[tuple[str, str]]:
    """Return the path of each bad field, with a sentence about it."""
    found = error.errors()
    # A list whose only member is bad is also reported as too short, which would mislead.
    causes = [fault for fault in found if fault["type"] != "too_short"] or found
    return [(".".join(map(str, fault["loc"])), _sentence(fault["loc"], fault["msg"])) for fault in causes[:MOST_FAULTS]]


def _sentence(place: tuple[int | str, ...], message: str) -> str:
    words: list[str] = []
    for part in place:
        words.append(f"{words.pop().removesuffix('s')} {part + 1}" if isinstance(part, int) else part)
    return f"{', '.join(words).capitalize() or 'The order'}: {message.removeprefix('Value error, ').rstrip('.')}."
