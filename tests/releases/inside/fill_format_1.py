"""Stores some of everything that the first release can store, so that whatever an upgrade loses will show."""

from datetime import date, timedelta
from decimal import Decimal
from functools import partial

from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.conf import settings
from django.contrib.auth.models import Permission
from django.test import Client
from django.utils import timezone

from accounts import people
from accounts.models import Account, ApiToken, CalendarLink, User
from billing import adjusting, marking, questions
from billing.impact import job
from billing.models import Exemption, InvoiceLine, Payment, Surcharge, UsageRecord, UsageSource
from billing.receivables import payments
from billing.usage import voiding
from common.history import Audit
from common.models import Delivery, Upload, Webhook
from config.demo import base, users
from orders.models import Service
from orders.ordering import lifecycle
from orders.quoting.request import OrderRequest
from tariffs.keys import PriceKey
from tariffs.models import Revision
from tariffs.revisions import editing, workflow
from tests.releases.inside import TODAY, run

SAMPLES = settings.TARIFFBOOK_HOME / "samples"


def fill():
    base.load(run, SAMPLES, TODAY)
    users.create()
    admin = User.objects.get(email=users.STAFF)
    audit = Audit(admin.pk, "Sample data")
    actor = lifecycle.Actor(admin.pk, timezone.now(), may_override=True)

    _more_customers()
    _old_orders(actor)
    _recent_orders(actor)
    _api_calls(actor)
    _unfinished_orders(actor)
    _surcharges(audit)
    _usage(audit)
    _revisions(audit)
    run("run_billing", "--dry-run")
    run("run_billing", "--hold-above=500")
    _corrections(audit)
    _access(audit)
    run("run_daily")


def _import(command, text, *options):
    file = SAMPLES / "more.csv"
    file.write_text("\n".join(line.strip() for line in text.strip().splitlines()))
    run(command, file, *options)


def _more_customers():
    _import(
        "import_accounts",
        """account,name,email,tags,cycle_day
        B1,Ozark Freight,ozark@example.com,,1
        B2,Pecan Grove School,pecan@example.com,e-rate education,1
        B3,Müller & Söhne,mueller@example.com,,15""",
    )
    _import(
        "import_services",
        """account,service,offering,site,in_service,element,numbers
        B3,MOVED-IN,mo-digiline,Shop,2015-01-01,basic-rate-interface,314-555-0150
        B3,MOVED-IN,mo-digiline,Shop,2015-01-01,flat-b-channel,314-555-0150""",
        "--bill-from=2026-02-15",
    )
    _import("import_balances", "account,amount,due_on\nB3,212.40,2026-02-01\nB2,-25.00,2026-02-01")


def _line(action, service, items=None, **fields):
    """Return an order line. `items` maps `element` or `element/variant` to a quantity."""
    line = {"action": action, "service": service, "items": [], **fields}
    for name, quantity in (items or {}).items():
        element, _, variant = name.partition("/")
        line["items"].append({"element": element, "variant": variant, "quantity": quantity})
    return line


def _install(service, offering, items, **fields):
    return _line("install", service, items, offering=offering, site={"name": f"Site of {service}"}, **fields)


def _request(account, day, *lines, **fields):
    return OrderRequest.model_validate({"account": account, "ordered_on": day, "lines": lines, **fields})


def _place(actor, account, day, *lines, **fields):
    lifecycle.place(_request(account, day, *lines, **fields), actor, signed_by="Pat Example")


