"""Reading JSON that people send us, with no price passing through a float."""

import json
from decimal import Decimal
from typing import Any, NoReturn

_LONGEST_NUMBER = 100


def loads(content: bytes) -> Any:
    """Return the data, in which 0.1 is a Decimal, or raise ValueError with a cause that has no full stop."""
    try:
        data = json.loads(content, parse_float=_decimal, parse_int=_whole, parse_constant=_refuse)
        json.dumps(data, ensure_ascii=False, default=str).encode()  # Half a surrogate pair cannot be stored.
    except UnicodeError as error:
        raise ValueError("it is not UTF-8 text") from error
    except RecursionError as error:
        raise ValueError("it is nested too deeply") from error
    return data


def _whole(text: str) -> int:
    return int(_short(text))


def _decimal(text: str) -> Decimal:
    return Decimal(_short(text))


def _short(number: str) -> str:
    """Refuse a number that has too many digits, or would have if it were written without its exponent."""
    exponent = number.lower().partition("e")[2]
    if len(number) > _LONGEST_NUMBER or abs(int(exponent or 0)) > 999:
        raise ValueError(f"the number that starts {number[:20]} is too long")
    return number


def _refuse(constant: str) -> NoReturn:
    raise ValueError(f"{constant} is not a number")
