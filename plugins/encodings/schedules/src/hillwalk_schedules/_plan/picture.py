"""The Gantt chart of a schedule: a row for each machine of a shop, or each task of a project."""

from __future__ import annotations

import datetime as dt
import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from hillwalk import Array
from hillwalk_pictures import INK, Bar, TimeScale, gantt, legend
from hillwalk_schedules._plan.critical import critical_tasks
from hillwalk_schedules._plan.host import Host, timetable_of
from hillwalk_schedules._plan.timetable import Hours, Timetable
from hillwalk_schedules._statement import Stretch
from hillwalk_schedules._timebase import ClockTime, Timebase, WorkingDays

_DAY = 1440
_MOST_CLOSED = 20_000  # bands in a chart; more would be too fine to see
_MOST_CLOSED_IN_A_ROW = 250

Span = tuple[int, int, int, str, str, str]
"""The arguments of a `Bar`, with its times in ticks."""


def draw(problem: Host, values: Array, axes: Any) -> None:
    timetable = timetable_of(problem, problem.placements(values))
    words = timetable.words
    timebase = words.timebase
    names, lane_of, hours = _lanes(timetable)
    spans = [*_closed(hours, *timetable.span()), *_work(timetable, lane_of)]
    starts = _positions(timebase, [span[1] for span in spans], is_end=False)
    ends = _positions(timebase, [span[2] for span in spans], is_end=True)
    bars = [
        Bar(span[0], start if span[1] < span[2] else end, end, *span[3:])
        for span, start, end in zip(spans, starts, ends, strict=True)
    ]
    if isinstance(timebase, WorkingDays) and bars:
        bars += _days_off(timebase, len(names), min(starts), max(ends))
    scale = TimeScale("date") if words.has_dates else TimeScale("number", words.unit)
    titles = ("machine", "job") if words.is_shop else (words.noun, "")
    gantt(axes, names, bars, scale, *titles)
    if timetable.statement.now:
        now = _positions(timebase, [timetable.statement.now], is_end=False)[0]
        legend(axes, {"now": axes.axvline(now, color=INK, linewidth=1, linestyle="--")})


def _lanes(timetable: Timetable) -> tuple[list[Any], dict[int, int], list[Hours]]:
    """Return the name of each row, each task's row, and the open hours of the rows with any."""
    words = timetable.words
    slots = timetable.slots
    if not words.is_shop:
        names = list(map(words.task_name, slots))
        return names, {x: lane for lane, x in enumerate(slots)}, [x.hours for x in slots.values()]
    machines = timetable.statement.machines
    lane_of = {
        task: len(machines) if slot.mode.machine is None else slot.mode.machine
        for task, slot in slots.items()
    }
    names = list(map(words.machine_name, range(len(machines))))
    names += ["no machine"] * (len(machines) in lane_of.values())
    return names, lane_of, [Hours(timetable.open_hours.of_calendar(x.calendar)) for x in machines]


def _gaps(pieces: Sequence[Stretch], start: int, end: int) -> list[Stretch]:
    """Return what some stretches leave free between two times."""
    edges = [start, *itertools.chain.from_iterable(pieces), end]
    return [(x, y) for x, y in zip(edges[::2], edges[1::2], strict=True) if x < y]


def _closed(hours: Sequence[Hours], first: int, last: int) -> list[Span]:
    gaps = {each: _gaps(each.pieces(first, last), first, last) for each in set(hours)}
    counts = [len(gaps[each]) for each in hours]
    if sum(counts) > _MOST_CLOSED or max(counts, default=0) > _MOST_CLOSED_IN_A_ROW:
        return []
    return [(lane, *gap, "", "closed", "closed") for lane, x in enumerate(hours) for gap in gaps[x]]


def _work(timetable: Timetable, lane_of: dict[int, int]) -> Iterator[Span]:
    words = timetable.words
    jobs = timetable.statement.jobs
    critical = set() if words.is_shop else critical_tasks(timetable)
    late: set[int] = set()
    for index, end in timetable.job_ends().items():
        if (due := jobs[index].due) is not None and end > due:
            # A project's due date can be that of all its tasks, of which few are to blame.
            tasks = (task for task in jobs[index].tasks if task in timetable.slots)
            late.update(x for x in tasks if words.is_shop or timetable.slots[x].end > due)
    # The first group gets the calmest color.
    for task in sorted(timetable.slots, key=critical.__contains__):
        slot = timetable.slots[task]
        lane = lane_of[task]
        label = ""
        group = "critical" if task in critical else f"other {words.noun}s"
        if words.is_shop:
            job = words.job_name(task)
            group = "" if job is None else str(job)
            label = group or str(words.task_name(task))
        pieces = timetable.pieces(task)
        for piece in pieces:
            yield lane, *piece, label, group, "work"
        if slot.start == slot.end:
            yield lane, slot.start, slot.end, "", "milestone", "milestone"
        setups = slot.hours.pieces(slot.setup_start, slot.start) or [(slot.setup_start, slot.start)]
        for piece in setups if slot.setup else ():
            yield lane, *piece, "", "setup", "idle"
        for gap in _gaps([*setups, *pieces], slot.setup_start, slot.end):
            yield lane, *gap, "", "pause", "pause"
        if timetable.freed(task) > slot.end:
            yield lane, slot.end, timetable.freed(task), "", "blocked", "pause"
        for piece in (pieces or [(slot.start, slot.end)]) if task in late else ():
            yield lane, *piece, "", "late job" if words.is_shop else "late", "flag"


def _positions(timebase: Timebase, ticks: Sequence[int], *, is_end: bool) -> list[float]:
    """Place times on the axis. A working day fills the whole width of its date."""
    times = np.array(ticks, np.int64)
    positions = times / timebase.ticks
    if isinstance(timebase, ClockTime):
        positions += (timebase.origin - dt.datetime(1970, 1, 1)) / dt.timedelta(minutes=1)
    elif isinstance(timebase, WorkingDays):
        days = (times - (is_end & (times > 0))) // timebase.ticks
        dates = np.busday_offset(timebase.first, days, roll="forward", **timebase.business_days())
        positions = _DAY * (dates.astype(np.int64) + positions - days)
    return list(positions.tolist())


def _days_off(timebase: WorkingDays, lanes: int, first: float, last: float) -> list[Bar]:
    days = np.arange(int(first // _DAY), int(last // _DAY))
    is_off = ~np.is_busday(days.astype("datetime64[D]"), **timebase.business_days())
    edges = days[:1] + np.flatnonzero(np.diff(is_off, prepend=False, append=False))
    bands = (_DAY * edges).reshape(-1, 2).tolist()
    if len(bands) * lanes > _MOST_CLOSED or len(bands) > _MOST_CLOSED_IN_A_ROW:
        return []
    return [Bar(lane, x, y, "", "closed", "closed") for lane in range(lanes) for x, y in bands]
