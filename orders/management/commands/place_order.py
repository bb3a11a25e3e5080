"""The command that quotes or places an order from a JSON file."""

import json
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.utils import timezone

from accounts.models import User
from common import exact_json
from common.commands import AuditedCommand
from orders.ordering import lifecycle
from orders.quoting.parsing import parse
from orders.quoting.quote import Quote


class Command(AuditedCommand):
    help = "Place and complete the order in a JSON file as staff, and write the answer as JSON."
    example = "order.json --quote"

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--quote", action="store_true", help="only price it, and store nothing")
        super().add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        path = Path(options["file"])
        try:
            request = parse(exact_json.loads(path.read_bytes()))
        except OSError as error:
            raise CommandError(f"{path} cannot be read: {error.strerror}.") from error
        except ValueError as error:
            raise CommandError(f"{path} is not JSON: {error}.") from error
        if isinstance(request, Quote):  # The order is malformed, and the quote's refusals say how.
            return self._answer(request)
        user = User.objects.get(pk=self.audit(options["user"], "").user_id)
        actor = lifecycle.Actor(user.pk, timezone.now(), may_override=user.has_perm("orders.override_order"))
        if options["quote"]:
            return self._answer(lifecycle.quote(request, actor))
        try:
            order = lifecycle.place(request, actor, signed_by=f"{user.get_full_name()}, for the customer")
        except lifecycle.OrderRefused as error:
            return self._answer(error.quote)
        return self._answer(order.quote, order=order.pk)

    def _answer(self, quote: Quote, **more: int) -> None:
        """Write the quote as JSON, after any further keys, and fail if it has refusals."""
        self.stdout.write(json.dumps(more | quote.as_json(), indent=2, ensure_ascii=False))
        if quote.refusals:
            raise CommandError("The order is refused, and nothing was stored.")
