"""The table of staff: who they are, and which shifts they may work."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hillwalk import Array, warn
from hillwalk_roster._instance import MAY_WORK, Instance, Staff
from hillwalk_roster._reading.days import lines_and_cells
from hillwalk_roster._reading.fields import read_shift_lists, split
from hillwalk_tables import Columns, as_column, folded, read_column

_MOST_POSTS = 2  # a greater share shows that the column is in percent


def read_staff(columns: Columns) -> Staff:
    return Staff(
        read_column(columns, "person"),
        _shares(columns),
        skills=_holders(columns.cells("skills")),
        contracts=_holders(columns.cells("contract")),
    )


def _shares(columns: Columns) -> Array:
    """Read parts of a full post, which may be percentages with or without their sign."""
    cells = lines_and_cells(columns, "share")
    heading = columns.heading("share") if "share" in columns else "share"
    bare = as_column(columns.table, heading, [(x, cell.rstrip("% ")) for x, cell in cells])
    shares = bare.optional(heading, np.nan)
    shares[[cell.endswith("%") for _, cell in cells]] /= 100
    return np.nan_to_num(shares / 100 if (shares > _MOST_POSTS).any() else shares, nan=1)


def _holders(cells: Sequence[str]) -> dict[str, tuple[int, ...]]:
    """Give the people whose cell lists each name, under its first spelling."""
    spellings: dict[str, str] = {}
    holders: dict[str, dict[int, None]] = {}
    for person, cell in enumerate(cells):
        for name in split(cell):
            holders.setdefault(spellings.setdefault(folded(name), name), {})[person] = None
    return {name: tuple(people) for name, people in holders.items()}


def read_shifts_allowed(columns: Columns, instance: Instance) -> None:
    shifts = instance.shifts
    is_barred = np.zeros((len(instance.staff), len(shifts)), bool)
    is_any = np.array([folded(cell) in ("", "all", "any") for cell in columns.cells("may work")])
    lists = read_shift_lists(columns.where(~is_any), "may work", shifts)
    for person, options in zip(np.flatnonzero(~is_any), lists, strict=True):
        is_barred[person, 1:] = ~shifts.mask(options)[1:]
    works_nights = read_column(columns, "nights")
    if not (works_nights.all() or shifts.nights):
        message = (
            'some people work no nights, but no shift is one; give the shifts a column "night"'
        )
        warn(message, columns.table.path, columns.header.line)
    is_barred[~works_nights] |= shifts.is_night
    if is_barred.any():
        instance.barred_by(MAY_WORK)[:] = is_barred[:, None]
