"""Axes of names and axes of time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import attrs

from hillwalk_pictures._text import plain, specimen

_TITLES = {"number": "time", "clock": "time of day", "date": "date"}


@attrs.frozen
class TimeScale:
    """What the numbers along an axis of time mean.

    Parameters
    ----------
    kind
        ``"number"`` for plain numbers, ``"clock"`` for minutes after midnight, which may pass
        24:00, or ``"date"`` for minutes since the start of 1970.
    unit
        The unit of plain numbers, such as ``"min"``, if the instance states one.
    """

    __public__ = "kind unit __init__"

    kind: str = attrs.field(default="number", validator=attrs.validators.in_(tuple(_TITLES)))
    unit: str = ""


def time_axis(axis: Any, scale: TimeScale) -> None:
    """Give an axis a title, and ticks at round times that do not collide.

    Parameters
    ----------
    axis
        ``axes.xaxis`` or ``axes.yaxis``.
    scale
        What its numbers mean.
    """
    from hillwalk_pictures._time_ticks import TimeFormatter, TimeLocator

    axis.set_major_locator(TimeLocator(scale.kind))
    axis.set_major_formatter(TimeFormatter(scale.kind))
    axis.set_tick_params(labelsize=8)
    unit = f" ({plain(scale.unit)})" if scale.unit and scale.kind == "number" else ""
    axis.set_label_text(_TITLES[scale.kind] + unit)


def name_ticks(axis: Any, names: Sequence[Any]) -> None:
    """Write names along an axis, shortened and thinned so that they never collide.

    Parameters
    ----------
    axis
        ``axes.xaxis`` or ``axes.yaxis``.
    names
        The names of the positions 0, 1, 2 and so on.
    """
    from hillwalk_pictures._name_ticks import FONT_SIZE, NameFormatter, NameLocator

    locator = NameLocator(names, axis.axes.add_artist(specimen(names)))
    axis.set_major_locator(locator)
    axis.set_major_formatter(NameFormatter(locator))
    axis.set_tick_params(labelsize=FONT_SIZE)
