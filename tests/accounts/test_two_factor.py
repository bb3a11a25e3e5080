import base64
import hmac
import time

import pytest
from allauth.mfa.models import Authenticator
from allauth.mfa.totp.internal.auth import TOTP
from django.test import Client

from accounts.models import User
from tests.desk import staff_user

SIGN_IN = {"login": "clerk@example.com", "password": "a long enough one"}


def code(secret):
    digest = hmac.digest(base64.b32decode(secret), int(time.time() // 30).to_bytes(8), "sha1")
    return f"{int.from_bytes(digest[digest[-1] & 15 :][:4]) % 2**31 % 10**6:06}"


@pytest.fixture
def clerk(carrier, client):
    user = staff_user("clerk@example.com", "Billing clerk")
    user.set_password(SIGN_IN["password"])
    user.save()
    client.post("/sign-in/", SIGN_IN)
    return client


def test_staff_can_be_made_to_use_an_app_whose_secret_is_stored_encrypted(clerk, settings):
    assert clerk.get("/admin/").status_code == 200
    settings.REQUIRE_STAFF_TOTP = True
    setup = "/two-factor/totp/activate/"
    assert [clerk.get(page).url for page in ("/admin/", "/settings/")] == [setup, setup]
    clerk.post(clerk.get(setup).url, {"password": SIGN_IN["password"]})
    secret = clerk.get(setup).context["form"].secret
    clerk.post(setup, {"code": code(secret)})
    assert clerk.get("/admin/").status_code == 200
    assert secret not in str(Authenticator.objects.get(type="totp").data)

    later = Client()
    later.post("/admin/login/", {"username": SIGN_IN["login"], "password": SIGN_IN["password"]})
    later.post("/sign-in/", SIGN_IN)
    later.post("/two-factor/authenticate/", {"code": "000000"})
    assert later.get("/admin/").status_code == 302
    later.post("/two-factor/authenticate/", {"code": code(secret)})
    assert later.get("/admin/").status_code == 200


def test_a_lost_key_is_explained_and_has_two_ways_out(carrier, settings):
    boss, secret = User.objects.create_superuser(SIGN_IN["login"], SIGN_IN["password"]), "A" * 32
    TOTP.activate(boss, secret)
    old_key, settings.SECRET_KEY = settings.SECRET_KEY, "another key"

    def sign_in():
        client = Client(raise_request_exception=False)
        client.post("/sign-in/", SIGN_IN)
        page = client.post("/two-factor/authenticate/", {"code": code(secret)})
        return page, client.get("/admin/").status_code == 200

    page, is_in = sign_in()
    assert (page.status_code, "SECRET_KEY_FALLBACKS" in page.text, is_in) == (503, True, False)
    settings.SECRET_KEY_FALLBACKS = [old_key]
    assert sign_in()[1]
    settings.SECRET_KEY_FALLBACKS = []
    carrier.run("create_admin", boss.email, "--remove-authenticator")
    assert sign_in()[1]
    assert "Authenticator app removed" in boss.history.latest().history_change_reason
