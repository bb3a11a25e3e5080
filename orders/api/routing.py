"""The API's routes for a service's routing plan, and for where a call to it would go."""

from datetime import date
from typing import Any

from django.http import Http404
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.scoping import Scoped
from common.api.fields import OnSerializer, Strict
from common.tables import cells
from orders import queries
from orders.contracts.routing import day_of_call
from orders.models import Service
from orders.routing import notation, store
from orders.routing.plan import Plan
from tariffs import snapshot


class CallSerializer(Strict):
    zip = serializers.CharField(required=False, help_text="Leave it out for a caller whose number is unknown.")
    at = serializers.CharField(required=False, help_text="ISO 8601, and local with no offset. Now, if it is left out.")

    def validate_zip(self, text: str) -> str:
        try:
            return notation.zip_code(text)
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from error

    def validate_at(self, text: str) -> Any:
        try:
            return cells.moment(text, cells.Conventions())
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from error


class DestinationSerializer(serializers.Serializer[Any]):
    number = serializers.CharField()
    percent = serializers.FloatField()


class RouteSerializer(serializers.Serializer[Any]):
    destinations = DestinationSerializer(many=True)
    because = serializers.CharField()
    plays = serializers.ListField(child=serializers.CharField(), help_text="`prompt`, `announcement` or `screening`.")


class Routed(Scoped):
    # The routing actions of `Services`. A docstring here could become a route's description.

    @extend_schema(parameters=[OnSerializer], responses=Plan, filters=False)
    @action(detail=True)
    def routing(self, request: Request, code: str) -> Response:
        """The routing plan on a day. To change it, send it back as `routing` in a `change` line of an order."""
        service, query = self.get_object(), OnSerializer.read(request.query_params)
        day = query.get("on") or timezone.localdate()
        self._must_hold(service, day)
        if not (row := store.in_force(service.pk, day)):
            raise Http404
        return Response(store.whole(row).model_dump(mode="json"))

    @extend_schema(parameters=[CallSerializer], responses=RouteSerializer, filters=False)
    @action(detail=True)
    def route(self, request: Request, code: str) -> Response:
        """Where a call would go, and why."""
        service, call = self.get_object(), CallSerializer.read(request.query_params)
        timeline = queries.timelines(snapshot.current(), [service.pk])[service.pk]
        moment = call.get("at") or timezone.now()
        self._must_hold(service, day_of_call(timeline, moment))
        return Response(store.route(timeline, call.get("zip"), moment).as_json())

    def _must_hold(self, service: Service, day: date) -> None:
        """Answer 404 if the service is another customer's on a day."""
        if not Service.objects.held_by(self.accounts(), day).filter(pk=service.pk).exists():
            raise Http404
