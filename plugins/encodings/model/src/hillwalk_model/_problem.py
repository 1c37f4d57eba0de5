"""A model as a problem, so that every algorithm, command and output works on it."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from hillwalk import Array, Description, InputError, Rule, compiled, quote, suggest
from hillwalk_model._digest import digest_of
from hillwalk_model._enumeration import advance
from hillwalk_model._errors import mistake
from hillwalk_model._graph.nodes import Evaluation, Given, in_order
from hillwalk_model._graph.sequences import Applied
from hillwalk_model._language.decisions import Decision, json_labels
from hillwalk_model._language.expression import Expression
from hillwalk_model._language.statement import Statement
from hillwalk_model._plan import picture
from hillwalk_model._plan.description import described
from hillwalk_model._plan.reading import read_values
from hillwalk_model._plan.score import Scorecard
from hillwalk_model._plan.tables import editable_table
from hillwalk_model._search import default
from hillwalk_model._working import Working
from hillwalk_tables import format_table, peek_text

_BARE_NUMBERS = re.compile(r"[-\d\s]+")


class ModelProblem(Working):
    """A problem that is stated as a model.

    Subclass it, and end `read` or `load` by passing the instance's model to `use`. The class
    itself takes a model as its in-memory instance.

    A solution is the value of the model's decision, or if it has several a dict of them by name.
    """

    __public__ = "use value score_by_rule"

    def use(self, model: Statement) -> None:
        """Make ``model`` the instance. Later changes to it do not reach the problem."""
        if not isinstance(model, Statement):
            raise mistake(f"expected a Model, got {type(model).__name__}")
        for name in model.decisions.keys() & {"solution", "front"}:
            if len(model.decisions) > 1:  # such a solution would be taken for a whole result
                raise mistake(f"one of several decisions cannot be named {quote(name)}")
        self.model = model.snapshot()
        self.size = model.size
        self.maximize = model.maximizes
        self.digest = digest_of(self.model)  # by which a checkpoint knows its instance

    def load(self, data: Any) -> None:
        if not isinstance(data, Statement):
            raise InputError(f"expected a file or a Model, got {type(data).__name__}")
        self.use(data)

    def defaults(self) -> dict[str, Any]:
        moves = default.scanned_moves(self.model)
        return {
            "construction": "model:random",
            "neighborhood": moves if moves[1:] else moves[0],
            "recombination": "model:crossover",
            "path": "model:place",
        }

    def default_search(self, seconds: float) -> Any:
        return default.default_search(self.model, seconds)

    def functions_to_try(self) -> dict[Callable[..., Any], Any]:
        # Whether an index stays in range depends on the shapes, so new ones get a new trial.
        shapes: dict[Callable[..., Any], list[Any]] = {}
        for node in (each for each in self.model.nodes if isinstance(each, Applied)):
            data = [(np.shape(each), np.asarray(each).dtype.kind) for each in node.data]
            rows = (node.over, node.shape, node.inputs[0].shape, node.inputs[0].span)
            shapes.setdefault(node.function, []).append((rows, data))
        return shapes

    def blank(self) -> Array:
        return np.concatenate([each.blank() for each in self.model.decisions.values()])

    def export(self, values: Array) -> Any:
        decisions = self.model.decisions
        by_name = {name: each.export(values[each.cells]) for name, each in decisions.items()}
        return by_name if len(by_name) > 1 else next(iter(by_name.values()))

    def parse(self, solution: Any, partial: bool = False) -> Array:
        decisions = self.model.decisions
        if not isinstance(solution, Mapping):
            if len(decisions) > 1:
                raise InputError(f"expected a value for each of {', '.join(decisions)}, by name")
            solution = dict.fromkeys(decisions, solution)
        for name in (each for each in solution if each not in decisions):
            raise InputError(f"there is no decision {quote(name)}; {suggest(str(name), decisions)}")
        for name in (each for each in decisions if each not in solution):
            raise InputError(f"the solution lacks the decision {quote(name)}")
        return np.concatenate([each.parse(solution[name]) for name, each in decisions.items()])

    def validate(self, values: Array) -> None:
        if len(values) != self.size:
            raise InputError(f"expected {self.size} values, got {len(values)}")
        for name, decision in self.model.decisions.items():
            if not decision.is_valid(values[decision.cells]):
                raise InputError(f"{name} has lost its structure, its range or its pins")

    def evaluate_once(self, values: Array) -> tuple[Any, float]:
        scorecard = Scorecard(self.model, values)
        return scorecard.objective(), scorecard.violation()

    def explain(self, values: Array) -> list[str]:
        return Scorecard(self.model, values).reasons()

    def score_by_rule(self, values: Array) -> list[Rule]:
        """Return the score of the solution ``values``, for a description of your own."""
        return Scorecard(self.model, values).rules()

    def describe_solution(self, values: Array) -> Description:
        return described(self.model, values, self.measures(values))

    def format_solution(self, values: Array, suffix: str) -> str:
        solution = None if suffix == ".csv" else self.export(values)
        if isinstance(solution, list) and all(type(each) is int for each in solution):
            return super().format_solution(values, suffix)
        return format_table(editable_table(self.model, values))

    def read_solution(self, path: Path) -> Any:
        if _BARE_NUMBERS.fullmatch(peek_text(path)):
            return super().read_solution(path)
        return self.export(read_values(self.model, path))

    def plot(self, values: Array, axes: Any) -> None:
        picture.draw(self.model, values, axes)

    def bound(self) -> float | None:
        arrays = [(each.sign, each.amounts.node) for each in self.model.terms if each.sign]
        least = sum((x.low if sign > 0 else -x.high) * x.size for sign, x in arrays if x.size)
        if self.model.bound is not None:
            least = max(least, self.signed(np.asarray(self.model.bound).item()))
        return self.signed(least) + 0 if math.isfinite(least) else None

    @compiled
    def successor(self, values: Array) -> bool:
        return advance(self.search_space, values)

    def part_of(self, key: Any, values: Array) -> Any:
        return self.value(key, values)

    def value(self, key: Expression | str, values: Array) -> Any:
        """Return the value of a decision or of any expression, as ``result[key]`` does.

        That is a NumPy array, or a number. Choices and permutations have their labels, and sets
        and ordered lists give a list of each one's items.

        Parameters
        ----------
        key
            An expression of the model's decisions, or a decision's name.
        values
            The solution's vector.
        """
        expression = self.model[key] if isinstance(key, str) else key
        if not isinstance(expression, Expression):
            raise mistake(f"expected an expression or a decision's name, got {quote(key)}")
        unknown = in_order([expression.node], self.model.nodes.__contains__)
        if any(isinstance(each, Given) for each in unknown):
            raise mistake("this uses a decision of another model")
        if isinstance(expression, Decision) and expression.is_division:
            return expression.export(values[expression.cells])
        array: Array = Evaluation(values).of(expression.node).astype(expression.node.kind)
        if expression.options is not None and not expression.options.is_plain:
            options = expression.options
            labels = np.array(options.labels) if options.is_numeric else json_labels(options)
            array = np.asarray(labels[array], labels.dtype)
        return array if array.shape else array.item()
