"""What a run or a verification gives back."""

from __future__ import annotations

import io
import json
import os
from pathlib import Path
from typing import Any

import attrs

from hillwalk._contracts.problem import Problem
from hillwalk._errors import InputError
from hillwalk._files import check_writable, write_file
from hillwalk._score import Array, Score

FORMAT = 1
_PICTURES = (".png", ".svg", ".pdf")


@attrs.frozen(kw_only=True)
class Verdict:
    """A solution, scored from scratch.

    Attributes
    ----------
    violations
        What an infeasible solution violates, a sentence each.
    solution
        The solution as users see it; each problem's page gives its form.
    """

    problem: str
    objective: float
    maximize: bool
    feasible: bool
    violation: float
    violations: list[str]
    solution: Any
    _instance: Problem = attrs.field(eq=False, repr=False)
    _values: Array = attrs.field(eq=False, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Give the object that ``--json`` prints."""
        public = (field.name for field in attrs.fields(type(self)) if field.repr)
        return {"format": FORMAT, **{name: getattr(self, name) for name in public}}

    def text(self, suffix: str = "") -> str:
        """Give the solution in the problem's own format, or for ``.json`` the whole result."""
        if suffix == ".json":
            return json.dumps(self.to_dict(), allow_nan=False) + "\n"
        return self._instance.format_solution(self._values, suffix)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write `text` to a file, in the format that its suffix asks for."""
        write_file(path, self.text(Path(path).suffix.lower()))

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw the solution into a PNG, SVG or PDF file."""
        check_plot(self._instance, path)
        from matplotlib.figure import Figure

        figure = Figure(figsize=(8, 6), layout="constrained")
        axes = figure.add_subplot()
        axes.set_title(
            f"{self.problem}: {show(self.objective)}" + ", infeasible" * (not self.feasible)
        )
        self._instance.plot(self._values, axes)
        picture = io.BytesIO()
        figure.savefig(picture, format=Path(path).suffix[1:].lower(), dpi=150)
        write_file(path, picture.getvalue())


@attrs.frozen(kw_only=True)
class Result(Verdict):
    """The best solution of a run, and how it was found.

    Attributes
    ----------
    seconds, compile_seconds
        The time spent on reading, construction and search; and apart from it, on loading or
        compiling machine code.
    compiled
        Whether the outermost loop ran as machine code.
    stopped_by
        ``time``, ``iterations``, ``evaluations``, ``target``, ``stagnation``, ``converged`` (the
        search ended by itself), ``optimal`` (on a tiny instance) or ``interrupt``.
    recipe
        The recipe with every default written out. It can be run as it is.
    versions
        The version of each package whose parts ran.
    """

    iterations: int
    evaluations: int
    seconds: float
    compile_seconds: float
    compiled: bool
    stopped_by: str
    seed: int
    recipe: dict[str, Any]
    versions: dict[str, str]


def judge(name: str, problem: Problem, values: Array, score: Score) -> dict[str, Any]:
    """Give the fields of a Verdict."""
    feasible = score.violation == 0
    fallback = [f"the constraints are violated by {score.violation:g}"]
    return {
        "problem": name,
        "objective": problem.signed(score.cost) + 0,
        "maximize": bool(problem.maximize),
        "feasible": feasible,
        "violation": score.violation,
        "violations": [] if feasible else problem.explain(values) or fallback,
        "solution": problem.export(values),
        "instance": problem,
        "values": values,
    }


def show(objective: float) -> str:
    """Write an objective for people: an integer whole, a fraction to ten digits."""
    return f"{objective:.10g}" if isinstance(objective, float) else str(objective)


def check_plot(problem: Problem, path: str | os.PathLike[str]) -> None:
    """Raise now the InputError that plotting would raise after a long search."""
    import importlib.util

    if reason := problem.why_no_plot():
        raise InputError(f"cannot be drawn: {reason}", path)
    if Path(path).suffix.lower() not in _PICTURES:
        raise InputError(f"expected a picture's name, ending in {', '.join(_PICTURES)}", path)
    if not importlib.util.find_spec("matplotlib"):
        raise InputError("cannot be drawn: install matplotlib", path)
    check_writable(path)
