"""How a run went: its convergence and its schedules."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.ticker import PercentFormatter

from hillwalk_report._blocks import Block, Chart
from hillwalk_report._charts import COLORS, label, legend, logarithmic, panels
from hillwalk_report._stored import Document

_MOST_PANELS = 8
_EARLIEST = 0.001
_SHARES = {"accepted": "accepted", "worse": "accepted though worse"}


def convergence(result: Document) -> list[Block]:
    trace = result.get("trace") or {}
    if not (best := trace.get("best")):
        return []
    seconds = np.array(best["seconds"], float)
    violation = np.array(best["violation"], float)
    curves = {"objective": np.where(violation > 0, np.nan, np.array(best["objective"], float))}
    if best.get("front"):
        curves = {"points on the front": np.array(best["front"], float)}
    curves |= {"violation": violation} if violation.any() else {}
    curves = {name: values for name, values in curves.items() if np.isfinite(values).any()}
    figure, grid = panels(2 * len(curves), 3.0, columns=2)
    for (name, values), whole, late in zip(curves.items(), grid[::2], grid[1::2], strict=True):
        whole.step(np.maximum(seconds, _EARLIEST), values, where="post", label="best so far")
        late.step(seconds, values, where="post", label="best so far")
        whole.set(xlabel="seconds, on a log scale", ylabel=name)
        late.set(xlabel="seconds")
        logarithmic(whole.xaxis)
        if name == "objective":
            _close_up(late, seconds, values, result)
    for line in (axes.lines[0] for axes in grid):
        line.set(color=COLORS[0], marker=".", markersize=4)
    legend(figure, grid[1])
    return [
        Chart("convergence", figure, "The whole run, and on the right a closer look at its end.")
    ]


def _close_up(axes: Any, seconds: Any, values: Any, result: Document) -> None:
    """Show the current solution and the bound, and leave the first steep fall out of view."""
    samples = result["trace"].get("samples") or {}
    settled = 0.1 * seconds[-1]
    shown = values[max(np.searchsorted(seconds, settled, "right") - 1, 0) :]
    if "current" in samples:
        times, current = np.array([samples["seconds"], samples["current"]], float)
        axes.plot(times, current, color=COLORS[3], linewidth=0.8, label="current", zorder=1.5)
        shown = np.append(shown, current[times >= settled])
    if result.get("bound") is not None:
        axes.axhline(result["bound"], color=COLORS[1], linestyle="--", label="bound")
        shown = np.append(shown, float(result["bound"]))
    shown = shown[np.isfinite(shown)]
    if len(shown) and (margin := 0.08 * np.ptp(shown)) > 1e-12 * abs(shown[0]):
        axes.set_ylim(shown.min() - margin, shown.max() + margin)


def schedules(trace: Document) -> list[Block]:
    """Give a panel to each search's shares of moves, and to each gauge."""
    samples = trace.get("samples") or {}
    groups = dict[tuple[str, str], dict[str, Any]]()
    for name, values in samples.items():
        place, _, gauge = name.rpartition(": ")
        if place:
            title = "share of iterations" if gauge in _SHARES else gauge
            groups.setdefault((place, title), {})[gauge] = np.array(values, float)
    if not groups:
        return []
    figure, grid = panels(min(len(groups), _MOST_PANELS), 2.7, columns=2)
    for axes, ((place, title), curves) in zip(grid, groups.items(), strict=False):
        for color, (gauge, values) in zip(COLORS, curves.items(), strict=False):
            known = np.isfinite(values)
            times = np.array(samples["seconds"], float)[known]
            axes.plot(
                times, values[known], ".-", markersize=3, color=color, label=_SHARES.get(gauge)
            )
        axes.set(xlabel="seconds", ylabel=label(title))
        axes.set_title(label(place), fontsize="medium")
        _scale(axes, np.concatenate(list(curves.values())))
        if curves.keys() & _SHARES:
            axes.yaxis.set_major_formatter(
                PercentFormatter(1)
                if axes.get_yscale() == "linear"
                else lambda x, _: f"{100 * x:g}%"
            )
            axes.legend(frameon=False)
    return [Chart("acceptance", figure, "Each panel is headed by its part's place in the recipe.")]


def _scale(axes: Any, values: Any) -> None:
    positive = values[values > 0]
    if len(positive) and not (values < 0).any() and positive.max() > 30 * positive.min():
        for line in axes.lines:  # such a scale has no place for 0
            line.set_ydata(np.where(line.get_ydata() > 0, line.get_ydata(), np.nan))
        logarithmic(axes.yaxis)
        axes.set_ylim(positive.min() / 2, positive.max() * 2)
