"""The picture of a model that has none of its own: its largest decision."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from hillwalk import Array, show_cell
from hillwalk_model._graph.sequences import walk
from hillwalk_model._language.axes import Axis
from hillwalk_model._language.decisions import Decision, json_labels
from hillwalk_model._language.ordered import Lists, Ordered
from hillwalk_model._language.statement import Statement
from hillwalk_model._plan.tables import MOST_COLORS
from hillwalk_pictures import MAIN, MUTED, colors, legend, name_cells, name_ticks, plain

_MOST_TEXTS = 2000  # more would not fit their cells
_MOST_GROUPS = 1000
_SHORTEST_LINE = 10


def draw(model: Statement, values: Array, axes: Any) -> None:
    """Draw groups of items as rows, a vector of numbers as bars, and all else as a grid."""
    decision = max(model.decisions.values(), key=lambda each: each.size)
    cells = values[decision.cells]
    is_grouping = decision.ndim == 1 and decision.options and not isinstance(decision, Ordered)
    if isinstance(decision, Lists):
        _draw_groups(decision, walk(cells, decision.items), axes)
    elif is_grouping and decision.options:
        ends = np.bincount(cells, minlength=len(decision.options.labels)).cumsum()
        _draw_groups(decision, np.split(np.argsort(cells, kind="stable"), ends[:-1]), axes)
    elif decision.ndim < 2 and decision.node.kind is int and not decision.options:
        _draw_bars(decision, cells, axes)
    else:
        _draw_grid(decision, cells, axes)


def _texts(axis: Axis) -> Array:
    return np.fromiter(map(show_cell, json_labels(axis)), object)


def _label(target: Any, axis: Axis) -> None:
    name_ticks(target, _texts(axis).tolist())
    target.set_label_text(plain(axis.name))


def _draw_groups(decision: Decision, groups: Sequence[Any], axes: Any) -> None:
    assert decision.options is not None
    used = [number for number, group in enumerate(groups) if len(group)]
    sizes = [len(groups[each]) for each in used]
    if len(used) > _MOST_GROUPS:
        edges = np.arange(len(used) + 1) - 0.5
        axes.stairs(
            np.array(sizes) - 0.5, edges, baseline=-0.5, orientation="horizontal", fill=True
        )
    elif decision.size > _MOST_TEXTS:
        axes.barh(range(len(used)), sizes, left=-0.5, color=colors(len(used)))
    else:
        rows = np.arange(len(used))[:, None]
        is_empty = np.arange(max(sizes)) >= np.array(sizes)[:, None]
        _fill(np.ma.array(np.broadcast_to(rows, is_empty.shape), mask=is_empty), len(used), axes)
        texts = _texts(decision.axes[0])
        name_cells(axes, [texts[groups[each]].tolist() for each in used])
    axes.set_ylim(len(used) - 0.5, -0.5)
    _label(axes.yaxis, decision.options.taken(np.array(used)))
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.set_xlabel(plain(f"items of {decision.name}"))


def _draw_bars(decision: Decision, cells: Array, axes: Any) -> None:
    if len(cells) > _MOST_GROUPS:
        axes.plot(cells, color=MAIN, drawstyle="steps-mid", linewidth=0.5)
    else:
        axes.bar(range(len(cells)), cells, color=MAIN)
    _label(axes.xaxis, decision.axes[0] if decision.shape else Axis("", [""]))
    axes.set_ylabel(plain(decision.name))


def _draw_grid(decision: Decision, cells: Array, axes: Any) -> None:
    """Draw a row for each index of the leading axes. A vector is wrapped like a text."""
    is_wrapped = decision.ndim < 2
    line = max(_SHORTEST_LINE, math.isqrt(len(cells)))
    width = min(line, len(cells)) if is_wrapped else decision.shape[-1]
    padded = np.resize(cells, (math.ceil(len(cells) / width), width))
    grid = np.ma.array(padded, mask=np.arange(padded.size) >= len(cells))
    options = decision.options
    if decision.node.kind is bool:
        _fill(grid, [MUTED, MAIN], axes)
        legend(axes, {"no": MUTED, "yes": MAIN}, decision.name)
    elif options and len(options.labels) <= MOST_COLORS:
        _fill(grid, len(options.labels), axes)
        if not isinstance(decision, Ordered):
            shades = colors(len(options.labels))
            legend(axes, dict(zip(_texts(options), shades, strict=True)), decision.name)
    else:
        axes.imshow(grid, cmap="Blues", aspect="auto", interpolation="nearest")
    if len(cells) <= _MOST_TEXTS:
        texts = _texts(options)[cells] if options else cells
        if decision.node.kind is bool:
            texts = _texts(decision.axes[0]) if decision.ndim == 1 else texts[:0]
        name_cells(axes, [texts[at : at + width].tolist() for at in range(0, len(texts), width)])
    if is_wrapped:
        axes.set(xticks=[], yticks=[], aspect="equal")
        axes.set_xlabel(plain(f"{decision.name}, line by line"))
        return
    _label(axes.xaxis, decision.axes[-1])
    leading = decision.axes[:-1]
    rows = np.unravel_index(np.arange(len(grid)), decision.shape[:-1])
    parts = (_texts(axis)[index] for axis, index in zip(leading, rows, strict=True))
    names = ", ".join(axis.name for axis in leading if axis.name)
    _label(axes.yaxis, Axis(names, list(map(", ".join, zip(*parts, strict=True)))))


def _fill(grid: Any, palette: int | list[str], axes: Any) -> None:
    """Color each cell by its code, with the given colors or with that many."""
    from matplotlib.colors import ListedColormap

    shades = colors(palette) if isinstance(palette, int) else palette
    style = {"cmap": ListedColormap(shades), "vmin": -0.5, "vmax": len(shades) - 0.5}
    if grid.size > _MOST_TEXTS:
        axes.imshow(grid, aspect="auto", interpolation="nearest", **style)
    else:
        across, down = (np.arange(length + 1) - 0.5 for length in grid.shape[::-1])
        axes.pcolormesh(across, down, grid, edgecolors="white", linewidth=0.5, **style)
        axes.set_ylim(len(grid) - 0.5, -0.5)
