from collections.abc import Iterable, Sequence
from itertools import chain

from django.http import StreamingHttpResponse

from common.tables.writer import csv_text


def download(name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> StreamingHttpResponse:
    # Without the byte-order mark, Excel reads UTF-8 as Windows-1252.
    content = chain(["\ufeff"], csv_text(header, rows))
    headers = {"Content-Disposition": f'attachment; filename="{name}.csv"'}
    return StreamingHttpResponse(content, content_type="text/csv; charset=utf-8", headers=headers)
