"""What the command line does, from Python."""

from __future__ import annotations

import inspect
import os
import typing
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from hillwalk._checkpoint import Checkpoint
from hillwalk._compose import Composer
from hillwalk._contracts.problem import Problem
from hillwalk._contracts.services import Event
from hillwalk._errors import InputError, quote, suggest
from hillwalk._instance import read_instance, read_solution
from hillwalk._keeper import Keeper
from hillwalk._link.kernel import uncompiled
from hillwalk._parameters import Parameter
from hillwalk._recipe import Recipe
from hillwalk._registry import RECIPE, registry
from hillwalk._result import Result, Verdict, judge
from hillwalk._run import Run

RecipeLike: TypeAlias = Recipe | Mapping[str, Any] | str | os.PathLike[str]
Observers: TypeAlias = Iterable[Callable[[Event, Run], None]]


def solve(
    recipe: RecipeLike,
    instance: Any,
    *,
    time: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    settings: Mapping[str, Any] | None = None,
    start: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    check: bool = False,
    observers: Observers = (),
) -> Result:
    """Run a recipe on an instance.

    In the main thread, Ctrl-C or SIGTERM ends the run, which returns its best solution so far with
    ``stopped_by == "interrupt"``.

    Parameters
    ----------
    recipe
        A shipped recipe's name, a file, or a table. In a table, a part's class can stand for its
        name, so a problem need not be installed.
    instance
        A file, or in-memory data in a form that the problem's page gives.
    time, iterations
        A budget, which replaces the recipe's.
    settings
        Values to change in the recipe, by dotted keys.
    start
        A solution to begin from: a result, a file, or a solution as results give it.
    checkpoint
        A file to keep the run's state in, for `resume`.
    check
        Recompute the score after each move, and raise PluginError if a price was wrong.
    observers
        Functions to call between slices, as an `Observer` is.

    Raises
    ------
    InputError
        If the recipe, the instance or an argument is wrong.
    PluginError
        If a plugin breaks its contract.
    """
    keeper = Keeper(checkpoint) if checkpoint else None
    budgeted = with_options(Recipe.load(recipe), time, iterations, settings)
    return Run(budgeted, checked_seed(seed), observers, keeper, check).execute(instance, start)


def resume(
    checkpoint: str | os.PathLike[str],
    instance: Any = None,
    *,
    time: float | None = None,
    iterations: int | None = None,
    observers: Observers = (),
) -> Result:
    """Go on with the run in a checkpoint, and keep that file up to date.

    Parameters
    ----------
    instance
        Needed only if the instance's file has moved, or if it came from memory.
    time, iterations
        A new budget: this many more seconds, or this many iterations in all.
    """
    saved = Checkpoint.read(checkpoint)
    if instance is None and saved.instance is None:
        raise InputError("was made from in-memory data; pass the same data again", checkpoint)
    if time is not None:
        time = _checked("time", float, time) + saved.seconds
    recipe = Recipe(Recipe.load(saved.recipe).table, os.fspath(checkpoint))
    keeper = Keeper(checkpoint, saved.outputs, saved)
    run = Run(with_options(recipe, time, iterations), saved.seed, observers, keeper, saved.check)
    return run.execute(saved.instance if instance is None else instance, saved.start)


def verify(
    problem: RecipeLike | type[Problem],
    instance: Any,
    solution: Any,
    *,
    settings: Mapping[str, Any] | None = None,
) -> Verdict:
    """Score a solution from scratch. Raises InputError, naming the item, if it is not valid.

    ``problem`` is a problem's name or a recipe; ``solution`` is anything that `solve` can start from.
    """
    composer = _composer(problem, settings)
    part = composer.problem()
    read_instance(part, instance)
    values = read_solution(part, solution)
    with uncompiled():
        part.setup()
        score = part.score(values)
        return Verdict(**judge(composer.resolved["problem"]["use"], part, values, score))


def generate(
    problem: RecipeLike | type[Problem],
    size: int,
    *,
    seed: int = 0,
    settings: Mapping[str, Any] | None = None,
) -> str:
    """Give the text of a random instance. ``settings`` holds the generator's options."""
    options = {key: value for key, value in (settings or {}).items() if "." not in key}
    rest = {key: value for key, value in (settings or {}).items() if "." in key}
    part = _composer(problem, rest).problem()
    declared = generator_options(type(part))
    for name, value in options.items():
        if name not in declared:
            raise InputError(f"the generator has no option {quote(name)}; {suggest(name, declared)}")
        options[name] = _converted(declared[name], value)
    size = _converted(Parameter("size", int, 0, bounds={"at_least": 1, "at_most": 10**7}), size)
    return part.generate(size, np.random.default_rng(checked_seed(seed)), **options)


def generator_options(problem: type[Problem]) -> dict[str, Parameter]:
    """Give the options that a problem's generator declares as keyword-only arguments."""
    hints = typing.get_type_hints(problem.generate)
    return {
        name: Parameter(name, hints.get(name, type(argument.default)), argument.default)
        for name, argument in inspect.signature(problem.generate).parameters.items()
        if argument.kind is argument.KEYWORD_ONLY
    }


def with_options(
    recipe: Recipe,
    time: float | None,
    iterations: int | None,
    settings: Mapping[str, Any] | None = None,
) -> Recipe:
    """Apply a budget and settings to a recipe."""
    budget = {}
    if time is not None:
        budget["termination.seconds"] = _checked("time", float, time)
    if iterations is not None:
        budget["termination.iterations"] = _checked("iterations", int, iterations)
    return (recipe.without_budget() if budget else recipe).replace(settings or {}).replace(budget)


def checked_seed(seed: int) -> int:
    """Refuse a seed that is not a whole number from 0."""
    checked: int = _checked("seed", int, seed)
    return checked


def _checked(name: str, kind: type, value: Any) -> Any:
    return _converted(Parameter(name, kind, None, bounds={"at_least": 0}), value)


def _converted(parameter: Parameter, value: Any) -> Any:
    try:
        return parameter.convert(value)
    except InputError as error:
        raise InputError(f"{parameter.name} {error.message}") from None


def _composer(problem: RecipeLike | type[Problem], settings: Mapping[str, Any] | None) -> Composer:
    if isinstance(problem, str) and not problem.endswith(".toml"):
        if registry().named("encoding", problem) or not registry().named(RECIPE, problem):
            registry().find("encoding", problem)
            problem = {"problem": problem}
    elif isinstance(problem, type):
        problem = {"problem": problem}
    return Composer(Recipe.load(problem).replace(settings or {}))
