"""The measurements that need to be made from within the product."""

import sys
import time
from datetime import date

import django

django.setup()

from django.db import connection  # noqa: E402
from django.test import Client  # noqa: E402
from django.test.utils import CaptureQueriesContext  # noqa: E402

from accounts.models import Account, ApiToken, Membership, User  # noqa: E402
from billing import tasks  # noqa: E402
from billing.impact import job  # noqa: E402
from billing.models import Invoice  # noqa: E402
from common import outbox  # noqa: E402
from common.models import Mail  # noqa: E402
from orders.models import Service  # noqa: E402
from tariffs.models import Revision  # noqa: E402


def impact(day: str) -> None:
    preview = job.preview(Revision.objects.latest("pk"), date.fromisoformat(day))
    tasks.work_out_impacts.delay()
    job.sweep(date.fromisoformat(day))
    while preview.chunks.exists():
        time.sleep(0.05)


def mail() -> None:
    for topic in Mail.objects.values_list("topic", flat=True).distinct():
        began = time.perf_counter()
        mails = Mail.objects.filter(
            pk__in=list(Mail.objects.filter(topic=topic).order_by("-pk").values_list("pk", flat=True)[:100])
        )
        sent = outbox.send_due(mails)[Mail.Status.SENT]
        print(f"  {topic}: {sent / (time.perf_counter() - began):.0f} a second")


def pages() -> None:
    user = User.objects.create_superuser("benchmark@example.com")
    Membership.objects.create(user=user, account=Account.objects.get(code="A0"))
    Membership.objects.create(user=user, account=Account.objects.get(code="A1500"))
    token = ApiToken.objects.create(user, name="Benchmark")[1]
    client = Client(headers={"Host": "localhost", "Authorization": f"Bearer {token}"})
    client.force_login(user)
    quote = {"account": "A0", "lines": [{"action": "disconnect", "service": "S1"}]}
    invoice = Invoice.objects.filter(account__code="A1500")[0].number
    lists = ["", "accounts/account/", "orders/service/", "orders/term/?within=120", "orders/notice/"]
    lists += ["billing/invoice/", "billing/ledger/", "billing/usagerecord/", "orders/service/?q=A1500"]
    lists += ["accounts/account/?q=Customer+77"]
    portal = ("/", "/contracts/", "/contracts/?q=digiline", f"/contracts/{Service.objects.get(code='S1').pk}/")
    for path in (*portal, "/invoices/", f"/invoices/{invoice}/", *(f"/admin/{x}" for x in lists), "/api/v1/quotes/"):
        times = []
        for _ in range(41):
            began = time.perf_counter()
            with CaptureQueriesContext(connection) as queries:
                response = client.post(path, quote, "application/json") if "api" in path else client.get(path)
            times.append(1000 * (time.perf_counter() - began))
            assert response.status_code == 200, path
        print(f"  {path}: {len(queries)} queries, p95 {sorted(times[1:])[37]:.0f} ms, first {times[0]:.0f} ms")


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
