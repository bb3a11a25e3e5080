"""Registers the emails about invitations and signing in with the outbox when Django starts."""

from django.apps import AppConfig


class AccountsConfig(AppConfig):
    name = "accounts"

    def ready(self) -> None:
        from accounts import people, sign_in_mail
        from common import outbox

        outbox.register(people.TOPIC, people.compose, urgent=True)
        outbox.register(sign_in_mail.PASSWORD_RESET, sign_in_mail.compose_password_reset, urgent=True)
        outbox.register(sign_in_mail.OTHER, sign_in_mail.compose_other, urgent=True)
