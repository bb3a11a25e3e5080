import io
import json
import logging
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
from django.core.management import CommandError

from common import jobs
from common.logs import JSONFormatter
from common.tables import problems, reader, sources
from tests.desk import member, signed_in


def test_the_deployment_check_is_clean(tmp_path):
    environment = {"PATH": os.environ["PATH"], "TARIFFBOOK_HOME": str(tmp_path), "SITE_URL": "https://example.com"}
    command = [sys.executable, Path(__file__).parents[2] / "manage.py", "check", "--deploy"]
    assert "no issues" in subprocess.run(command, env=environment, capture_output=True, text=True).stdout


def test_probes_answer_by_address_and_report_a_missing_redis(client, carrier, staff, settings):
    customer = signed_in(member())
    assert client.get("/readyz", headers={"Host": "192.0.2.1"}).json() == {"database": "ok", "cache": "ok"}
    backend = "django.core.cache.backends.redis.RedisCache"
    settings.CACHES = {"default": {"BACKEND": backend, "LOCATION": f"unix://{settings.TARIFFBOOK_HOME}/none"}}
    assert [client.get(path).status_code for path in ("/healthz", "/readyz")] == [200, 503]
    assert [customer.get("/").status_code, staff.get("/admin/").status_code] == [200, 200]


def test_our_pages_allow_no_inline_code(client, db):
    policy = client.get("/sign-in/")["Content-Security-Policy"]
    assert ("default-src 'self'" in policy, "unsafe" in policy) == (True, False)


def test_the_first_administrator_chooses_a_password(carrier, client):
    link = re.search(r"/password/\S+", carrier.run("create_admin", "Root@example.com"))[0]
    client.post(client.get(link).url, {"password1": "a long enough one", "password2": "a long enough one"})
    client.post("/sign-in/", {"login": "root@example.com", "password": "a long enough one"})
    assert client.get("/admin/common/webhook/").status_code == 200


def test_the_jobs_page_and_the_log_show_successes_and_failures(carrier, staff, caplog):
    with caplog.at_level(logging.INFO, "common.jobs"):
        carrier.daily("2026-01-01")
    assert json.loads(JSONFormatter().format(caplog.records[-1]))["job"] == "run_daily"
    with pytest.raises(OSError, match="full"), jobs.recorded("send_mail"):
        raise OSError("Disk full")
    page = staff.get("/admin/common/jobstatus/")
    assert [title for title, _, late in page.context["jobs"] if not late] == ["expire terms and queue notices"]
    assert "OSError: Disk full" in page.text


def test_a_spreadsheet_that_would_fill_the_memory_is_refused(carrier):
    packed, sparse, workbook = io.BytesIO(), io.BytesIO(), openpyxl.Workbook()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * ((sources.LARGEST_UNPACKED_MB << 20) + 1))
    workbook.active["A1"] = workbook.active["XFD1048576"] = "account"
    workbook.save(sparse)
    for file in (packed, sparse):
        with pytest.raises(CommandError, match="at most 100 MB unpacked"):
            carrier.run("import_accounts", carrier.file(file.getvalue(), "large.xlsx"))


@pytest.mark.parametrize(("limit", "email"), [("MOST_ROWS", "a@example.com"), ("MOST_PROBLEMS", "none")])
def test_reading_stops_at_its_limits(carrier, monkeypatch, limit, email):
    monkeypatch.setattr(problems, limit, 3)
    monkeypatch.setattr(reader, "ROWS_PER_BATCH", 3)
    with pytest.raises(CommandError, match="line 4: Reading stopped here"):
        carrier.accounts(*({"account": f"B{number}", "email": email} for number in range(9)))


def test_a_huge_upload_is_refused_before_it_is_read(staff):
    assert staff.post("/admin/accounts/account/import/", CONTENT_LENGTH=str(2**30)).status_code == 413
