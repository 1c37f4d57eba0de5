"""The problem: it reads an instance, states its model, and shows a roster."""

from __future__ import annotations

import itertools
from pathlib import Path
from typing import Any

import numpy as np

from hillwalk import Array, Description, note_breach, warn
from hillwalk_model import Model, ModelProblem
from hillwalk_roster import _replanning as replanning
from hillwalk_roster._generator import random_instance
from hillwalk_roster._model import add_grid, add_rules
from hillwalk_roster._plan import description, picture
from hillwalk_roster._plan.breaches import Narrator, Scored
from hillwalk_roster._plan.tables import grid_table
from hillwalk_roster._reading.grids import parse_roster, read_plan
from hillwalk_roster._reading.settings import Settings
from hillwalk_roster._reading.sources import Sources
from hillwalk_roster._reasons import reasons
from hillwalk_roster._rules.clauses import Grid
from hillwalk_tables import format_table

_EXAMPLES = Path(__file__).with_name("examples")
_MOST_TOLD = 5  # reasons or excuses, before a search


class Roster(Settings, ModelProblem):
    """Staff rostering: give each person a shift or a day off on each day, by the rules.

    It reads a workbook or a folder with the staff, the shifts, the cover, the rules, leave and
    wishes, or a file of the shift scheduling benchmarks. A solution has a list for each person,
    with a shift or null for each day.
    """

    example = _EXAMPLES / "week.txt"
    full_example = _EXAMPLES / "care-home"
    trial_evaluations = 30  # a rebuilt row is slow in plain Python
    python_only = frozenset({"instance", "clauses"})

    def read(self, path: Path) -> None:
        model = Model()
        self._tell_of_obstacles(self.state(path, model))

    def state(self, path: Path, model: Model) -> Grid:
        """Read an instance, state it in an empty model, and use that."""
        self.instance = instance = Sources(self, path).read()
        replanning.fix_past(instance)
        grid = add_grid(model, instance)
        self.clauses = add_rules(model, grid)
        self.use(model)
        if instance.earlier is not None:
            weight = self.change_cost
            if weight is None:
                cost = sum(each.cost() for each in self._scores(self._first_roster()))
                weight = replanning.dominant_weight(instance, cost)
            self.clauses.append(replanning.change_clause(grid, instance.earlier, weight))
            self.clauses[-1].add_to(model)
            self.use(model)
        return grid

    def _tell_of_obstacles(self, grid: Grid) -> None:
        """Say before any search why no roster can exist, and what the past has broken."""
        roster = self._first_roster()
        scores = self._scores(roster)
        found = list(dict.fromkeys(reasons(grid, roster, scores)))
        for reason in found[:_MOST_TOLD]:
            warn(f"no roster can exist: {reason}")
        if more := found[_MOST_TOLD:]:
            warn(f"no roster can exist, for {len(more):,} more such reason{'s' * (len(more) > 1)}")
        for scored in scores:
            scored.is_excused &= scored.clause.days < self.instance.past
        excuses = description.excused(self.instance, roster, scores)
        for sentence in itertools.islice(excuses, _MOST_TOLD if self.instance.past else 0):
            warn(sentence, calm=True)

    def _first_roster(self) -> Array:
        """Give the roster that keeps the bars and is nearest to the earlier one, or to no work."""
        instance = self.instance
        wanted = (
            np.zeros(instance.shape, np.int64) if instance.earlier is None else instance.earlier
        )
        return replanning.nearest_allowed(wanted, instance.allowed())

    def _roster(self, values: Array) -> Array:
        return values.reshape(self.instance.shape)

    def _scores(self, roster: Array) -> list[Scored]:
        return [Scored(each, self.value(each.amount, roster.ravel())) for each in self.clauses]

    def default_start(self) -> Any:
        return None if self.instance.earlier is None else self.export(self._first_roster())

    def generate(self, size: int, rng: np.random.Generator, *, weeks: int = 2) -> str:
        """Draw ``size`` people for some ``weeks``, with three shifts, in the benchmarks' format."""
        return random_instance(size, weeks, rng)

    def export(self, values: Array) -> Any:
        return np.array([None, *self.instance.shifts.labels[1:]], object)[
            self._roster(values)
        ].tolist()

    def parse(self, solution: Any, partial: bool = False) -> Array:
        instance = self.instance
        roster = parse_roster(solution, instance)
        for rule, sentence in Narrator(instance, roster).barred():
            note_breach(rule, sentence)
        roster = replanning.nearest_allowed(roster, instance.allowed())
        # The model checks the pins that a program has added.
        return super().parse(np.array(instance.shifts.labels, object)[roster].tolist())

    def format_solution(self, values: Array, suffix: str) -> str:
        return format_table(grid_table(self.instance, self._roster(values)))

    def read_solution(self, path: Path) -> Any:
        return self.export(read_plan(self.read_table(path), self.instance))

    def explain(self, values: Array) -> list[str]:
        roster = self._roster(values)
        hard = [rule for rule in self.score_by_rule(values) if rule.cost is None]
        rules = description.worded_rules(self.instance, roster, self._scores(roster), hard)
        # Each broken rule gets its turn, since a result keeps only the first few sentences.
        turns = itertools.zip_longest(*(rule.first_breaches() for rule in rules))
        return [sentence for turn in turns for sentence in turn if sentence]

    def describe_solution(self, values: Array) -> Description:
        roster = self._roster(values)
        rules = self.score_by_rule(values)
        return description.describe(self.instance, roster, self._scores(roster), rules)

    def plot(self, values: Array, axes: Any) -> None:
        picture.draw(self.instance, self._roster(values), axes)
