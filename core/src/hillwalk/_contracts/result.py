"""What a run or a verification gives back."""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import attrs

from hillwalk._contracts.multi_objective import MultiObjective
from hillwalk._contracts.problem import Problem
from hillwalk._errors import InputError
from hillwalk._io.files import write_file
from hillwalk._io.inputs import Inputs
from hillwalk._io.pictures import check_picture, write_picture
from hillwalk._values.score import Array

FORMAT = 1


@attrs.frozen(kw_only=True)
class Verdict:
    """A solution, scored from scratch.

    Attributes
    ----------
    problem
        The problem's name.
    objective, maximize
        The objective, and whether a greater one is better. With several, each is a list.
    feasible, violation
        Whether the solution keeps all the constraints, and by how much it breaks them.
    violations
        What an infeasible solution violates, a sentence each.
    solution
        The solution as users see it; each problem's page gives its form.
    front
        With several objectives, a list of ``{"objective": [...], "solution": ...}``. ``objective``
        and ``solution`` are then those of its most balanced member.
    measures
        Figures from the problem, and in a result also from the recipe's observers.
    unread
        What the instance's files hold that was not used, in sentences.
    warnings
        What was assumed in order to read them.
    """

    __public__ = """
        problem objective maximize feasible violation violations solution front measures unread
        warnings to_dict text write plot figure
    """

    problem: str
    objective: Any
    maximize: Any
    feasible: bool
    violation: float
    violations: list[str]
    solution: Any
    front: list[dict[str, Any]] | None
    measures: dict[str, float]
    unread: list[str] = attrs.field(factory=list, eq=False)
    warnings: list[str] = attrs.field(factory=list, eq=False)
    _inputs: Inputs = attrs.field(factory=Inputs, eq=False, repr=False)
    _render_html: Callable[[Verdict], str | None] = attrs.field(eq=False, repr=False)
    _model: Problem = attrs.field(eq=False, repr=False)
    _members: list[Array] = attrs.field(eq=False, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Return the object that ``--json`` prints."""
        public = (field.name for field in attrs.fields(type(self)) if field.name[0] != "_")
        fields = {name: getattr(self, name) for name in public}
        return {"format": FORMAT} | {
            name: each for name, each in fields.items() if each is not None
        }

    def text(self, suffix: str = "") -> str:
        """Return the solution as the text of a file with this ``suffix``.

        That is the problem's own format, or for ``.json`` the whole result.
        """
        if suffix == ".json":
            return json.dumps(self.to_dict(), allow_nan=False) + "\n"
        if suffix in (".xlsx", ".xls", ".gz"):
            raise InputError(f"a solution is written as text, such as .csv, not as {suffix}")
        text = self._own_text(suffix)
        # A problem gives its own format for a suffix that it does not know.
        if suffix == ".geojson" and not text.lstrip().startswith("{"):
            raise InputError(f"{self.problem} cannot write .geojson; use .csv or .json")
        return text

    def _own_text(self, suffix: str) -> str:
        if self.front and isinstance(self._model, MultiObjective):
            objectives = (entry["objective"] for entry in self.front)
            return self._model.format_front(
                list(zip(self._members, objectives, strict=True)), suffix
            )
        return self._model.format_solution(self._members[0], suffix)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write `text` to ``path``, in the format that its suffix asks for.

        Raises InputError if that is one of the instance's files.
        """
        self._inputs.refuse_to_replace(path)
        write_file(path, self.text(Path(path).suffix.lower()))

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw the solution into the PNG, SVG or PDF file at ``path``."""
        self._inputs.refuse_to_replace(path)
        check_plot(self._model, path)
        write_picture(path, self.figure())

    def figure(self) -> Any:
        """Return the picture as a matplotlib figure. Raises InputError if there is none."""
        if reason := self._model.why_no_plot():
            raise InputError(f"the solution cannot be drawn: {reason}")
        from matplotlib.figure import Figure

        figure = Figure(figsize=(8, 6), layout="constrained")
        axes = figure.add_subplot()
        axes.set_title(
            f"{self.problem}: {show(self.objective)}" + ", infeasible" * (not self.feasible)
        )
        if self.front and isinstance(self._model, MultiObjective):
            self._draw_front(axes, self.front, self._model.objective_names)
        else:
            self._model.plot(self._members[0], axes)
        return figure

    def _repr_html_(self) -> str | None:
        """Show the result in a notebook, if a plugin can."""
        return self._render_html(self)

    def _draw_front(self, axes: Any, front: list[dict[str, Any]], names: list[str]) -> None:
        """Draw the first two objectives, and a third as color."""
        first, second, *more = zip(*(entry["objective"] for entry in front), strict=True)
        size = min(30, max(3, 3000 / len(front)))
        dots = axes.scatter(first, second, size, more[0] if more else "#2a6f97", linewidths=0)
        if more:
            axes.figure.colorbar(dots, label=names[2])
        axes.scatter(*self.objective[:2], 140, "none", edgecolors="#d1495b", label="most balanced")
        ways = ["higher" if each else "lower" for each in self.maximize]
        labels = [f"{name} ({way} is better)" for name, way in zip(names, ways, strict=True)]
        axes.set(
            xlabel=labels[0], ylabel=labels[1], title=f"{self.problem}: {len(front):,} on the front"
        )
        axes.legend()


@attrs.frozen(kw_only=True)
class Result(Verdict):
    """The best solution of a run, and how it was found.

    Attributes
    ----------
    iterations, evaluations
        The iterations of the outermost search, and the solutions and moves that were priced.
    seconds
        The time spent on reading, construction and search.
    compile_seconds
        The further time spent on loading or compiling machine code.
    seed
        The seed of the run's random numbers.
    compiled
        Whether the outermost loop ran as machine code, or only directed such code.
    stopped_by
        ``time``, ``iterations``, ``evaluations``, ``target``, ``stagnation``, ``converged`` (the
        search ended by itself), ``optimal`` (it is proved so), ``interrupt`` or
        ``workers lost``.
    recipe
        The recipe with every default written out. It can be run as it is.
    bound
        An objective that no feasible solution beats, if the run has proved one.
    versions
        The version of each package whose parts ran.
    instance
        The instance's file, unless it came from memory.
    trace
        How the run went, for ``hillwalk report``.
    """

    __public__ = """
        iterations evaluations seconds compile_seconds compiled stopped_by bound seed recipe
        versions instance trace
    """

    iterations: int
    evaluations: int
    seconds: float
    compile_seconds: float
    compiled: bool
    stopped_by: str
    bound: float | None
    seed: int
    recipe: dict[str, Any]
    versions: dict[str, str]
    instance: str | None
    trace: dict[str, Any] | None = attrs.field(repr=False)


def show(objective: Any) -> str:
    """Write an objective for people: an integer whole, a fraction to ten digits."""
    if isinstance(objective, list):
        return ", ".join(map(show, objective))
    return f"{objective:.10g}" if isinstance(objective, float) else str(objective)


def check_plot(problem: Problem, path: str | os.PathLike[str]) -> None:
    """Raise now the InputError that plotting would raise after a long search."""
    if reason := problem.why_no_plot():
        raise InputError(f"cannot be drawn: {reason}", path)
    check_picture(path)
