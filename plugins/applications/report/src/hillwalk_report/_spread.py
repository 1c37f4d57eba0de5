"""How a study's runs spread: in quality, and in the time that they take to reach a target."""

from __future__ import annotations

import math
import statistics
from typing import Any

import numpy as np
from matplotlib.ticker import PercentFormatter

from hillwalk_report._blocks import Block, Chart, number
from hillwalk_report._charts import label, legend, logarithmic, panels
from hillwalk_report._results import Results
from hillwalk_report._stored import Document

_MOST_INSTANCES = 12
_EARLIEST = 0.001


def boxes(results: Results) -> list[Block]:
    height = 0.6 + 0.28 * len(results.drawn)
    blocks = list[Block]()
    reading = "A box holds the middle half of the feasible runs, and its line is their median."
    if len(results.instances) > 1:
        figure, (axes,) = panels(1, height)
        _draw_boxes(axes, results, results.instances, "gap")
        axes.set_xlabel("gap in percent, on all instances")
        blocks.append(Chart("gaps", figure, reading))
    shown = results.instances[:_MOST_INSTANCES]
    figure, grid = panels(len(shown), height + 0.3, columns=2, sharey=True)
    for axes, instance in zip(grid, shown, strict=True):
        _draw_boxes(axes, results, [instance], "objective")
        axes.set_title(label(instance), fontsize="medium")
        axes.set_xlabel(label(results.study.get("measure") or "objective"))
    which = "each instance" if shown == results.instances else f"the first {len(shown)} instances"
    return [*blocks, Chart("instances", figure, f"The same for {which}." if blocks else reading)]


def _draw_boxes(axes: Any, results: Results, instances: list[str], key: str) -> None:
    for row, (recipe, color) in enumerate(results.drawn.items()):
        runs = [
            run for each in instances for run in results.of(each, recipe) if run.get("feasible")
        ]
        axes.boxplot(
            [float(run[key]) for run in runs if run.get(key) is not None],
            positions=[row],
            widths=0.6,
            orientation="horizontal",
            manage_ticks=False,
            patch_artist=True,
            boxprops={"facecolor": color + "55", "edgecolor": color},
            medianprops={"color": color, "linewidth": 2},
            flierprops={"markersize": 3},
        )
    axes.set_yticks(range(len(results.drawn)), list(map(label, results.drawn)))
    axes.set_ylim(len(results.drawn) - 0.5, -0.5)
    axes.locator_params("x", nbins=8 if key == "gap" else 3)
    if key != "gap":  # an objective has many digits, and its panel is narrow
        axes.tick_params("x", labelsize="x-small")


def times_to_target(results: Results, within: float | None) -> list[Block]:
    if results.study.get("measure"):  # a trace follows the objective alone
        return []
    targets = {instance: _target(results, instance, within) for instance in results.instances}
    times = {recipe: _times(results, recipe, targets) for recipe in results.drawn}
    if not any(len(each) for each in times.values()):
        return []
    last = max(
        [2 * _EARLIEST, *(x for each in times.values() for x in each.ravel() if x < math.inf)]
    )
    figure, (axes,) = panels(1, 3.6)
    for recipe, color in results.drawn.items():
        reached = np.sort(np.maximum(times[recipe][:, 0], _EARLIEST))
        reached = reached[reached < math.inf]
        shares = np.arange(len(reached) + 1) / max(len(times[recipe]), 1)
        steps = [min([last, *reached]), *reached, last], [*shares, shares[-1]]
        axes.step(*steps, where="post", color=color, label=label(recipe))
    axes.set(xlabel="seconds, on a log scale", ylabel="runs at the target", ylim=(-0.03, 1.03))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    logarithmic(axes.xaxis)
    legend(figure, axes)
    target = (
        "the median result of all runs on the instance"
        if within is None
        else f"a gap of at most {number(within)}%"
    )
    return [Chart("time-to-target", figure, f"Higher is better. The target is {target}.")]


def _target(results: Results, instance: str, within: float | None) -> float:
    """Give the greatest cost that counts, as `Results.cost` measures it."""
    costs = [
        results.cost(run) for recipe in results.recipes for run in results.of(instance, recipe)
    ]
    feasible = [cost for cost in costs if cost < math.inf]
    return statistics.median_low(feasible or [0.0]) if within is None else within


def _times(results: Results, recipe: str, targets: dict[str, float]) -> Any:
    """Give a row for each traced run: when it reached its target or inf, and when it ended."""
    rows = []
    for instance, target in targets.items():
        for run in results.of(instance, recipe):
            whole = results.whole(run)
            if whole and (best := (whole.get("trace") or {}).get("best")):
                cell = results.cells[instance, recipe]
                rows.append((first_time(best, cell, target), whole["seconds"]))
    return np.array(rows, float).reshape(-1, 2)


def first_time(best: Document, cell: Document, target: float) -> float:
    """Give the time of a trace's first feasible solution within a gap of the reference."""
    if (reference := cell.get("reference")) is None:
        return math.inf
    allowed = (abs(reference) / 100 if reference else 1) * target + 1e-9 * abs(reference)
    sign = -1 if cell["maximize"] else 1
    rows = zip(best["seconds"], best["objective"], best["violation"], strict=True)
    reached = (
        seconds
        for seconds, objective, violation in rows
        if not violation and sign * (objective - reference) <= allowed
    )
    return float(next(reached, math.inf))
