"""The whole preview of voiding an order or moving its date, as pages, the API and commands show it.

The models' docstrings appear in the API's schema.
"""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from pydantic import BaseModel, Field

from orders.models import Order
from orders.ordering import context, undoing
from orders.ordering.bill_preview import BillChange, bill_changes
from orders.ordering.lifecycle import Actor
from orders.quoting.quote import Quote, QuotedCharge, VoidedLine


class UndoingPreview(BaseModel):
    """What voiding an order, or moving its date, would do."""

    seen: str = Field(description="Send it with the change, to show that these are the amounts that were seen.")
    costs_more: bool = Field(description="The customer would owe something that they have not agreed to.")
    one_time: Decimal = Field(description="How much more would be owed once. It is negative if less would be.")
    charges: list[QuotedCharge] = Field(description="The one-time charges that would change, each by how much.")
    voids: list[VoidedLine] = Field(description="Other orders' lines that would become void.")
    new_quote: Quote | None = Field(description="The whole order on its new date.")
    bills: list[BillChange] = Field(description="Each account whose next invoice would change.")

    def as_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json")


@transaction.atomic
def preview_of(order: Order, actor: Actor, effective_on: date | None = None) -> UndoingPreview:
    """Return what moving the order to `effective_on` would do, or voiding it if that is None. Nothing is stored.

    Raise Refused if this user cannot do that, or if other orders would no longer make sense.
    """
    context.lock(order.request)  # Both halves are worked out from the same facts.
    order.refresh_from_db()
    preview = undoing.preview(order, actor, effective_on)
    return UndoingPreview(
        seen=preview.token,
        costs_more=preview.costs_more,
        one_time=preview.difference.one_time,
        charges=preview.difference.charges,
        voids=preview.difference.voids,
        new_quote=preview.new_quote,
        bills=bill_changes(order, actor, effective_on),
    )
