import re

import pytest
from django.contrib.auth.models import Permission

from accounts.models import User
from common import outbox

PASSWORD = "a long enough password"


@pytest.fixture
def user(carrier):
    return User.objects.create_user("pat@example.com", PASSWORD)


def sign_in(client, password=PASSWORD):
    return client.post("/sign-in/", {"login": "Pat@Example.com", "password": password})


def test_by_email_in_any_case(client, user):
    assert sign_in(client, "wrong").status_code == 200
    assert sign_in(client).url == "/"
    assert "Sign out" in client.get("/").text
    assert user.history.count() == 1


def test_guessing_is_locked_out(client, user):
    for _ in range(6):
        sign_in(client, "wrong")
    assert "Too many failed" in sign_in(client).text


def test_a_new_user_chooses_a_password(client, carrier, mailoutbox):
    User.objects.create_user("pat@example.com")
    client.post("/password/reset/", {"email": "pat@example.com"})
    outbox.send_due()
    form = client.get(re.search(r"/password/reset/\S+", mailoutbox[0].body)[0]).url
    client.post(form, {"password1": PASSWORD, "password2": PASSWORD})
    assert sign_in(client).status_code == 302


def test_the_admin_uses_the_same_page_and_turns_customers_away(client, user):
    assert client.get("/admin/", follow=True).request["PATH_INFO"] == "/sign-in/"
    sign_in(client)
    assert client.get("/admin/", follow=True).status_code == 403


def test_whoever_manages_users_cannot_gain_more(client, user):
    boss = User.objects.create_superuser("boss@example.com")
    clerk = User.objects.create_user("clerk@example.com", is_staff=True)
    clerk.user_permissions.add(Permission.objects.get(codename="change_user"))
    client.force_login(clerk)
    form = {"email": "new@example.com", "is_superuser": "on", "is_staff": "on", "change_reason": "Asked"}
    assert client.post(f"/admin/accounts/user/{boss.pk}/change/", form).status_code == 403
    client.post(f"/admin/accounts/user/{user.pk}/change/", form)
    user.refresh_from_db()
    assert (user.email, user.is_staff, user.is_superuser) == ("new@example.com", False, False)
