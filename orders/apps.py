from django.apps import AppConfig


class OrdersConfig(AppConfig):
    name = "orders"
    verbose_name = "Contracts"

    def ready(self) -> None:
        from common import outbox
        from orders import unpriced
        from orders.notices import letter
        from tariffs.revisions import review

        outbox.register(letter.TOPIC, letter.compose)
        review.checks.append(unpriced.check)
