"""The API's routes for quoting an order, and for placing, accepting, completing, cancelling and undoing it."""

from datetime import date
from typing import Any

import django_filters
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, views
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import api_accounts, must_own, staff_may, user_of
from accounts.api.scoping import Scoped
from accounts.models import Account
from common import limits
from common.api.errors import Failure, error
from common.api.fields import CodeFilter, Day, Strict, Text
from common.api.idempotency import idempotent
from orders.contracts import progress
from orders.models import Order
from orders.ordering import lifecycle, undoing
from orders.ordering.undoing_preview import UndoingPreview, preview_of
from orders.quoting.parsing import parse
from orders.quoting.quote import Quote
from orders.quoting.request import OrderRequest

_ERROR_CODES: dict[type[Exception], str] = {
    lifecycle.PriceChanged: "price_changed",
    lifecycle.QuoteLapsed: "quote_lapsed",
    lifecycle.WaitsForAnother: "waits_for_another",
}


@extend_schema_field(Quote)  # type: ignore[arg-type]
class QuoteField(serializers.JSONField):
    pass


@extend_schema_field(OrderRequest)  # type: ignore[arg-type]
class RequestField(serializers.JSONField):
    pass


class VoidLineSerializer(serializers.Serializer[Any]):
    service = serializers.CharField(source="code")
    action = serializers.CharField()
    effective_on = serializers.DateField(source="day")


class OrderSerializer(serializers.ModelSerializer[Order]):
    account = serializers.CharField(source="account.code")
    accepted_by = serializers.CharField(source="signed_by", help_text="Who agreed for the customer.")
    request = RequestField(source="request_data")
    quote = QuoteField(source="quote_data")
    valid_until = serializers.SerializerMethodField(help_text="The last day to accept it. Null unless it is quoted.")
    void_lines = serializers.SerializerMethodField(help_text="Its lines that another order has made void.")

    class Meta:
        model = Order
        fields = [
            "id",
            "account",
            "reference",
            "status",
            "version",
            "summary",
            "ordered_on",
            "effective_on",
            "accepted_by",
            "accepted_at",
            "closed_at",
            "request",
            "quote",
            "valid_until",
            "void_lines",
        ]

    def get_valid_until(self, order: Order) -> date | None:
        return order.valid_until if order.status == Order.Status.QUOTED else None

    @extend_schema_field(VoidLineSerializer(many=True))
    def get_void_lines(self, order: Order) -> Any:
        request = self.context.get("request")
        for_staff = bool(request and staff_may(request, "orders.view_order"))
        return VoidLineSerializer(progress.void_lines(order.lines.all(), for_staff=for_staff), many=True).data


class AcceptanceSerializer(Strict):
    version = serializers.IntegerField(help_text="Of the quote that the customer saw.")
    accepted_by = Text(max_length=limits.LONGEST_NAME, required=False, help_text="For staff: who agreed to it.")
    voids = serializers.ListField(
        child=serializers.IntegerField(),
        required=False,
        help_text="The orders that the customer agrees to lose, of the quote's `voids`. Left out, it is all of them.",
    )


class CompletionSerializer(Strict):
    effective_on = Day(required=False, help_text="If the work was done on another day than planned.")


class CancellationSerializer(Strict):
    reason = Text(max_length=limits.LONGEST_REASON)


class PreviewQuerySerializer(Strict):
    effective_on = Day(required=False, help_text="The new date. Leave it out to preview voiding the order.")


class VoidingSerializer(Strict):
    reason = Text(max_length=limits.LONGEST_REASON)
    seen = serializers.CharField(
        max_length=4000, help_text="From the preview. If that is out of date, nothing is done."
    )
    agreed_by = Text(
        max_length=limits.LONGEST_NAME,
        required=False,
        help_text="For staff: who agreed to it, if the preview says `costs_more`.",
    )


class MovingSerializer(VoidingSerializer):
    effective_on = Day()


class OrderFilter(django_filters.FilterSet):  # type: ignore[misc]
    account = CodeFilter("account__code")
    status = django_filters.ChoiceFilter(choices=Order.Status.choices)
    reference = django_filters.CharFilter()


