"""What a contract holds in store for a service, in the words that pages, emails and the PDF share."""

from common.money import show
from common.periods import DAY
from common.words import long_date
from orders.quoting.quote import QuotedPrice, QuotedService


def what_follows(service: QuotedService) -> list[str]:
    """Return a sentence for a service's commitment, for each later price, and for its renewal or the end of those."""
    sentences = []
    if "non-renew" in service.summary and service.items and not service.expires_on:
        sentences.append(
            f"The term runs to {long_date(service.starts_on - DAY)}, and does not renew. The service then goes on "
            "month-to-month until you disconnect it."
        )
    if service.commitment:
        sentences.append(f"You commit to spend {show(service.commitment)} {service.commitment_per}.")
    sentences += [_later_price(price) for price in service.later_prices]
    if service.renews_on and service.non_renew_by:
        sentences.append(
            f"The term renews itself on {long_date(service.renews_on)}. "
            f"The last day to tell us not to renew is {long_date(service.non_renew_by)}."
        )
    return sentences


def _later_price(price: QuotedPrice) -> str:
    cost = "it is not yet priced" if price.monthly is None else f"it costs {show(price.monthly)} a month"
    return f"From {long_date(price.starts_on)} {cost}. {price.why}."
