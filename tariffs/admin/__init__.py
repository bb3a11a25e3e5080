"""The staff's pages for offerings, elements and revisions. Prices and provisions are written through `revisions`."""

from tariffs.admin import element, offering, revision

__all__ = ["element", "offering", "revision"]
