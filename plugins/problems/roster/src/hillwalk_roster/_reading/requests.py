"""What single people ask for on single days: leave and wishes."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from hillwalk import Array, InputError, quote, warn
from hillwalk_roster._calendar import MINUTES_A_DAY
from hillwalk_roster._instance import (
    HARD,
    HARD_WISHES,
    LEAVE,
    SHIFTS_RUN,
    SICKNESS,
    Instance,
    Wish,
)
from hillwalk_roster._reading.days import DayReader, lines_and_cells, read_days
from hillwalk_roster._reading.fields import (
    OFF_WORDS,
    ShiftNames,
    error_at,
    note_outside,
    read_minutes,
    read_people,
    read_weights,
)
from hillwalk_tables import Columns, folded

_FOR = ("on", "yes", "work", "want", "wants", "prefer", "shift on", "day on")
_AGAINST = ("off", "no", "not", "avoid", "free", "shift off", "day off")


def _require_days(columns: Columns, meaning: str) -> None:
    """Refuse a blank, which would stand for every day."""
    columns.require(
        np.array([bool(cell) for cell in columns.peek(meaning)], bool), meaning, "a day"
    )


def read_leave(columns: Columns, instance: Instance) -> None:
    firsts = lines_and_cells(columns, "first")
    lasts = lines_and_cells(columns, "last")
    reader = DayReader(instance.calendar, columns.table, "date", [*firsts, *lasts])
    minutes = np.nan_to_num(read_minutes(columns, "hours"))
    columns.require(minutes <= MINUTES_A_DAY, "hours", "the hours of one day")
    _require_days(columns, "first")
    kinds = columns.cells("kind")
    period = range(instance.calendar.days)
    outside = []
    for row, person in enumerate(read_people(columns, instance)):
        line, first = firsts[row]
        days: Sequence[int]
        if last := lasts[row][1]:
            days = range(reader.day(first, line), reader.day(last, line) + 1)
            if not days:
                raise error_at(columns, row, f"expected a last day from {first} on, got {last}")
        else:
            days = reader.days(first, line).days
        rule = SICKNESS if re.search(r"sick|\bill", kinds[row].casefold()) else LEAVE
        for day in days:
            instance.add_absence(rule, person, day)
        inside = [day for day in days if day in period]
        instance.credits[person, inside] = np.maximum(
            instance.credits[person, inside], minutes[row]
        )
        outside += [line] * (not inside)
    note_outside(columns, outside)


def read_wishes(columns: Columns, instance: Instance, factors: Array) -> None:
    """Read the wishes. Each person's weights are multiplied by one of ``factors``."""
    shifts = instance.shifts
    names = ShiftNames(shifts, columns.table)
    _require_days(columns, "day")
    days = read_days(columns, "day", instance.calendar)
    words = [folded(cell) for cell in columns.cells("wish")]
    cells = columns.cells("shift")
    weights = read_weights(columns, "weight").tolist()
    outside = []
    for row, person in enumerate(read_people(columns, instance)):
        line = columns.rows[row].line
        word = words[row]
        cell = cells[row]
        if not cell and names.find(word):  # one column can say "off" or name a shift
            cell, word = word, ""
        if word not in ("", *_FOR, *_AGAINST):
            raise error_at(columns, row, f'expected "on" or "off" for the wish, got {quote(word)}')
        is_off = folded(cell) in OFF_WORDS and not names.find(cell)
        options = () if is_off else names.listed(cell, line)
        is_for = not is_off and (word in _FOR if word else bool(options))
        weight = 1.0 if math.isnan(weights[row]) else weights[row]
        weight = weight if weight in (0, HARD) else weight * float(factors[person])
        inside = [day for day in days[row].days if 0 <= day < instance.calendar.days]
        outside += [line] * (not inside)
        for day in inside:
            wish = Wish(person, day, options or shifts.working, is_for, weight)
            if weight == HARD:
                wanted = shifts.mask(wish.options) == is_for
                restrict(instance, HARD_WISHES, (person, day), wanted, columns.table.path, line)
            elif weight:
                instance.wishes.append(wish)
    note_outside(columns, outside)


def restrict(
    instance: Instance, rule: str, cell: tuple[int, int], wanted: Array, path: Path, line: int
) -> None:
    """Leave a cell only some options, for a pin or a hard wish. Sickness overrides both.

    A single shift can be given so on a day whose cover does not list it, such as a course.
    """
    if wanted.sum() == 1 and SHIFTS_RUN in instance.bars:
        instance.bars[SHIFTS_RUN][cell] &= ~wanted
    barring = {name: x[cell] for name, x in instance.bars.items() if (x[cell] & wanted).any()}
    if (wanted & ~np.any([*barring.values()], axis=0)).any():
        instance.barred_by(rule)[cell] |= ~wanted
        return
    person, day = cell
    what = f"{instance.staff.names[person]} cannot have this {instance.calendar.span(day, day)}"
    if SICKNESS not in barring:
        rules = " and ".join(map(quote, barring))
        raise InputError(f"no roster can exist: {what}, by the rule {rules}", path, line)
    warn(f"{what}, being sick, so it is dropped", path, line, calm=True)
