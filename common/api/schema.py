"""Additions to the generated OpenAPI schema."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter

from common.api.errors import ErrorsSerializer
from common.api.idempotency import HEADER


class Schema(AutoSchema):
    """Adds what all routes share: the error form, and the key on writes."""

    def get_override_parameters(self) -> list[Any]:
        handler_name = getattr(self.view, "action", None) or self.method.lower()
        handler = getattr(self.view, handler_name, None)
        if not getattr(handler, "is_idempotent", False):
            return []
        description = "A repeat with the same key gets the first answer, and does nothing more."
        return [OpenApiParameter(HEADER, str, OpenApiParameter.HEADER, description=description)]

    def get_operation(self, *args: Any, **options: Any) -> Any:
        operation = super().get_operation(*args, **options)
        if operation:
            errors = self.resolve_serializer(ErrorsSerializer(), "response").ref
            content = {"application/json": {"schema": errors}}
            operation["responses"]["4XX"] = {"description": "The request was refused.", "content": content}
        return operation
