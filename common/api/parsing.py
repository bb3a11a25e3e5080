"""How the API reads a request's body."""

from typing import IO, Any

from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser

from common import exact_json


class ExactJSONParser(JSONParser):
    """A JSON parser that reads 0.1 as a Decimal. DRF's own reads it as a float."""

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        body = parser_context["request"].body  # Unlike the stream, this has Django's limit on its size.
        try:
            return exact_json.loads(body)
        except ValueError as error:
            raise ParseError(f"The body is not JSON: {error}.") from error
