"""Arranges for the staff roles to be brought up to date after each migrate."""

from django.apps import AppConfig, apps
from django.db.models.signals import post_migrate


class ProjectConfig(AppConfig):
    name = "config"

    def ready(self) -> None:
        from config.roles import ensure_roles

        # Billing is the last app with models, so by its turn every permission exists.
        post_migrate.connect(ensure_roles, sender=apps.get_app_config("billing"))
