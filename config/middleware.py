from collections.abc import Callable

from django.core.cache import cache
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor
from django.http import HttpRequest, HttpResponse, JsonResponse
from redis import RedisError

View = Callable[[HttpRequest], HttpResponse]

STRICT = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'"
)
# The admin's theme and the API reference are other people's pages, and need inline code.
LOOSE = f"{STRICT}; script-src 'self' 'unsafe-inline' 'unsafe-eval'; style-src 'self' 'unsafe-inline'"
LARGEST_REQUEST = 25 * 2**20


def content_security_policy(respond: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        if response.get("Content-Type", "").startswith("text/html"):
            response["Content-Security-Policy"] = LOOSE if request.path.startswith(("/admin/", "/api/")) else STRICT
        return response

    return middleware


def limit_size(respond: View) -> View:
    """Django would store an upload of any size before a view could refuse it."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.META.get("CONTENT_LENGTH") or "0"
        if request.content_type == "multipart/form-data" and length.isdecimal() and int(length) > LARGEST_REQUEST:
            return HttpResponse(f"An upload can be at most {LARGEST_REQUEST >> 20} MB.", "text/plain", 413)
        return respond(request)

    return middleware


def probes(respond: View) -> View:
    """First in the chain, since a probe comes by plain HTTP and by address."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path == "/healthz":
            return JsonResponse({"process": "ok"})
        if request.path == "/readyz":
            found = {"database": _database(), "cache": _cache()}
            return JsonResponse(found, status=200 if set(found.values()) == {"ok"} else 503)
        return respond(request)

    return middleware


def _database() -> str:
    try:
        executor = MigrationExecutor(connection)
        return "not migrated" if executor.migration_plan(executor.loader.graph.leaf_nodes()) else "ok"
    except DatabaseError:
        return "unreachable"


def _cache() -> str:
    try:
        cache.get("probe")
    except RedisError:
        return "unreachable"
    return "ok"
