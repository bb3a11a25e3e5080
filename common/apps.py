from django.apps import AppConfig
from django.db import models

from common.lookups import Among


class CommonConfig(AppConfig):
    name = "common"
    verbose_name = "System"

    def ready(self) -> None:
        models.Field.register_lookup(Among)
        models.ForeignObject.register_lookup(Among)
