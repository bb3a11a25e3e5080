"""The kinds of file that a matching can be saved for, which only `config` knows all of."""

from accounts.importing import ACCOUNTS
from billing.audit import other_bills
from billing.receivables.opening import BALANCES
from billing.receivables.payments import PAYMENTS
from billing.usage.importing import USAGE
from billing.usage.outages import OUTAGES
from orders.importing import SERVICES
from orders.routing.files import ROUTING
from tariffs.revisions.deck_importing import DECK
from tariffs.revisions.importing import PRICES

_IMPORTERS = (ACCOUNTS, SERVICES, ROUTING, USAGE, OUTAGES, PAYMENTS, BALANCES, PRICES, DECK)

KINDS = {importer.name: importer.columns for importer in _IMPORTERS} | {other_bills.KIND: other_bills.COLUMNS}
