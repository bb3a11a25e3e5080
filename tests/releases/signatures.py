"""Describes a function's parameters as JSON, and tells whether every old call still binds."""

import inspect

BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
BY_KEYWORD = ("POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY")
STARRED = ("VAR_POSITIONAL", "VAR_KEYWORD")


def parameters_of(function):
    """Return the name and kind of each parameter, and whether a call must give it."""
    return [
        {
            "name": parameter.name,
            "kind": parameter.kind.name,
            "required": parameter.default is parameter.empty and parameter.kind.name not in STARRED,
        }
        for parameter in inspect.signature(function).parameters.values()
    ]


def python_faults(before, after):
    """Yield a sentence for each lost name and broken call. A name maps to its parameters, or to None if it has none."""
    reported = ()
    for name in sorted(before.keys() - after.keys()):
        if not name.startswith(reported):  # The names inside a lost module or class go without saying.
            reported += (f"{name}:", f"{name}.")
            yield f"Gone: Python name {name}"
    for name, old in before.items():
        if old is None or name not in after:
            continue
        if after[name] is None:
            yield f"{name} can no longer be called."
        else:
            for fault in call_faults(old, after[name]):
                yield f"{name}: {fault}."


def call_faults(old, new):
    """Yield each reason why a call that fitted the old parameters may not fit the new ones."""
    new_kinds = {parameter["kind"] for parameter in new}
    old_positions, new_positions = _names(old, BY_POSITION), _names(new, BY_POSITION)
    for parameter in old:
        name, kind = parameter["name"], parameter["kind"]
        if kind in STARRED and kind not in new_kinds:
            yield f"the starred parameter `{name}` is gone"
        elif kind in BY_KEYWORD and name not in _names(new, BY_KEYWORD) and "VAR_KEYWORD" not in new_kinds:
            yield f"`{name}` can no longer be passed by name"
        elif kind in BY_POSITION:
            index = old_positions.index(name)
            if index < len(new_positions):
                in_place = kind == "POSITIONAL_ONLY" or new_positions[index] == name
            else:
                in_place = "VAR_POSITIONAL" in new_kinds and name not in _names(new, BY_KEYWORD)
            if not in_place:
                yield f"`{name}` is no longer argument {index + 1}"

    always_given = set()
    for index, parameter in enumerate(old):
        if parameter["required"]:
            always_given.add(parameter["name"])
            if parameter["kind"] == "POSITIONAL_ONLY" and index < len(new_positions):
                always_given.add(new_positions[index])
    for parameter in new:
        if parameter["required"] and parameter["name"] not in always_given:
            yield f"`{parameter['name']}` is newly required"


def _names(parameters, kinds):
    return [parameter["name"] for parameter in parameters if parameter["kind"] in kinds]
