"""The command that makes an administrator, or gives one a new password link."""

from typing import Any

from django.conf import settings
from django.core.management.base import CommandError, CommandParser

from accounts import people, two_factor
from accounts.models import User
from common import commands
from common.tables import cells


class Command(commands.AuditedCommand):
    help = "Make an administrator, and write the link at which they choose a password. For one who exists, a new link."
    example = "you@example.com"

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email", type=commands.argument(lambda text: cells.email(text, cells.Conventions())))
        parser.add_argument(
            "--remove-authenticator", action="store_true", help="also remove their authenticator app, if it is lost"
        )
        super().add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        user = User.objects.filter(email=options["email"]).first()
        if user and not (user.is_superuser and user.is_active):
            raise CommandError(f"{user} exists, and is not an active administrator. Change that under Users.")
        if not user:
            user = User(email=options["email"], is_staff=True, is_superuser=True)
            user.set_unusable_password()
            user.save_by(self.audit(options["user"], "Made an administrator"))
        elif options["remove_authenticator"]:
            two_factor.remove_authenticator(user, self.audit(options["user"], "Authenticator app removed"))
            self.remark("Their authenticator app is removed.")
        path, _ = people.password_link(user)
        self.stdout.write(f"Choose a password within three days at {settings.SITE_URL}{path}")
