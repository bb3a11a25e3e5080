"""Registers the `table` URL converter and the `among` lookup when Django starts."""

from django.apps import AppConfig
from django.db import models
from django.urls import register_converter

from common.lookups import Among
from common.tables.download import KindConverter


class CommonConfig(AppConfig):
    name = "common"
    verbose_name = "System"

    def ready(self) -> None:
        register_converter(KindConverter, "table")
        models.Field.register_lookup(Among)
        models.ForeignObject.register_lookup(Among)
