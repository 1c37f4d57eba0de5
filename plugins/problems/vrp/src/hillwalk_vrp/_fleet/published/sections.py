"""The sections of a VRPLIB file that have a line for each node or for each vehicle."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hillwalk import Array, InputError, Numbers, quote
from hillwalk_tsplib import Document


class Sections:
    """Reads the lines of sections, each of which begins with the id of a node or of a vehicle.

    Parameters
    ----------
    document
        The file.
    ids, noun
        The ids that the lines begin with, and what they are ids of.
    """

    def __init__(self, document: Document, ids: Sequence[str | int], noun: str) -> None:
        self.document = document
        self.ids = ids
        self.noun = noun
        self.indexes: dict[object, int] = {each: index for index, each in enumerate(ids)}

    def lines(self, section: str) -> dict[int, tuple[int, list[float]]]:
        """Return the line number and the further numbers for each index that has a line."""
        found: dict[int, tuple[int, list[float]]] = {}
        for line, (first, *rest) in rows_of(self.document, section):
            index = self.index(first, line)
            if index in found:
                raise InputError(f"{self.noun} {first:g} appears again", self.document.path, line)
            found[index] = line, rest
        return found

    def whole_lines(self, section: str) -> dict[int, tuple[int, list[float]]]:
        """Return the same as `lines`, for a section that must have a line for every id."""
        lines = self.lines(section)
        for index in range(len(self.ids)):
            if index not in lines:
                message = f"{section} has no line for {self.noun} {self.ids[index]}"
                raise self.document.error(section, message)
        return lines

    def index(self, number: float, line: int) -> int:
        if number not in self.indexes:
            message = f"{self.noun} {number:g} is not in the instance"
            raise InputError(message, self.document.path, line)
        return self.indexes[number]

    def table(self, section: str, what: str, width: int = 0, signed: Sequence[int] = ()) -> Array:
        """Return a row for each id. A ``width`` of 0 is that of the first line.

        Only the columns in ``signed`` may be negative.
        """
        lines = self.whole_lines(section)
        width = width or max(1, len(lines[0][1]))
        for line, numbers in lines.values():
            is_negative = any(x < 0 and at not in signed for at, x in enumerate(numbers))
            if len(numbers) != width or is_negative:
                wanted = f"an id and {what}{', not negative' * is_negative}"
                got = quote(" ".join(f"{each:g}" for each in numbers))
                raise InputError(
                    f"expected {wanted}, got {got} after the id", self.document.path, line
                )
        return np.array([lines[index][1] for index in range(len(self.ids))], float)

    def column(self, key: str, what: str, default: float) -> Array:
        """Return a number for each id: from the key's section, from the key, or the default."""
        section = f"{key}_SECTION"
        if section not in self.document:
            return np.full(len(self.ids), number_of(self.document, key, default))
        if key in self.document:
            raise self.document.error(key, f"expected {key} or {section}, but not both")
        return self.table(section, what, 1)[:, 0]


def rows_of(document: Document, section: str) -> list[tuple[int, list[float]]]:
    """Return the line number and the numbers of each line of a section, but for comments."""
    rows = []
    for line, words in document.rows(section):
        if not words[0].startswith("#"):
            try:
                numbers = list(map(float, words))
            except ValueError:
                numbers = [np.nan]
            if not np.isfinite(sum(numbers)):
                Numbers(" ".join(words), document.path, line).array(len(words), "numbers")
                raise InputError("expected finite numbers", document.path, line)
            rows.append((line, numbers))
    return rows


def number_of(document: Document, key: str, default: float) -> float:
    """Return the number under a key, which must not be negative, or else the default."""
    if key not in document:
        return default
    numbers = document.numbers(key)
    value = numbers.array(1, key)
    numbers.require(value >= 0, f"{key} not to be negative")
    numbers.finish()
    return float(value[0])
