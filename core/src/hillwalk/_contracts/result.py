"""What a run or a verification gives back."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Protocol

import attrs

from hillwalk._contracts.cells import Cell
from hillwalk._contracts.description import Description, KeyFigure, Rule
from hillwalk._contracts.problem import Problem
from hillwalk._errors import InputError
from hillwalk._io.files import write_file
from hillwalk._io.inputs import Inputs
from hillwalk._io.pictures import check_picture, is_picture, write_picture
from hillwalk._parameters import parameters_given
from hillwalk._values.score import Array

FORMAT = 1


class Presenter(Protocol):
    """Makes the outputs of one verdict. That takes the plugins, which a contract cannot reach."""

    def description(self, verdict: Verdict) -> Description: ...

    def check(self, verdict: Verdict, suffix: str) -> None: ...

    def content(self, verdict: Verdict, suffix: str) -> str | bytes: ...

    def figure(self, verdict: Verdict) -> Any: ...

    def notebook(self, verdict: Verdict) -> str | None: ...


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
    earlier_score
        From `verify`, the score of the plan that this one is compared with, if there is one. It has
        a dict for each rule, with its name as ``rule``, its ``cost`` and its count of ``breaches``.
    """

    __public__ = """
        problem objective maximize feasible violation violations solution front measures unread
        warnings earlier_score description key_figures tables rules left_out parameters to_dict text
        write plot figure __getitem__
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
    earlier_score: list[dict[str, Any]] | None = attrs.field(default=None, eq=False, repr=False)
    _inputs: Inputs = attrs.field(factory=Inputs, eq=False, repr=False)
    _presenter: Presenter = attrs.field(eq=False, repr=False)
    _model: Problem = attrs.field(eq=False, repr=False)
    _members: list[Array] = attrs.field(eq=False, repr=False)
    _chosen: int = attrs.field(default=0, eq=False, repr=False)  # the index of the member shown
    _breaches: dict[str, list[str]] = attrs.field(factory=dict, eq=False, repr=False)

    __iter__ = None  # `__getitem__` alone would make Python take this for a sequence

    def __getitem__(self, key: Any) -> Any:
        """Return the part of the solution that ``key`` names, such as a model's decision."""
        return self._model.part_of(key, self._members[self._chosen])

    @property
    def description(self) -> Description:
        """The plan as every output shows it: the problem's description, completed."""
        return self._presenter.description(self)

    @property
    def key_figures(self) -> list[KeyFigure]:
        """The objective, whether the plan is feasible, and the problem's own figures."""
        return list(self.description.key_figures)

    @property
    def tables(self) -> dict[str, list[dict[str, Cell]]]:
        """The plan's tables by name, each as records that ``pandas.DataFrame`` takes."""
        return {table.name: table.records() for table in self.description.tables}

    @property
    def rules(self) -> list[Rule]:
        """The score by rule: each term of the objective and each hard rule, with its breaches."""
        return list(self.description.rules)

    @property
    def left_out(self) -> list[str]:
        """What the plan leaves undone without breaking a hard rule, and why."""
        return list(self.description.left_out)

    @property
    def parameters(self) -> dict[str, str]:
        """The problem's parameters that are not at their defaults, as ``--set`` takes them."""
        return parameters_given(self._model)

    def to_dict(self, *, plan: bool = True) -> dict[str, Any]:
        """Return the object that ``--json`` prints, or without its ``plan`` if that is false."""
        public = (field.name for field in attrs.fields(type(self)) if field.name[0] != "_")
        fields = {name: getattr(self, name) for name in public}
        fields["plan"] = self.description.to_dict() if plan else None
        return {"format": FORMAT} | {
            name: each for name, each in fields.items() if each is not None
        }

    def text(self, suffix: str = "") -> str:
        """Return the text that `write` puts into a file with this ``suffix``."""
        content = None if is_picture(f"plan{suffix}") else self._presenter.content(self, suffix)
        if not isinstance(content, str):
            raise InputError(f"{suffix} is not text, so use `write`")
        return content

    def check(self, path: str | os.PathLike[str]) -> None:
        """Raise now the InputError that `write` would raise for any solution of the instance."""
        if is_picture(path):
            check_plot(self._model, path)
            return
        with _naming(path):
            self._presenter.check(self, Path(path).suffix.lower())

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the plan to ``path``, in the format that its suffix asks for.

        The formats are ``.xlsx``, ``.html``, ``.csv``, ``.geojson``, ``.gpx``, and ``.json`` for
        the whole result. ``.png``, ``.svg`` and ``.pdf`` give the picture. Any other suffix gives
        the problem's own format. Raises InputError if the problem cannot write the format, or if
        the file is one of the instance's.
        """
        if is_picture(path):
            self.plot(path)
            return
        self._inputs.refuse_to_replace(path)
        with _naming(path):
            content = self._presenter.content(self, Path(path).suffix.lower())
        write_file(path, content)

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw the solution into the PNG, SVG or PDF file at ``path``."""
        self._inputs.refuse_to_replace(path)
        check_plot(self._model, path)
        write_picture(path, self.figure())

    def figure(self) -> Any:
        """Return the picture as a matplotlib figure. Raises InputError if there is none."""
        return self._presenter.figure(self)

    def _repr_html_(self) -> str | None:
        """Show the result in a notebook, if a plugin can."""
        return self._presenter.notebook(self)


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


@contextlib.contextmanager
def _naming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Say in an error which of several outputs it is about."""
    try:
        yield
    except InputError as error:
        raise InputError(error.message, error.source or path, error.line) from None


def check_plot(problem: Problem, path: str | os.PathLike[str]) -> None:
    """Raise now the InputError that plotting would raise after a long search."""
    if reason := problem.why_no_plot():
        raise InputError(f"cannot be drawn: {reason}", path)
    check_picture(path)
