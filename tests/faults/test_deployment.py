"""Follows docs/deployment.md, in a database of its own."""

import os
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener

import pytest
from django.utils import timezone

from config.demo import base
from tests import manual
from tests.faults.conftest import free_port, wait_for


@pytest.fixture
def databases(site):
    names = [f"{urlsplit(site.url).path[1:]}_{name}" for name in ("deployed", "restored")]
    for name in names:
        site.sql(f"DROP DATABASE IF EXISTS {name} WITH (FORCE)")
        site.sql(f"CREATE DATABASE {name}")
    yield [urlsplit(site.url)._replace(path=name).geturl() for name in names]
    for name in names:
        site.sql(f"DROP DATABASE {name} WITH (FORCE)")


def test_a_notice_and_an_invoice_go_out_and_a_backup_restores(site, databases):
    page, folder, port = manual.ROOT / "docs/deployment.md", site.carrier.folder, free_port()
    set_up, processes, back_up, restore = manual.blocks(page, "sh")
    (folder / "tariffbook").write_text(f'#!/bin/sh\nexec {sys.executable} {manual.ROOT}/manage.py "$@"\n')
    (folder / "tariffbook").chmod(0o755)
    path = os.pathsep.join(map(str, (folder, Path(sys.executable).parent, os.environ["PATH"])))
    shown = dict(line.split("=", 1) for line in manual.blocks(page, "ini")[0].splitlines())
    site.environment = (
        shown | site.environment | {"PATH": path, "DATABASE_URL": databases[0], "SECRET_KEY": "x1y2z3" * 9}
    )

    def shell(script, **more):
        done = subprocess.run(["sh", "-ec", script], env=site.environment | more, cwd=folder, capture_output=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.decode()

    def ready():
        with suppress(OSError), build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{port}/readyz") as answer:
            return answer.status == 200

    assert "Choose a password" in shell(set_up)
    for line in processes.splitlines():
        site.start("sh", "-c", "exec " + line.replace(":8000", f":{port}"))
    wait_for(ready)

    base.write_samples(folder, today := timezone.localdate())
    moving_in = manual.blocks(manual.ROOT / "docs/operating.md", "sh")[1]
    shell(moving_in.replace("2026-03-01", str(today.replace(day=1))))
    subjects = lambda: [each["Subject"] for each in site.postbox.messages]  # noqa: E731
    wait_for(lambda: any(subject.startswith("Invoice") for subject in subjects()))
    assert any(re.search("term|[Rr]enew", subject) for subject in subjects())

    shell(back_up)
    assert "No differences in 10 accounts" in shell(restore, DATABASE_URL=databases[1])
    assert shell("tariffbook export_charges", DATABASE_URL=databases[1]) == (folder / "charges.csv").read_text()
