"""The demo's users: an administrator, two colleagues who revise the tariff, and three customers."""

import secrets
from typing import NamedTuple

from django.contrib.auth.models import Group

from accounts.models import Account, Membership, User
from common.history import Audit

STAFF = "admin@example.com"
COLLEAGUES = {"editor@example.com": "Tariff editor", "approver@example.com": "Tariff approver"}
CUSTOMERS = {"customer@example.com": "A1001", "treasurer@example.com": "A1002", "pizza@example.com": "A1009"}


class _SignIn(NamedTuple):
    who: str
    email: str
    password: str


def exist() -> bool:
    return User.objects.filter(email=STAFF).exists()


def create() -> None:
    audit = Audit.by_system("operator", "Created for the demo")
    User(email=STAFF, name="Demo Administrator", is_staff=True, is_superuser=True).save_by(audit)
    for email, role in COLLEAGUES.items():
        user = User(email=email, name=f"Demo {role}", is_staff=True)
        user.save_by(audit)
        user.groups.add(Group.objects.get(name=role))
    for email, code in CUSTOMERS.items():
        account = Account.objects.get(code=code)
        user = User(email=email, name=f"Demo {account.name}")
        user.save_by(audit)
        Membership(user=user, account=account).save_by(audit)


def new_passwords() -> list[_SignIn]:
    """Give each demo user a fresh password, and return them to be printed. Only their hashes are stored."""
    audit = Audit.by_system("operator", "New demo password")
    sign_ins = []
    for user in User.objects.filter(email__in=[STAFF, *COLLEAGUES, *CUSTOMERS]).order_by("pk"):
        password = secrets.token_hex(6)
        user.set_password(password)
        user.save_by(audit)
        sign_ins.append(_SignIn(user.name.removeprefix("Demo "), user.email, password))
    return sign_ins
