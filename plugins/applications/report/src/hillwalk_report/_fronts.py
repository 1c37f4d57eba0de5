"""A study's fronts, and how often its runs attain each point."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array
from hillwalk_fronts import attainment_surfaces, undominated
from hillwalk_report._blocks import Block, Chart
from hillwalk_report._charts import label, legend, panels
from hillwalk_report._results import Results

_MOST_INSTANCES = 6


def fronts(results: Results) -> list[Block]:
    blocks: list[Block] = []
    shown = results.instances[:_MOST_INSTANCES] if results.study.get("measure") else []
    for number, instance in enumerate(shown, 1):
        found, signs = _costs(results, instance)
        if len(signs) < 2:
            continue
        figure, grid = panels(2 if len(signs) == 2 else 1, 3.6, columns=2, sharex=True, sharey=True)
        for recipe, runs in found.items():
            color = results.drawn[recipe]
            points = undominated(np.concatenate(runs)) * signs
            grid[0].scatter(*points.T[:2], 12, color, label=label(recipe), alpha=0.7, linewidths=0)
        for recipe, runs in found.items() if len(signs) == 2 else ():
            _draw_attainment(grid[1], runs, signs, results.drawn[recipe])
        ways = [
            f"objective {x} ({'lower' if y > 0 else 'higher'} is better)"
            for x, y in enumerate(signs, 1)
        ]
        for axes, title in zip(grid, ("The best of all runs", "Attainment"), strict=False):
            axes.set_xlabel(ways[0])
            axes.set_title(title, fontsize="medium")
            axes.locator_params("x", nbins=4)
        grid[0].set_ylabel(ways[1])
        figure.suptitle(label(instance))
        legend(figure, grid[0])
        caption = (
            "On the right, a line is what half of the runs attain, and its band reaches from "
            "what one attains to what all do."
            if len(signs) == 2
            else f"The first two objectives of {len(signs)}."
        )
        blocks.append(Chart(f"fronts-{number}", figure, caption))
    return blocks


def _costs(results: Results, instance: str) -> tuple[dict[str, list[Array]], Array]:
    """Give each recipe's fronts as costs, and the signs that turn them back into objectives."""
    found: dict[str, list[Array]] = {}
    signs = np.zeros(0)
    for recipe in results.drawn:
        for whole in map(results.whole, results.of(instance, recipe)):
            if whole and whole.get("front") and whole["feasible"]:
                signs = signs if len(signs) else np.where(whole["maximize"], -1, 1)
                points = np.array([each["objective"] for each in whole["front"]], float)
                if points.shape[1] == len(signs):
                    found.setdefault(recipe, []).append(points * signs)
    return found, signs


def _draw_attainment(axes: Any, runs: list[Array], signs: Array, color: str) -> None:
    firsts, levels = attainment_surfaces(runs)
    top = max(each[:, 1].max() for each in runs)
    median = levels[(len(runs) - 1) // 2]
    best, worst = (signs[1] * np.minimum(each, top) for each in (levels[0], levels[-1]))
    axes.fill_between(
        signs[0] * firsts, best, worst, step="post", color=color, alpha=0.18, linewidth=0
    )
    attained = np.isfinite(median)
    axes.step(signs[0] * firsts[attained], signs[1] * median[attained], where="post", color=color)
