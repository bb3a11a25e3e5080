from datetime import date

import pytest
from django.contrib import admin
from django.contrib.auth.models import Permission

from accounts.models import Account, User
from billing.models import Invoice
from config.demo import base


@pytest.fixture
def samples(carrier):
    carrier.run("import_accounts", base.SAMPLES / "accounts.csv")
    carrier.run("import_services", base.SAMPLES / "services.csv", "--bill-from", "2025-12-01")
    carrier.daily(date(2026, 1, 1))
    carrier.bill(date(2026, 1, 1))


def test_every_list_search_record_and_history_opens(staff, samples):
    assert "Terms ending within 120 days" in staff.get("/admin/").text
    for model, model_admin in admin.site._registry.items():
        url = f"/admin/{model._meta.app_label}/{model._meta.model_name}/"
        listing = staff.get(url)
        pages = [url, f"{url}?q=red"]
        for record in model_admin.get_queryset(listing.wsgi_request)[:1]:
            pages += [f"{url}{record.pk}/change/", f"{url}{record.pk}/history/"]
        if model_admin.has_add_permission(listing.wsgi_request):
            pages.append(f"{url}add/")
        assert {page: staff.get(page, follow=True).status_code for page in pages} == dict.fromkeys(pages, 200)


def test_the_links_on_the_dashboard_and_an_account_narrow_their_lists(staff, samples):
    for _, count, url in staff.get("/admin/").context["tiles"]:
        assert staff.get(url).context["cl"].result_count == count
    pk = Account.objects.get(code="A1001").pk
    assert staff.get(f"/admin/orders/service/?account={pk}").context["cl"].result_count == 4
    assert staff.get(f"/admin/billing/invoice/?account__id__exact={pk}").context["cl"].result_count == 1


def account_form(**values):
    form = {"name": "New", "email": "a@example.com", "customer_class": "business", "cycle_day": 1}
    return form | {"memberships-TOTAL_FORMS": 0, "memberships-INITIAL_FORMS": 0} | values


def test_a_change_needs_a_reason_and_keeps_it(staff):
    url = f"/admin/accounts/account/{Account.objects.get().pk}/change/"
    assert "change_reason" in staff.post(url, account_form()).context["adminform"].form.errors
    staff.post(url, account_form(change_reason="They wrote to us. " * 10))
    entry = Account.history.latest()
    assert (entry.name, entry.history_user.email, len(entry.history_change_reason)) == ("New", "staff@example.com", 179)


def test_view_only_staff_cannot_write_by_any_door(client, carrier):
    viewer = User.objects.create_user("viewer@example.com", is_staff=True)
    viewer.user_permissions.set(Permission.objects.filter(codename__startswith="view_"))
    client.force_login(viewer)
    entry = Account.history.get()
    revert = f"/admin/accounts/account/{entry.id}/history/{entry.history_id}/"
    assert client.get(revert).status_code == 200
    for url in (
        revert,
        "/admin/accounts/account/import/",
        "/admin/orders/service/import/",
        "/admin/billing/billrun/start/",
    ):
        assert client.post(url, account_form(change_reason="x")).status_code == 403


def test_billing_can_be_started_from_the_admin(carrier, staff, django_capture_on_commit_callbacks):
    carrier.service("ok-access-advantage", "transport")
    with django_capture_on_commit_callbacks(execute=True):
        staff.post("/admin/billing/billrun/start/", {"dry_run": "on"})
    assert not Invoice.objects.exists()
    with django_capture_on_commit_callbacks(execute=True):
        staff.post("/admin/billing/billrun/start/")
    assert Invoice.objects.count() == 1


def test_a_long_list_stops_counting_and_a_whole_code_finds_only_its_record(carrier, staff, monkeypatch):
    carrier.accounts({"account": "A10"}, {"account": "A11"}, {"account": "B1"})
    monkeypatch.setattr("common.admin.lists.MOST_COUNTED", 3)
    assert "3+ accounts" in " ".join(staff.get("/admin/accounts/account/").text.split())
    found = {words: staff.get("/admin/accounts/account/", {"q": words}).context["cl"] for words in ("a1", "a")}
    assert [row.code for row in found["a1"].result_list] == ["A1"]
    assert len(found["a"].result_list) == 4
