from tariffs.admin import element, offering, revision

__all__ = ["element", "offering", "revision"]
