import pytest

from accounts.models import Account, Membership, User
from orders.models import Service


@pytest.fixture(autouse=True)
def two_customers(carrier, time_machine):
    time_machine.move_to("2025-12-10T18:00Z")
    carrier.accounts({"account": "A2", "name": "Rival Co"})
    term = {"term_months": 12, "term_start": "2025-04-01", "bill_from": "2025-12-01"}
    carrier.service("ok-access-advantage", "transport", "voice-line x6", **term)
    carrier.service("ok-selectdata", "port-control-link", account="A2", service="THEIRS", **term)
    carrier.daily("2025-12-01")
    carrier.bill("2025-12-01")


@pytest.fixture
def customer(client):
    user = User.objects.create_user("pat@example.com")
    Membership.objects.create(user=user, account=Account.objects.get(code="A1"), role="viewer")
    client.force_login(user)
    return client


def contract_url(code):
    return f"/contracts/{Service.objects.get(code=code).pk}/"


def test_a_customer_sees_contracts_deadlines_and_invoices(customer):
    assert "Renew Access Advantage Plus by 31 December 2025" in customer.get("/contracts/").text
    page = customer.get(contract_url("S1")).text
    for words in ("$614.00", "$650.00", "Locked until 31 March 2026", "120-day notice"):
        assert words in page
    assert "$614.00" in customer.get("/invoices/").text
    assert "6 × $19.00" in customer.get("/invoices/1/").text


def test_nobody_sees_another_accounts_data(customer):
    for url in (contract_url("THEIRS"), "/invoices/2/"):
        assert customer.get(url).status_code == 404
    for url in ("/contracts/", "/invoices/"):
        assert not any(word in customer.get(url).text for word in ("THEIRS", "Rival"))


def test_being_staff_gives_nothing_in_the_portal(staff):
    assert staff.get(contract_url("S1")).status_code == 404
    assert "not linked to an account" in staff.get("/contracts/").text


def test_every_page_needs_a_sign_in(client):
    for url in ("/contracts/", contract_url("S1"), "/invoices/", "/invoices/1/"):
        assert client.get(url).url == f"/sign-in/?next={url}"


def test_a_missing_price_is_said_and_not_guessed(carrier, customer):
    carrier.service("ok-selectdata", "port-control-link", "additional-number", service="S2")
    assert "not yet priced" in customer.get(contract_url("S2")).text


def test_the_list_takes_a_fixed_number_of_queries(carrier, customer, django_assert_max_num_queries):
    rows = [{"service": f"L{n}", "offering": "ok-access-advantage", "items": ["transport"]} for n in range(70)]
    carrier.services(rows, "2025-12-01")
    with django_assert_max_num_queries(20):
        assert "Page 1 of 2" in customer.get("/contracts/").text
