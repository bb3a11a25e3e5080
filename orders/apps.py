from django.apps import AppConfig


class OrdersConfig(AppConfig):
    name = "orders"
    verbose_name = "Contracts"

    def ready(self) -> None:
        from common import outbox
        from orders.notices import letter

        outbox.register(letter.TOPIC, letter.compose)
