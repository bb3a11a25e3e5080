"""Orders taken through their steps one at a time."""

from orders.ordering import lifecycle
from orders.quoting.request import OrderRequest
from tests.carrier import line_of

LINE = ["basic-rate-interface", "flat-b-channel"]
INSTALL = {"action": "install", "offering": "mo-digiline", "items": LINE}
METRO = {
    "action": "install",
    "offering": "ok-csme",
    "term_months": 36,
    "items": ["connection/10m", "subsequent-connection/10m"],
}


def request(*lines, account="A1", **body):
    return OrderRequest(account=account, lines=[line_of(**line) for line in lines], **body)


def accepted(actor, *lines, **body):
    order = lifecycle.create(request(*lines, **body), actor())
    lifecycle.accept(order, actor(), version=order.version, signed_by="Pat Example")
    return order


def completed(actor, *lines, **body):
    return lifecycle.place(request(*lines, **body), actor(), "Pat Example")
