"""Checking and converting the arguments of a model's calls."""

from __future__ import annotations

import datetime
import math
import numbers
import re
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from hillwalk import Array, InputError, as_numbers, quote, suggest
from hillwalk_vrp._fleet.statement import Break, Name, Window
from hillwalk_vrp._fleet.stating import merged

Amounts: TypeAlias = tuple[float, ...] | dict[str, float]
"""Loads by position or by name, as they were given."""

_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_BREAK_KEYS = ("duration", "windows", "name")
_LARGEST = 1e15


def is_several(value: Any) -> bool:
    """Say whether a value is a list or the like, and not one item."""
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def listed(value: Any) -> list[Any]:
    """Return the items of a list, a lone item as a list, and no items for None."""
    return list(value) if is_several(value) else [] if value is None else [value]


class Arguments:
    """Converts the arguments of one call. Each method raises InputError, naming the call's subject.

    Attributes
    ----------
    name
        The name of what is being added.
    has_clock
        Whether some time has been given as a clock time.
    """

    def __init__(self, noun: str, name: Any) -> None:
        self.subject = noun
        self.name = self.name_of("the name", name)
        self.subject = f"{noun} {quote(self.name)}"
        self.has_clock = False

    def error(self, message: str) -> InputError:
        return InputError(f"{self.subject}: {message}")

    def expected(self, key: str, what: str, value: Any) -> InputError:
        return self.error(f"expected {key} as {what}, got {quote(value)}")

    def name_of(self, key: str, value: Any) -> Name:
        if isinstance(value, numbers.Integral) and not isinstance(value, bool):
            return int(value)
        if not (isinstance(value, str) and value.strip()):
            raise self.expected(key, "text or a whole number", value)
        return str(value)

    def names(self, key: str, value: Any) -> list[Name]:
        return [self.name_of(key, each) for each in listed(value)]

    def skills(self, value: Any) -> frozenset[Hashable]:
        return frozenset(map(str, self.names("skills", value)))

    def signed(self, key: str, value: Any, most: float = _LARGEST) -> float:
        if not (_is_number(value) and abs(value) <= most):
            raise self.expected(key, f"a number within {most:g} of 0", value)
        return float(value)

    def number(self, key: str, value: Any) -> float:
        if not (_is_number(value) and 0 <= value <= _LARGEST):
            raise self.expected(key, "a finite number that is not negative", value)
        return float(value)

    def positive(self, key: str, value: Any) -> float:
        if not (_is_number(value) and 0 < value <= _LARGEST):
            raise self.expected(key, "a finite number above 0", value)
        return float(value)

    def optional(self, key: str, value: Any) -> float | None:
        return None if value is None else self.number(key, value)

    def whole(self, key: str, value: Any, least: int = 0, most: int = 10**6) -> int:
        if not (_is_number(value) and least <= value <= most and value % 1 == 0):
            raise self.expected(key, f"a whole number from {least} to {most:,}", value)
        return int(value)

    def flag(self, key: str, value: Any) -> bool:
        if not isinstance(value, bool | np.bool_):
            raise self.expected(key, "True or False", value)
        return bool(value)

    def limit(self, key: str, value: Any) -> float:
        return math.inf if _is_unlimited(value) else self.number(key, value)

    def count_limit(self, key: str, value: Any) -> float:
        return math.inf if _is_unlimited(value) else self.whole(key, value)

    def time_limit(self, key: str, value: Any) -> float:
        return math.inf if _is_unlimited(value) else self.time(key, value)

    def time(self, key: str, value: Any) -> float:
        """Return a time or a duration. One that is not a plain number becomes minutes."""
        if _is_number(value):
            return self.number(key, value)
        self.has_clock = True
        if isinstance(value, datetime.timedelta):
            return self.number(key, value.total_seconds() / 60)
        text = value.isoformat("seconds") if isinstance(value, datetime.time) else value
        if not (isinstance(text, str) and (found := _CLOCK.fullmatch(text.strip()))):
            raise self.expected(key, 'a number or a time such as "8:30"', value)
        return 60 * int(found[1]) + int(found[2]) + int(found[3] or 0) / 60

    def window(self, key: str, value: Any) -> Window:
        if value is None:
            return Window()
        if len(pair := listed(value)) != 2:
            raise self.expected(key, 'a pair of times such as ("8:00", "12:00")', value)
        window = Window(
            0.0 if pair[0] is None else self.time(key, pair[0]), self.time_limit(key, pair[1])
        )
        if window.ready > window.due:
            raise self.expected(key, "a pair of times with the earlier one first", value)
        return window

    def windows(self, key: str, value: Any) -> tuple[Window, ...]:
        """Return the windows of one pair of times, or of a list of pairs."""
        items = listed(value)
        pairs = items if all(map(is_several, items)) else [items if is_several(value) else value]
        return merged(self.window(key, pair) for pair in pairs)

    def breaks(self, value: Any) -> tuple[Break, ...]:
        return tuple(map(self._break, listed(value)))

    def _break(self, given: Any) -> Break:
        if not isinstance(given, Mapping):
            raise self.expected("a break", 'a dict with "duration" and "windows"', given)
        for key in (key for key in given if key not in _BREAK_KEYS):
            raise self.error(f"a break has no key {quote(key)}; {suggest(str(key), _BREAK_KEYS)}")
        return Break(
            name=self.name_of("a break's name", given.get("name", "break")),
            duration=self.time("a break's duration", given.get("duration")),
            windows=self.windows("a break's windows", given.get("windows")) or (Window(),),
        )

    def amounts(self, key: str, value: Any) -> Amounts:
        convert = self.limit if key == "capacity" else self.number
        if isinstance(value, Mapping):
            return {str(kind): convert(key, amount) for kind, amount in value.items()}
        return tuple(convert(key, amount) for amount in listed(value))

    def details(self, value: Any) -> dict[str, Any]:
        if value is not None and not isinstance(value, Mapping):
            raise self.expected("details", "a dict", value)
        return dict(value or {})

    def matrix(self, key: str, value: Any) -> Array | None:
        if value is None:
            return None
        try:
            matrix = as_numbers(value, key, 2, finite=False)
        except InputError as error:
            raise self.error(error.message) from None
        if len(matrix) != matrix.shape[1]:
            raise self.error(f"expected {key} as a square matrix, got shape {matrix.shape}")
        np.fill_diagonal(matrix, 0)
        is_wrong = (matrix < 0) | (np.isfinite(matrix) & (matrix > _LARGEST))
        for row, column in np.argwhere(is_wrong)[:1].tolist():
            what = f"a number from 0 to {_LARGEST:g}, or inf for no road"
            raise self.expected(f"{key}[{row}][{column}]", what, matrix[row, column])
        return matrix


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def _is_unlimited(value: Any) -> bool:
    return value is None or (_is_number(value) and value == math.inf)
