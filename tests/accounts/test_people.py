import re

import pytest

from accounts.models import Account, Membership
from common import outbox
from common.models import Mail
from tests.desk import member, signed_in


@pytest.fixture
def owner(carrier):
    return signed_in(member())


def people():
    return f"/accounts/{Account.objects.get(code='A1').pk}/people/"


def test_an_invitation_lets_a_colleague_choose_a_password_and_staff_cannot_read_its_link(owner, client, mailoutbox):
    owner.post(people(), {"email": "Sam@example.com", "role": "viewer"})
    outbox.send_due()
    link = re.search(r"/password/reset/\S+", mailoutbox[0].body)[0]
    assert link not in Mail.objects.get().text + Mail.objects.get().html
    client.post(client.get(link).url, {"password1": "a long enough one", "password2": "a long enough one"})
    client.post("/sign-in/", {"login": "sam@example.com", "password": "a long enough one"})
    assert "Example Co" in client.get("/").text
    assert "already has access" in owner.post(people(), {"email": "sam@example.com", "role": "owner"}).text


def test_someone_with_a_password_gets_no_way_to_set_one(carrier, owner, mailoutbox):
    carrier.accounts({"account": "A2"})
    user = member("sam@example.com", account="A2")
    user.set_password("a long enough one")
    user.save()
    owner.post(people(), {"email": "sam@example.com", "role": "viewer"})
    outbox.send_due()
    assert "password" not in mailoutbox[0].body
    assert user.memberships.count() == 2


@pytest.mark.parametrize("fields", [{"remove": ""}, {"role": "viewer"}])
def test_the_last_owner_stays(owner, fields):
    own = f"/people/{Membership.objects.get().pk}/"
    assert "needs an owner" in owner.post(own, fields, follow=True).text
    member("sam@example.com")
    owner.post(own, fields)
    assert Membership.objects.get(role="owner").user.email == "sam@example.com"
    assert Membership.history.latest().history_user.email == "pat@example.com"


def test_owners_choose_who_gets_notices(carrier, owner, mailoutbox):
    copied = member("sam@example.com", "viewer").memberships.get()
    owner.post(f"/people/{copied.pk}/", {"role": "viewer", "gets_mail": "on"})
    owner.post(people(), {"main_email": "office@example.com"})
    carrier.service("ok-access-advantage", "transport", term_months=12, term_start="2025-04-01")
    carrier.daily("2026-03-01")
    assert mailoutbox[0].to == ["office@example.com", "sam@example.com"]
