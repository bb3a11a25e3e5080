"""The health checks: /healthz says that the process is up, and /readyz that its database and cache are too."""

from django.core.cache import cache
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor
from django.http import HttpRequest, HttpResponse, JsonResponse
from redis import RedisError

from config.middleware import View


def middleware(respond: View) -> View:
    """Return middleware that answers the two probes.

    It is first in the chain, since a probe comes by plain HTTP and by address, which later middleware would refuse.
    """

    def probe(request: HttpRequest) -> HttpResponse:
        if request.path == "/healthz":
            return JsonResponse({"process": "ok"})
        if request.path == "/readyz":
            found = {"database": _database(), "cache": _cache()}
            return JsonResponse(found, status=200 if set(found.values()) == {"ok"} else 503)
        return respond(request)

    return probe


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
