"""Registers the invitation email with the outbox when Django starts."""

from django.apps import AppConfig


class AccountsConfig(AppConfig):
    name = "accounts"

    def ready(self) -> None:
        from accounts import people
        from common import outbox

        outbox.register(people.TOPIC, people.compose)
