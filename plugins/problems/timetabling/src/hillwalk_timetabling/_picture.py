"""A timetable drawn as weeks, with the days across and the periods down."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from hillwalk import Array
from hillwalk_pictures import INK, MUTED, belongs_to, legend
from hillwalk_timetabling._week import UNPLACED, Week, day_tables

# Lengths are in cells. A week has a margin for the periods' numbers, and one for its headings.
_LEFT = 1
_ABOVE = 3
_MOST_COLUMNS = 24
_MOST_LINES = 48
_INCHES_PER_LINE = 0.19

# A cell shows the gravest state among its events.
_FREE, _FINE, _PENALIZED, _BROKEN = range(4)
_FILLS = ("white", "#d6e6f0", "#f8d98f", "#f0a3ad")
_LABELS = {_FINE: "no penalty", _PENALIZED: "part of a penalty", _BROKEN: "breaks a hard rule"}


class _Grid(NamedTuple):
    """One week to draw, with a text and a state for each slot."""

    title: str
    texts: list[str]
    states: Array


def draw(week: Week, values: Array, axes: Any) -> None:
    """Draw each room's week, or with too many rooms one week that counts their events."""
    rooms = week.campus.rooms
    states = _states(week, values)
    down = math.ceil(rooms / max(1, _MOST_COLUMNS // (week.days + _LEFT)))
    is_by_room = down * (week.periods + _ABOVE) <= _MOST_LINES
    grids = _by_room(week, values, states) if is_by_room else [_overall(week, values, states)]
    down = down if is_by_room else 1
    across = math.ceil(len(grids) / down)
    width = week.days + _LEFT
    height = week.periods + _ABOVE
    font_size = min(9.0, 170 / (across * width))
    for index, grid in enumerate(grids):
        corner = (index % across * width, index // across * height)
        for artist in _draw_week(grid, week.periods, corner, font_size, axes):
            if is_by_room:
                belongs_to(artist, "room", index)
    axes.set_xlim(-0.5, across * width - _LEFT + 0.1)
    axes.set_ylim(down * height - _ABOVE + 0.2, -_ABOVE + 0.5)
    axes.set(xticks=[], yticks=[], ylabel="period", frame_on=False)
    axes.figure.set_figheight(max(4.0, 0.6 + _INCHES_PER_LINE * down * height))
    shown = {state for grid in grids for state in grid.states.tolist()} - {_FREE}
    if shown:
        legend(axes, {_LABELS[state]: _FILLS[state] for state in sorted(shown)})


def _states(week: Week, values: Array) -> Array:
    """Give the state of each room in each slot, as a matrix of slots by rooms."""
    blame = day_tables(week.periods)[1]
    states = np.full(week.slots * week.campus.rooms, _FREE)
    for event in np.flatnonzero(week.cell != UNPLACED).tolist():
        slot = week.slot[event]
        days = week.busy[week.campus.students_of(event)] >> week.day_start[slot]
        is_penalized = blame[days % len(blame), slot % week.periods].any()
        states[week.cell[event]] = _PENALIZED if is_penalized else _FINE
    states[values[(values >= 0) & (week.cell == UNPLACED)]] = _BROKEN
    return states.reshape(week.slots, -1)


def _by_room(week: Week, values: Array, states: Array) -> list[_Grid]:
    rooms = week.campus.rooms
    held: list[list[int]] = [[] for _ in range(states.size)]
    for event in np.flatnonzero(values >= 0).tolist():
        held[values[event]].append(event)
    texts = [f"{events[0]}{'+' * (len(events) > 1)}" if events else "" for events in held]
    return [_Grid(f"events in room {x}", texts[x::rooms], states[:, x]) for x in range(rooms)]


def _overall(week: Week, values: Array, states: Array) -> _Grid:
    rooms = week.campus.rooms
    counts = np.bincount(values[values >= 0] // rooms, minlength=week.slots)
    texts = [f"{count:,}" if count else "" for count in counts.tolist()]
    return _Grid(f"the number of events in all {rooms:,} rooms", texts, states.max(axis=1))


def _draw_week(
    grid: _Grid, periods: int, corner: tuple[int, int], font_size: float, axes: Any
) -> list[Any]:
    """Draw a week whose first cell has its upper left at ``corner``, and return its artists."""
    from matplotlib.collections import PolyCollection

    def write(x: float, y: float, text: str, **style: Any) -> Any:
        style = {"ha": "center", "va": "center", "size": font_size, "color": INK} | style
        return axes.text(corner[0] + x, corner[1] + y, text, in_layout=False, **style)

    days = len(grid.texts) // periods
    cells = np.column_stack(np.divmod(np.arange(len(grid.texts)), periods))
    squares = cells[:, None] + np.add(corner, [(0, 0), (1, 0), (1, 1), (0, 1)])
    fills = [_FILLS[state] for state in grid.states]
    lines = PolyCollection(list(squares), facecolors=fills, edgecolors=MUTED, linewidths=0.5)
    return [
        axes.add_collection(lines),
        write(0, -1.6, grid.title, ha="left", weight="bold"),
        *(write(day + 0.5, -0.5, f"day {day + 1}", size=0.8 * font_size) for day in range(days)),
        *(write(-0.15, row + 0.5, str(row + 1), ha="right") for row in range(periods)),
        *(write(x, y, text) for (x, y), text in zip(cells + 0.5, grid.texts, strict=True) if text),
    ]
