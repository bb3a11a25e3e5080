"""What a call to a number costs, from the published rate decks."""

from typing import Any

from django.http import Http404
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import permissions, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from common.api.fields import OnSerializer, Price
from tariffs import snapshot
from tariffs.decks.finding import number_rates
from tariffs.dialing import international


class NumberSerializer(OnSerializer):
    number = serializers.CharField(max_length=40, help_text="From the country code on.")

    def validate_number(self, text: str) -> str:
        if not (digits := international(text)):
            raise serializers.ValidationError("Give a number from its country code on, such as 442079460103.")
        return digits


class CallRateSerializer(serializers.Serializer[Any]):
    prefix = serializers.CharField(allow_null=True, help_text="Null or blank for a default rate.")
    destination = serializers.CharField()
    per_minute = Price()
    first_seconds = serializers.IntegerField()
    then_seconds = serializers.IntegerField()


class NumberRateSerializer(serializers.Serializer[Any]):
    provision = serializers.CharField(source="rule.code")
    type = serializers.CharField(source="rule.type")
    applies_to = serializers.CharField()
    rate = CallRateSerializer(allow_null=True, help_text="Null if the number has no rate.")


class NumberRatesSerializer(serializers.Serializer[Any]):
    number = serializers.CharField()
    on = serializers.DateField()
    results = NumberRateSerializer(many=True)


class CallRates(APIView):
    permission_classes = [permissions.AllowAny]

    @extend_schema(parameters=[NumberSerializer], responses=NumberRatesSerializer)
    def get(self, request: Request, code: str) -> Response:
        """The price and timing of a call to a number, under each of an offering's rate decks."""
        tariff = snapshot.current().tariffs.get(code.lower())
        if not tariff or not tariff.prices:
            raise Http404
        asked = NumberSerializer.read(request.query_params)
        number, day = asked["number"], asked.get("on") or tariff.date_at(timezone.now())
        answer = {"number": number, "on": day, "results": number_rates(tariff, number, day)}
        return Response(NumberRatesSerializer(answer).data)
