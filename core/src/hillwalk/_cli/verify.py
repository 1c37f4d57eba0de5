"""The command ``verify``."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import click

from hillwalk import _api
from hillwalk._cli import INFEASIBLE
from hillwalk._cli.files import OutputFiles, out_option, plot_option
from hillwalk._cli.output import json_option, set_option
from hillwalk._cli.summary import print_json, print_plan
from hillwalk._io.files import writing
from hillwalk._plans.reading import note_added_columns


@click.command()
@click.argument("problem")
@click.argument("instance")
@click.argument("solution")
@set_option("Set a parameter of the problem, as in problem.codepage=cp1250. Repeatable.")
@click.option(
    "--against",
    metavar="FILE",
    help="Say what has changed since this solution. A workbook is compared with its own summary.",
)
@out_option
@plot_option
@json_option
def verify(problem: str, instance: str, solution: str, as_json: bool, **options: Any) -> None:
    """Evaluate SOLUTION for INSTANCE of PROBLEM from scratch, and give its score by rule.

    SOLUTION is a plan as a workbook or a CSV file, a result's JSON file, or a file in the problem's
    own format. The exit status is 3 if it is infeasible.
    """
    files = OutputFiles(options["out"], options["plot"])
    written: list[str] = []
    with writing(*files.paths()):
        verdict = _api.verify(
            problem, instance, solution, settings=options["settings"], against=options["against"]
        )
        try:
            files.write(verdict, written)
            if files.out:
                note_added_columns(verdict, Path(solution))
        finally:
            if as_json:
                print_json(verdict)
            else:
                print_plan(verdict, written)
    if not verdict.feasible:
        sys.exit(INFEASIBLE)
