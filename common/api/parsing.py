"""How the API reads a request's body."""

import json
from decimal import Decimal
from typing import IO, Any, NoReturn

from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser


def _refuse(constant: str) -> NoReturn:
    raise ValueError(f"{constant} is not a number")


class ExactJSONParser(JSONParser):
    """A JSON parser that reads 0.1 as a Decimal. DRF's own reads it as a float."""

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        body = parser_context["request"].body  # Unlike the stream, this has Django's limit on its size.
        try:
            data = json.loads(body, parse_float=Decimal, parse_constant=_refuse)
            json.dumps(data, ensure_ascii=False, default=str).encode()  # Half a surrogate pair cannot be stored.
        except (ValueError, ArithmeticError, RecursionError) as error:
            raise ParseError(f"The body is not JSON: {error}.") from error
        return data
