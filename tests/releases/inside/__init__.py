"""The steps that run inside one version of Tariffbook, released or current, each in a process of its own.

A released commit runs these modules too, so they import Tariffbook's code only by the names that the first release had.
"""

import io
from datetime import date

from django.core.management import call_command

APPS = ("config", "common", "accounts", "tariffs", "orders", "billing")
# Every step runs with the clock set to this day, so the check gives the same answer whenever it is run.
TODAY = date(2026, 3, 20)


def run(*words, **options):
    """Run a management command, and return its output."""
    output = io.StringIO()
    try:
        call_command(*map(str, words), stdout=output, **options)
    except Exception as error:
        error.add_note(output.getvalue())
        raise
    return output.getvalue()
