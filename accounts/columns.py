"""The columns of a customer list, and the column by which every other file names an account."""

from dataclasses import replace

from accounts.models import Account
from accounts.models.account import LAST_CYCLE_DAY
from common.tables import cells
from common.tables.columns import Column, foreign_column, numbered

_CLASSES = {
    **dict.fromkeys(("residential", "individual", "person", "consumer"), Account.Class.RESIDENCE.value),
    **dict.fromkeys(("commercial", "company", "corporate"), Account.Class.BUSINESS.value),
}


def tidy_tags(text: str) -> str:
    """Return the tags in their stored form: in lower case, sorted, each once, and separated by spaces."""
    return " ".join(sorted(set(text.lower().replace(",", " ").replace(";", " ").split())))


def _tags(cell: str, conventions: cells.Conventions) -> object:
    return cells.text(200)(tidy_tags(cell), conventions)


def _class(cell: str, conventions: cells.Conventions) -> object:
    return cells.one_of(*Account.Class.values)(_CLASSES.get(cell.lower(), cell), conventions)


ACCOUNT = Column(
    "account",
    cells.code,
    required=True,
    other_names=(*numbered("account", "acct", "customer", "cust", "client", "subscriber"), "ban"),
    last_resorts=("customer", "client", "user_id"),
)

# In a customer list, "Customer" is a name, and "ID" is the customer's.
COLUMNS = [
    replace(
        ACCOUNT,
        other_names=(*ACCOUNT.other_names, "custom_id", "external_key"),
        last_resorts=("id", "code", "user_id"),
        advice="If the list has no codes, use the option that assigns them.",
    ),
    Column(
        "name",
        cells.text(200),
        required=True,
        other_names=("customer_name", "account_name", "client_name", "subscriber_name", "cust_name", "display_name"),
        last_resorts=("customer", "client", "full_name"),
        or_else=("company", "last_name", "contact"),
    ),
    Column(
        "email",
        cells.email,
        required=True,
        other_names=("email_address", "emails", "main_email", "primary_email", "customer_email", "billing_email"),
        last_resorts=("contact_email", "mail", "invoicing_list"),
    ),
    Column(
        "class",
        _class,
        default=Account.Class.BUSINESS.value,
        other_names=("customer_class", "account_class", "customer_type", "account_type", "client_type"),
        cautious=True,
    ),
    Column("tags", _tags, default="", other_names=("labels", "customer_tags", "client_tags"), cautious=True),
    Column(
        "cycle_day",
        cells.whole(1, LAST_CYCLE_DAY),
        default=1,
        other_names=("billing_day", "bill_day", "bill_cycle_day", "billing_cycle_day", "bill_cycle_day_local"),
        cautious=True,
    ),
]
# Where a row has no name, these make one.
NAME_PARTS = [
    foreign_column("company", cells.text(200), "company_name", "business_name", "organization"),
    foreign_column("first_name", cells.text(99), "first", "given_name"),
    foreign_column("last_name", cells.text(100), "last", "surname", "family_name"),
    foreign_column("contact", cells.text(200), "contact_name"),
]
