"""The class that an author begins with."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import hillwalk
from hillwalk import Result, Verdict
from hillwalk_model._language.statement import Statement
from hillwalk_model._problem import ModelProblem


class _ModelAsProblem(ModelProblem):
    """The problem whose instance is a model."""


_ModelAsProblem.__name__ = "model"  # what results, plans and checkpoints call it


class Model(Statement):
    """Decisions, rules and an objective. The price of each move is derived from them."""

    __public__ = "solve verify"

    # By this, `hillwalk.resume` goes on with a checkpoint.
    problem_class: type[ModelProblem] = _ModelAsProblem

    def solve(self, search: str | Mapping[str, Any] | None = None, **options: Any) -> Result:
        """Search for the best solution. ``result[x]`` then gives the value of any expression.

        Parameters
        ----------
        search
            A search's name or its recipe table, such as ``"tabu"``. The default follows from
            the model's decisions and rules, and tunes itself.
        options
            The keywords of `hillwalk.solve`, such as ``time``, ``seed``, ``start`` and ``workers``.
            Without a budget the search takes 10 s. To go on from a ``checkpoint``, pass it and the
            model to `hillwalk.resume`.
        """
        recipe: dict[str, Any] = {"problem": self.problem_class}
        return hillwalk.solve(recipe | ({"search": search} if search else {}), self, **options)

    def verify(self, solution: Any, *, against: Any = None) -> Verdict:
        """Score a solution from scratch, and say which rules and pins it breaks.

        Parameters
        ----------
        solution
            A result, a plan's file, or a solution as results give it.
        against
            Another such solution to compare the score with, as in `hillwalk.verify`.
        """
        return hillwalk.verify(self.problem_class, self, solution, against=against)
