"""Reading the plan that is to be revised. The instance may have gained and lost tasks since."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hillwalk import InputError, parse_json, quote, read_text, warn
from hillwalk_schedules._plan import reading
from hillwalk_schedules._plan.host import Before
from hillwalk_schedules._plan.words import Words
from hillwalk_tables import Table, listed, peek_text, read_table, refuse_repeats, table_of

_LONGEST_SETUP = 2**40


class Earlier(NamedTuple):
    """An earlier plan.

    Attributes
    ----------
    before
        The row of each task that has one.
    modes
        The mode of each task that was planned, if the task still has it.
    gone
        The rows of the tasks that were planned, and that the instance no longer has.
    """

    before: dict[int, Before]
    modes: dict[int, int]
    gone: list[Before]

    def first_tick(self) -> int:
        """Return when the first setup or work began, pauses aside."""
        rows = self.before.values()
        return min((x.start - (x.setup or 0) for x in rows if x.start is not None), default=0)


def read_earlier(words: Words, path: Path, codepage: str | None) -> Earlier:
    """Read a plan's table of tasks, or a result. Raises InputError."""
    if not peek_text(path).lstrip().startswith(("{", "[")):
        return _from_table(words, read_table(path, codepage))
    given = parse_json(read_text(path), path)
    try:
        return _from_table(words, _table_in(given)._replace(path=path))
    except InputError as error:  # The lines of this table are not the file's.
        raise InputError(error.message, path) from None


def _table_in(given: Any) -> Table:
    """Find a result's solution or, if that has a published form, its table of tasks."""
    is_result = isinstance(given, Mapping) and "solution" in given
    try:
        return reading.table_of_records(given["solution"] if is_result else given)
    except InputError as error:
        try:
            found = next(x for x in given["plan"]["tables"] if x["name"] in ("tasks", "operations"))
            return table_of([dict(zip(found["columns"], x, strict=True)) for x in found["rows"]])
        except (LookupError, TypeError, ValueError, StopIteration):
            raise error from None


def _finder(names: Sequence[Any]) -> dict[str, int]:
    """Map each name, and each retyped form that fits only one, to its index."""
    retyped: dict[str, int] = {}
    for index, name in enumerate(names):
        retyped[reading.key(name)] = -1 if reading.key(name) in retyped else index
    return retyped | {str(name): index for index, name in enumerate(names)}


def _from_table(words: Words, table: Table) -> Earlier:
    statement = words.statement
    columns = reading.columns_of(words, table)
    names = columns.cells(words.noun)
    columns.require(np.array(list(map(bool, names)), bool), words.noun, "a name")
    task_of = _finder([task.name for task in statement.tasks])
    machine_of = _finder([machine.name for machine in statement.machines])
    tasks = [task_of.get(name, task_of.get(reading.key(name), -1)) for name in names]
    known = columns.where(np.array(tasks, int) >= 0)
    refuse_repeats(known, [task for task in tasks if task >= 0], words.task)
    setups = columns.optional("setup", math.nan) * words.timebase.ticks
    columns.require(~(setups > _LONGEST_SETUP), "setup", "a smaller number")
    if "setup" in columns:  # A blank says that there is none.
        setups = np.nan_to_num(setups)
    starts, ends = (reading.moments_in(columns, each, words) for each in ("start", "end"))
    earlier = Earlier({}, {}, [])
    cells = (names, columns.cells("machine"), columns.cells("mode"), starts, ends, setups.tolist())
    for task, name, machine, word, start, end, setup in zip(tasks, *cells, strict=True):
        is_milestone = False
        if task >= 0 and start is not None:
            index = machine_of.get(machine, machine_of.get(reading.key(machine), -1))
            fitting = reading.fitting_modes(words, task, index if machine else None, word)
            # A blank machine beside a word marks finished work whose mode was gone already.
            if fitting and (machine or not word or words.modes[task][fitting[0]]):
                earlier.modes[task] = fitting[0]
            is_milestone = not statement.tasks[task].modes[earlier.modes.get(task, 0)].duration
        before = Before(
            name,
            machine,
            word,
            start=None if start is None else words.timebase.tick_of(start, is_end=is_milestone),
            end=None if end is None else words.timebase.tick_of(end, is_end=True),
            setup=None if math.isnan(setup) else round(setup),
        )
        if task >= 0:
            earlier.before[task] = before
        elif start is not None:
            earlier.gone.append(before)
    if earlier.gone:
        gone = listed([quote(each.name) for each in earlier.gone])
        if not earlier.before:
            raise InputError(
                f"expected a plan of this instance, which has none of {gone}", table.path
            )
        warn(f"what the instance no longer has counts as canceled: {gone}", table.path)
    return earlier
