"""The base of instances that a program builds call by call."""

from __future__ import annotations

import datetime as dt
import inspect
import os
from collections.abc import Mapping
from typing import Any, ClassVar

import hillwalk
from hillwalk import Recipe, Result, Verdict


class Builder:
    """An instance in the making, which its problem's ``load`` takes as it is."""

    __public__ = "recipe solve verify"

    recipe: ClassVar[str]
    """The name of the problem's default recipe."""

    def solve(self, **keywords: Any) -> Result:
        """Search with the default recipe, as ``hillwalk.solve(recipe, model)`` does.

        Parameters
        ----------
        keywords
            Those of `hillwalk.solve`, such as ``time``, ``seed`` and ``start``, and the problem's
            parameters, such as ``objective`` and ``rules``. To go on from a ``checkpoint``, pass it
            and the model to `hillwalk.resume`.
        """
        known = inspect.signature(hillwalk.solve).parameters
        options = {name: keywords.pop(name) for name in list(keywords) if name in known}
        return hillwalk.solve(self._recipe_with(keywords), self, **options)

    def verify(self, solution: Any, *, against: Any = None, **parameters: Any) -> Verdict:
        """Score a solution from scratch, and say which rules it breaks.

        Parameters
        ----------
        solution
            A result, its solution, or a plan's file.
        against
            Another such solution to compare the score with, as in `hillwalk.verify`.
        parameters
            The problem's parameters.
        """
        return hillwalk.verify(self._recipe_with(parameters), self, solution, against=against)

    def _recipe_with(self, parameters: Mapping[str, Any]) -> Recipe:
        settings = {
            f"problem.{name}": str(value) if isinstance(value, os.PathLike | dt.date) else value
            for name, value in parameters.items()
            if value is not None
        }
        return Recipe.load(self.recipe).with_options(settings=settings)
