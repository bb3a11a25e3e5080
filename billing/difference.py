"""Billing by difference: an invoice is what is due, less what has been billed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from common.money import show_cents
from orders.charges.charge import Charge, Subject


def _by_subject(charges: Iterable[Charge]) -> dict[Subject, list[Charge]]:
    grouped = defaultdict(list)
    for charge in charges:
        grouped[charge.subject].append(charge)
    return grouped


def difference(due: Iterable[Charge], billed: Iterable[Charge]) -> Iterator[Charge]:
    """A subject that was never billed gets its charges as they are. Any other gets one correction, or nothing."""
    owed, issued = _by_subject(due), _by_subject(billed)
    for subject in owed | issued:
        charges, earlier = owed.get(subject, []), issued.get(subject, [])
        if not earlier:
            yield from charges
            continue
        should, was = (sum(charge.cents for charge in each) for each in (charges, earlier))
        if should != was:
            working = f" ({' + '.join(charge.arithmetic for charge in charges)})" if charges else ""
            yield (charges[-1] if charges else earlier[0])._replace(
                description=f"Correction: {(charges or earlier)[0].description}",
                cents=should - was,
                arithmetic=f"{show_cents(should)} due{working}, less {show_cents(was)} billed",
            )
