"""The contract of a file format for plans."""

from __future__ import annotations

import abc
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

from hillwalk._contracts.result import Verdict

Rows: TypeAlias = list[tuple[int, list[str]]]


class Format(abc.ABC):
    """A file format that renders the description of any problem's solution."""

    __public__ = "check write read"

    def check(self, verdict: Verdict) -> None:  # noqa: B027
        """Raise InputError if no solution of the instance of ``verdict`` can be written.

        The command line asks before the search, with the first solution.
        """

    @abc.abstractmethod
    def write(self, verdict: Verdict) -> str | bytes:
        """Return the content of the file for ``verdict``, from its ``description``."""

    def read(self, path: Path, headings: Sequence[str]) -> Rows | None:
        """Find a table in a plan's file, and return the line and the cells' text of each row.

        The header comes first. The result is None if the file has another format, or no such table.

        Parameters
        ----------
        path
            The file, whatever its suffix.
        headings
            Headings that the table has, in lower case.
        """
        return None
