import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.test import Client
from rest_framework.throttling import AnonRateThrottle, SimpleRateThrottle

from accounts.models import ApiToken, User
from billing.models import Payment, UsageRecord
from orders.models import Order
from tests.desk import member, signed_in, staff_user, with_token
from tests.revising import publish

RENEWAL = {"account": "A1", "lines": [{"action": "renew", "service": "S1", "term_months": 12}]}
PAYMENT = {"account": "a1", "reference": "1042", "received_on": "2025-12-09", "amount": 100.10}


@pytest.fixture(autouse=True)
def base(carrier, time_machine):
    time_machine.move_to("2025-12-10T18:00Z")
    term = {"term_months": 12, "term_start": "2025-04-01", "bill_from": "2025-12-01"}
    carrier.service("ok-access-advantage", "transport", "voice-line x6", **term)
    carrier.daily("2025-12-01")
    carrier.bill("2025-12-01")


@pytest.fixture
def owner():
    return with_token(member())


@pytest.fixture
def clerk():
    return with_token(staff_user("clerk@example.com", "Billing clerk", "Order desk"))


def post(client, path, body, **headers):
    return client.post(f"/api/v1/{path}/", body, content_type="application/json", headers=headers)


def get(client, path, **query):
    return client.get(f"/api/v1/{path}/", query).json()


def faults(response):
    return response.status_code, [(error["code"], error["field"]) for error in response.json()["errors"]]


def test_the_schema_is_valid_and_its_pages_are_local(carrier, client):
    assert "/api/v1/orders/{id}/accept/" in carrier.run("spectacular", "--validate", "--fail-on-warn")
    assert not re.search(r'(src|href)="(https?:)?//', client.get("/api/v1/docs/").text)


def test_the_catalog_on_any_date_needs_no_token(client):
    publish("mo-digiline", "2026-06-01", {"element": "caller-id", "monthly": "9.25"})
    for day, price in (("2026-05-31", "8.50"), ("2026-06-01", "9.25")):
        prices = get(client, "offerings/mo-digiline", on=day)["prices"]
        assert [price["monthly"] for price in prices if price["element"] == "caller-id"] == [price]
    assert len(get(client, "offerings")["results"]) == 12


def test_a_token_is_shown_once_stored_hashed_and_can_be_revoked():
    portal = signed_in(member())
    secret = portal.post("/settings/", {"name": "Accounting"}).context["secret"]
    program, token = Client(headers={"Authorization": f"Bearer {secret}"}), ApiToken.objects.get()
    assert get(program, "accounts/A1")["balance"] == "614.00"
    assert secret not in portal.get("/settings/").text + str(vars(token))
    portal.post(f"/settings/tokens/{token.token_key}/revoke/")
    assert faults(program.get("/api/v1/accounts/")) == (401, [("authentication_failed", "")])


def test_services_terms_notices_and_invoices(owner):
    service = get(owner, "services/s1")
    assert (service["monthly"], service["monthly_after_term"], service["renew_by"]) == (
        "614.00",
        "650.00",
        "2025-12-31",
    )
    assert get(owner, "services", account="a1")["results"] == [service]
    assert [len(get(owner, "terms", expires_to=day)["results"]) for day in ("2026-03-30", "2026-03-31")] == [0, 1]
    assert [(notice["kind"], notice["status"]) for notice in get(owner, "notices")["results"]] == [("120-day", "sent")]
    invoice = get(owner, "invoices/1")
    assert (invoice["total"], [line["amount"] for line in invoice["lines"]]) == ("614.00", ["500.00", "114.00"])
    assert owner.get("/api/v1/invoices/1/pdf/", headers={"Accept": "application/pdf"}).content.startswith(b"%PDF")


