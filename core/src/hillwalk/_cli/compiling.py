"""The command ``compile``."""

from __future__ import annotations

import contextlib
import logging
import sys
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click

from hillwalk import _api
from hillwalk._cli.output import set_option
from hillwalk._contracts.run import Event, Run
from hillwalk._errors import HillwalkWarning, InputError
from hillwalk._link import cache
from hillwalk._link.kernel import ENABLED
from hillwalk._recipes.recipe import Recipe
from hillwalk._registry import registry

_GENERATED_SIZES = (30, 300)
# A problem's default search can depend on the budget, so several are tried. {} is the recipe's.
_BUDGETS: tuple[dict[str, Any], ...] = ({}, {"time": 1.0}, {"time": 600.0}, {"iterations": 1000})
_SECONDS = 0.3  # long enough for a search whose outer loop is in Python to reach its kernels


@click.command("compile")
@click.argument("recipes", nargs=-1, metavar="[RECIPE]...")
@click.option(
    "--instance",
    "instances",
    multiple=True,
    metavar="FILE",
    help="Compile for instances like this one, not for the problem's examples. Repeatable.",
)
@set_option("Change each recipe, as solve does. Repeatable.")
def compile_recipes(
    recipes: tuple[str, ...], instances: tuple[str, ...], settings: dict[str, Any]
) -> None:
    """Compile each RECIPE ahead of time, or by default every problem's default recipe."""
    if not ENABLED.get():
        raise InputError("nothing is compiled while HILLWALK_COMPILE=0 or NUMBA_DISABLE_JIT is set")
    if (instances or settings) and not recipes:
        raise InputError("--instance and --set need a RECIPE")
    loaded = {name: Recipe.load(name).with_options(settings=settings) for name in recipes}
    cache.require_writable()
    for name, recipe in (loaded or _defaults()).items():
        try:
            with contextlib.redirect_stdout(sys.stderr), TemporaryDirectory() as folder:
                if instances:
                    seconds = sum(_compile(recipe, Path(each)) for each in instances)
                else:
                    seconds = _compile_for_samples(recipe, Path(folder))
        except InputError as error:
            if recipes:
                raise
            click.echo(f"{name}: skipped, since {error.message}")
        else:
            outcome = f"compiled in {seconds:.1f} s" if seconds else "already there"
            click.echo(f"{name}: {outcome}")
    click.echo(f"The cache is {cache.folder()}")


def _defaults() -> dict[str, Recipe]:
    """Return each installed problem's recipe, which may be just its default search."""
    return {each.name: Recipe.load(each.full_name) for each in registry().entries("encoding")}


def _compile_for_samples(recipe: Recipe, folder: Path) -> float:
    """Compile for several instances, since code depends on data types such as int or float."""
    seconds = 0.0
    refusals = []
    samples = list(_samples(recipe, folder))
    for sample in samples:
        try:
            with _quietly():
                seconds += _compile(recipe, sample)
        except InputError as error:  # a recipe need not fit every instance
            refusals.append(error)
    if len(refusals) == len(samples):
        none = InputError(
            "its problem has no example and no generator; give --instance", recipe.source
        )
        raise next(iter(refusals), none)
    return seconds


def _samples(recipe: Recipe, folder: Path) -> Iterator[Path]:
    problem = recipe.problem().target
    if problem.example:
        yield problem.example
    for size in _GENERATED_SIZES if "generator" in problem.abilities() else ():
        with contextlib.suppress(InputError):  # the generator has no such size
            path = folder / f"generated-{size}"
            path.write_text(_api.generate(recipe, size), "utf-8")
            yield path


@contextlib.contextmanager
def _quietly() -> Iterator[None]:
    """Suppress notes and warnings about a sample instance, which the user did not choose.

    Warnings that name a line of Python source are still shown.
    """
    logger = logging.getLogger("hillwalk")
    was_disabled = logger.disabled
    logger.disabled = True
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", r"(?!.*\.py, line)", HillwalkWarning)
            yield
    finally:
        logger.disabled = was_disabled


def _compile(recipe: Recipe, instance: Path) -> float:
    """Briefly run each search that a recipe can resolve to, and return the seconds compiling."""
    own, *others = (_api.resolve(recipe.with_options(**each), instance) for each in _BUDGETS)
    searches: dict[str, dict[str, Any]] = {}
    for resolved in (own, *others):
        searches.setdefault(repr(resolved["search"]), resolved)
    seconds = sum(_run(resolved, instance, _SECONDS) for resolved in searches.values())
    limits = own["termination"]
    if not isinstance(limits, dict) or limits["use"] not in ("limits", "core:limits"):
        # A time limit would replace this termination, which is part of the compiled code. So run
        # with the termination itself, and stop after one slice.
        seconds += _run(recipe.table, instance, None)
    return seconds


def _run(recipe: Mapping[str, Any], instance: Path, time: float | None) -> float:
    """Solve for ``time`` seconds, or for one slice if None. Return the seconds spent compiling."""
    # Workers run the same code as a single run, and observers may write files, so drop both.
    alone = {key: recipe[key] for key in recipe.keys() - {"parallel", "observers"}}
    events = set()

    def observe(event: Event, run: Run) -> None:
        events.add(event)
        if event == "slice" and time is None:
            run.stop()

    result = _api.solve(alone, instance, time=time, observers=[observe])
    if result.stopped_by == "interrupt" and (time or "slice" not in events):
        raise KeyboardInterrupt
    return result.compile_seconds if "compile" in events else 0.0
