"""How the API's lists are paged."""

from typing import Any

from rest_framework.exceptions import NotFound
from rest_framework.pagination import Cursor, CursorPagination


class Pages(CursorPagination):
    """Cursor paging, oldest first, so that a program that keeps its last cursor sees each new record once."""

    ordering = "pk"
    page_size = 100
    page_size_query_param = "limit"
    max_page_size = 500

    def decode_cursor(self, request: Any) -> Cursor | None:
        cursor = super().decode_cursor(request)
        if not cursor or cursor.position is None:
            return cursor
        # The position comes from the client and goes into a query, so it must be an id that fits in 64 bits.
        position = str(cursor.position)
        if not (position.isascii() and position.isdecimal() and len(position) < 19):
            raise NotFound(self.invalid_cursor_message)
        return cursor
