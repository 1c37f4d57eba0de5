"""Read TOML files, and report errors at the line of the offending key."""

from __future__ import annotations

import os
import re
import tomllib
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, Self, TypeAlias

import attrs

from hillwalk._errors import InputError, quote, suggest
from hillwalk._io.text import read_text

DEEPEST_NESTING = 32
LONGEST_TEXT = 100_000
_MOST_PARSED = 2_000_000
# tomllib's time and memory grow with the square of a dotted key's length.
_KEY = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_DEEP_KEY = re.compile(rf"(?:^|[{{,\[])(?:{_KEY}\.){{{DEEPEST_NESTING + 1}}}", re.MULTILINE)

Place: TypeAlias = tuple[str | int, ...]
"""The path to a value: the keys and list indices that lead to it."""


@attrs.frozen
class TomlFile:
    """A parsed TOML file that can report errors at the line of a key.

    Attributes
    ----------
    table
        The parsed content.
    source
        The file's name, for messages.
    text
        The file's text, in which lines are looked up. It is empty for a table from memory.
    """

    __public__ = "table source text read error require_format allow_keys"

    table: Mapping[str, Any]
    source: str = "the recipe"
    text: str = ""

    @classmethod
    def read(cls, path: str | os.PathLike[str], longest: int = LONGEST_TEXT) -> Self:
        """Read a file. Raises InputError if it is not TOML, is too long or nests too deeply.

        Parameters
        ----------
        path
            The file.
        longest
            The maximum length, in characters.
        """
        text = read_text(path)
        if len(text) > longest:
            raise InputError(f"is longer than the limit of {longest:,} characters", path)
        if deep := _DEEP_KEY.search(text):
            line = text.count("\n", 0, deep.start()) + 1
            raise InputError(f"nests deeper than the limit of {DEEPEST_NESTING}", path, line)
        try:
            table = tomllib.loads(text)
        except RecursionError:
            raise InputError(f"nests deeper than the limit of {DEEPEST_NESTING}", path) from None
        except ValueError as error:
            found = re.search(r" \(at line (\d+), column \d+\)", str(error))
            reason = str(error).replace(found[0], "") if found else str(error)
            line = int(found[1]) if found else text.rstrip().count("\n") + 1
            raise InputError(f"expected TOML: {reason}", path, line) from None
        return cls(copied(table, os.fspath(path)), os.fspath(path), text)

    def error(self, place: Place, message: str, separator: str = ": ") -> InputError:
        """Return an InputError, for the caller to raise, that names a key, the file and the line.

        Parameters
        ----------
        place
            The keys and list indices that lead to the value, such as ``("search", "tenure")``.
        message
            What is wrong with the value.
        separator
            The text between the dotted key and the message.
        """
        text = ".".join(str(key)[:60] for key in place) + separator + message
        return InputError(text, self.source, _line_of(self.text, place))

    def require_format(self, newest: int) -> None:
        """Raise InputError if the file has a ``format`` key whose value is not ``newest``."""
        if (version := self.table.get("format", newest)) != newest:
            raise self.error(
                ("format",), f"this Hillwalk reads format {newest}, got {quote(version)}"
            )

    def allow_keys(self, table: Mapping[str, Any], place: Place, known: Collection[str]) -> None:
        """Raise InputError, with a suggestion, if a table has an unknown key.

        Parameters
        ----------
        table
            The table to check.
        place
            The keys and list indices that lead to it.
        known
            The keys that it may have.
        """
        for key in table:
            if key not in known:
                raise self.error((*place, key), f"unknown key; {suggest(str(key), known)}")


def _line_of(text: str, place: Place) -> int | None:
    """Find the line that defines a value, or else the line of the nearest enclosing table.

    tomllib reports no positions, so this parses longer and longer prefixes of the text, and notes
    the line at which each further key of ``place`` appears.
    """
    lines = text.split("\n", 500)[:500]
    best = None
    depth = 0
    complete = 0
    parsed = 0
    for count in range(1, len(lines) + 1):
        head = "\n".join(lines[:count])
        parsed += len(head)
        if parsed > _MOST_PARSED:  # a message without its line is better than a long wait
            return None if depth < len(place) else best
        try:
            reached = _depth_reached(tomllib.loads(head), place)
        except ValueError:  # the cut falls inside a value
            continue
        if reached > depth:
            best = complete + 1
            depth = reached
        complete = count
    return best


def _depth_reached(value: Any, place: tuple[Any, ...]) -> int:
    try:
        return (
            1 + _depth_reached(value[place[0]], place[1:]) if isinstance(value, dict | list) else 0
        )
    except (LookupError, TypeError):
        return 0


def copied(value: Any, source: str, depth: int = 0) -> Any:
    """Deep-copy a table into plain dicts and lists, with paths as text and limited nesting."""
    if depth > DEEPEST_NESTING:
        raise InputError(f"nests deeper than the limit of {DEEPEST_NESTING}", source)
    if isinstance(value, Mapping):
        return {key: copied(item, source, depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [copied(item, source, depth + 1) for item in value]
    return os.fspath(value) if isinstance(value, Path) else value
