"""The command ``verify``."""

from __future__ import annotations

import sys
from typing import Any

import click

from hillwalk import _api
from hillwalk._cli import INFEASIBLE
from hillwalk._cli.output import json_option, print_rows, set_option, verdict_rows


@click.command()
@click.argument("problem")
@click.argument("instance")
@click.argument("solution")
@set_option("Set a parameter of the problem, as in problem.codepage=cp1250. Repeatable.")
@json_option
def verify(
    problem: str, instance: str, solution: str, settings: dict[str, Any], as_json: bool
) -> None:
    """Evaluate SOLUTION for INSTANCE of PROBLEM from scratch.

    SOLUTION is a result's JSON file, or a file in the problem's own format. The exit status is 3 if
    it is infeasible.
    """
    verdict = _api.verify(problem, instance, solution, settings=settings)
    if as_json:
        click.echo(verdict.text(".json"), nl=False)
    else:
        print_rows(verdict_rows(verdict))
    if not verdict.feasible:
        sys.exit(INFEASIBLE)
