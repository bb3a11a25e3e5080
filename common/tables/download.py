"""Sending a table to the browser as a CSV or XLSX file."""

from collections.abc import Sequence
from itertools import islice
from tempfile import TemporaryFile

from django.http import FileResponse, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.urls.converters import StringConverter

from common.tables.writer import Rows, csv_file, write_xlsx

KINDS = ("csv", "xlsx")
MOST_XLSX_ROWS = 50_000  # A workbook is made whole before it is sent, and a request has only so long.


class KindConverter(StringConverter):
    """Matches `csv` or `xlsx` in a route such as `charges.<table:kind>`."""

    regex = "|".join(KINDS)


def download(name: str, kind: str, header: Sequence[str], rows: Rows) -> HttpResponseBase:
    """Return a response that downloads the rows as `name.xlsx` if `kind` is "xlsx", and otherwise as `name.csv`."""
    if kind == "xlsx":
        rows = list(islice(rows, MOST_XLSX_ROWS + 1))
        if len(rows) > MOST_XLSX_ROWS:
            return HttpResponse(
                f"XLSX downloads have at most {MOST_XLSX_ROWS:,} rows. Go back and choose CSV.", "text/plain", 413
            )
        file = TemporaryFile()  # noqa: SIM115 The response closes it.
        write_xlsx(file, header, rows)
        file.seek(0)
        xlsx = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
        return FileResponse(file, as_attachment=True, filename=f"{name}.xlsx", content_type=xlsx)
    headers = {"Content-Disposition": f'attachment; filename="{name}.csv"'}
    return StreamingHttpResponse(csv_file(header, rows), content_type="text/csv; charset=utf-8", headers=headers)
