"""Staff and customers, using only the pages and the API."""

from django.contrib.auth.models import Group
from django.test import Client

from accounts.models import Account, ApiToken, Membership, User
from tariffs.models import Revision


def staff_user(email, *roles):
    user = User.objects.create_user(email, is_staff=True)
    user.groups.set([Group.objects.get(name=role) for role in roles])
    return user


def url(revision, page=""):
    return f"/admin/tariffs/revision/{revision.pk}/{f'edit/{page}' if page else 'change/'}"


class Clerk(Client):
    def __init__(self, email, *roles):
        super().__init__()
        self.force_login(staff_user(email, *roles))

    def draft(self, effective="2040-06-01"):
        self.post("/admin/tariffs/revision/add/", {"effective_on": effective, "reason": "Price review"})
        return Revision.objects.latest("pk")

    def grid_form(self, address):
        """What a browser would send for the untouched grid."""
        form = self.get(address).context["form"]
        shown = {name: "" if form[name].value() is None else str(form[name].value()) for name in form.keys}
        return shown | {f"initial-{name}": value for name, value in shown.items()}

    def rates(self, revision, offering, cells, amount="monthly"):
        address = url(revision, f"{offering}/rates/?amount={amount}")
        if amount != "monthly":
            cells = {f"{name}:{amount}" if "@" in name else name: value for name, value in cells.items()}
        return self.post(address, self.grid_form(address) | cells, follow=True)

    def provision(self, revision, offering, query, **fields):
        return self.post(url(revision, f"{offering}/provision/?{query}"), {"paragraph": "A.1"} | fields, follow=True)

    def seen(self, revision):
        context = self.get(url(revision)).context
        return {"version": context["original"].version, "as_of": context["as_of"]}

    def step(self, revision, step, **fields):
        response = self.post(url(revision), self.seen(revision) | {"step": step} | fields, follow=True)
        revision.refresh_from_db()
        return response

    def submitted(self, price="9.25", effective="2040-06-01", element="caller-id"):
        revision = self.draft(effective)
        self.rates(revision, "mo-digiline", {f"{element}@any": price})
        self.step(revision, "submit")
        return revision


def member(email="pat@example.com", role="owner", account="A1"):
    user = User.objects.create_user(email)
    Membership.objects.create(user=user, account=Account.objects.get(code=account), role=role)
    return user


def signed_in(user):
    client = Client()
    client.force_login(user)
    return client


def with_token(user):
    return Client(headers={"Authorization": f"Bearer {ApiToken.objects.create(user, name='Test')[1]}"})