def _old_orders(actor):
    """Place and bill orders from the years when terms, deferrals and discounts were on sale."""
    place = partial(_place, actor)
    channels = {"basic-rate-interface": 1, "ems-b-channel/tier-1": 1}
    commitment = {"plan": "ems-discount", "months": 24, "competing_offer": True}
    place("B2", "2011-06-01", _install("COMMITTED", "tx-digiline", channels, discount=commitment))
    place("B2", "2011-07-01", _install("GRANTED", "tx-digiline", channels, discount={"plan": "e-rate", "percent": 80}))

    links = {"port-control-link": 1, "port-communication-link": 1}
    place("B1", "2012-01-01", _install("DEFERRED", "ar-selectdata", links, term_months=36), defer_months=24)
    place("B1", "2012-01-10", _install("CONVERTED", "ar-selectdata", links, special_construction="1000.00"))
    video = {"control-link/option-1": 1, "communication-link/option-1": 1}
    place("B1", "2012-02-01", _install("MOVED", "ok-selectvideo", video, term_months=12), switching_carrier=True)
    place("B1", "2012-03-01", _line("convert", "CONVERTED", term_months=12))
    run("run_billing", "--date=2012-03-01")

    place("B1", "2012-07-01", _line("move", "MOVED", site={"name": "Elm St", "fiber": True}, same_office=False))
    place("B1", "2012-11-01", _line("renew", "CONVERTED", term_months=12))
    place("B2", "2012-12-01", _line("disconnect", "COMMITTED"), _line("disconnect", "GRANTED"))
    place("B1", "2013-01-01", _line("change", "DEFERRED", {"port-communication-link": 0}))
    place("B1", "2013-06-01", _line("payoff", "DEFERRED"))
    run("run_billing", "--date=2013-07-01")

    place("B1", "2013-09-16", _line("disconnect", "DEFERRED"), _line("disconnect", "CONVERTED"))
    place("B1", "2013-09-20", _line("disconnect", "MOVED"))
    run("run_billing", "--date=2013-10-01")


def _recent_orders(actor):
    """Place orders on the demo's services, some of them in periods that are already billed."""
    place = partial(_place, actor)
    channels = {"basic-rate-interface": 1, "flat-b-channel": 2}
    place("B3", "2026-02-20", _install("NEW", "mo-digiline", channels), defer_months=6, reference="PO-7781")
    overrides = [
        {"reason": "Promised before it closed", "refusal": "closed"},
        {"reason": "Goodwill", "service": "LATE", "element": "basic-rate-interface", "amount": "10.00"},
    ]
    place("B3", "2026-03-01", _install("LATE", "ok-digiline", channels), overrides=overrides)
    place("A1007", "2026-02-01", _line("suspend", "S2013", for_nonpayment=True))
    place("A1007", "2026-02-10", _line("restore", "S2013"))
    place("A1007", "2026-03-02", _line("transfer", "S2013", to_account="B1"))
    place("A1006", "2026-02-11", _line("change", "S2011", {"caller-id": 1}))
    place("A1006", "2026-03-03", _line("change", "S2012", {"usage-package/a": 0, "usage-package/b": 1}))
    place("A1008", "2026-03-04", _line("disconnect", "S2014", for_nonpayment=True))
    place("A1001", "2026-03-05", _line("disconnect", "S2003"))
    place("A1001", "2026-03-10", _line("renew", "S2001", term_months=12))


def _api_calls(actor):
    """Change the routing plan that the API gives, and record a payment with an idempotency key."""
    token = ApiToken.objects.create(User.objects.get(pk=actor.user_id), name="Provisioning")[1]
    api = Client(SERVER_NAME="localhost", headers={"Authorization": f"Bearer {token}"})
    plan = api.get("/api/v1/services/S2015/routing/").json()
    plan["areas"][0]["zips"].append("73105")
    _place(actor, "A1009", "2026-03-12", _line("change", "S2015", routing=plan))

    payment = {"account": "B3", "reference": "Wire 1", "received_on": TODAY, "amount": "100.00"}
    answer = api.post("/api/v1/payments/", payment, "application/json", headers={"Idempotency-Key": "wire-1"})
    assert answer.status_code == 201, answer.content


def _unfinished_orders(actor):
    """Leave one order quoted, one accepted after an amendment, and one cancelled at a cost."""
    channels = {"basic-rate-interface": 1, "flat-b-channel": 1}
    orders = {}
    for service in ("QUOTED", "ACCEPTED", "CANCELLED"):
        line = _install(service, "mo-digiline", channels)
        orders[service] = lifecycle.create(_request("B3", TODAY, line, effective_on=TODAY + timedelta(days=14)), actor)
    accepted, cancelled = orders["ACCEPTED"], orders["CANCELLED"]
    lifecycle.accept(accepted, actor, version=accepted.version, signed_by="Pat Example")
    lifecycle.amend(accepted, _request("B3", TODAY, _install("ACCEPTED", "tx-digiline", channels)), actor)
    lifecycle.accept(accepted, actor, version=accepted.version, signed_by="Pat Example")
    lifecycle.accept(cancelled, actor, version=cancelled.version, signed_by="Pat Example")
    lifecycle.cancel(cancelled, actor, "The lease fell through", costs=Decimal("40.00"))


