"""A schedule as a solution, which is a list with a record for each task, and the way back."""

from __future__ import annotations

from collections.abc import Container, Sequence
from pathlib import Path
from typing import Any

from hillwalk import Array, InputError, note_breach, quote, show_cell
from hillwalk_schedules._decoding.rule import ScheduleRule
from hillwalk_schedules._plan import reading
from hillwalk_schedules._plan.audit import MODES, Breach, audit
from hillwalk_schedules._plan.host import Host, timetable_of, words_of
from hillwalk_schedules._plan.reading import Entry
from hillwalk_schedules._plan.words import Words
from hillwalk_schedules._statement import Placement
from hillwalk_tables import listed


def exported(problem: Host, values: Array) -> list[dict[str, Any]]:
    """Return a record for each task. One that is not done has no start."""
    words = words_of(problem)
    records = []
    for task, placement in enumerate(problem.placements(values)):
        if placement is None:
            records.append({"task": words.task_name(task), "start": None})
            continue
        machine = problem.statement.tasks[task].modes[placement.mode].machine
        start, end = words.start_and_end(placement.start, placement.end)
        record = _record(words, task, machine, words.modes[task][placement.mode], start)
        record["end"] = _as_json(end)
        if words.has_setups:
            record["setup"] = words.amount(placement.setup)
        records.append(record)
    return records


def _record(words: Words, task: int, machine: int | None, mode: str, start: Any) -> dict[str, Any]:
    record = {"task": words.task_name(task)}
    if machine is not None:
        record["machine"] = words.machine_name(machine)
    if mode:
        record["mode"] = mode
    return record | {"start": _as_json(start)}


def _as_json(moment: Any) -> Any:
    return moment if moment is None or isinstance(moment, int | float) else show_cell(moment)


def read_solution(problem: Host, path: Path) -> list[dict[str, Any]]:
    """Read a plan's table of tasks as a solution. Raises InputError."""
    words = words_of(problem)
    columns = reading.columns_of(words, problem.read_table(path))
    entries = reading.entries_in(columns, words)
    reading.check_entries(columns, entries, words)
    for index, entry in enumerate(entries):
        if placement := _placement(words, entry):
            end = (
                placement.start + problem.statement.tasks[entry.task].modes[placement.mode].duration
            )
            entries[index] = entry._replace(start=words.start_and_end(placement.start, end)[0])
    return [_record(words, x.task, x.machine, x.mode, x.start) for x in entries]


def parse(problem: Host, solution: Any, partial: bool) -> Array:
    """Return the values nearest to a solution, and note what it breaks. Raises InputError."""
    words = words_of(problem)
    try:
        columns = reading.columns_of(words, reading.table_of_records(solution))
        entries = reading.entries_in(columns, words)
        reading.check_entries(columns, entries, words)
    except InputError as error:  # The lines of this table are those of no file.
        where = f"entry {error.line} of the solution: " if error.line else ""
        raise InputError(where + error.message.replace("on line", "as entry")) from None
    placements: list[Placement | None] = [None] * len(problem.statement.tasks)
    misplaced = set()
    for entry in entries:
        placements[entry.task] = _placement(words, entry)
        if entry.start is not None and placements[entry.task] is None:
            note_breach(MODES, _not_allowed(words, entry))
            misplaced.add(entry.task)
    return checked_values(problem, placements, range(len(placements)) if partial else misplaced)


def _placement(words: Words, entry: Entry) -> Placement | None:
    modes = reading.fitting_modes(words, entry.task, entry.machine, entry.mode)
    if entry.start is None or not modes:
        return None
    is_milestone = not words.statement.tasks[entry.task].modes[modes[0]].duration
    start = words.timebase.tick_of(entry.start, is_end=is_milestone)
    return Placement(modes[0], start, start)


def _not_allowed(words: Words, entry: Entry) -> str:
    modes = words.statement.tasks[entry.task].modes
    if fitting := reading.fitting_modes(words, entry.task, entry.machine, ""):
        given = f"has the mode {quote(entry.mode)}"
        names: list[Any] = [words.modes[entry.task][x] for x in fitting]
    else:
        given = f"is on machine {quote(words.machine_name(entry.machine))}"
        names = [words.machine_name(mode.machine) for mode in modes if mode.machine is not None]
    allowed = listed([quote(name) for name in dict.fromkeys(names)], "or") if names else "none"
    return f"{words.task(entry.task)} {given}, but needs {allowed}"


def checked_values(
    problem: Host, placements: Sequence[Placement | None], excused: Container[int] = ()
) -> Array:
    """Return the nearest values, and note each breach that they no longer have.

    Those that they still have are left to `explain`. The tasks in ``excused`` may lack a place.
    """
    within = [each and each._replace(start=max(each.start, 0)) for each in placements]
    values = problem.values_of(within)
    result = problem.placements(values)
    pairs = enumerate(zip(placements, result, strict=True))
    changed = [task for task, (given, got) in pairs if (given and given[:2]) != (got and got[:2])]
    if not changed:
        return values
    breaches = audit(timetable_of(problem, placements), excused)
    if breaches:
        remaining = {breach[:2] for breach in audit(timetable_of(problem, result))}
        breaches = [breach for breach in breaches if breach[:2] not in remaining]
    elif all(placements[task] for task in changed):
        breaches = [_held_back(problem, placements, changed)]
    for breach in breaches:
        note_breach(breach.rule, breach.sentence)
    return values


def _held_back(problem: Host, placements: Sequence[Placement | None], changed: list[int]) -> Breach:
    """Blame the added rules for the first change to a schedule that keeps all others."""
    start, task = min((each.start, x) for x in changed if (each := placements[x]))
    titles = [x.title for x in problem.rules or () if type(x).earliest is not ScheduleRule.earliest]
    rule = listed(titles, "or") if titles else "starts as given"
    words = words_of(problem)
    return Breach(rule, (task,), f"{words.task(task)} cannot start {words.at(start)} ({rule})")
