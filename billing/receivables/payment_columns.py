"""The columns of a file of payments, as we, banks and processors name them."""

from accounts.columns import ACCOUNT
from common import codes, limits
from common.tables import cells
from common.tables.columns import Column, foreign_column, numbered

LONGEST_METHOD = 40
_RECEIVED = ("paid", "succeeded", "success", "successful", "complete", "completed", "settled", "cleared", "posted")
_NOT_RECEIVED = ("failed", "declined", "canceled", "cancelled", "void", "voided", "pending", "incomplete", "uncaptured")


def _reference(cell: str, _: cells.Conventions) -> str:
    return limits.text(codes.unshortened(cell), limits.LONGEST_REFERENCE)


def _is_received(cell: str, _: cells.Conventions) -> bool:
    """Read another system's status of a payment as whether the money came."""
    if cell.lower() not in _RECEIVED + _NOT_RECEIVED:
        raise ValueError(f"{cell!r} does not say whether the money is ours. Write paid or failed, or remove the row.")
    return cell.lower() in _RECEIVED


COLUMNS = [
    ACCOUNT,
    Column(
        "reference",
        _reference,
        required=True,
        aliases=("id",),
        other_names=(
            *numbered("transaction", "payment", "reference", "ref"),
            "trans_id",
            "txn_id",
            "paynum",
            "ref",
        ),
        last_resorts=(*numbered("check", "cheque", "receipt", "confirmation"), "num"),
    ),
    Column(
        "received_on",
        cells.day_of_moment,
        required=True,
        aliases=("date",),
        other_names=(
            "payment_date",
            "date_received",
            "received_date",
            "received",
            "date_paid",
            "paid_on",
            "paid_date",
        ),
        last_resorts=(
            *("transaction_date", "txn_date", "posting_date", "post_date", "posted_date", "deposit_date"),
            *("effective_date", "created", "created_date", "created_utc", "created_date_utc"),
        ),
    ),
    Column(
        "amount",
        cells.cents,
        required=True,
        other_names=("payment_amount", "amount_paid", "amount_received", "amount_in", "paid", "paid_amount"),
        last_resorts=("transaction_amount", "check_amount", "credit", "gross"),
    ),
    Column(
        "method",
        cells.text(LONGEST_METHOD),
        default="",
        other_names=("payment_method", "pay_method", "payby"),
        last_resorts=("payment_type", "gateway"),
        cautious=True,
    ),
    foreign_column("status", _is_received, "payment_status", "transaction_status"),
    foreign_column("currency", cells.dollars_only, "currency_code"),
]
