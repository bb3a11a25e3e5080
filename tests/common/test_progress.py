"""A command's progress is on stderr, and only if it takes long."""

import io
import re
import time

import pytest
from django.core.management import call_command

from common import commands, progress
from common.commands import watching
from common.tables import cells, reader
from common.tables.reader import Column, Table


class Terminal(io.StringIO):
    def isatty(self):
        return True


def wait_to_see(text, stream):
    deadline = time.monotonic() + 20
    while not re.search(text, stream.getvalue()):
        assert time.monotonic() < deadline, stream.getvalue()
        time.sleep(0.002)


class Doing(commands.ExportCommand):
    """An export of whatever its function yields."""

    example = ""

    def __init__(self, rows):
        super().__init__()
        self.rows = rows

    def table(self, options):
        return ["number"], self.rows(self)


@pytest.fixture
def hurried(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    for pace in ("ON_A_TERMINAL", "IN_A_LOG"):
        monkeypatch.setattr(watching, pace, watching.Pace(first=0.01, then=0.01))


@pytest.mark.parametrize("stream", [io.StringIO, Terminal])
@pytest.mark.parametrize("to_a_file", [False, True])
def test_an_export_shows_its_rows_and_keeps_them_out_of_the_data(hurried, tmp_path, stream, to_a_file):
    out, err, file = io.StringIO(), stream(), tmp_path / "out.csv"

    def rows(command):
        yield from ([1], [2])
        wait_to_see("Writing( out.csv)?: 2 rows", err)
        yield [3]

    call_command(Doing(rows), stdout=out, stderr=err, output=file if to_a_file else None)
    assert (file.read_text("utf-8-sig") if to_a_file else out.getvalue()) == "number\n1\n2\n3\n"
    assert ("\x1b" in err.getvalue()) == (stream is Terminal)


def test_a_log_gets_plain_lines_about_the_step_whose_total_is_known(hurried):
    err = io.StringIO()

    def rows(command):
        for chunk in progress.chunks("Billing accounts", range(4000), 1000):
            if chunk[0] == 1000:
                with progress.step("Updating balances", 5):
                    wait_to_see(r"(?m)^Billing accounts: 1,000 of 4,000 \(25%, 0:00:\d\d\)$", err)
        yield [1]
        wait_to_see("Writing: 1 row ", err)

    call_command(Doing(rows), stdout=io.StringIO(), stderr=err)


def test_reading_a_table_shows_its_rows_and_how_much_of_the_file(hurried, monkeypatch, tmp_path):
    monkeypatch.setattr(reader, "ROWS_PER_BATCH", 1000)
    err, path = io.StringIO(), tmp_path / "[red]long.csv"
    path.write_text("name\n" + f"{'x' * 99}\n" * 4000)

    def rows(command):
        with command.open(path) as file:
            for row in Table(file, [Column("name", cells.text(100))]):
                if row.line == 1500:
                    wait_to_see(r"Reading \[red\]long.csv: 1,000 rows \(5\d%", err)
        yield [1]

    call_command(Doing(rows), stdout=io.StringIO(), stderr=err)


def test_the_bar_is_erased_before_anything_else_is_written_to_its_terminal(hurried):
    terminal = Terminal()

    def rows(command):
        wait_to_see("Writing", terminal)
        command.remark("A remark")
        yield ["the data"]

    call_command(Doing(rows), stdout=terminal, stderr=terminal, no_color=True)
    erase_the_line = "\x1b[2K"
    assert f"{erase_the_line}A remark\n" in terminal.getvalue()
    assert re.search(rf"(\n|{re.escape(erase_the_line)})the data\n", terminal.getvalue())


@pytest.mark.parametrize("stream", [io.StringIO, Terminal])
def test_a_short_run_is_silent(stream):
    err = stream()
    call_command(Doing(lambda command: [[1]]), stdout=io.StringIO(), stderr=err)
    assert err.getvalue() == ""


def test_verbosity_0_is_silent_however_long_the_run(hurried):
    err = io.StringIO()

    def rows(command):
        time.sleep(0.1)
        yield [1]

    call_command(Doing(rows), stdout=io.StringIO(), stderr=err, verbosity=0)
    assert err.getvalue() == ""


def test_the_long_commands_name_their_steps(carrier, monkeypatch):
    seen = []
    monkeypatch.setattr(progress.Step, "advance", lambda step, amount: seen.append((step.what, amount)))
    carrier.service("mo-digiline", "basic-rate-interface", "flat-b-channel", term_months=12, term_start="2025-02-01")
    carrier.bill("2026-01-01")
    carrier.daily("2026-03-01")
    carrier.run("verify_billing")
    carrier.load("audit_bill", [{"account": "A1", "service": "S1", "period": "2026-01", "element": "x", "amount": 1}])
    assert set(seen) >= {
        ("Reading input.csv", 2),
        ("Billing accounts", 1),
        ("Recording ended terms", 1),
        ("Reviewing balances", 1),
        ("Verifying accounts", 1),
        ("Checking accounts", 1),
    }
