"""Runs one step: `python -m tests.releases.inside STEP QUESTION.json ANSWER.json`."""

import json
import os
import sys
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from traceback import format_exception_only
from unittest import mock

import django
import environ
import time_machine

from tests.releases.inside import TODAY, run

# The steps import their modules late, since those need Django to be set up.


def describe(names=None):
    """List what this version offers. Given a release's Python names, look those up in place of its own."""
    with mock.patch.object(environ.Env, "get_value", autospec=True, side_effect=environ.Env.get_value) as get_value:
        django.setup()
    from tests.releases.inside import interfaces, python_names

    variables = [call.args[1] for call in get_value.call_args_list]
    return {
        "interfaces": interfaces.describe(variables),
        "python": python_names.look_up(names or python_names.offered()),
    }


@time_machine.travel(f"{TODAY}T15:00Z")
def fill(fillers):
    """Fill an empty database, and return what it then holds."""
    django.setup()
    from tests.releases.inside import contents

    run("migrate")
    run("load_guidebooks")
    for filler in fillers:
        import_module(f"tests.releases.inside.{filler}").fill()
    run("verify_billing")
    exports = {line: contents.export(line) for line in contents.export_lines()}
    if empty := [line for line, rows in exports.items() if not rows]:
        sys.exit(f"The sample data gives these exports no rows to compare: {empty}")
    orders = {str(order): contents.read_order(order) for order in contents.orders()}
    return {"tables": contents.tables(), "exports": exports, "orders": orders}


@time_machine.travel(f"{TODAY}T17:00Z")
def migrate():
    """Migrate the database. Return its tables, and the data that the migrations say they moved."""
    django.setup()
    from tests.releases.inside import contents

    moved_data = contents.data_to_be_moved()
    run("migrate")
    return {"tables": contents.tables(), "moved_data": moved_data}


@time_machine.travel(f"{TODAY}T18:00Z")
def reopen(exports):
    """Finish the upgrade, and use what was stored. Whatever fails is returned among the faults."""
    django.setup()
    from tests.releases.inside import contents

    answer = {"exports": {}, "orders": {}, "faults": []}

    @contextmanager
    def noting_failure_of(what):
        try:
            yield
        except Exception as error:
            answer["faults"].append(f"{what} failed: {''.join(format_exception_only(error)).strip()}")

    for command in ("load_guidebooks", "verify_billing"):
        with noting_failure_of(f"`{command}`"):
            run(command)
    for line in exports:
        with noting_failure_of(f"`{line}`"):
            answer["exports"][line] = contents.export(line)
    for order in contents.orders():
        with noting_failure_of(f"Reading {order}"):
            answer["orders"][str(order)] = contents.read_order(order)
    for invoice in contents.invoices():
        with noting_failure_of(f"Rendering {invoice}"):
            contents.render_invoice(invoice)
    return answer


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
    step_name, question_file, answer_file = sys.argv[1:]
    step = {"describe": describe, "fill": fill, "migrate": migrate, "reopen": reopen}[step_name]
    Path(answer_file).write_text(json.dumps(step(**json.loads(Path(question_file).read_text()))))
