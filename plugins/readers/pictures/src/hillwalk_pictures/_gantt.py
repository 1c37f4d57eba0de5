"""Gantt charts: a lane for each machine or person, with bars along an axis of time."""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import attrs
import numpy as np

from hillwalk import Array
from hillwalk_pictures._axes import TimeScale, name_ticks, time_axis
from hillwalk_pictures._colors import ALERT, INK, MAIN, MUTED, colors
from hillwalk_pictures._legend import legend
from hillwalk_pictures._owners import belongs_to
from hillwalk_pictures._text import plain

_FILLS = {
    "work": MAIN,
    "idle": MUTED,
    "alert": ALERT,
    "closed": "#e9ebee",
    "pause": INK,
    "flag": ALERT,
    "milestone": INK,
}
_THICKNESS = 0.8  # of a bar, in lanes
# Marks take no room from the work. Each has its top and its thickness, from the lane's middle.
_MARKS = {
    "closed": (-0.5, 1.0),
    "idle": (-0.12, 0.24),
    "pause": (-0.02, 0.04),
    "flag": (0.3, 0.16),
    "milestone": (0.0, 0.0),
}
_DEPTHS = {"closed": -3, "idle": -2, "pause": -1, "flag": 1}  # The work is at 0.
_DIAMOND: dict[str, Any] = {"marker": "D", "markersize": 5, "color": INK, "linestyle": ""}
_THINNEST = 1 / 800  # A bar takes at least this share of the axis, so that an instant shows.
_MOST_OWNERS = 1000  # Each needs an artist of its own, which takes about a millisecond.
_WIDTH_INCHES = 10
_MOST_INCHES = 12

# More bars than this in more than a few colors are noise. One color still shows the busy times.
_MOST_COLORED = 1000
_FEW_GROUPS = 20


@attrs.frozen
class Bar:
    """A span of time in a lane of a Gantt chart.

    Parameters
    ----------
    lane
        The index of its lane, or the lane's name if that is text.
    start, end
        When it starts and ends, on the chart's `TimeScale`.
    label
        What is written on it, if there is room.
    group
        Its entry in the legend, such as its job. Work of one group has one color.
    kind
        ``"work"``; ``"idle"`` for a thin gray bar behind the work, such as a setup or a wait;
        ``"alert"`` for a red one, such as work that breaks a rule; ``"closed"`` for a pale band
        behind everything; ``"pause"`` for a dark line that joins the pieces of some work;
        ``"flag"`` for a red line under work, such as that of a late job; or ``"milestone"`` for a
        diamond at its end.
    """

    __public__ = "lane start end label group kind __init__"

    lane: int | str
    start: float
    end: float
    label: str = attrs.field(default="", converter=str)
    group: str = attrs.field(default="", converter=str)
    kind: str = attrs.field(default="work", validator=attrs.validators.in_(tuple(_FILLS)))


def gantt(
    axes: Any,
    lanes: Sequence[Any],
    bars: Iterable[Bar],
    scale: TimeScale,
    lane_title: str = "",
    group_title: str = "",
) -> None:
    """Draw a Gantt chart, and size the figure for it. Bars that overlap share their lane's height.

    Parameters
    ----------
    axes
        The matplotlib axes. Lane ``k`` is drawn at y = ``k``, from the top down.
    lanes
        The name of each lane.
    bars
        The bars. Groups get the `colors` and their places in the legend in this order.
        Over 1,000 bars of work in over 20 groups all get one color.
        A bar without a finite start and end is not drawn.
    scale
        What the bars' times mean.
    lane_title
        What a lane is, such as ``"machine"``. With up to 1,000 lanes, each lane's bars are marked
        with this column and the lane's name, as by `belongs_to`.
    group_title
        What a group is, such as ``"job"``.
    """
    from hillwalk_pictures._box_labels import BoxLabels

    drawn = [bar for bar in bars if abs(bar.end - bar.start) < np.inf]
    index_of = {name: index for index, name in enumerate(lanes)}
    lane = np.array([index_of[x.lane] if isinstance(x.lane, str) else x.lane for x in drawn], int)
    is_mark = np.array([bar.kind in _MARKS for bar in drawn], bool)
    marks = np.array([_MARKS.get(bar.kind, (0, 0)) for bar in drawn], float).reshape(-1, 2)
    depth = np.array([_DEPTHS.get(bar.kind, 0) for bar in drawn], int)
    times = np.sort(np.array([(bar.start, bar.end) for bar in drawn], float).reshape(-1, 2))
    row, rows = _rows(lane, times, is_mark)
    _size_figure(axes, len(lanes), int(rows.max(initial=1)))
    span = _frame(axes, lanes, times, scale, lane_title)
    thickness = np.where(is_mark, marks[:, 1], _THICKNESS / rows)
    top = lane + np.where(is_mark, marks[:, 0], thickness * (row - rows / 2))
    ends = np.maximum(times[:, 1], times[:, 0] + _THINNEST * span)
    boxes = np.column_stack([times[:, 0], top, ends, top + thickness])
    fills = _color(axes, drawn, group_title)
    _draw_milestones(axes, drawn, lane)

    # White edges part the bars of one color, but would wash out a chart of slivers.
    is_clear = (ends - times[:, 0] > 4 * _THINNEST * span) & (thickness > len(lanes) / 250)
    is_clear &= ~is_mark | (depth == _DEPTHS["idle"])
    has_owners = bool(lane_title) and len(lanes) <= _MOST_OWNERS
    layers: dict[int, dict[tuple[str, bool, int], list[int]]] = {}
    for bar in np.argsort(depth, kind="stable").tolist():
        styles = layers.setdefault(lane[bar] if has_owners else 0, {})
        styles.setdefault((fills[bar], is_clear[bar], depth[bar]), []).append(bar)
    for owner, styles in layers.items():
        artist = axes.add_collection(_collection(boxes, styles), autolim=False)
        if has_owners:
            belongs_to(artist, lane_title, lanes[owner])
    named = [index for index, bar in enumerate(drawn) if bar.label and bar.kind not in _MARKS]
    labels = [drawn[index].label for index in named]
    axes.add_artist(BoxLabels(boxes[named], labels, [fills[x] for x in named], may_turn=True))


