"""The cells that several tables have: lists of names, hours and weights."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import numpy as np

from hillwalk import Array, InputError, note_unread, quote, suggest, warn
from hillwalk_roster._instance import HARD, Instance, Shifts
from hillwalk_tables import Columns, Table, folded, is_number, read_durations

OFF_WORDS = (
    *("off", "day off", "free", "rest", "rest day", "-", "do", "d/o", "rd"),
    *("leave", "annual leave", "holiday", "vacation", "al", "a/l", "pto", "sick"),
)
_HARD_WORDS = ("hard", "must")
_IS_HARD = (*_HARD_WORDS, "yes", "y", "true", "1", "x")
_IS_SOFT = ("soft", "no", "n", "false", "0")
_HEAVIEST = 10**9
_TIMES_OF_DAY = r"(early|late|night|day|morning|afternoon|evening)( shift)?"


def error_at(columns: Columns, row: int, message: str) -> InputError:
    return InputError(message, columns.table.path, columns.rows[row].line)


def note_outside(columns: Columns, lines: Sequence[int]) -> None:
    """Tell the user of the rows that have no day in the period."""
    if distinct := sorted(set(lines)):
        more = f" and {len(distinct) - 1:,} more" * (len(distinct) > 1)
        note_unread(f"line {distinct[0]}{more}, outside the period", columns.table.path)


def split(cell: str) -> list[str]:
    """Split a list of names, each of which may have spaces."""
    return [part.strip() for part in re.split(r"[;|,\n]", cell) if part.strip()]


def read_minutes(columns: Columns, meaning: str, *, is_limit: bool = False) -> Array:
    """Read durations in which a bare number is hours, unless the heading says minutes.

    In the heading of a limit, "min" is short for minimum. A blank gives NaN.
    """
    minutes = read_durations(columns, meaning, math.nan)
    if meaning in columns:
        words = set(re.findall("[a-z]+", columns.heading(meaning).casefold()))
        is_minutes = words & {"minutes", "mins"} or ("min" in words and not is_limit)
        is_bare = np.array([is_number(cell) for cell in columns.peek(meaning)], bool)
        numbers = columns.where(is_bare).optional(meaning, math.nan)
        minutes[is_bare] = numbers * (1 if is_minutes else 60)
    return np.round(minutes)


def read_weights(columns: Columns, meaning: str) -> Array:
    """Read weights, where a word for it gives `HARD` and a blank gives NaN.

    The column "hard" overrides the main weight. A row that it calls soft has 1 by default.
    """
    is_hard = np.array([folded(x) in _HARD_WORDS for x in columns.cells(meaning)], bool)
    weights = np.full(len(is_hard), HARD)
    weights[~is_hard] = columns.where(~is_hard).optional(meaning, math.nan)
    columns.require(is_hard | ~(weights > _HEAVIEST), meaning, f'"hard" or at most {_HEAVIEST:,}')
    if meaning != "weight":
        return weights
    words = [folded(cell) for cell in columns.cells("hard")]
    columns.require(np.isin(words, ["", *_IS_HARD, *_IS_SOFT]), "hard", "yes or no")
    weights[np.isin(words, _IS_SOFT) & np.isnan(weights)] = 1
    return np.where(np.isin(words, _IS_HARD), HARD, weights)


def read_people(columns: Columns, instance: Instance) -> list[int]:
    return list(columns.find("person", instance.staff.names, "a person of the staff").tolist())


class ShiftNames:
    """Finds the shifts that a cell or a heading of one table names."""

    def __init__(self, shifts: Shifts, table: Table) -> None:
        self._shifts = shifts
        self._path = table.path
        self._known = {folded(x): (option,) for x, option in shifts.titles.items()}
        self._known |= {folded(shifts.labels[option]): (option,) for option in shifts.working}
        self._exact = {shifts.labels[option]: (option,) for option in shifts.working}

    def find(self, text: str) -> tuple[int, ...] | None:
        """Give the shift of a name, or None. A spreadsheet may have dropped zeros in front."""
        found = self._exact.get(text) or self._known.get(folded(text))
        if not found and text.isdecimal():
            alike = [x for name, x in self._exact.items() if name.lstrip("0") == text.lstrip("0")]
            return alike[0] if len(alike) == 1 else None
        return found

    def find_word(self, text: str) -> tuple[int, ...] | None:
        """Find a shift also by the usual word for its initial, as "Early" is for E."""
        found = self.find(text)
        if (
            not found
            and re.fullmatch(_TIMES_OF_DAY, folded(text))
            and (found := self.find(text[0]))
        ):
            shift = self._shifts.labels[found[0]]
            warn(f"read {quote(text)} as the shift {quote(shift)}", self._path, calm=True)
        return found

    def listed(self, text: str, line: int) -> tuple[int, ...]:
        """Give the shifts that a cell lists, where "nights" stands for all that are."""
        options: set[int] = set()
        for name in [text] if self.find(text) else split(text):
            is_nights = folded(name) == "nights" and not self.find(name)
            found = self._shifts.nights if is_nights else self.find_word(name)
            if not found and all(map(self.find, name.split())):
                found = tuple(x for word in name.split() for x in self.find(word) or ())
            if not found:
                raise self.unknown(name, line)
            options.update(found)
        return tuple(sorted(options))

    def unknown(self, name: str, line: int) -> InputError:
        advice = suggest(name, self._shifts.labels[1:])
        return InputError(f"there is no shift {quote(name)}; {advice}", self._path, line)


def read_shift_lists(columns: Columns, meaning: str, shifts: Shifts) -> list[tuple[int, ...]]:
    names = ShiftNames(shifts, columns.table)
    cells = zip(columns.rows, columns.cells(meaning), strict=True)
    return [names.listed(cell, row.line) for row, cell in cells]


def read_skills(columns: Columns, skills: Sequence[str]) -> list[str]:
    """Read a column with one of the staff's skills in each row, or none."""
    known = {"": "", "any": "", "all": ""} | {folded(skill): skill for skill in skills}
    cells = columns.cells("skill")
    for row, cell in enumerate(cells):
        if folded(cell) not in known:
            advice = suggest(cell, skills) if skills else 'its table needs a column "skills"'
            message = f"nobody of the staff has the skill {quote(cell)}; {advice}"
            raise error_at(columns, row, message)
    return [known[folded(cell)] for cell in cells]
