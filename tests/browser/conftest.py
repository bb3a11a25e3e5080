import os
import shutil

import pytest
from django.db import connections
from playwright.sync_api import sync_playwright

from accounts.models import User

PASSWORD = "a long enough password"


@pytest.fixture
def page(live_server, carrier, monkeypatch):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Browser tests need Chromium on PATH.")
    # Playwright runs an event loop in this thread, which Django would take for async code.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])
        page = browser.new_page(base_url=live_server.url, viewport={"width": 1400, "height": 1000})
        page.set_default_timeout(15_000)
        yield page
        browser.close()
        connections.close_all()  # Django opened another for the event loop.


@pytest.fixture
def sign_in(page):
    def sign_in(email, url="/"):
        user = User.objects.get(email=email)
        user.set_password(PASSWORD)
        user.save()
        page.context.clear_cookies()
        page.goto(url)
        page.get_by_label("Email").fill(email)
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Sign in").click()

    return sign_in
