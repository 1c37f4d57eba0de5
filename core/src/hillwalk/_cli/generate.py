"""The command ``generate``."""

from __future__ import annotations

from typing import Any

import click

from hillwalk import _api
from hillwalk._cli.output import seed_option, set_option
from hillwalk._io.files import write_file


@click.command()
@click.argument("problem")
@click.option(
    "--size",
    type=int,
    default=50,
    metavar="N",
    help="The number of items, such as cities; 50 by default.",
)
@seed_option
@set_option("Set an option of the generator; `hillwalk describe PROBLEM` lists them. Repeatable.")
@click.option("--out", metavar="FILE", help="Write the instance here instead of printing it.")
def generate(problem: str, size: int, seed: int, settings: dict[str, Any], out: str | None) -> None:
    """Generate a random instance of PROBLEM."""
    text = _api.generate(problem, size, seed=seed, settings=settings)
    if out:
        write_file(out, text)
    else:
        click.echo(text, nl=False)
