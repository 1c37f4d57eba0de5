"""The command ``tune``."""

from __future__ import annotations

import contextlib
import json
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import click

import hillwalk
from hillwalk import InputError, Recipe
from hillwalk_study import make_folder, spec_options
from hillwalk_tune import _summary
from hillwalk_tune._runner import Runner
from hillwalk_tune._space import Space
from hillwalk_tune._spec import FORMAT, Spec
from hillwalk_tune._state import State

if TYPE_CHECKING:
    from hillwalk_tune._tuning import Tuning

_path = click.Path(path_type=Path)


@click.command()
@click.argument("spec", type=_path)
@click.option(
    "--out", type=_path, metavar="FILE", help="The tuned recipe; NAME.tuned.toml by default."
)
@click.option(
    "--state", type=_path, metavar="DIR", help="Where progress is kept; NAME.tuning by default."
)
@click.option(
    "--budget",
    type=float,
    metavar="SECONDS",
    help="The total time for tuning, instead of the spec's budget.",
)
@click.option("--dry-run", is_flag=True, help="Check the spec, and list what would be tuned.")
@spec_options
def tune(
    spec: Path, data: Path | None, out: Path | None, state: Path | None, **options: Any
) -> None:
    """Tune the recipe in SPEC, or go on tuning it, and test the winner on unseen instances."""
    with TemporaryDirectory() as scratch:
        space = _space(Spec(spec, data, Path(scratch)), options["budget"])
        if options["dry_run"]:
            click.echo(_summary.space_as_text(space))
            return
        out = out or Path(f"{spec.stem}.tuned.toml")
        _require_own_file(out, space.spec, data, Path(scratch))
        folder = state or Path(f"{spec.stem}.tuning")
        make_folder(folder)
        hillwalk.check_writable(folder / "state.json")
        stored = State.open(folder / "state.json", space.spec.identities())
        outcome = _tuned(space, stored, out, options["workers"], options["cluster"])
    click.echo(json.dumps(outcome) if options["as_json"] else _summary.outcome_as_text(outcome))


def _space(spec: Spec, budget: float | None) -> Space:
    if budget is not None:
        spec.seconds = hillwalk.checked("--budget", float, budget, above=0)
        spec.runs = float("inf")
    space = Space(spec)
    if not any(each.range or len(each.options) > 1 for each, _ in space.walk(_summary.usual)):
        raise InputError("leaves nothing to tune; give ranges or choices", spec.file.source)
    return space


def _require_own_file(out: Path, spec: Spec, data: Path | None, scratch: Path) -> None:
    if out.suffix != ".toml":
        raise InputError("expected a recipe's name, ending in .toml", out)
    inputs = Path(spec.file.source), spec.file.folder / spec.file.table["recipe"]
    if out.resolve() in [each.resolve() for each in inputs]:
        raise InputError("is read by this tuning; name another file with --out", out)
    with hillwalk.writing(out):  # an instance can be a TOML file too
        Spec(Path(spec.file.source), data, scratch)


def _tuned(
    space: Space, state: State, out: Path, workers: int | None, cluster: str | None
) -> dict[str, Any]:
    from hillwalk_tune._tuning import Tuning  # Optuna is slow to import

    if state.costs:
        click.echo(f"Going on from {len(state.costs):,} runs in {state.path}.", err=True)
    with contextlib.closing(Runner(space.spec, state, workers, cluster)) as runner:
        tuning = Tuning(space, state, runner)
        try:
            for _ in tuning.rounds():
                _write_leader(tuning, out)
                progress = f"{state.seconds:.0f} s, {tuning.runs:,} runs"
                leader = _summary.parts_as_text(state.candidates[tuning.leader])
                line = (
                    f"Round {state.rounds} ({progress}): candidate {tuning.leader} leads, {leader}"
                )
                click.echo(line, err=True)
            _write_leader(tuning, out)
            click.echo("Testing on the instances kept out.", err=True)
            held_out = tuning.held_out()
        finally:
            state.save()
    winner = state.candidates[tuning.leader]
    return {
        "format": FORMAT,
        "out": str(out),
        "recipe": winner.recipe,
        "changes": _summary.changes(space, winner) if tuning.leader else {},
        "candidates": len({trial.candidate for trial in state.costs}),
        "rounds": state.rounds,
        "runs": tuning.runs,
        "seconds": state.seconds,
        "held_out": held_out,
    }


def _write_leader(tuning: Tuning, out: Path) -> None:
    recipe = Recipe(tuning.state.candidates[tuning.leader].recipe)
    hillwalk.write_file(out, f"# Tuned for the budget in its [termination].\n{recipe.to_toml()}")
