"""What the command line does, from Python."""

from __future__ import annotations

import inspect
import os
import typing
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from hillwalk._checkpoints.checkpoint import Checkpoint
from hillwalk._checkpoints.keeper import Keeper
from hillwalk._contracts.executor import Executor
from hillwalk._contracts.observer import Event
from hillwalk._contracts.problem import Problem
from hillwalk._errors import InputError, quote, suggest
from hillwalk._link.kernel import uncompiled
from hillwalk._parallel.team import execute
from hillwalk._parameters import Parameter, checked
from hillwalk._recipes.compose import Composer, new_executor
from hillwalk._recipes.recipe import Recipe
from hillwalk._registry import RECIPE, Entry, registry
from hillwalk._running.instance import read_instance, read_solutions
from hillwalk._running.judge import judge
from hillwalk._running.result import Result, Verdict, about_inputs
from hillwalk._running.run import Run
from hillwalk._slips.clashes import explaining_clashes
from hillwalk._values.random import Random

RecipeLike: TypeAlias = Recipe | Mapping[str, Any] | str | os.PathLike[str] | type[Problem]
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
    workers: int | None = None,
    cluster: str | None = None,
    observers: Observers = (),
) -> Result:
    """Run a recipe on an instance.

    In the main thread, Ctrl-C, SIGTERM or SIGHUP ends the run, which returns its best solution so
    far with ``stopped_by == "interrupt"``.

    Parameters
    ----------
    recipe
        A shipped recipe's name, a file, a table, or a problem that is to get its default search.
        A part's class can stand for its name, so a problem need not be installed.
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
        Check every index, recompute the score after each move, and raise PluginError if a price
        was wrong.
    workers, cluster
        How many search at once, each with the whole budget: in local processes, or on the Dask
        cluster at an address, where all do by default.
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
    budgeted = Recipe.load(recipe).with_options(time, iterations, settings, workers)
    return execute(budgeted, instance, start, seed, observers, keeper, check, cluster=cluster)


def resume(
    checkpoint: str | os.PathLike[str],
    instance: Any = None,
    *,
    time: float | None = None,
    iterations: int | None = None,
    recipe: RecipeLike | None = None,
    cluster: str | None = None,
    observers: Observers = (),
) -> Result:
    """Go on with the run in a checkpoint, and keep that file up to date.

    Parameters
    ----------
    instance
        Needed only if the instance's file has moved, or if it came from memory.
    time, iterations
        A new budget: this many more seconds, or this many iterations in all.
    recipe
        Needed only if the run's recipe held classes, which a file cannot.
    cluster
        Where the workers are, if not on this machine.
    """
    saved = Checkpoint.read(checkpoint)
    if instance is None and saved.instance is None:
        raise InputError("was made from in-memory data; pass the same data again", checkpoint)
    if time is not None:
        time = checked("time", float, time, at_least=0) + saved.seconds
    stored = Recipe(Recipe.load(saved.recipe).table, os.fspath(checkpoint))
    if recipe is not None:
        stored = Recipe.load(recipe).with_options(
            settings={"termination": saved.recipe["termination"]}
        )
    keeper = Keeper(checkpoint, saved.outputs, saved)
    workers = saved.recipe.get("parallel", {}).get("workers")
    budgeted = stored.with_options(time, iterations, workers=workers)
    instance = saved.instance if instance is None else instance
    arguments = (saved.start, saved.seed, observers, keeper, saved.check)
    return execute(budgeted, instance, *arguments, cluster=cluster)


def resolve(recipe: RecipeLike, instance: Any) -> dict[str, Any]:
    """Check a recipe against an instance without running it, and give it with its defaults.

    Raises InputError if `solve` would refuse it.
    """
    return _composed(recipe, instance).resolved


def requirements(recipe: RecipeLike, instance: Any) -> dict[str, str]:
    """Be `resolve`, but give the version of each package that the run would use."""
    return _composed(recipe, instance).versions()


def _composed(recipe: RecipeLike, instance: Any) -> Composer:
    composer = Composer(Recipe.load(recipe))
    inputs = read_instance(composer.problem(), instance)
    composer.search()
    composer.observers()
    composer.cooperation()
    inputs.close()
    return composer


def installed(hook: str | None = None, *, plugin: str | None = None) -> list[Entry]:
    """List the installed parts of one hook, the recipes (``"recipe"``), or both.

    ``plugin`` keeps those of one plugin or package. Raises PluginError if that failed to load, and
    InputError if it is not installed.
    """
    owner = None if plugin is None else registry().plugin(plugin).name
    return [entry for entry in registry().entries(hook) if owner in (None, entry.plugin)]


def executor(workers: int | None = None, cluster: str | None = None) -> Executor:
    """Give an executor for jobs, with the arguments that `solve` takes."""
    return new_executor(workers, cluster)


def verify(
    problem: RecipeLike,
    instance: Any,
    solution: Any,
    *,
    settings: Mapping[str, Any] | None = None,
) -> Verdict:
    """Score a solution from scratch. Raises InputError, naming the item, if it is not valid.

    ``problem`` is a problem's name or a recipe. ``solution`` is what `solve` takes as a start.
    """
    composer = _composer(problem, settings)
    part = composer.problem()
    inputs = read_instance(part, instance)
    solutions = read_solutions(part, solution)
    inputs.close()
    with uncompiled(), explaining_clashes(composer.parts):
        part.rng = Random(0)
        part.setup()
        name = composer.resolved["problem"]["use"]
        return Verdict(
            problem=name, **judge(part, solutions, keep_all=True), **about_inputs(inputs)
        )


def generate(
    problem: RecipeLike,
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
            raise InputError(
                f"the generator has no option {quote(name)}; {suggest(name, declared)}"
            )
        options[name] = checked(name, declared[name].annotation, value)
    size = checked("size", int, size, at_least=1, at_most=10**7)
    return part.generate(
        size, np.random.default_rng(checked("seed", int, seed, at_least=0)), **options
    )


def generator_options(problem: type[Problem]) -> dict[str, Parameter]:
    """Give the options that a problem's generator declares as keyword-only arguments."""
    hints = typing.get_type_hints(problem.generate)
    return {
        name: Parameter(name, hints.get(name, type(argument.default)), argument.default)
        for name, argument in inspect.signature(problem.generate).parameters.items()
        if argument.kind is argument.KEYWORD_ONLY
    }


def _composer(problem: RecipeLike, settings: Mapping[str, Any] | None) -> Composer:
    if isinstance(problem, str) and not problem.endswith(".toml"):
        if registry().named("encoding", problem) or not registry().named(RECIPE, problem):
            registry().find("encoding", problem)
            problem = {"problem": problem}
    elif isinstance(problem, type):
        problem = {"problem": problem}
    return Composer(Recipe.load(problem).with_options(settings=settings))
