"""The entry point behind both `manage.py` and the installed `tariffbook` script."""

import os
import sys
from importlib import metadata

import django
from django.core.management import execute_from_command_line, get_commands, load_command_class


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    if sys.argv[1:] in ([], ["-h"], ["--help"]):
        print(_overview())
    elif sys.argv[1:] == ["--version"]:
        print(next((each.version for each in metadata.distributions(name="tariffbook")), "a checkout"))
    else:
        execute_from_command_line(sys.argv)


def _overview() -> str:
    django.setup()
    apps = ("accounts", "billing", "config", "orders", "tariffs")
    ours = {name: load_command_class(app, name).help for name, app in get_commands().items() if app in apps}
    ours["migrate"] = "Create the database's tables, or bring them up to date."
    lines = [f"  {name:<17}{text.partition('. ')[0].rstrip('.')}" for name, text in sorted(ours.items())]
    return "\n".join(
        ["Commands:", *lines, "", "COMMAND --help has an example, and `help` lists Django's commands too."]
    )