def test_cursors_pass_through_every_record_in_a_fixed_number_of_queries(carrier, owner, django_assert_max_num_queries):
    rows = [{"service": f"L{n}", "offering": "ok-access-advantage", "items": ["transport"]} for n in range(44)]
    carrier.services(rows, "2025-12-01")
    seen, address = [], "/api/v1/services/?limit=20"
    while address:
        with django_assert_max_num_queries(20):
            page = owner.get(address).json()
        seen, address = seen + [record["code"] for record in page["results"]], page["next"]
    assert len(seen) == len(set(seen)) == 45


def test_a_customer_quotes_orders_and_accepts(owner):
    assert post(owner, "quotes", RENEWAL).json()["monthly"] == "614.00"
    order = post(owner, "orders", RENEWAL).json()
    publish("ok-access-advantage", "2026-01-01", {"element": "transport", "term": 12, "monthly": 510})
    accept = f"orders/{order['id']}/accept"
    assert faults(post(owner, accept, {"version": 1}, **{"Idempotency-Key": "k"})) == (409, [("price_changed", "")])
    accepted = post(owner, accept, {"version": 2}, **{"Idempotency-Key": "k"}).json()
    assert (accepted["status"], accepted["quote"]["monthly"]) == ("completed", "624.00")


def test_only_staff_back_date_and_complete(owner, clerk):
    body = {"account": "A1", "accepted_by": "Pat", "lines": [{"action": "disconnect", "service": "S1"}]}
    assert faults(post(owner, "orders", body | {"ordered_on": "2025-12-01"})) == (422, [("invalid", "")])
    complete = f"orders/{post(owner, 'orders', body).json()['id']}/complete"
    assert post(owner, complete, {}).status_code == 403
    assert post(clerk, complete, {}).json()["status"] == "completed"
    assert faults(post(clerk, complete, {})) == (409, [("refused", "")])


def test_a_repeated_write_happens_once(owner):
    first, second = (post(owner, "orders", RENEWAL, **{"Idempotency-Key": "k"}) for _ in range(2))
    assert (second.status_code, second.json(), Order.objects.count()) == (201, first.json(), 1)
    other = post(owner, "orders", RENEWAL | {"reference": "x"}, **{"Idempotency-Key": "k"})
    assert faults(other) == (409, [("key_reused", "Idempotency-Key")])


@pytest.mark.django_db(transaction=True)
def test_twins_at_the_same_moment_get_one_answer(clerk):
    def pay(_):
        try:
            return post(Client(**clerk.defaults), "payments", PAYMENT, **{"Idempotency-Key": "k"}).json()
        finally:
            connection.close()

    with ThreadPoolExecutor(3) as pool:
        assert [answer["amount"] for answer in pool.map(pay, range(3))] == ["100.10"] * 3
    assert Payment.objects.get().amount_cents == 10010


def test_usage_comes_in_batches_all_or_nothing(carrier, clerk):
    carrier.service("ok-selectvideo", "control-link/option-1", service="V", bill_from="2025-12-01")
    call = {"id": "a", "service": "V", "started_at": "2025-12-02T10:00:00", "seconds": 60, "kbps": 384}
    batch = [call, call | {"id": "b", "kbps": 1536}]
    assert faults(post(clerk, "usage", {"records": [*batch, call | {"id": "c", "service": "X"}]})) == (
        400,
        [("invalid", "records.2.service")],
    )
    assert not UsageRecord.objects.exists()
    post(clerk, "usage", {"records": [call]})
    answer = post(clerk, "usage", {"records": batch}).json()
    assert (answer["new"], answer["known"], answer["unrated"][0]["id"]) == (1, 1, "b")
    assert get(clerk, "usage", service="v")["results"][0]["started_at"] == "2025-12-02T10:00:00-06:00"


