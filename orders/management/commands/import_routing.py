"""The command that imports existing routing plans."""

from common.commands import ImportCommand
from orders.routing.files import ROUTING


class Command(ImportCommand):
    help = "Load services' existing routing plans. Nothing is charged, and no billed quantity changes."
    example = "routing.csv"
    importer = ROUTING
