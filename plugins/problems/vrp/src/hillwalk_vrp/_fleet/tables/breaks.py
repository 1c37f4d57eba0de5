"""Breaks, from columns of the vehicles or from a table of their own."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import InputError, quote, warn
from hillwalk_tables import Columns, heading_words
from hillwalk_vrp._fleet.statement import Break, Window
from hillwalk_vrp._fleet.stating import merged
from hillwalk_vrp._fleet.tables.clock import Clock, number_in

_MEANINGS = ("break window", "break from", "break to", "break duration")


def read_breaks(columns: Columns, clock: Clock) -> list[list[Break]]:
    """Read each row's breaks. One without a window has none, for `scheduled` to choose."""
    breaks: list[list[Break]] = [[] for _ in columns.rows]
    for name, own in _by_break(columns).items():
        for found, each in zip(breaks, _read_one(own, clock, name[0]), strict=True):
            found.extend([each] if each else [])
    return breaks


def _by_break(columns: Columns) -> dict[tuple[str, int], Columns]:
    """Gather the columns of each break, such as those of lunch and those of break 2."""
    indexes: dict[tuple[str, int], dict[str, int]] = {}
    for meaning in _MEANINGS:
        for column in columns.each(meaning):
            heading = column.heading(meaning)
            name = "lunch" if "lunch" in heading_words(heading) else "break"
            own = indexes.setdefault((name, number_in(heading)), {})
            if own.setdefault(meaning, column.index_of[meaning]) != column.index_of[meaning]:
                other = quote(columns.header.cell(own[meaning]))
                column.pass_over(meaning, why=f"{other} gives that; a further break needs a number")
    lunch = indexes.get(("lunch", 1), {})
    if lunch and lunch.keys().isdisjoint(indexes.get(("break", 1), lunch)):
        lunch |= indexes.pop(("break", 1))  # as with "lunch from" beside "break minutes"
    return {name: columns.renamed(own) for name, own in indexes.items()}


def _read_one(columns: Columns, clock: Clock, name: str) -> list[Break | None]:
    durations = clock.durations(columns, "break duration", math.nan).tolist()
    spans = clock.span(columns, "break from", "break to")
    listed = clock.spans(columns, "break window")
    is_start = "break to" in columns and "latest" in heading_words(columns.heading("break to"))
    is_start = is_start and "end" not in heading_words(columns.heading("break to"))
    breaks: list[Break | None] = []
    for row, stated, span, more in zip(columns.rows, durations, spans, listed, strict=True):
        windows = [*filter(None, [span]), *more]
        duration = stated
        if math.isnan(stated) and windows:
            duration = min(each.due - each.ready for each in windows)
            if is_start or not 0 < duration < math.inf:
                raise InputError(
                    f"expected how long the {name} lasts", columns.table.path, row.line
                )
        if duration > 0:
            starts = [_starts(each, 0.0 if is_start else duration) for each in windows]
            breaks.append(Break(name=name, duration=duration, windows=merged(starts)))
        else:
            breaks.append(None)
    if "break from" in columns and "break to" not in columns:
        breaks = [each and _at_its_start(each, columns) for each in breaks]
    return breaks


def _starts(window: Window, duration: float) -> Window:
    """A window that is too short to hold its break can only be meant for the break's start."""
    is_long_enough = window.due - window.ready >= duration
    return Window(window.ready, window.due - duration) if is_long_enough else window


def _at_its_start(stated: Break, columns: Columns) -> Break:
    """A break that has a start and no end is at that time, unless the heading says otherwise."""
    words = heading_words(columns.heading("break from"))
    if not np.isin(["start", "starts"], words).any() or "earliest" in words:
        return stated
    windows = (Window(x.ready, x.ready) if x.due == math.inf else x for x in stated.windows)
    return Break(name=stated.name, duration=stated.duration, windows=tuple(windows))


def scheduled(breaks: list[Break], shift: Window, columns: Columns) -> tuple[Break, ...]:
    """Put a vehicle's breaks in order. One without a window lies in the middle of the shift."""
    placed = []
    for each in breaks:
        windows = each.windows
        if not windows:
            where = columns.table.path, columns.header.line
            if shift.due == math.inf:
                message = (
                    f'expected "{each.name} from" and "{each.name} to", or the end of the shift'
                )
                raise InputError(message, *where)
            warn(f"the {each.name} has no window, so it starts in the shift's middle third", *where)
            third = (shift.due - shift.ready) / 3
            windows = (Window(shift.ready + third, shift.due - third),)
        placed.append(Break(name=each.name, duration=each.duration, windows=windows))
    return tuple(sorted(placed, key=lambda each: each.windows[0]))
