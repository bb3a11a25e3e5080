"""Lists the public Python names that a version defines, and looks such names up by importing them.

A name is written `module`, `module:name` or `module:Class.member`."""

import ast
import dis
import inspect
import re
from importlib import import_module
from pathlib import Path

from celery import Task

from tests.releases.inside import APPS
from tests.releases.signatures import parameters_of

# These classes hold a quote while it is worked out, and no offered call hands one out. So they are not offered, and
# nor are the steps that take one, or the constants of those steps' modules.
QUOTING = "orders.quoting."
WORKING_STATE = {"Step", "Work", "Install", "Impossible", "Alteration", "Asked", "Successor", "OrderDraft", "LineDraft"}


def offered():
    """Yield every offered name of the code in the current folder."""
    for app in APPS:
        for path in sorted(Path(app).rglob("*.py")):
            if "migrations" not in path.parts and _is_public(path.parent.name if _is_package(path) else path.stem):
                yield from _names_in_file(path)


def _is_public(name):
    return not name.startswith("_")


def _is_package(path):
    return path.name == "__init__.py"


def _names_in_file(path):
    module = import_module(".".join(path.parent.parts if _is_package(path) else path.with_suffix("").parts))
    statements = ast.parse(path.read_text()).body
    inner = set()
    if module.__name__.startswith(QUOTING):
        inner = {statement.name for statement in statements if _is_inner_working(statement)}

    names = list(getattr(module, "__all__", ()))
    for statement in statements:
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            if _is_public(statement.name) and statement.name not in inner:
                names.append(statement.name)
                if isinstance(statement, ast.ClassDef):
                    names.extend(_members(statement.name, getattr(module, statement.name)))
        elif isinstance(statement, ast.Assign | ast.AnnAssign) and not inner:
            names.extend(filter(_is_public, _assigned_names(statement)))
    if names or not inner:  # A module of nothing but inner steps offers nothing.
        yield module.__name__
    for name in names:
        yield f"{module.__name__}:{name}"


def _is_inner_working(statement):
    if isinstance(statement, ast.ClassDef):
        return statement.name in WORKING_STATE
    if isinstance(statement, ast.FunctionDef):
        return not WORKING_STATE.isdisjoint(re.findall(r"\w+", ast.unparse(statement.args)))
    return False


def _assigned_names(statement):
    for target in statement.targets if isinstance(statement, ast.Assign) else [statement.target]:
        for node in ast.walk(target):
            if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                yield node.id


def _members(name, cls):
    """Yield the public methods, properties, fields and inner classes that a class has from Tariffbook's own code."""
    members = _fields(cls)
    for base in _own_classes(cls):
        members.update(vars(base))
    for member in sorted(filter(_is_public, members - {"Meta"})):
        yield f"{name}.{member}"
        value = vars(cls).get(member)
        if inspect.isclass(value) and value.__qualname__ == f"{cls.__qualname__}.{member}":
            yield from _members(f"{name}.{member}", value)


def _own_classes(cls):
    return [base for base in cls.__mro__ if base.__module__.partition(".")[0] in APPS]


def _fields(cls):
    """Return the attributes that instances have, though the class may not: those annotated, or set in `__init__`."""
    fields = set()
    for base in _own_classes(cls):
        fields.update(inspect.get_annotations(base))
        if inspect.isfunction(constructor := vars(base).get("__init__")):
            fields.update(step.argval for step in dis.get_instructions(constructor) if step.opname == "STORE_ATTR")
    return fields


def look_up(names):
    """Map each name that can be reached to its parameters, or to None if it is not a function or a class."""
    found = {}
    for name in names:
        try:
            found[name] = _parameters(name)
        except (ImportError, AttributeError):
            continue  # The comparison reports it as gone.
    return found


def _parameters(name):
    module, _, path = name.partition(":")
    value = import_module(module)
    if not path:
        return None
    *outer, last = path.split(".")
    for attribute in outer:
        value = getattr(value, attribute)
    owner = value
    if inspect.isclass(owner):
        member = inspect.getattr_static(owner, last, None)
        if inspect.isfunction(member):
            return parameters_of(member.__get__(object()))  # Bound, which leaves out `self`.
        # Some descriptors refuse to be read from the class, so a field is only looked for.
        is_there = last in _fields(owner) or any(last in vars(base) for base in owner.__mro__)
        if is_there and not isinstance(member, classmethod | staticmethod | type):
            return None
    value = getattr(owner, last)
    if isinstance(value, Task):
        value = value.run
    if not (inspect.isclass(value) or inspect.isroutine(value)):
        return None
    try:
        return parameters_of(value)
    except ValueError:  # A built-in constructor, such as an exception's, shows no signature.
        return parameters_of(lambda *args: None)
