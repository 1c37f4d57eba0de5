"""The commands ``solve`` and ``resume``."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable
from typing import Any

import click

from hillwalk import _api
from hillwalk._checkpoints.checkpoint import Checkpoint
from hillwalk._checkpoints.keeper import Keeper
from hillwalk._cli import INFEASIBLE, INTERRUPTED
from hillwalk._cli.files import OutputFiles, out_option, plot_option
from hillwalk._cli.output import json_option, seed_option, set_option
from hillwalk._cli.progress import Progress
from hillwalk._cli.summary import print_json, print_plan, print_run
from hillwalk._contracts.result import Result
from hillwalk._contracts.run import Event, Run
from hillwalk._io.files import writing
from hillwalk._parallel.team import execute
from hillwalk._recipes.recipe import Recipe

_cluster = click.option(
    "--cluster", metavar="ADDRESS", help="Run on the Dask cluster at this address."
)


@click.command()
@click.argument("recipe")
@click.argument("instance")
@click.option(
    "--time", type=float, metavar="S", help="Run for S seconds, instead of the recipe's budget."
)
@click.option(
    "--iterations", type=int, metavar="N", help="Run N iterations, instead of the recipe's budget."
)
@seed_option
@set_option("Change the recipe, as in search.acceptance=threshold. Repeatable.")
@click.option("--start", metavar="FILE", help="Begin from this plan, solution or result.")
@out_option
@plot_option
@click.option("--save-recipe", metavar="FILE", help="Write the recipe with its defaults filled in.")
@click.option("--workers", type=int, metavar="N", help="Run N searches in parallel.")
@_cluster
@click.option(
    "--checkpoint", metavar="FILE", help="Save the run's state here, for `hillwalk resume`."
)
@click.option("--check", is_flag=True, help="Check every array index and every move's delta. Slow.")
@json_option
def solve(recipe: str, instance: str, as_json: bool, **options: Any) -> None:
    """Solve INSTANCE with RECIPE, which is a file or a name from `hillwalk recipes`."""
    files = OutputFiles(options["out"], options["plot"], options["save_recipe"])
    checkpoint = options["checkpoint"]

    def run(observers: list[Any]) -> Result:
        changes = (options[name] for name in ("time", "iterations", "settings", "workers"))
        budgeted = Recipe.load(recipe).with_options(*changes)
        keeper = Keeper(checkpoint, files.for_checkpoint()) if checkpoint else None
        arguments = (options["seed"], observers, keeper, options["check"])
        return execute(budgeted, instance, options["start"], *arguments, cluster=options["cluster"])

    with writing(*files.paths(), checkpoint):
        _run_and_report(run, files, as_json)


@click.command()
@click.argument("checkpoint")
@click.option("--time", type=float, metavar="S", help="Run this many more seconds.")
@click.option("--iterations", type=int, metavar="N", help="Run until the total is N iterations.")
@click.option("--instance", metavar="FILE", help="The instance, if it has moved.")
@_cluster
@out_option
@plot_option
@json_option
def resume(checkpoint: str, instance: str | None, as_json: bool, **options: Any) -> None:
    """Continue the run saved in CHECKPOINT, and write the outputs that it was started with."""
    saved = OutputFiles.from_checkpoint(Checkpoint.read(checkpoint).outputs)
    files = OutputFiles(
        options["out"] or saved.out, options["plot"] or saved.plot, saved.save_recipe
    )
    given = {name: options[name] for name in ("time", "iterations", "cluster")}
    with writing(*files.paths()):  # the checkpoint is both read and written
        _run_and_report(
            lambda observers: _api.resume(checkpoint, instance, observers=observers, **given),
            files,
            as_json,
        )


def _run_and_report(run: Callable[[list[Any]], Result], files: OutputFiles, as_json: bool) -> None:
    def check_before_search(event: Event, running: Run) -> None:
        """Fail at the start, not after the search, if an output format is unsupported."""
        if event == "start":
            files.check(running)

    written: list[str] = []
    # Standard output is reserved for the result, so a plugin's prints go to standard error.
    with contextlib.closing(Progress()) as progress, contextlib.redirect_stdout(sys.stderr):
        result = run([check_before_search, progress])
    try:
        files.write(result, written)
    finally:  # a file that cannot be written must not lose the solution
        _print(result, [path for path in written if path in files.out], written, as_json)
    if result.stopped_by == "interrupt" or not result.feasible:
        sys.exit(INTERRUPTED if result.stopped_by == "interrupt" else INFEASIBLE)


def _print(result: Result, plans: list[str], written: list[str], as_json: bool) -> None:
    if as_json:
        print_json(result)
        return
    print_run(result, plans)
    if result.front and not plans:
        click.echo(
            "Add --out FILE or --json for the whole front, and --plot FILE to see it.", err=True
        )
    print_plan(result, written)
