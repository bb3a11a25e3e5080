"""Tells whether a file that was given no source is a switch's own."""

from itertools import islice
from typing import IO

from billing.models import UsageSource
from billing.usage.switches import LAYOUTS, CallFile
from common.tables.problems import BadFile, Problem
from common.words import listed

_ROWS_TRIED = 3


def refuse_a_switchs_file(file: IO[bytes]) -> None:
    """Raise BadFile, naming the sources that could read it, if the file begins with a switch's call records."""
    for layout in LAYOUTS:
        trial = CallFile(file, UsageSource(layout=layout, time_zone="UTC"), day_first=False)
        rows = iter(trial)
        try:
            readable = len(list(islice(rows, _ROWS_TRIED)))
        except BadFile:
            return
        finally:
            rows.close()
        if readable and len(trial.problems) <= readable:
            raise BadFile([Problem(1, "", _advice(layout))])


def _advice(layout: str) -> str:
    names = UsageSource.objects.filter(layout=layout).order_by("name").values_list("name", flat=True)[:5]
    what = f"This looks like a switch's call records: {UsageSource.Layout(layout).label}."
    if not names:
        return f"{what} Add a source with that layout in the admin, and then choose it, or name it with --source."
    return f"{what} It needs --source, such as {listed(names, 'or')}. On the import page, choose the switch."
