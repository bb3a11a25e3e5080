"""The public route of the schema. It describes the format, and says nothing of any offering."""

from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_safe

from tariffs.files.schema import json_schema


@require_safe
def offering_schema(request: HttpRequest) -> JsonResponse:
    """Return the JSON Schema of an offering's file, which an editor in a browser may fetch too."""
    headers = {"Access-Control-Allow-Origin": "*"}
    return JsonResponse(json_schema(), content_type="application/schema+json", headers=headers)