def _surcharges(audit):
    since, until = date(2026, 2, 1), date(2027, 1, 1)
    tax = Surcharge(code="sales-tax", name="Sales tax", state="OK", kinds=["recurring"], percent=Decimal("4.5"))
    fee = Surcharge(code="e911", name="911 fee", kinds=["recurring"], per_unit=Decimal("0.75"), ends_on=until)
    fee.elements, fee.authority = "basic-rate-interface", "Order 12"
    for surcharge in (tax, fee):
        surcharge.starts_on = since
        marking.save_surcharge(surcharge, audit)
    account = Account.objects.get(code="A1003")
    exemption = Exemption(account=account, code="sales-tax", certificate="EX-1", starts_on=since, ends_on=until)
    marking.save_exemption(exemption, audit)


def _usage(audit):
    """Add to the demo's calls and outages a switch's own record, one that cannot be rated, and a voided one."""
    UsageSource(name="switch", layout="freeswitch", time_zone="UTC", local_prefixes="314").save_by(audit)
    times = "2026-03-02 15:00:00,2026-03-02 15:00:05,2026-03-02 15:01:05"
    call = f"Shop,3145550150,3145550199,default,{times},65,60,NORMAL_CLEARING,call-1,,,PCMU,PCMU\n"
    (SAMPLES / "Master.csv").write_text(call)
    run("import_usage", SAMPLES / "Master.csv", "--source=switch")
    _import("import_usage", "id,service,started_at,type,quantity\nP1,S2004,2026-03-02 09:00,packet,500")
    voiding.void(UsageRecord.objects.filter(service__code="S2004", day__gte="2026-01-01").earliest("day"), audit)


def _revisions(audit):
    """Add to the demo's draft a published revision, a withdrawn one and one that awaits approval."""

    def revise(price, effective, *options):
        prices = f"offering,element,variant,term,monthly\nmo-digiline,caller-id,,,{price}"
        _import("import_prices", prices, f"--effective={effective}", "--reason=Price review", *options)
        return Revision.objects.latest("pk")

    draft = Revision.objects.get(status=Revision.Status.DRAFT)
    editing.set_prices(draft, "mo-digiline", {PriceKey("distinctive-ringing", "", None): None}, audit)  # Discontinued.
    job.preview(draft, TODAY)
    revise("9.00", "2026-03-01", "--publish", "--filing-reference=TR-2026-1")
    withdrawn = revise("9.50", "2026-07-01", "--publish")
    job.sweep(TODAY)
    workflow.withdraw(withdrawn, timezone.now(), audit)
    submitted = revise("9.75", "2026-09-01")
    workflow.submit(submitted, workflow.Seen.now(submitted), audit)


def _corrections(audit):
    """Store adjustments, questions and a reversed payment. Some get billed, and the rest stay pending."""
    line = InvoiceLine.objects.filter(invoice__account__code="A1002", kind="recurring").earliest("pk")
    customer = User.objects.get(email="treasurer@example.com")
    answered = questions.ask(line, "Why is this so high?", TODAY, customer.pk)
    questions.answer(answered, "Our mistake.", 500, TODAY, audit.user_id)
    questions.ask(line, "And the rest of it?", TODAY, customer.pk)
    service = Service.objects.get(code="S2001")
    adjusting.adjust(Account.objects.get(code="A1001"), 2500, TODAY, audit, service=service)
    payments.reverse(Payment.objects.earliest("pk"), TODAY, audit)


def _access(audit):
    """Store what users and other systems get in with."""
    account = Account.objects.get(code="A1001")
    membership = people.invite(account, "colleague@example.com", "viewer", TODAY, audit)
    people.change(membership, "viewer", gets_mail=True, audit=audit)
    account.payment_arrangement = True
    account.save_by(audit)

    user = membership.user
    user.set_password("a sample password")
    user.save_by(audit)
    user.user_permissions.add(Permission.objects.get(codename="view_invoice"))
    TOTP.activate(user, generate_totp_secret())
    CalendarLink.objects.create(user=user)
    Client().force_login(user)
    Upload.objects.create(user_id=audit.user_id, name="accounts.csv", content=b"account,name,email\r\n")

    # It is switched off, so nothing is ever sent to it.
    webhook = Webhook(url="https://crm.invalid/hook", events=["invoice.issued"], active=False)
    webhook.save_by(audit)
    Delivery.objects.create(webhook=webhook, event="invoice.issued", body='{"type": "invoice.issued"}')