def _refusals(status: int, quote: Quote) -> Failure:
    return Failure(status, (error(**refusal.model_dump()) for refusal in quote.refusals))


def _wanted(request: Request) -> tuple[OrderRequest, Account]:
    """Return the order in the request's body and its account. Answer 400 if it is malformed, or 404 if not theirs."""
    wanted = parse(request.data)
    if isinstance(wanted, Quote):
        raise _refusals(400, wanted)
    return wanted, get_object_or_404(api_accounts(request, "orders.view_order"), code=wanted.account)


def _actor(request: Request, permission: str) -> lifecycle.Actor:
    """Return the caller, who counts as staff only with this permission."""
    is_staff, may_override = staff_may(request, permission), staff_may(request, "orders.override_order")
    return lifecycle.Actor(user_of(request).pk, timezone.now(), is_staff=is_staff, may_override=may_override)


def _writer(request: Request, account_id: int, permission: str = "orders.change_order") -> lifecycle.Actor:
    """Return the caller, who must be staff with this permission or an owner of the account."""
    actor = _actor(request, permission)
    if not actor.is_staff:
        must_own(request, account_id)
    return actor


def _check_voids(order: Order, confirmed: list[int] | None) -> None:
    """Answer 409, with an error for each, if the quote would void orders that a list of confirmed ones lacks."""
    if confirmed is None or order.status != Order.Status.QUOTED:
        return
    errors = [
        error("void_not_confirmed", f"This would cancel {line.description}.", "voids", service=line.service)
        for line in order.quote.voids
        if line.order not in confirmed
    ]
    if errors:
        raise Failure(409, errors)


def _agreement(
    request: Request, order: Order, actor: lifecycle.Actor, given: dict[str, Any], effective_on: date | None
) -> dict[str, str]:
    """Return who agrees to a void or a new date, and what they saw. Answer 409 if staff must name someone."""
    if not actor.is_staff:
        return {"signed_by": user_of(request).signature, "seen": given["seen"]}
    if "agreed_by" not in given and undoing.preview(order, actor, effective_on).costs_more:
        message = "This would cost the customer more. Give the name of whoever agreed to it for them."
        raise Failure(409, [error("agreement_needed", message, "agreed_by")])
    return {"signed_by": given.get("agreed_by", ""), "seen": given["seen"]}


class Quotes(views.APIView):
    @extend_schema(request=OrderRequest, responses=Quote)
    def post(self, request: Request) -> Response:
        """Prices an order, or lists why it would be refused. Nothing is stored."""
        wanted, _account = _wanted(request)
        return Response(lifecycle.quote(wanted, _actor(request, "orders.view_order")).as_json())


