"""Lists what a program can use from outside Python: commands, routes, the API, tasks and environment variables."""

from django.core.management import get_commands, load_command_class
from django.urls import URLResolver, get_resolver
from drf_spectacular.generators import SchemaGenerator

from config.celery import app as celery_app
from tests.releases.inside import APPS


class Listing:
    """Items are phrases, such as "command run_billing flag --dry-run"."""

    def __init__(self):
        self.offered = set()
        self.required = {}
        """Maps each item that a caller must give to its owner, such as a flag to its command."""

    def add(self, item, *, required_by=None):
        self.offered.add(item)
        if required_by:
            self.required[item] = required_by


def describe(variables):
    """Return this version's listing as JSON. `variables` are those that the settings read from the environment."""
    listing = Listing()
    for variable in variables:
        listing.add(f"environment variable {variable}")
    for name, app in get_commands().items():
        if app in APPS:
            _add_command(listing, name, app)
    _add_routes(listing, get_resolver().url_patterns)
    _add_api(listing)
    celery_app.loader.import_default_modules()
    for name in celery_app.tasks:
        if not name.startswith("celery."):
            listing.add(f"task {name}")
    return {"offered": sorted(listing.offered), "required": listing.required}


def _add_command(listing, name, app):
    command = f"command {name}"
    listing.add(command)
    position = 0
    for action in load_command_class(app, name).create_parser("tariffbook", name)._actions:
        if action.option_strings:
            value = "" if action.nargs == 0 else " VALUE"
            items = [f"{command} flag {flag}{value}" for flag in action.option_strings]
        else:
            position += 1
            items = [f"{command} argument {position} ({action.dest})"]
        listing.add(items[0], required_by=command if action.required else None)
        for item in items:
            listing.add(item)
            for choice in action.choices or ():
                listing.add(f"{item} choice {choice}")
        if "--template" in action.option_strings:  # It holds the columns of the file that the command reads.
            for column in action.const:
                listing.add(f"{command} column {column.name}", required_by=command if column.required else None)
                for alias in column.aliases:
                    listing.add(f"{command} column {alias}")


def _add_routes(listing, entries, *, prefix="/", namespace=""):
    for entry in entries:
        route = prefix + str(entry.pattern).removeprefix("^").removesuffix("$")
        if isinstance(entry, URLResolver):
            inner = f"{namespace}{entry.namespace}:" if entry.namespace else namespace
            _add_routes(listing, entry.url_patterns, prefix=route, namespace=inner)
            continue
        listing.add(f"route {route}")
        if entry.name:
            listing.add(f"URL name {namespace}{entry.name}({', '.join(entry.pattern.regex.groupindex)})")


def _add_api(listing):
    document = SchemaGenerator().get_schema(public=True)
    fields = _Fields(listing, document["components"]["schemas"])
    for path, operations in document["paths"].items():
        for method, details in operations.items():
            operation = f"API {method.upper()} {path}"
            listing.add(operation)
            for parameter in details.get("parameters", ()):
                item = f"{operation} {parameter['in']} parameter {parameter['name']}"
                listing.add(item, required_by=operation if parameter.get("required") else None)
                fields.add(item, parameter["schema"], sent=True)
            for content in details.get("requestBody", {}).get("content", {}).values():
                fields.add(f"{operation} request", content["schema"], sent=True)
            for status, response in details["responses"].items():
                for content in response.get("content", {}).values():
                    fields.add(f"{operation} response {status}", content["schema"], sent=False)


class _Fields:
    """Lists the fields of OpenAPI schemas by their path in the body, since callers never see a component's name."""

    def __init__(self, listing, components):
        self.listing = listing
        self.components = components

    def add(self, place, schema, *, sent, within=()):
        """List a schema's types, choices and fields. `sent` is true for what the caller sends."""
        self.listing.add(place)
        if reference := schema.get("$ref"):
            if reference not in within:  # A component may contain itself.
                component = self.components[reference.rpartition("/")[2]]
                self.add(place, component, sent=sent, within=(*within, reference))
            return
        for keyword in ("allOf", "anyOf", "oneOf"):
            for part in schema.get(keyword, ()):
                self.add(place, part, sent=sent, within=within)
        types = schema.get("type", [])
        for name in [types] if isinstance(types, str) else types:
            if sent or name != "null":  # An answer that is no longer null breaks no caller.
                self.listing.add(f"{place} as {name}")
        for choice in schema.get("enum", ()):
            self.listing.add(f"{place} choice {choice}")
        if isinstance(schema.get("items"), dict):
            self.add(f"{place}[]", schema["items"], sent=sent, within=within)
        for name, field in schema.get("properties", {}).items():
            if sent and name in schema.get("required", ()) and not field.get("readOnly"):
                self.listing.add(f"{place}.{name}", required_by=place)
            self.add(f"{place}.{name}", field, sent=sent, within=within)
