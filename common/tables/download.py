from collections.abc import Sequence
from itertools import chain
from tempfile import TemporaryFile

from django.http import FileResponse, StreamingHttpResponse
from django.urls.converters import StringConverter

from common.tables.writer import Rows, csv_text, write_xlsx

KINDS = ("csv", "xlsx")


class KindConverter(StringConverter):
    """The `table` in a route such as `charges.<table:kind>`."""

    regex = "|".join(KINDS)


def download(name: str, kind: str, header: Sequence[str], rows: Rows) -> StreamingHttpResponse:
    if kind == "xlsx":
        file = TemporaryFile()  # noqa: SIM115 The response closes it.
        write_xlsx(file, header, rows)
        file.seek(0)
        xlsx = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
        return FileResponse(file, as_attachment=True, filename=f"{name}.xlsx", content_type=xlsx)
    # Without the byte-order mark, Excel reads UTF-8 as Windows-1252.
    content = chain(["\ufeff"], csv_text(header, rows))
    headers = {"Content-Disposition": f'attachment; filename="{name}.csv"'}
    return StreamingHttpResponse(content, content_type="text/csv; charset=utf-8", headers=headers)
