"""The picture of a solution, or of a front."""

from __future__ import annotations

from typing import Any

from hillwalk._contracts.cells import show_figure
from hillwalk._contracts.multi_objective import MultiObjective
from hillwalk._contracts.result import Verdict
from hillwalk._errors import InputError


def figure_of(verdict: Verdict) -> Any:
    """Return a matplotlib figure. Raises InputError if the instance cannot be drawn."""
    problem = verdict._model
    if reason := problem.why_no_plot():
        raise InputError(f"the solution cannot be drawn: {reason}")
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 6), layout="constrained")
    axes = figure.add_subplot()
    if verdict.front and isinstance(problem, MultiObjective):
        _draw_front(axes, verdict, problem.objective_names)
    else:
        state = "" if verdict.feasible else ", infeasible"
        axes.set_title(f"{verdict.problem}: {show_figure(verdict.objective)}{state}")
        problem.plot(verdict._members[0], axes)
    return figure


def _draw_front(axes: Any, verdict: Verdict, names: list[str]) -> None:
    """Draw the first two objectives, and a third as color."""
    front = verdict.front or []
    first, second, *more = zip(*(entry["objective"] for entry in front), strict=True)
    size = min(30, max(3, 3000 / len(front)))
    dots = axes.scatter(first, second, size, more[0] if more else "#2a6f97", linewidths=0)
    if more:
        axes.figure.colorbar(dots, label=names[2])
    axes.scatter(*verdict.objective[:2], 140, "none", edgecolors="#d1495b", label="most balanced")
    ways = ["higher" if each else "lower" for each in verdict.maximize]
    labels = [f"{name} ({way} is better)" for name, way in zip(names, ways, strict=True)]
    axes.set(
        xlabel=labels[0], ylabel=labels[1], title=f"{verdict.problem}: {len(front):,} on the front"
    )
    axes.legend()
