"""A write that is repeated with the same Idempotency-Key gets its first answer, and happens once."""

import json
from collections.abc import Callable
from datetime import timedelta
from functools import wraps
from hashlib import sha256
from typing import Any

from django.db import transaction
from django.utils import timezone
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.errors import Failure, error
from common.models import KeptAnswer

HEADER = "Idempotency-Key"
KEPT_FOR = timedelta(days=7)


def idempotent(write: Callable[..., Response]) -> Callable[..., Response]:
    """Decorate a view's method so that a repeat with the same key gets the stored answer, and does nothing more."""

    @wraps(write)
    def once(view: Any, request: Request, *args: Any, **options: Any) -> Response:
        if not (key := request.headers.get(HEADER)):
            return write(view, request, *args, **options)
        if len(key) > 200 or not key.isprintable():
            raise Failure(400, [error("invalid", "A key has at most 200 printable characters.", HEADER)])
        assert request.user.is_authenticated
        fingerprint = sha256(request.path.encode() + b"\n" + request.body).hexdigest()
        KeptAnswer.objects.filter(made_at__lt=timezone.now() - KEPT_FOR).delete()
        # The key commits with the write, and a twin that arrives meanwhile waits on its unique index.
        with transaction.atomic():
            kept, is_new = KeptAnswer.objects.get_or_create(
                user=request.user, key=key, defaults={"fingerprint": fingerprint}
            )
            if kept.fingerprint != fingerprint:
                raise Failure(409, [error("key_reused", "This key was used for a different request.", HEADER)])
            if not is_new:
                return Response(json.loads(kept.body), kept.status, headers={"Idempotent-Replayed": "true"})
            try:
                response = write(view, request, *args, **options)
            except Exception as failure:  # A refusal may have stored something, such as a new quote.
                kept.delete()
                return view.handle_exception(failure)  # type: ignore[no-any-return]
            kept.status, kept.body = response.status_code, JSONRenderer().render(response.data).decode()
            kept.save()
            return response

    once.is_idempotent = True  # type: ignore[attr-defined]
    return once