def _rows(lane: Array, times: Array, is_mark: Array) -> tuple[Array, Array]:
    """Return each bar's row within its lane, and the rows that its run of overlaps needs."""
    row = np.zeros(len(lane), int)
    run = np.zeros(len(lane), int)
    needed = [1]  # by run; the marks are run 0
    busy: list[tuple[int, float, int]] = []
    free: list[int] = []
    slack = 1e-9 * np.ptp(times) if len(times) else 0  # Rounding must not look like an overlap.
    order = np.lexsort((times[:, 1], times[:, 0], lane))
    for bar in order[~is_mark[order]].tolist():
        while busy and busy[0][:2] <= (lane[bar], times[bar, 0] + slack):
            heapq.heappush(free, heapq.heappop(busy)[2])
        if not busy:
            free.clear()
            needed.append(1)
        row[bar] = heapq.heappop(free) if free else len(busy)
        heapq.heappush(busy, (lane[bar], times[bar, 1], row[bar]))
        run[bar] = len(needed) - 1
        needed[-1] = max(needed[-1], len(busy))
    return row, np.array(needed)[run]


def _size_figure(axes: Any, lanes: int, rows: int) -> None:
    figure = axes.get_figure(root=True)
    if len(figure.axes) == 1:
        lane_inches = max(0.45 if lanes <= 10 else 0.3, 0.17 * rows)
        height = np.clip(1.2 + lanes * lane_inches, 2.5, _MOST_INCHES)
        figure.set_size_inches(max(figure.get_figwidth(), _WIDTH_INCHES), height)


def _frame(axes: Any, lanes: Sequence[Any], times: Array, scale: TimeScale, title: str) -> float:
    """Set up both axes, and return the span of time that they show."""
    first, last = (times.min(), times.max()) if len(times) else (0, 1)
    if scale.kind == "number" and 0 < first < last / 10:
        first = 0
    span = float(last - first) or 1.0
    axes.set_xlim(first - span / 100, first + span * 1.01)
    axes.set_ylim(max(len(lanes), 1) - 0.5, -0.5)
    axes.set_ylabel(plain(title))
    time_axis(axes.xaxis, scale)
    name_ticks(axes.yaxis, lanes)
    axes.set_axisbelow(True)
    axes.grid(axis="x", color="#e6e8eb", linewidth=0.6)
    return span


def _color(axes: Any, bars: Sequence[Bar], title: str) -> list[str]:
    """Return the color of each bar, and explain the colors in a legend."""
    groups = Counter(bar.group for bar in bars if bar.kind == "work")
    if len(groups) > _FEW_GROUPS and groups.total() > _MOST_COLORED:
        palette = dict.fromkeys(groups, MAIN)
        legend(axes, {f"any of {len(groups):,}": MAIN}, title)
    else:
        palette = dict(zip(groups, colors(len(groups)), strict=True))
        legend(axes, {group: color for group, color in palette.items() if group}, title)
    others = {x.group: x.kind for x in bars if x.group and x.group not in palette}
    legend(axes, {group: _sample(kind) for group, kind in others.items()})
    return [palette[bar.group] if bar.kind == "work" else _FILLS[bar.kind] for bar in bars]


def _sample(kind: str) -> Any:
    """Return what stands for a kind of bar in the legend."""
    from matplotlib.lines import Line2D

    if kind == "milestone":
        return Line2D([], [], **_DIAMOND)
    width = {"pause": 1, "flag": 3}.get(kind)
    return Line2D([], [], color=_FILLS[kind], linewidth=width) if width else _FILLS[kind]


def _draw_milestones(axes: Any, bars: Sequence[Bar], lane: Array) -> None:
    if found := [index for index, bar in enumerate(bars) if bar.kind == "milestone"]:
        times = [bars[index].end for index in found]
        axes.plot(times, lane[found], scalex=False, scaley=False, **_DIAMOND)


def _collection(boxes: Array, styles: dict[tuple[str, bool, int], list[int]]) -> Any:
    """Make one artist, with one path for all the bars of a style, which is quick to write."""
    from matplotlib.collections import PathCollection
    from matplotlib.path import Path

    outline = [Path.MOVETO, Path.LINETO, Path.LINETO, Path.LINETO, Path.CLOSEPOLY]
    corners = [0, 1, 2, 1, 2, 3, 0, 3, 0, 1]
    paths = [
        Path(boxes[bars][:, corners].reshape(-1, 2), outline * len(bars))
        for bars in styles.values()
    ]
    return PathCollection(
        paths,
        facecolors=[fill for fill, _, _ in styles],
        edgecolors="white",
        linewidths=[0.5 if is_clear else 0 for _, is_clear, _ in styles],
        in_layout=False,
    )
