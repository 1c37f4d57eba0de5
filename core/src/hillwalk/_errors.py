"""The exceptions and the warning that Hillwalk raises."""

from __future__ import annotations

import difflib
import os
from collections.abc import Iterable

_LONGEST_LIST = 600  # characters of choices in a message


class HillwalkError(Exception):
    """The base class of errors whose message is meant for the user, without a traceback."""


class InputError(HillwalkError, ValueError):
    """A file, a recipe or an argument is wrong. The command line exits with status 2.

    Parameters
    ----------
    message
        What was expected and what arrived.
    source, line
        The file and its 1-based line, where known.
    """

    __public__ = "__init__"

    def __init__(
        self, message: str, source: str | os.PathLike[str] | None = None, line: int | None = None
    ) -> None:
        super().__init__(message, source, line)
        self.message = message
        self.source = source
        self.line = line

    def __str__(self) -> str:
        if self.source is None:
            return self.message
        line = f", line {self.line}" if self.line else ""
        return f"{os.fspath(self.source)}{line}: {self.message}"


class PluginError(HillwalkError):
    """A plugin broke its contract. The command line exits with status 1."""


class HillwalkWarning(UserWarning):
    """The run can continue, but the user should check something, such as an assumption."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """Return the end of an error message: the nearest choice, or else a list of the choices.

    Parameters
    ----------
    word
        The word that was not recognized.
    choices
        The valid words. Case is ignored in finding the nearest.
    """
    names = sorted(set(choices))
    folded = {name.lower(): name for name in names}
    if nearest := difflib.get_close_matches(word.lower()[:100], folded, n=1):
        return f'did you mean "{printable(folded[nearest[0]])}"?'
    listed = printable(", ".join(names)[: _LONGEST_LIST + 1])
    if len(listed) > _LONGEST_LIST:  # the choices may come from a file
        listed = listed[:_LONGEST_LIST] + "..."
    return f"the choices are {listed}" if names else "there are none to choose from"


def printable(text: str) -> str:
    """Keep text from a file on one line, and from sending commands to the terminal."""
    return "".join(char if char.isprintable() else " " for char in text)


def quote(value: object) -> str:
    """Format ``value`` for a message: on one line, cut to 60 characters, and quoted if text."""
    if isinstance(value, bool):
        return str(value).lower()
    text = printable(str(value)[:61])
    if len(text) > 60:
        text = text[:57] + "..."
    return f'"{text}"' if isinstance(value, str) else text
