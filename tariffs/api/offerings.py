"""The public catalog. It reads only the snapshot, which holds nothing unpublished."""

from datetime import date
from typing import Any

from django.http import Http404
from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_serializer
from rest_framework import permissions, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.fields import OnSerializer, Price
from tariffs import exporting, snapshot
from tariffs.provisions.base import Rule
from tariffs.sheets import Sheet


class PriceSerializer(serializers.Serializer[Any]):
    element = serializers.CharField()
    variant = serializers.CharField()
    term = serializers.IntegerField(allow_null=True, help_text="0 is month-to-month, and null is any term.")
    usoc = serializers.CharField()
    name = serializers.CharField()
    monthly = Price(allow_null=True)
    nonrecurring_first = Price(allow_null=True)
    nonrecurring_additional = Price(allow_null=True)
    per_use = Price(allow_null=True)
    paragraph = serializers.CharField()
    note = serializers.CharField()


class ProvisionSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    kind = serializers.CharField()
    sentence = serializers.CharField()
    paragraph = serializers.CharField()
    parameters = serializers.DictField()


class OfferingSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    name = serializers.CharField()
    state = serializers.CharField(
        allow_blank=True, help_text="A postal code, or empty if it is sold in several states."
    )
    time_zone = serializers.CharField()
    description = serializers.CharField()
    on = serializers.DateField()
    open = serializers.BooleanField(help_text="False once nobody may install it.")
    terms = serializers.ListField(child=serializers.IntegerField(), help_text="Those that are priced, in months.")


@extend_schema_serializer(many=False)
class OfferingsSerializer(serializers.Serializer[Any]):
    results = OfferingSerializer(many=True)


class SheetSerializer(OfferingSerializer):
    prices = PriceSerializer(many=True)
    provisions = ProvisionSerializer(many=True)


def _outline(sheet: Sheet) -> dict[str, Any]:
    """Return the values that `OfferingSerializer` reads."""
    return vars(sheet.tariff) | {"on": sheet.day, "open": not sheet.closure, "terms": sheet.tariff.terms(sheet.day)}


class Offerings(viewsets.ViewSet):
    permission_classes = [permissions.AllowAny]
    lookup_field = "code"
    lookup_value_regex = "[^/]+"

    def _day(self) -> date:
        return OnSerializer.read(self.request.query_params).get("on") or timezone.localdate()

    @extend_schema(parameters=[OnSerializer], responses=OfferingsSerializer, operation_id="offerings_list")
    def list(self, request: Request) -> Response:
        """Every offering that has prices on a day."""
        day = self._day()
        sheets = [Sheet(tariff, day) for tariff in snapshot.current()]
        results = [_outline(sheet) for sheet in sheets if sheet.exists]
        return Response(OfferingsSerializer({"results": results}).data)

    @extend_schema(
        parameters=[OnSerializer, OpenApiParameter("code", str, OpenApiParameter.PATH)], responses=SheetSerializer
    )
    def retrieve(self, request: Request, code: str) -> Response:
        """An offering's prices and provisions on a day."""
        day, tariff = self._day(), snapshot.current().tariffs.get(code.lower())
        if not tariff:
            raise Http404
        sheet = Sheet(tariff, day)
        if not sheet.exists:
            raise Http404
        prices = [dict(zip(exporting.HEADER, row, strict=True)) for row in exporting.price_rows([tariff], day)]
        provisions = [
            vars(rule) | {"kind": rule.kind, "sentence": rule.sentence(tariff), "parameters": rule.parameters()}
            for rule in tariff.rules(Rule, day)
        ]
        return Response(SheetSerializer(_outline(sheet) | {"prices": prices, "provisions": provisions}).data)
