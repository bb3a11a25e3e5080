from tariffs.models.edition import Edition
from tariffs.models.offering import Element, Offering, VariantName
from tariffs.models.revision import Revision
from tariffs.models.rows import Price, Provision

__all__ = ["Edition", "Element", "Offering", "Price", "Provision", "Revision", "VariantName"]
