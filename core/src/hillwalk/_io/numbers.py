"""Read numbers from whitespace-separated text, and from Python objects."""

from __future__ import annotations

import bisect
import os
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hillwalk._errors import InputError, quote
from hillwalk._io.text import read_text

_NUMBER = re.compile(
    r"[+-]?(\d++\.?\d*+|\.\d++)([eE][+-]?\d++)?|inf(inity)?", re.ASCII | re.IGNORECASE
)
_PLAIN_INTEGER = re.compile(r"-?[0-9]{1,18}")
_NOT_IN_NUMBERS = re.compile(r"[^-+.\deE]", re.ASCII)
_SPACE = re.compile(r"\s")
_PIECE = 2**20


class _Words:
    """The words of a text, by position. To save memory, it is split one piece at a time."""

    def __init__(self, text: str) -> None:
        self.text = text
        # Piece k is text[_offsets[k]:_offsets[k + 1]], and _firsts[k] words come before it.
        self._offsets = [0]
        self._firsts = [0]
        self._piece = -1  # the piece whose words are in _words
        self._words: list[str] = []

    def count(self) -> int:
        while self._offsets[-1] < len(self.text):
            self._split(len(self._offsets) - 1)
        return self._firsts[-1]

    def at(self, position: int) -> str:
        """Return the word at a position, or "" beyond the last."""
        index = self._seek(position)
        return "" if index is None else self._words[index]

    def runs(self, position: int, count: int) -> Iterator[list[str]]:
        """Yield up to ``count`` words from a position on, as one list per piece."""
        end = position + count
        while position < end and (index := self._seek(position)) is not None:
            run = self._words[index : index + end - position]
            position += len(run)
            yield run

    def lines_before(self, position: int) -> int:
        """Count the line ends before a word, or before the last word if there is no such word."""
        index = self._seek(position)
        if index is None or position < 0:
            return self.lines_before(self.count() - 1) if position > 0 and self.count() else 0
        start, end = self._offsets[self._piece : self._piece + 2]
        rest = self.text[start:end].split(maxsplit=index)[-1] if index else ""
        return self.text.count("\n", 0, end - len(rest or self.text[start:end].lstrip()))

    def _seek(self, position: int) -> int | None:
        """Split the piece that holds a word, and return the word's index in it, or None."""
        while position >= self._firsts[-1] and self._offsets[-1] < len(self.text):
            self._split(len(self._offsets) - 1)
        if not 0 <= position < self._firsts[-1]:
            return None
        piece = bisect.bisect_right(self._firsts, position) - 1
        if piece != self._piece:
            self._split(piece)
        return position - self._firsts[piece]

    def _split(self, piece: int) -> None:
        start = self._offsets[piece]
        space = _SPACE.search(self.text, start + _PIECE)
        end = space.start() if space else len(self.text)
        self._piece = piece
        self._words = self.text[start:end].split()
        if piece == len(self._offsets) - 1:
            self._offsets.append(end)
            self._firsts.append(self._firsts[-1] + len(self._words))