def test_every_error_has_one_form(clerk, monkeypatch):
    assert faults(post(clerk, "payments", "{")) == (400, [("parse_error", "")])
    assert faults(post(clerk, "payments", PAYMENT | {"amount": "1.001"})) == (400, [("max_decimal_places", "amount")])
    assert faults(post(clerk, "quotes", {"account": "A1"})) == (400, [("invalid", "lines")])
    assert faults(post(clerk, "quotes", {"account": "A" * 6_000_000})) == (413, [("too_large", "")])
    assert faults(clerk.get("/api/v1/invoices/?issued_to=soon")) == (400, [("invalid", "issued_to")])
    assert faults(clerk.get("/api/v1/nothing/")) == (404, [("not_found", "")])
    assert faults(clerk.delete("/api/v1/invoices/1/")) == (405, [("method_not_allowed", "")])
    monkeypatch.setattr(SimpleRateThrottle, "THROTTLE_RATES", {"anon": "2/min", "user": "9/min"})
    answers = [Client().get("/api/v1/offerings/", headers={"X-Forwarded-For": f"192.0.2.{n}"}) for n in range(3)]
    assert (faults(answers[2]), "Retry-After" in answers[2]) == ((429, [("throttled", "")]), True)


def test_a_misspelt_field_or_filter_is_refused(clerk):
    call = {"id": "a", "service": "S1", "started_at": "2025-12-02T10:00:00", "duration": 60}
    assert faults(post(clerk, "usage", {"records": [call]})) == (400, [("unknown", "records.0.duration")])
    assert faults(post(clerk, "payments", PAYMENT | {"way": "check"})) == (400, [("unknown", "way")])
    assert faults(clerk.get("/api/v1/invoices/?acount=A2")) == (400, [("unknown", "acount")])
    assert [len(get(clerk, "terms", account=code)["results"]) for code in ("a1", "A2")] == [1, 0]
    accept = f"orders/{post(clerk, 'orders', RENEWAL).json()['id']}/accept"
    assert faults(post(clerk, accept, {"version": 1, "signed_by": "Pat"})) == (400, [("unknown", "signed_by")])
    assert post(clerk, accept, {"version": 1, "accepted_by": "Pat"}).json()["accepted_by"] == "Pat"


def test_a_payment_is_recorded_once_and_can_be_reversed(clerk):
    answers = [post(clerk, "payments", PAYMENT | more) for more in ({}, {}, {"amount": 5})]
    assert [answer.status_code for answer in answers] == [201, 200, 409]
    assert get(clerk, "invoices/1")["unpaid"] == "513.90"
    reversal = post(clerk, f"payments/{answers[0].json()['id']}/reverse", {"reason": "Returned"})
    assert (reversal.json()["reversed_on"], get(clerk, "invoices/1")["unpaid"]) == ("2025-12-10", "614.00")


def test_links_to_pages_are_under_the_sites_address_whatever_the_host(carrier, settings):
    carrier.accounts({"account": "A2"})
    client = with_token(User.objects.create_superuser("admin@example.com"))

    def next_link():
        return client.get("/api/v1/accounts/?limit=1", headers={"Host": "localhost:8001"}).json()["next"]

    assert next_link().startswith("http://localhost:8001/api/v1/accounts/?cursor=")  # SITE_URL is not set.
    settings.SITE_URL = "https://portal.example.com"
    site, path, query = next_link().partition("/api/v1/accounts/")
    assert (site, len(client.get(path + query).json()["results"])) == ("https://portal.example.com", 1)


def test_requests_with_no_valid_token_are_throttled_and_a_valid_one_still_works(carrier, client, monkeypatch):
    monkeypatch.setitem(AnonRateThrottle.THROTTLE_RATES, "anon", "2/min")
    tries = [{}, {"Authorization": "Bearer wrong"}] * 2
    answers = [client.get("/api/v1/invoices/", headers=headers) for headers in tries]
    assert [answer.status_code for answer in answers] == [401, 401, 429, 429]
    assert (answers[-1].json()["errors"][0]["code"], "Retry-After" in answers[-1]) == ("throttled", True)
    assert with_token(member("sam@example.com")).get("/api/v1/invoices/").status_code == 200
