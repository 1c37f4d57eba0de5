"""The base class of scheduling problems."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, ClassVar

import attrs

from hillwalk import Array, Description, InputError, compiled, quote
from hillwalk_schedules import _bounds, _default, _diagnosis, _placing, _plan, _replanning
from hillwalk_schedules._decoding.decoder import Decoder
from hillwalk_schedules._decoding.draft import Draft
from hillwalk_schedules._decoding.instance import Instance
from hillwalk_schedules._decoding.objective import Objective
from hillwalk_schedules._decoding.schedule import Schedule
from hillwalk_schedules._distance import Distance
from hillwalk_schedules._rule_checks import check_rule
from hillwalk_schedules._settings import Settings
from hillwalk_schedules._statement import Placement, Statement
from hillwalk_schedules._terms import weights_in


class Scheduling(Settings):
    """Choose a mode and a start for each task. A subclass's ``read`` calls `take`.

    The vector has an order of the tasks, each task's mode, each choice's option, and for each task
    a *hold*, before which it does not start. The decoder takes the tasks in that order, and starts
    each as early as all rules allow. Holds are mostly 0, but they let the vector express any
    schedule.
    """

    __public__ = """
        statement task_noun take task_figures placements values_of checked_values costs schedule_of
    """

    encodes_all = False
    trial_evaluations: ClassVar[int] = 30
    python_only = frozenset({"statement", "rules", "first_plan", "revision"})
    __stored_as__: ClassVar = dict.fromkeys(
        ("statement", "first_plan", "revision", "scratch", "totals", "draft", "distances")
    )

    task_noun: ClassVar[str] = "task"
    """What plans and messages call a task."""

    statement: Statement
    """The instance, with the parameters and any earlier plan worked in."""

    def take(self, statement: Statement, path: Path | None = None) -> None:
        """Make a statement the instance. Raises InputError if it can have no schedule.

        Parameters
        ----------
        statement
            What the instance's files or data state.
        path
            The instance's file, for messages.
        """
        if self.objective is not None:
            statement = attrs.evolve(statement, objective=weights_in(self.objective))
        _diagnosis.check_statement(statement, path, self.task_noun)
        revised = _replanning.revised(statement, self, self.task_noun, path)
        self.statement, self.first_plan, self.revision = revised
        for rule in self.rules or ():
            rule.read(self)
        self.instance = Instance(self.statement)
        _diagnosis.check_instance(self.statement, self.instance, path, self.task_noun)
        self.terms = Objective(self.statement, self.instance, self.rules or ())
        self.size = len(statement.tasks)

    def load(self, data: Any) -> None:
        if not isinstance(data, Statement):
            raise InputError(f"expected a Statement, got {type(data).__name__}")
        self.take(data)

    def task_figures(self, name: str) -> Array:
        """Give a rule, while it reads, each task's number in the column ``name``.

        Yes counts as 1, and no or a blank as 0.
        """
        raise InputError(f"a rule needs the column {quote(name)}, and the instance has no tables")

    def check_hosted(self, rule: Any) -> list[float]:
        """Try a rule on random schedules, and return its answers. ``check-plugin`` calls this."""
        return check_rule(rule, self.instance)

    def setup(self) -> None:
        # A decoder's arrays are views of one another, so a copy of the problem cannot bring one.
        self.scratch = Decoder(self.instance, self.terms.rules)
        self.totals = self.terms.new_totals()
        self.draft = Draft(Decoder(self.instance, self.terms.rules), self.terms)
        self.distances = Distance(self.instance)

    def __restored__(self) -> None:
        if hasattr(self, "draft"):
            self.draft.forget()

    def defaults(self) -> dict[str, Any]:
        return _default.parts(self.instance, self.terms)

    def default_search(self, seconds: float) -> Any:
        return _default.search(self.instance, self.terms, seconds)

    def default_start(self) -> Any:
        return None if self.first_plan is None else self.export(self.values_of(self.first_plan))

    def bound(self) -> float | None:
        return _bounds.lower_bound(self.statement, self.instance, self.terms)

    @compiled
    def evaluate(self, values: Array) -> Any:
        self.scratch.decode(values)
        return self.terms.price(self.scratch, values, self.totals)

    @compiled
    def track(self, values: Array) -> None:
        self.draft.forget()

    @compiled
    def distance(self, first: Array, second: Array) -> float:
        return float(self.distances.between(first, second))

    # Solutions.

    def blank(self) -> Array:
        return _placing.first_values(self.instance)

    def validate(self, values: Array) -> None:
        _placing.validate(self.instance, values)

    def schedule_of(self, values: Array) -> Schedule:
        """Decode ``values`` for a rule to look at. The next evaluation overwrites the result."""
        decoder = self._decoder()
        decoder.decode(values)
        return decoder.schedule

    def _decoder(self) -> Decoder:
        """Return a decoder, whether or not the problem has been set up."""
        return getattr(self, "scratch", None) or Decoder(self.instance, self.terms.rules)

    def placements(self, values: Array) -> list[Placement | None]:
        """Return each task's place in the solution ``values``, or None if it is not done."""
        return _placing.placements(self.instance, self.schedule_of(values))

    def values_of(self, placements: Sequence[Placement | None]) -> Array:
        """Return the solution that is nearest to ``placements``, whose modes and starts count.

        A feasible schedule comes back as it is. Otherwise tasks keep their order, and start later
        where they must. A task without a place that has to be done goes in as early as it can.
        """
        return _placing.values_of(self._decoder(), placements)

    def checked_values(self, placements: Sequence[Placement | None]) -> Array:
        """Do as `values_of`, and note each rule that ``placements`` break and the result keeps."""
        return _plan.checked_values(self, placements)

    def costs(self, values: Array) -> dict[str, float]:
        """Return the share of the objective of each term and rule that counts, for ``values``."""
        return self.terms.costs(self._decoder(), values)

    def export(self, values: Array) -> Any:
        return _plan.exported(self, values)

    def parse(self, solution: Any, partial: bool = False) -> Array:
        return _plan.parse(self, solution, partial)

    def format_solution(self, values: Array, suffix: str) -> str:
        return _plan.format_plan(self, values)

    def read_solution(self, path: Path) -> Any:
        return _plan.read_solution(self, path)

    # Plans.

    def polish(self, values: Array) -> Array:
        return _placing.without_idle_holds(self.instance, values, self.score)

    def explain(self, values: Array) -> list[str]:
        return _plan.explain(self, values)

    def describe_solution(self, values: Array) -> Description:
        return _plan.describe(self, values)

    def plot(self, values: Array, axes: Any) -> None:
        _plan.draw(self, values, axes)
