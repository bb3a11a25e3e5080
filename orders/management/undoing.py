"""What the commands that void an order and move its date share."""

import json
from datetime import date
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.db import transaction
from django.utils import timezone

from accounts.models import User
from common import limits
from common.commands import AuditedCommand, text_argument
from orders.models import Order
from orders.ordering import lifecycle, undoing
from orders.ordering.undoing_preview import preview_of


class UndoingCommand(AuditedCommand):
    """A command that undoes an order as staff, and writes the preview of that as JSON."""

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("order", type=int, help="its number")
        parser.add_argument(
            "--reason",
            type=text_argument(limits.LONGEST_REASON),
            default="",
            help="why, for the history; required unless it is a dry run",
        )
        parser.add_argument(
            "--agreed-by",
            type=text_argument(limits.LONGEST_NAME),
            default="",
            metavar="NAME",
            help="who agreed, if the customer would owe more",
        )
        parser.add_argument("--dry-run", action="store_true", help="only show what it would do, and store nothing")
        super().add_arguments(parser)

    def undo(self, options: dict[str, Any], effective_on: date | None) -> None:
        """Move the order to `effective_on`, or void it if that is None."""
        order = Order.objects.filter(pk=options["order"]).first()
        if not order:
            raise CommandError(f"There is no order {options['order']}.")
        if not (options["dry_run"] or options["reason"].strip()):
            raise CommandError("Say why, with --reason.")
        audit = self.audit(options["user"], options["reason"])
        if options["user"] and not User.objects.get(pk=audit.user_id).has_perm("orders.undo_order"):
            raise CommandError(f"{options['user']} may not void an order or move its date.")
        actor = lifecycle.Actor(audit.user_id, timezone.now())
        agreed_by = options["agreed_by"].strip()
        with transaction.atomic():  # The preview's locks last until the change is made.
            preview = preview_of(order, actor, effective_on)
            if not options["dry_run"]:
                if preview.costs_more and not agreed_by:
                    raise CommandError("This would cost the customer more. Say who agreed to it, with --agreed-by.")
                if effective_on:
                    undoing.move_date(order, actor, effective_on, audit.reason, signed_by=agreed_by)
                else:
                    undoing.void(order, actor, audit.reason, signed_by=agreed_by)
        self.stdout.write(json.dumps({"order": order.pk} | preview.as_json(), indent=2, ensure_ascii=False))
        if options["dry_run"]:
            self.remark("This was a dry run, so nothing was stored.")
        elif effective_on:
            self.remark(f"{order} now takes effect on {effective_on}.")
        else:
            self.remark(f"{order} is {order.status}.")
