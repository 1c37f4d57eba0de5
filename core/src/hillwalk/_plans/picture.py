"""The picture of a solution, or of a front."""

from __future__ import annotations

from typing import Any

from hillwalk._contracts.cells import show_figure
from hillwalk._contracts.multi_objective import MultiObjective
from hillwalk._contracts.result import Verdict
from hillwalk._errors import InputError
from hillwalk._plans.front_picture import draw_front


def figure_of(verdict: Verdict) -> Any:
    """Return a matplotlib figure. Raises InputError if the instance cannot be drawn."""
    problem = verdict._model
    if reason := problem.why_no_plot():
        raise InputError(f"the solution cannot be drawn: {reason}")
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 6), layout="constrained")
    axes = figure.add_subplot()
    if verdict.front and isinstance(problem, MultiObjective):
        draw_front(axes, verdict, problem.objective_names)
    else:
        state = "" if verdict.feasible else ", infeasible"
        axes.set_title(f"{verdict.problem}: {show_figure(verdict.objective)}{state}")
        problem.plot(verdict._members[0], axes)
    return figure
