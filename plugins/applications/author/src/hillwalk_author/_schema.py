"""The JSON Schema of recipes, from the declarations of the installed parts."""

from __future__ import annotations

import itertools
import json
from collections.abc import Iterable
from typing import Any

import hillwalk
from hillwalk import REQUIRED, Entry, Parameter

_TYPES = {bool: "boolean", int: "integer", float: "number", str: ["string", "integer"]}
_BOUNDS = {
    "above": "exclusiveMinimum",
    "at_least": "minimum",
    "below": "exclusiveMaximum",
    "at_most": "maximum",
}
_LISTED = ("neighborhood", "termination")  # a list of these stands for one part
_UNNAMED = {"termination": "limits", "cooperation": "independent"}  # a table without `use`


def schema_text(entries: Iterable[Entry] | None = None) -> str:
    """Give the schema with a line for each definition."""
    parts = sorted(
        (each for each in entries or hillwalk.installed() if each.hook != "recipe"),
        key=lambda each: (each.hook, each.name, each.plugin),
    )
    definitions: dict[str, Any] = {}
    for hook, group in itertools.groupby(parts, lambda each: each.hook):
        members = list(group)
        definitions[hook] = _kind(hook, members)
        definitions |= {_key(each): _table(each) for each in members}
    wanted = {x.hook for each in parts for x in each.parameters.values() if x.hook}
    definitions |= dict.fromkeys(sorted(wanted.union(["encoding"]) - definitions.keys()), False)
    lines = (f"    {json.dumps(key)}: {json.dumps(value)}" for key, value in definitions.items())
    head = json.dumps(_recipe(), indent=2).removesuffix("\n}")
    return head + ',\n  "definitions": {\n' + ",\n".join(lines) + "\n  }\n}\n"


def _recipe() -> dict[str, Any]:
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "A Hillwalk recipe",
        "type": "object",
        "additionalProperties": False,
        "properties": {
            "format": {"const": 1},
            "problem": _link("encoding"),
            "search": _link("search"),
            "termination": _link("termination"),
            "observers": {"anyOf": [_link("observer"), _list_of("observer")]},
            "parallel": _link("cooperation"),
            "trace": {"type": "boolean"},
        },
    }


def _key(entry: Entry) -> str:
    return f"{entry.hook}.{entry.plugin}.{entry.name}"


def _link(key: str) -> dict[str, Any]:
    return {"$ref": f"#/definitions/{key}"}


def _list_of(hook: str) -> dict[str, Any]:
    return {"type": "array", "items": _link(hook)}


def _kind(hook: str, members: list[Entry]) -> dict[str, Any]:
    """A part is a name or a table. Which part a table without a name changes, the problem says."""
    names = sorted({name for each in members for name in (each.name, each.full_name)})
    usual = next((each for each in members if each.name == _UNNAMED.get(hook, hook)), None)
    by_name = [_if_named(list(same)) for _, same in itertools.groupby(members, lambda x: x.name)]
    table = {
        "type": "object",
        "if": {"required": ["use"]},
        "then": {"properties": {"use": {"enum": names}}, "allOf": by_name},
        "else": _link(_key(usual)) if usual else True,
    }
    return {"anyOf": [{"enum": names}, table, *[_list_of(hook)] * (hook in _LISTED)]}


def _if_named(same: list[Entry]) -> dict[str, Any]:
    """Several plugins can have a part of one name."""
    spellings = [same[0].name, *(each.full_name for each in same)]
    return {
        "if": {"properties": {"use": {"enum": spellings}}},
        "then": {"anyOf": [_link(_key(each)) for each in same]},
    }


def _table(entry: Entry) -> dict[str, Any]:
    declared = entry.parameters.values()
    return {
        "description": entry.summary,
        "additionalProperties": False,
        "required": [x.name for x in declared if x.default is REQUIRED and not x.hook],
        "properties": {"use": {"enum": [entry.name, entry.full_name]}}
        | {each.name: {"description": each.doc} | _value(each) for each in declared},
    }


def _value(parameter: Parameter) -> dict[str, Any]:
    if parameter.hook:
        return _list_of(parameter.hook) if parameter.many else {"allOf": [_link(parameter.hook)]}
    kind = {"enum": parameter.choices} if parameter.choices else {"type": _TYPES[parameter.type]}
    bounds = {_BOUNDS[name]: bound for name, bound in parameter.bounds.items()}
    has_default = parameter.default is not None and parameter.default is not REQUIRED
    return kind | bounds | ({"default": parameter.default} if has_default else {})
