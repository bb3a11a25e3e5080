"""The API's routes for quoting an order, and for placing, accepting, completing and cancelling it."""

import django_filters
from django.core.exceptions import PermissionDenied
from django.db import transaction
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
from common.api.errors import Failure, error
from common.api.fields import CodeFilter, Day, Strict
from common.api.idempotency import idempotent
from orders.models import Order
from orders.ordering import lifecycle
from orders.quoting.parsing import parse
from orders.quoting.quote import Quote
from orders.quoting.request import OrderRequest


@extend_schema_field(Quote)  # type: ignore[arg-type]
class QuoteField(serializers.JSONField):
    pass


@extend_schema_field(OrderRequest)  # type: ignore[arg-type]
class RequestField(serializers.JSONField):
    pass


class OrderSerializer(serializers.ModelSerializer[Order]):
    account = serializers.CharField(source="account.code")
    accepted_by = serializers.CharField(source="signed_by", help_text="Who agreed for the customer.")
    request = RequestField(source="request_data")
    quote = QuoteField(source="quote_data")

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
        ]


class AcceptanceSerializer(Strict):
    version = serializers.IntegerField(help_text="Of the quote that the customer saw.")
    accepted_by = serializers.CharField(max_length=200, required=False, help_text="For staff: who agreed to it.")


class CompletionSerializer(Strict):
    effective_on = Day(required=False, help_text="If the work was done on another day than planned.")


class CancellationSerializer(Strict):
    reason = serializers.CharField(max_length=200)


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


class Quotes(views.APIView):
    @extend_schema(request=OrderRequest, responses=Quote)
    def post(self, request: Request) -> Response:
        """Prices an order, or lists why it would be refused. Nothing is stored."""
        wanted, _account = _wanted(request)
        return Response(lifecycle.quote(wanted, _actor(request, "orders.view_order")).as_json())


class Orders(Scoped):
    """An order is quoted, then accepted, then completed or cancelled."""

    queryset = Order.objects.select_related("account")
    serializer_class = OrderSerializer
    filterset_class = OrderFilter

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, lifecycle.OrderRefused):
            exc = _refusals(422, exc.quote)
        elif isinstance(exc, lifecycle.PriceChanged):
            exc = Failure(409, [error("price_changed", "The price has changed. Read the order, and accept it anew.")])
        return super().handle_exception(exc)

    @extend_schema(request=OrderRequest, responses={201: OrderSerializer})
    @idempotent
    def create(self, request: Request) -> Response:
        """Stores a quote. With `accepted_by`, it is accepted at once."""
        wanted, account = _wanted(request)
        actor = _writer(request, account.pk, "orders.add_order")
        with transaction.atomic():
            order = lifecycle.create(wanted, actor)
            if wanted.accepted_by:
                signer = wanted.accepted_by if actor.is_staff else user_of(request).signature
                lifecycle.accept(order, _writer(request, account.pk), version=order.version, signed_by=signer)
        return Response(OrderSerializer(order).data, 201)

    @extend_schema(request=AcceptanceSerializer, responses=OrderSerializer)
    @action(detail=True, methods=["post"])
    @idempotent
    def accept(self, request: Request, pk: str) -> Response:
        """Accepts the quote. A renewal, conversion or payoff is completed too."""
        order = self.get_object()
        actor, given = _writer(request, order.account_id), AcceptanceSerializer.read(request.data)
        signer = given.get("accepted_by", "") if actor.is_staff else user_of(request).signature
        lifecycle.accept(order, actor, version=given["version"], signed_by=signer)
        return Response(OrderSerializer(order).data)

    @extend_schema(request=CompletionSerializer, responses=OrderSerializer)
    @action(detail=True, methods=["post"])
    @idempotent
    def complete(self, request: Request, pk: str) -> Response:
        """For staff: records that the work is done."""
        order = self.get_object()
        actor = _actor(request, "orders.change_order")
        if not actor.is_staff:
            raise PermissionDenied("Only the order desk can complete an order.")
        lifecycle.complete(order, actor, **CompletionSerializer.read(request.data))
        return Response(OrderSerializer(order).data)

    @extend_schema(request=CancellationSerializer, responses=OrderSerializer)
    @action(detail=True, methods=["post"])
    @idempotent
    def cancel(self, request: Request, pk: str) -> Response:
        """Cancels the order. Once it is accepted, only staff can."""
        order = self.get_object()
        lifecycle.cancel(order, _writer(request, order.account_id), **CancellationSerializer.read(request.data))
        return Response(OrderSerializer(order).data)
