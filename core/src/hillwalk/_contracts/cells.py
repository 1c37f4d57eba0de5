"""The cells of a plan, and their text."""

from __future__ import annotations

import datetime
import functools
import math
from collections.abc import Iterable
from typing import Any, SupportsFloat, TypeAlias

import numpy as np

from hillwalk._errors import PluginError, quote

Cell: TypeAlias = str | float | bool | datetime.date | datetime.timedelta | None
"""What a table of a plan holds. A ``timedelta`` is a duration, or a clock time."""

_TYPES = {str, int, float, bool, datetime.date, datetime.datetime, datetime.timedelta, type(None)}


def as_cell(value: Any) -> Any:
    """Turn NumPy's scalars into Python's, and refuse what no output could show."""
    if type(value) in _TYPES:
        return value
    if isinstance(value, np.generic):
        return as_cell(value.item())
    if isinstance(value, str):
        return str(value)
    if isinstance(value, datetime.date | datetime.timedelta):
        return value
    if isinstance(value, datetime.time):
        midnight = datetime.datetime.min
        return datetime.datetime.combine(midnight, value, None) - midnight
    if isinstance(value, SupportsFloat) and not isinstance(value, np.ndarray):
        return float(value)
    got = f"the {type(value).__name__} {quote(value)}"
    raise PluginError(f"a description holds text, numbers, dates and times, not {got}")


def as_cells(values: Iterable[Any]) -> list[Any]:
    cells = list(values)
    return cells if _TYPES.issuperset(map(type, cells)) else list(map(as_cell, cells))


def show_cell(cell: Cell) -> str:
    """Return the text of ``cell``, with all its digits. A time shows seconds only if it has any."""
    if cell is None or isinstance(cell, str):
        return cell or ""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, datetime.timedelta):
        return _clock(cell)
    if isinstance(cell, datetime.datetime):
        since_midnight = cell - cell.replace(hour=0, minute=0, second=0, microsecond=0)
        return f"{cell.date()} {_clock(since_midnight)}"
    return str(cell)


@functools.lru_cache(2**12)
def _clock(time: datetime.timedelta) -> str:
    minutes, rest = divmod(abs(time), datetime.timedelta(minutes=1))
    seconds = f":{rest.total_seconds():09.6f}".rstrip("0").rstrip(".") if rest else ""
    return f"{'-' * (time.days < 0)}{minutes // 60:02}:{minutes % 60:02}{seconds}"


def show_figure(value: Cell, unit: str = "") -> str:
    """Return a figure as people read it, such as ``1,204.57 km``.

    Parameters
    ----------
    value
        The figure. A fraction is rounded to two decimals, or to four digits if that is more.
    unit
        Its unit, if it has one.
    """
    if isinstance(value, bool) or not isinstance(value, int | float):
        text = show_cell(value)
    elif isinstance(value, int):
        text = f"{value:,}"
    elif math.isfinite(value) and 10 <= abs(value) < 1e15:
        text = f"{value:,.2f}".removesuffix(".00")
        text = text.removesuffix("0") if unit == "%" and "." in text else text
    else:
        text = f"{value + 0.0:.4g}"
    return text + " " * (unit not in ("", "%")) + unit


def as_json(cell: Cell) -> Any:
    """Return a cell in JSON's types, which have no times, no dates and no infinity."""
    is_number = isinstance(cell, int) or (isinstance(cell, float) and math.isfinite(cell))
    return cell if is_number or cell is None else show_cell(cell)


def show(objective: Any) -> str:
    """Write an objective for people: an integer whole, a fraction to ten digits."""
    if isinstance(objective, list):
        return ", ".join(map(show, objective))
    return f"{objective:.10g}" if isinstance(objective, float) else str(objective)