class Numbers:
    """A reader that consumes the whitespace-separated words of a text in order, as numbers.

    Its methods raise InputError, with the file and the line, if a word is missing or invalid.

    Parameters
    ----------
    text
        The text to read.
    source
        The file that it came from, for messages.
    first_line
        The line of the file on which the text begins.
    """

    __public__ = "__init__ from_file remaining error integer integers array require finish"

    def __init__(self, text: str, source: str | os.PathLike[str], first_line: int = 1) -> None:
        self._source = source
        self._first_line = first_line
        self._words = _Words(text)
        self.position = 0

    @classmethod
    def from_file(cls, path: str | os.PathLike[str]) -> Numbers:
        """Create a reader for the file at ``path``, which holds only numbers."""
        return cls(read_text(path, "latin-1"), path)

    @property
    def remaining(self) -> int:
        """The number of words that have not been read yet."""
        return self._words.count() - self.position

    def error(self, message: str, position: int | None = None) -> InputError:
        """Return an InputError, for the caller to raise, that names the line of a word.

        Parameters
        ----------
        message
            What was expected and what was found.
        position
            The word's index in the text, from 0. By default it is the word read last.
        """
        lines = self._words.lines_before(self.position - 1 if position is None else position)
        return InputError(message, self._source, self._first_line + lines)

    def integer(self, what: str, least: int, most: int) -> int:
        """Read one integer.

        Parameters
        ----------
        what
            Its meaning, for messages, such as ``"the number of jobs"``.
        least, most
            Its inclusive bounds.
        """
        word = self._words.at(self.position)
        if _PLAIN_INTEGER.fullmatch(word) and least <= int(word) <= most:  # faster than an array
            self.position += 1
            return int(word)
        return int(self.integers(1, what, least, most)[0])

    def integers(self, count: int, what: str, least: int, most: int) -> NDArray[Any]:
        """Read some integers, and return them as an int64 array.

        Parameters
        ----------
        count
            How many to read.
        what
            Their meaning, for messages.
        least, most
            Their inclusive bounds.
        """
        values = self.array(count, what)
        expectation = f"{what}, a whole number from {least:,} to {most:,}"
        self.require((values >= least) & (values <= most) & (values % 1 == 0), expectation)
        return values.astype(np.int64)

    def array(self, count: int, what: str, *, infinite: bool = False) -> NDArray[Any]:
        """Read some numbers, and return them as int64 if all are integers, or else as float64.

        Parameters
        ----------
        count
            How many to read.
        what
            Their meaning, for messages.
        infinite
            Whether positive infinity is allowed.
        """
        arrays = []
        taken = 0
        for words in self._words.runs(self.position, count):
            arrays.append(self._converted(words, self.position + taken, what))
            taken += len(words)
        if taken < count:
            wanted = what if count == 1 else f"{count:,} numbers for {what}"
            found = f"only {taken:,}" if taken else "nothing"
            raise self.error(f"expected {wanted}, got {found}", self.position + taken)
        values = arrays[0] if len(arrays) == 1 else np.concatenate([np.zeros(0, np.int64), *arrays])
        self.position += count
        self.require(
            values != -np.inf if infinite else np.isfinite(values), f"a finite number for {what}"
        )
        return values

    def require(self, valid: NDArray[Any], expectation: str) -> None:
        """Raise InputError at the first invalid number among those just read.

        Parameters
        ----------
        valid
            A Boolean array with an entry for each of the last ``valid.size`` numbers.
        expectation
            The words that follow "expected" in the message.
        """
        if not valid.all():
            position = self.position - valid.size + int(np.argmin(valid))
            raise self.error(
                f"expected {expectation}, got {quote(self._words.at(position))}", position
            )

    def finish(self) -> None:
        """Raise InputError if any words are left."""
        if extra := self._words.at(self.position):
            raise self.error(f"expected no more data, got {quote(extra)}", self.position)

    def _converted(self, words: list[str], first: int, what: str) -> NDArray[Any]:
        if _NOT_IN_NUMBERS.search("".join(words)):
            self._check_words(words, first, what)
        try:
            return _exact_array(words)
        except ValueError:
            self._check_words(words, first, what)
            raise

    def _check_words(self, words: list[str], first: int, what: str) -> None:
        for position, word in enumerate(words, first):
            if not _NUMBER.fullmatch(word):
                raise self.error(f"expected a number for {what}, got {quote(word)}", position)


def _exact_array(words: list[str]) -> NDArray[Any]:
    try:
        return np.array(words, np.int64)
    except (ValueError, OverflowError):
        values = np.array(words, np.float64)
    return _whole_if_possible(values)


def _whole_if_possible(values: NDArray[Any]) -> NDArray[Any]:
    """Convert floats to int64 if that is lossless, so that costs computed from them stay exact."""
    whole = (np.abs(values) <= 2**53).all() and (values == np.floor(values)).all()
    return values.astype(np.int64) if whole else values


def as_numbers(data: Any, what: str, dimensions: int, *, finite: bool = True) -> NDArray[Any]:
    """Copy in-memory data into an array: int64 if all values are integers, or else float64.

    Raises InputError if the data is not numeric, has the wrong number of dimensions, or holds NaN.

    Parameters
    ----------
    data
        An array, or anything that NumPy can convert to one.
    what
        Its meaning, for messages, such as ``"the matrix"``.
    dimensions
        The number of dimensions that it must have.
    finite
        Whether infinities are rejected too.
    """
    try:
        values = np.array(data, order="C")
        if values.dtype.kind not in "biufO":
            raise TypeError
        fits = values.dtype.kind in "bi" or (values.dtype.kind == "u" and (values < 2**63).all())
        values = values.astype(np.int64) if fits else _whole_if_possible(values.astype(np.float64))
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"expected {what} as an array of numbers, got {quote(data)}") from None
    if values.ndim != dimensions:
        raise InputError(f"expected {what} with {dimensions} dimensions, got shape {values.shape}")
    wrong = ~np.isfinite(values) if finite else np.isnan(values)
    if wrong.any():
        place = np.argwhere(wrong)[0].tolist()
        raise InputError(f"expected numbers in {what}, got {values[tuple(place)]} at index {place}")
    return values
