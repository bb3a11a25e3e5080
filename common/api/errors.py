"""The one form of every API error: a list under `errors`."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from django.core import exceptions as django_exceptions
from django.http import Http404, HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions, serializers, throttling, views
from rest_framework.response import Response

from common.errors import Refused


class ErrorSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    message = serializers.CharField()
    field = serializers.CharField(help_text="The input at fault, such as `records.2.service`, or blank.")
    paragraph = serializers.CharField(help_text="Of the tariff, or blank.")
    service = serializers.CharField(help_text="The one that a refusal is about, or blank.")
    instead = serializers.CharField(help_text="What can be ordered instead, or blank.")


class ErrorsSerializer(serializers.Serializer[Any]):
    errors = ErrorSerializer(many=True)  # type: ignore[assignment]


def error(
    code: str, message: str, field: str = "", paragraph: str = "", service: str = "", instead: str = ""
) -> dict[str, str]:
    """Return one entry for the `errors` list. ErrorSerializer describes its fields."""
    return {
        "code": code,
        "message": message,
        "field": field,
        "paragraph": paragraph,
        "service": service,
        "instead": instead,
    }


class Failure(Exception):
    """An error that a view raises to answer with this HTTP status and these `errors`."""

    def __init__(self, status: int, errors: Iterable[dict[str, str]]) -> None:
        self.status, self.errors = status, list(errors)


def handle(exception: Exception, context: dict[str, Any]) -> Response | None:
    """Turn an exception into a response with an `errors` list. This is DRF's EXCEPTION_HANDLER."""
    match exception:
        case Failure():
            return Response({"errors": exception.errors}, exception.status)
        case Refused():
            return Response({"errors": [error("refused", str(exception))]}, 409)
        case django_exceptions.RequestDataTooBig():
            return Response({"errors": [error("too_large", "The request is too large. Send it in parts.")]}, 413)
        case Http404():
            exception = exceptions.NotFound()
        case django_exceptions.PermissionDenied():
            exception = exceptions.PermissionDenied(str(exception) or None)
        case exceptions.NotAuthenticated() | exceptions.AuthenticationFailed():
            # DRF refuses these before it comes to its throttles, so they would never be counted.
            throttle = throttling.AnonRateThrottle()
            if not throttle.allow_request(context["request"], context["view"]):
                exception = exceptions.Throttled(throttle.wait())
    response = views.exception_handler(exception, context)
    if response and isinstance(exception, exceptions.APIException):
        response.data = {"errors": list(_flatten(exception.detail, ()))}
    return response


def _flatten(detail: Any, path: tuple[str, ...]) -> Iterator[dict[str, str]]:
    """Yield an entry for each message in DRF's nested errors, with a dotted path to the field at fault."""
    if isinstance(detail, Mapping):
        for name, nested in detail.items():
            if name == "non_field_errors":
                yield from _flatten(nested, path)
            else:
                yield from _flatten(nested, (*path, str(name)))
    elif isinstance(detail, list):
        for index, nested in enumerate(detail):
            if isinstance(nested, str):  # One of a field's messages, and not an item of a list in the input.
                yield from _flatten(nested, path)
            else:
                yield from _flatten(nested, (*path, str(index)))
    else:
        yield error(detail.code, str(detail), ".".join(path))


@csrf_exempt
def no_such_route(request: HttpRequest) -> JsonResponse:
    message = "There is no such route. Routes end with a slash, and /api/v1/docs/ lists them."
    return JsonResponse({"errors": [error("not_found", message)]}, status=404)
