"""The commands ``solve`` and ``resume``."""

from __future__ import annotations

import contextlib
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from hillwalk import _api
from hillwalk._checkpoints.checkpoint import Checkpoint
from hillwalk._checkpoints.keeper import Keeper
from hillwalk._cli import INFEASIBLE, INTERRUPTED
from hillwalk._cli.output import json_option, print_rows, seed_option, set_option, verdict_rows
from hillwalk._cli.progress import Progress
from hillwalk._contracts.result import Result, check_plot, show
from hillwalk._contracts.run import Event, Run
from hillwalk._io.files import write_file, writing
from hillwalk._parallel.team import execute
from hillwalk._recipes.recipe import Recipe

_LONGEST_SOLUTION_SHOWN = 1500
_out = click.option(
    "--out", metavar="FILE", help="Write the solution here. A .json file gets the whole result."
)
_plot = click.option("--plot", metavar="FILE", help="Draw the solution, as .png, .svg or .pdf.")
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
@click.option("--start", metavar="FILE", help="Begin from this solution or result.")
@_out
@_plot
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
    outputs = _outputs(options, "out", "plot", "save_recipe")
    checkpoint = options["checkpoint"]

    def run(observers: list[Any]) -> Result:
        changes = (options[name] for name in ("time", "iterations", "settings", "workers"))
        budgeted = Recipe.load(recipe).with_options(*changes)
        absolute = {name: str(Path(path).absolute()) for name, path in outputs.items()}
        keeper = Keeper(checkpoint, absolute) if checkpoint else None
        arguments = (options["seed"], observers, keeper, options["check"])
        return execute(budgeted, instance, options["start"], *arguments, cluster=options["cluster"])

    with writing(*outputs.values(), checkpoint):
        _run_and_report(run, outputs, as_json)


@click.command()
@click.argument("checkpoint")
@click.option("--time", type=float, metavar="S", help="Run this many more seconds.")
@click.option("--iterations", type=int, metavar="N", help="Run until the total is N iterations.")
@click.option("--instance", metavar="FILE", help="The instance, if it has moved.")
@_cluster
@_out
@_plot
@json_option
def resume(checkpoint: str, instance: str | None, as_json: bool, **options: Any) -> None:
    """Continue the run saved in CHECKPOINT, and write the outputs that it was started with."""
    saved = Checkpoint.read(checkpoint)
    outputs = {**saved.outputs, **_outputs(options, "out", "plot")}
    given = {name: options[name] for name in ("time", "iterations", "cluster")}
    with writing(*outputs.values()):  # the checkpoint is both read and written
        _run_and_report(
            lambda observers: _api.resume(checkpoint, instance, observers=observers, **given),
            outputs,
            as_json,
        )


def _outputs(options: dict[str, Any], *names: str) -> dict[str, str]:
    return {name: options[name] for name in names if options[name]}


def _run_and_report(
    run: Callable[[list[Any]], Result], outputs: dict[str, str], as_json: bool
) -> None:
    def check_before_search(event: Event, running: Run) -> None:
        """Fail at the start, not after the search, if an output format is unsupported."""
        if event == "start" and "plot" in outputs:
            check_plot(running.problem, outputs["plot"])
        if event == "start" and "out" in outputs:
            running.verdict().text(Path(outputs["out"]).suffix.lower())

    # Standard output is reserved for the result, so a plugin's prints go to standard error.
    with contextlib.closing(Progress()) as progress, contextlib.redirect_stdout(sys.stderr):
        result = run([check_before_search, progress])
    try:
        _write(result, outputs)
    finally:  # a file that cannot be written must not lose the solution
        if as_json:
            click.echo(result.text(".json"), nl=False)
        else:
            _print(result, outputs.get("out"))
    if result.stopped_by == "interrupt" or not result.feasible:
        sys.exit(INTERRUPTED if result.stopped_by == "interrupt" else INFEASIBLE)


def _write(result: Result, outputs: dict[str, str]) -> None:
    if "out" in outputs:
        result.write(outputs["out"])
    if "save_recipe" in outputs:
        write_file(outputs["save_recipe"], Recipe(result.recipe).to_toml())
    if "plot" in outputs:
        result.plot(outputs["plot"])


def _show_bound(result: Result) -> str:
    if not (result.feasible and result.bound):
        return show(result.bound)
    gap = abs(result.objective / result.bound - 1)
    return f"{show(result.bound)}, so the optimum is within {gap:.2%}"


def _print(result: Result, out: str | None) -> None:
    path = "compiled" if result.compiled else "in plain Python"
    solution = json.dumps(result.solution, ensure_ascii=False)
    if out and Path(out).is_file() and len(solution) > _LONGEST_SOLUTION_SHOWN:
        solution = f"in {out}"
    print_rows(
        [
            *verdict_rows(result),
            *([("bound", _show_bound(result))] if result.bound is not None else []),
            ("stopped by", result.stopped_by),
            ("iterations", f"{result.iterations:,}, {path}"),
            (
                "seconds",
                f"{result.seconds:.2f}, and {result.compile_seconds:.2f} to compile or load",
            ),
            ("seed", str(result.seed)),
        ]
    )
    click.echo(f"solution    {solution}")
    if result.front and not out:
        click.echo(
            "Add --out FILE or --json for the whole front, and --plot FILE to see it.", err=True
        )
