"""Recipes as data: reading one, changing it, and pointing at a place in it."""

from __future__ import annotations

import os
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

import attrs
import tomli_w

from hillwalk._errors import InputError, quote, suggest
from hillwalk._registry import RECIPE, registry
from hillwalk._text import read_text

FORMAT = 1
DEEPEST_NESTING = 32
LONGEST_TEXT = 100_000
_KEYS = ("format", "problem", "search", "termination", "observers")

Place: TypeAlias = tuple[str | int, ...]
"""The keys and list indices that lead to a value."""


@attrs.frozen
class Recipe:
    """A recipe's table, and where it came from. It never changes, so it can be run many times."""

    table: Mapping[str, Any]
    source: str = "the recipe"
    text: str = ""
    changed: tuple[Place, ...] = ()

    @classmethod
    def load(cls, recipe: Recipe | Mapping[str, Any] | str | os.PathLike[str]) -> Recipe:
        """Take a table, a file, or the name of a shipped recipe. Raises InputError."""
        if isinstance(recipe, Recipe):
            return recipe
        if isinstance(recipe, Mapping):
            return cls(_copied(recipe, "the recipe"))._checked()
        name = path = os.fspath(recipe)
        is_name = isinstance(recipe, str) and not name.endswith(".toml")
        if is_name and (registry().named(RECIPE, name) or not os.path.exists(name)):  # noqa: PTH110
            path = registry().find(RECIPE, name).target
        table, text = read_toml(path)
        return cls(table, name, text)._checked()

    def replace(self, settings: Mapping[str, Any]) -> Recipe:
        """Give a copy with values set by dotted keys, such as ``search.neighborhood.0.weight``."""
        table = _copied(self.table, self.source)
        places = []
        for key, value in settings.items():
            place = tuple(int(each) if each.isdecimal() else each for each in key.split("."))
            if "" in place or len(place) > DEEPEST_NESTING:
                raise InputError(f"expected a key such as search.acceptance, got {quote(key)}")
            table = _with_value(table, place, _copied(value, f"--set {key}"), key)
            places.append(place)
        return attrs.evolve(self, table=table, changed=(*self.changed, *places))._checked()

    def without_budget(self) -> Recipe:
        """Give a copy whose termination keeps only its target."""
        given = self.table.get("termination")
        keep = isinstance(given, Mapping) and "target" in given
        termination = {"target": self.table["termination"]["target"]} if keep else {}
        return attrs.evolve(self, table={**self.table, "termination": termination})

    def to_toml(self) -> str:
        """Give the recipe as the text of a file."""
        return tomli_w.dumps(self.table)

    def error(self, place: Place, message: str, separator: str = ": ") -> InputError:
        """Make an error that names the place: its key, and its file and line or its ``--set``."""
        text = ".".join(map(str, place)) + separator + message
        if any(place[: len(changed)] == changed or changed[:-1] == place for changed in self.changed):
            return InputError(text, f"{self.source} as changed by the options")
        return InputError(text, self.source, line_of(self.text, place))

    def _checked(self) -> Recipe:
        if (version := self.table.get("format", FORMAT)) != FORMAT:
            raise self.error(("format",), f"this Hillwalk reads format {FORMAT}, got {quote(version)}")
        for key in self.table:
            if key not in _KEYS:
                raise self.error((key,), f"unknown key; {suggest(str(key), _KEYS)}")
        return self


def read_toml(path: str | os.PathLike[str]) -> tuple[dict[str, Any], str]:
    """Read a TOML file, and give its table and its text. Raises InputError."""
    text = read_text(path)
    if len(text) > LONGEST_TEXT:
        raise InputError(f"is longer than the limit of {LONGEST_TEXT:,} characters", path)
    try:
        return _copied(tomllib.loads(text), os.fspath(path)), text
    except RecursionError:
        raise InputError(f"nests deeper than the limit of {DEEPEST_NESTING}", path) from None
    except InputError:
        raise
    except ValueError as error:
        found = re.search(r" \(at line (\d+), column \d+\)", str(error))
        reason = str(error).replace(found[0], "") if found else str(error)
        raise InputError(f"expected TOML: {reason}", path, int(found[1]) if found else None) from None


def parse_setting(setting: str) -> tuple[str, Any]:
    """Split ``KEY=VALUE``. The value is TOML, or else plain text."""
    key, equals, text = setting.partition("=")
    if not equals:
        raise InputError(f"--set expects KEY=VALUE, got {quote(setting)}")
    try:
        return key.strip(), tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        if text.lstrip().startswith(("{", "[")):
            raise InputError(f"--set {key}: expected a TOML table or list, got {quote(text)}") from None
        return key.strip(), text.strip()


def line_of(text: str, place: Place) -> int | None:
    """Find the line that gives a value, or the nearest table around it."""
    lines = text.split("\n")[:500]
    best, depth, complete = None, 0, 0
    for count in range(1, len(lines) + 1):
        try:
            reached = _depth_reached(tomllib.loads("\n".join(lines[:count])), place)
        except ValueError:  # the cut falls inside a value
            continue
        if reached > depth:
            best, depth = complete + 1, reached
        complete = count
    return best


def _depth_reached(value: Any, place: Place) -> int:
    try:
        return 1 + _depth_reached(value[place[0]], place[1:]) if isinstance(value, dict | list) else 0
    except (LookupError, TypeError):
        return 0


def _copied(value: Any, source: str, depth: int = 0) -> Any:
    if depth > DEEPEST_NESTING:
        raise InputError(f"nests deeper than the limit of {DEEPEST_NESTING}", source)
    if isinstance(value, Mapping):
        return {key: _copied(item, source, depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_copied(item, source, depth + 1) for item in value]
    return os.fspath(value) if isinstance(value, Path) else value


def _with_value(holder: Any, place: Place, value: Any, key: str) -> Any:
    if not place:
        return value
    step, rest = place[0], place[1:]
    if isinstance(step, int) or isinstance(holder, list):
        if not (isinstance(step, int) and isinstance(holder, list) and step < len(holder)):
            size = f"of {len(holder)}, numbered from 0" if isinstance(holder, list) else "there"
            raise InputError(f"--set {key}: {quote(step)} is no item of a list {size}")
        holder[step] = _with_value(holder[step], rest, value, key)
        return holder
    if not isinstance(holder, dict):
        holder = {} if holder is None else {"use": holder}
    holder[step] = _with_value(holder.get(step), rest, value, key)
    return holder
