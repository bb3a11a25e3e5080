from django.apps import AppConfig


class CommonConfig(AppConfig):
    name = "common"
    verbose_name = "Messages"
