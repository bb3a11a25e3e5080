"""Inviting, changing and removing the people who can see an account and get its email."""

from datetime import date

from allauth.account.forms import default_token_generator
from allauth.account.utils import user_pk_to_url_str
from django.db import transaction
from django.urls import reverse

from accounts import locks
from accounts.models import Account, Membership, User
from common import jobs, outbox
from common.errors import Refused
from common.history import SYSTEM_DOMAIN, Audit
from common.models import Mail
from common.outbox import Letter
from common.tasks import send_urgent_mail

TOPIC = "invitation"
MOST_PEOPLE = 100


@transaction.atomic
def invite(account: Account, email: str, role: str, today: date, audit: Audit) -> Membership:
    """Give the person with this email access to the account, and queue their invitation.

    Someone new gets a user with no password, and chooses one through the invitation's link.
    """
    locks.lock([account.pk])
    email = email.lower()
    if email.endswith(f"@{SYSTEM_DOMAIN}"):
        raise Refused(f"{email} cannot be invited.")
    if account.memberships.filter(user__email=email).exists():
        raise Refused(f"{email} already has access to this account.")
    if account.memberships.count() >= MOST_PEOPLE:
        raise Refused(f"An account can have at most {MOST_PEOPLE} people. Remove someone first.")
    if not (user := User.objects.filter(email=email).first()):
        user = User(email=email)
        user.set_unusable_password()
        user.save_by(audit)
    membership = Membership(user=user, account=account, role=role)
    membership.save_by(audit)
    send_invitation(membership, today)
    return membership


def send_invitation(membership: Membership, today: date) -> None:
    outbox.queue(TOPIC, [membership.pk], today)
    jobs.nudge(send_urgent_mail.delay)


@transaction.atomic
def change(membership: Membership, role: str, gets_mail: bool, audit: Audit) -> None:
    """Set a member's role, and whether they get the account's email. The last owner must stay one."""
    if role != Membership.Role.OWNER:
        _another_owner_stays(membership)
    membership.role, membership.gets_mail = role, gets_mail
    membership.save_by(audit, force_update=True)


@transaction.atomic
def remove(membership: Membership, audit: Audit) -> None:
    """Take away a member's access, unless that would leave the account with no owner."""
    _another_owner_stays(membership)
    membership.attribute(audit)
    membership.delete()


def _another_owner_stays(membership: Membership) -> None:
    """Lock the account, and raise Refused unless someone other than this member owns it."""
    locks.lock([membership.account_id])
    owners = Membership.objects.filter(account=membership.account_id, role=Membership.Role.OWNER)
    if not owners.exclude(pk=membership.pk).exists():
        raise Refused("The account needs an owner. Make someone else one first.")


def password_link(user: User) -> tuple[str, str]:
    """Return the path at which the user can choose a password, and the secret key within that path."""
    key = default_token_generator.make_token(user)
    return reverse("account_reset_password_from_key", args=[user_pk_to_url_str(user), key]), key


def compose(mail: Mail, day: date) -> Letter | None:
    """Write an invitation for the outbox, or return None if the person no longer has access."""
    membership_id = int(mail.key.split("/")[1])
    membership = Membership.objects.filter(pk=membership_id, user__is_active=True).first()
    if not membership:
        return None
    user, account = membership.user, membership.account
    if user.has_usable_password():
        path, key = reverse("home"), ""
    else:
        path, key = password_link(user)
    context = {
        "account": account,
        "reader": user.name or "colleague",
        "role": membership.role,
        "path": path,
        "new": key,
    }
    subject = f"You have been given access to {account.name}"
    return Letter(recipients=[user.email], subject=subject, template="mail/invitation", context=context, secret=key)