class Orders(Scoped):
    """An order is quoted, then accepted, then completed or cancelled. A completed one can be voided."""

    queryset = Order.objects.select_related("account")
    serializer_class = OrderSerializer
    filterset_class = OrderFilter

    def get_queryset(self) -> QuerySet[Order]:
        orders = super().get_queryset()
        # The other routes change an order's lines, so they must read them afterwards.
        return orders.prefetch_related("lines") if self.action == "list" else orders

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, lifecycle.OrderRefused):
            exc = _refusals(422, exc.quote)
        elif isinstance(exc, lifecycle.PriceChanged) and self.action in ("create", "accept"):
            exc = Failure(409, [error("price_changed", "The price has changed. Read the order, and accept it anew.")])
        elif code := _ERROR_CODES.get(type(exc)):
            exc = Failure(409, [error(code, str(exc))])
        return super().handle_exception(exc)

    @extend_schema(request=OrderRequest, responses={201: OrderSerializer})
    @idempotent
    def create(self, request: Request) -> Response:
        """Stores a quote. With `accepted_by`, it is accepted at once."""
        wanted, account = _wanted(request)
        actor = _writer(request, account.pk, "orders.add_order")
        changed = None
        with transaction.atomic():  # If a new order cannot be accepted, it is not stored either.
            order = lifecycle.create(wanted, actor)
            # A repeat of the first request must not accept a quote that has been made since.
            quoted_again = order.status == Order.Status.QUOTED and order.version > 1
            if wanted.accepted_by and not quoted_again:
                signer = wanted.accepted_by if actor.is_staff else user_of(request).signature
                try:
                    lifecycle.accept(order, _writer(request, account.pk), version=order.version, signed_by=signer)
                except lifecycle.PriceChanged as failure:
                    changed = failure  # It is raised after the commit, so that the new quote is kept.
        if changed:
            raise changed
        return Response(self.get_serializer(order).data, 201)

    @extend_schema(request=AcceptanceSerializer, responses=OrderSerializer)
    @action(detail=True, methods=["post"])
    @idempotent
    def accept(self, request: Request, pk: str) -> Response:
        """Accepts the quote. A renewal, non-renewal, conversion or payoff is completed too."""
        order = self.get_object()
        actor, given = _writer(request, order.account_id), AcceptanceSerializer.read(request.data)
        signer = given.get("accepted_by", "") if actor.is_staff else user_of(request).signature
        if given["version"] == order.version:
            _check_voids(order, given.get("voids"))
        lifecycle.accept(order, actor, version=given["version"], signed_by=signer, confirmed_voids=given.get("voids"))
        return Response(self.get_serializer(order).data)

    @extend_schema(request=CompletionSerializer, responses=OrderSerializer)
    @action(detail=True, methods=["post"])
    @idempotent
    def complete(self, request: Request, pk: str) -> Response:
        """For staff: records that the work is done. If it would now cost more, it is quoted again instead."""
        order = self.get_object()
        actor = _actor(request, "orders.change_order")
        if not actor.is_staff:
            raise PermissionDenied("Only the order desk can complete an order.")
        lifecycle.complete(order, actor, **CompletionSerializer.read(request.data))
        return Response(self.get_serializer(order).data)

    @extend_schema(request=CancellationSerializer, responses=OrderSerializer)
    @action(detail=True, methods=["post"])
    @idempotent
    def cancel(self, request: Request, pk: str) -> Response:
        """Cancels the order. Once it is accepted, a customer can do so only where they could withdraw it."""
        order = self.get_object()
        lifecycle.cancel(order, _writer(request, order.account_id), **CancellationSerializer.read(request.data))
        return Response(self.get_serializer(order).data)

    @extend_schema(parameters=[PreviewQuerySerializer], responses=UndoingPreview)
    @action(detail=True)
    def preview(self, request: Request, pk: str) -> Response:
        """Shows what moving the order to `effective_on` would do or, without that, voiding it. Nothing is stored."""
        order = self.get_object()
        actor = _writer(request, order.account_id, "orders.undo_order")
        effective_on = PreviewQuerySerializer.read(request.query_params).get("effective_on")
        return Response(preview_of(order, actor, effective_on).as_json())

    @extend_schema(request=VoidingSerializer, responses=OrderSerializer)
    @action(detail=True, methods=["post"])
    @idempotent
    def void(self, request: Request, pk: str) -> Response:
        """Voids a completed order, or cancels an accepted one. A customer can do so until it takes effect."""
        order = self.get_object()
        actor, given = _writer(request, order.account_id, "orders.undo_order"), VoidingSerializer.read(request.data)
        undoing.void(order, actor, given["reason"], **_agreement(request, order, actor, given, None))
        return Response(self.get_serializer(order).data)

    @extend_schema(request=MovingSerializer, responses=OrderSerializer)
    @action(detail=True, methods=["post"], url_path="move-date")
    @idempotent
    def move_date(self, request: Request, pk: str) -> Response:
        """Gives an accepted or completed order another date. A customer can put it off until it takes effect."""
        order = self.get_object()
        actor, given = _writer(request, order.account_id, "orders.undo_order"), MovingSerializer.read(request.data)
        day = given["effective_on"]
        undoing.move_date(order, actor, day, given["reason"], **_agreement(request, order, actor, given, day))
        return Response(self.get_serializer(order).data)
