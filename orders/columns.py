"""The column by which a file names a service."""

from common.tables import cells
from common.tables.columns import Column, numbered

SERVICE = Column(
    "service",
    cells.code,
    required=True,
    other_names=(*numbered("service", "circuit", "subscription"), "ckt_id", "pkgnum", "svcnum"),
    last_resorts=("circuit", "subscription", "line_id"),
)
