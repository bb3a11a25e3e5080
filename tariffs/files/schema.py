"""The JSON Schema of an offering's file, made from the pydantic models. Editors and the importer both follow it."""

import zoneinfo
from functools import cache
from typing import Any

from django.conf import settings
from django.urls import reverse
from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema
from pydantic_core import core_schema

from tariffs.files.book import OfferingFile
from tariffs.provisions import KINDS
from tariffs.provisions.base import Rule
from tariffs.provisions.metering import RateDeck
from tariffs.states import STATES

Schema = dict[str, Any]
_BOUNDS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}


class _AsEditorsReadYaml(GenerateJsonSchema):
    """An editor takes `paragraph: 4.1` for a number, where the importer reads every value as text."""

    def str_schema(self, schema: core_schema.StringSchema) -> JsonSchemaValue:
        return super().str_schema(schema) | {"type": ["string", "number"]}

    def decimal_schema(self, schema: core_schema.DecimalSchema) -> JsonSchemaValue:
        bounds = {word: float(str(schema.get(name))) for name, word in _BOUNDS.items() if name in schema}
        return {"type": ["number", "string"], "format": "decimal", "pattern": r"^-?\$?[\d,]*\.?\d+%?$", **bounds}

    def dict_schema(self, schema: core_schema.DictSchema) -> JsonSchemaValue:
        """Describe keys apart from values, so that an editor flags a bad key and still completes what is under it."""
        described = super().dict_schema(schema)
        for pattern, values in described.pop("patternProperties", {}).items():
            described["additionalProperties"] = values
            described["propertyNames"] = described.get("propertyNames", {}) | {"pattern": pattern}
        return described


def schema_url() -> str:
    """Return the address at which this installation serves the schema."""
    return f"{settings.SITE_URL}{reverse('offering_schema')}"


def json_schema() -> Schema:
    """Return the schema. It is shared, so do not change it."""
    return _schema(tuple(KINDS.values()))


@cache
def _schema(kinds: tuple[type[Rule], ...]) -> Schema:
    models: list[type[BaseModel]] = [OfferingFile, *kinds]
    references, generated = models_json_schema(
        [(model, "validation") for model in models], schema_generator=_AsEditorsReadYaml
    )
    definitions = generated["$defs"]
    by_kind = []
    for kind in kinds:
        reference = references[kind, "validation"]
        _as_written(definitions[_name_in(reference)], kind)
        by_kind.append({"if": {"properties": {"kind": {"const": kind.kind}}, "required": ["kind"]}, "then": reference})
    # One `if` for each kind has an editor complain about that kind's keys, and not about every other kind's.
    choices = {"enum": [kind.kind for kind in kinds], "enumDescriptions": [kind.title for kind in kinds]}
    definitions[Rule.__name__] = {
        "type": "object",
        "required": ["kind"],
        "properties": {"kind": choices},
        "allOf": by_kind,
    }
    root = definitions.pop(_name_in(references[OfferingFile, "validation"]))
    for name, known in {"state": ["", *STATES], "time_zone": sorted(zoneinfo.available_timezones())}.items():
        root["properties"][name] |= {"type": "string", "enum": known}
    return {"$schema": _AsEditorsReadYaml.schema_dialect, **root, "title": "Tariffbook offering", "$defs": definitions}


def _name_in(reference: Schema) -> str:
    return str(reference["$ref"]).rpartition("/")[2]


def _as_written(definition: Schema, kind: type[Rule]) -> None:
    """Give a kind's definition the keys that a file has: its `kind`, and not its code or its revision."""
    keys = definition["properties"]
    del keys["code"], keys["revision"]
    keys["paragraph"] |= {"maxLength": 40, "description": "Where the tariff states it."}
    keys["since"] = {"type": "string", "format": "date", "description": "Its first day, if it has one of its own."}
    if kind is RateDeck:
        keys["deck"] = {"type": ["string", "number"], "description": "A name under decks, or a stored deck's digest."}
    definition |= {"title": kind.title, "properties": {"kind": {"const": kind.kind}, **keys}}


def resolved(schema: Schema, value: Any) -> Schema:
    """Return the part of a schema that describes a value, past any reference, choice of shapes or choice of kind."""
    if "$ref" in schema:
        return resolved(json_schema()["$defs"][_name_in(schema)], value)
    if shapes := schema.get("anyOf") or schema.get("oneOf"):
        options = [resolved(shape, value) for shape in shapes if shape.get("type") != "null"]
        fitting = [option for option in options if _holds(option, value)] or options
        return fitting[0] if len(fitting) == 1 else {}
    if isinstance(value, dict):
        for case in schema.get("allOf", ()):
            if case["if"]["properties"]["kind"]["const"] == value.get("kind"):
                return resolved(case["then"], value)
    return schema


def _holds(schema: Schema, value: Any) -> bool:
    """Return whether a schema and a value are both mappings, both lists or both single values."""
    shape = schema.get("type")
    return (shape == "object", shape == "array") == (isinstance(value, dict), isinstance(value, list))
