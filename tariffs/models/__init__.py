"""The tariff's tables: offerings and elements, and revisions with their price and provision rows.

The models refuse any change to what is published. The steps that change a draft are in `revisions`.
"""

from tariffs.models.deck import StoredDeck
from tariffs.models.edition import Edition
from tariffs.models.offering import Element, Offering, VariantName
from tariffs.models.proposal import Proposal
from tariffs.models.revision import Revision
from tariffs.models.rows import Price, Provision
from tariffs.models.trial import SavedTrial

__all__ = [
    "Edition",
    "Element",
    "Offering",
    "Price",
    "Proposal",
    "Provision",
    "Revision",
    "SavedTrial",
    "StoredDeck",
    "VariantName",
]
