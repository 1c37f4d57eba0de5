"""What the command line does, from Python."""

from __future__ import annotations

import inspect
import os
import typing
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from hillwalk._checkpoints.checkpoint import Checkpoint
from hillwalk._checkpoints.keeper import Keeper
from hillwalk._contracts.executor import Executor
from hillwalk._contracts.problem import Problem
from hillwalk._contracts.result import Result, Verdict
from hillwalk._contracts.run import Event, Run
from hillwalk._errors import InputError, quote, suggest
from hillwalk._instances import read_instance
from hillwalk._io.files import is_path
from hillwalk._io.inputs import Inputs
from hillwalk._link.kernel import uncompiled
from hillwalk._parallel.team import execute
from hillwalk._parameters import Parameter, checked
from hillwalk._plans.parameters import compare_parameters
from hillwalk._plans.reading import SCORE_HEADINGS, read_solutions, stored_score
from hillwalk._recipes.compose import Composer, new_executor
from hillwalk._recipes.recipe import Recipe
from hillwalk._registry import RECIPE, Entry, registry
from hillwalk._running.judge import judge, with_breaches
from hillwalk._running.report import origin_of
from hillwalk._slips.clashes import explaining_clashes
from hillwalk._values.random import Random
from hillwalk._values.score import Array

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
    seed
        The seed of the run's random numbers. A run without a time limit repeats exactly.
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
    checkpoint
        The file.
    instance
        Needed only if the instance's file has moved, or if it came from memory.
    time, iterations
        A new budget: this many more seconds, or this many iterations in all.
    recipe
        Needed only if the run's recipe held classes, which a file cannot. An in-memory instance,
        such as a model, can supply the problem's class itself, as its ``problem_class``.
    cluster
        Where the workers are, if not on this machine.
    observers
        Functions to call between slices, as in `solve`.
    """
    saved = Checkpoint.read(checkpoint)
    if instance is None and saved.instance is None:
        raise InputError("was made from in-memory data; pass the same data again", checkpoint)
    if time is not None:
        time = checked("time", float, time, at_least=0) + saved.seconds
    stored = Recipe(Recipe.load(saved.recipe).table, os.fspath(checkpoint))
    own = getattr(instance, "problem_class", None)
    if isinstance(own, type) and saved.recipe["problem"]["use"] == own.__name__:
        table = {**stored.table, "problem": stored.table["problem"] | {"use": own}}
        stored = Recipe(table, stored.source)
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
    """Check a recipe against an instance without running it, and return it with its defaults.

    Parameters
    ----------
    recipe, instance
        As in `solve`.

    Raises
    ------
    InputError
        If `solve` would refuse them.
    """
    return _composed(recipe, instance).resolved


def requirements(recipe: RecipeLike, instance: Any) -> dict[str, str]:
    """Return the version of each package that a run would use, without running it.

    Parameters
    ----------
    recipe, instance
        As in `solve`. They are checked as `resolve` checks them.
    """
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
    """List the installed parts and recipes. Hillwalk's own come before third parties'.

    Parameters
    ----------
    hook
        Keep only the parts of this hook, or with ``"recipe"`` only the recipes.
    plugin
        Keep only those of this plugin or package.

    Raises
    ------
    InputError
        If that plugin is not installed.
    PluginError
        If it failed to load.
    """
    owner = None if plugin is None else registry().plugin(plugin).name
    entries = (entry for entry in registry().entries(hook) if owner in (None, entry.plugin))
    return sorted(entries, key=lambda entry: entry.is_third_party)


def executor(workers: int | None = None, cluster: str | None = None) -> Executor:
    """Return an executor, whose `Executor.map` shares jobs out among workers.

    Parameters
    ----------
    workers
        The most workers to run at once.
    cluster
        The address of a Dask cluster. Without one, the workers are local processes.
    """
    return new_executor(workers, cluster)


def verify(
    problem: RecipeLike,
    instance: Any,
    solution: Any,
    *,
    settings: Mapping[str, Any] | None = None,
    against: Any = None,
) -> Verdict:
    """Score a solution from scratch.

    Parameters
    ----------
    problem
        A problem's name or class, or a recipe whose problem to use.
    instance, settings
        As in `solve`.
    solution
        A result, a file, or a solution as results give it.
    against
        Another such solution, whose score by rule becomes `Verdict.earlier_score`. For a plan's
        workbook the default is the score on its summary, which is that before any edit.

    Raises
    ------
    InputError
        If the solution is not valid. The message names the item at fault.
    """
    composer = _composer(problem, settings)
    part = composer.problem()
    if is_path(solution):
        compare_parameters(part, Path(solution))
    inputs = read_instance(part, instance)
    record = Inputs()
    other_record = Inputs()
    solutions = read_solutions(part, solution, record)
    others = [] if against is None else read_solutions(part, against, other_record)
    earlier = None if others else stored_score(solution, record)
    inputs.close()
    record.close()

    def verdict_on(candidates: list[Array], read: Inputs, **more: Any) -> Verdict:
        fields = with_breaches(judge(part, candidates, keep_all=True), read.breaches)
        return Verdict(**fields, **origin_of(composer, part, inputs), **more)

    with uncompiled(), explaining_clashes(composer.parts):
        part.rng = Random(0)
        part.setup()
        if others:
            rules = verdict_on(others, other_record).rules
            lines = ((rule.name, rule.cost, rule.breach_count) for rule in rules)
            earlier = [dict(zip(SCORE_HEADINGS, line, strict=True)) for line in lines]
        return verdict_on(solutions, record, earlier_score=earlier)


def generate(
    problem: RecipeLike,
    size: int,
    *,
    seed: int = 0,
    settings: Mapping[str, Any] | None = None,
) -> str:
    """Return the text of a random instance.

    Parameters
    ----------
    problem
        A problem's name or class, or a recipe whose problem to use.
    size
        How large the instance is, in the unit that the problem's page gives.
    seed
        The seed of its random numbers.
    settings
        The generator's options by name, and changes to the recipe by dotted keys.
    """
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
