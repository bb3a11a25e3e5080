"""How the API's lists are paged."""

from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from rest_framework.exceptions import NotFound
from rest_framework.pagination import Cursor, CursorPagination


class Pages(CursorPagination):
    """Cursor paging, oldest first, so that records added meanwhile shift no page. The last page has no `next`."""

    ordering = "pk"
    page_size = 100
    page_size_query_param = "limit"
    max_page_size = 500

    def encode_cursor(self, cursor: Cursor) -> str:
        """Return the link to a page, under SITE_URL: behind a proxy, the request's Host may be the proxy's doing."""
        link = super().encode_cursor(cursor)
        if urlsplit(settings.SITE_URL).hostname == "127.0.0.1":  # It is not set, and the server may be on any port.
            return link
        return settings.SITE_URL + urlsplit(link)._replace(scheme="", netloc="").geturl()

    def decode_cursor(self, request: Any) -> Cursor | None:
        cursor = super().decode_cursor(request)
        if not cursor or cursor.position is None:
            return cursor
        # The position comes from the client and goes into a query, so it must be an id that fits in 64 bits.
        position = str(cursor.position)
        if not (position.isascii() and position.isdecimal() and len(position) < 19):
            raise NotFound(self.invalid_cursor_message)
        return cursor
