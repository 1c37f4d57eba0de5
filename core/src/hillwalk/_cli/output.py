"""Options and printing that several commands share."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import click

from hillwalk._recipes.recipe import parse_setting

Command = TypeVar("Command", bound=Callable[..., Any])

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
seed_option = click.option(
    "--seed", type=int, default=0, metavar="N", help="The random seed; 0 by default."
)


def set_option(help_text: str) -> Callable[[Command], Command]:
    """Make the ``--set`` option, which reaches its command as a dict named ``settings``."""
    return click.option(
        "--set",
        "settings",
        multiple=True,
        metavar="KEY=VALUE",
        help=help_text,
        callback=lambda _context, _option, given: dict(map(parse_setting, given)),
    )


def print_rows(rows: Iterable[Sequence[str]], indent: str = "") -> None:
    """Print rows in aligned columns, wrapping the text of the last column."""
    rows = list(rows)
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)][:-1]
    for row in rows:
        lead = indent + "".join(cell.ljust(width) for cell, width in zip(row, widths, strict=False))
        lines = textwrap.wrap(row[-1], max(40, 100 - len(lead)), break_on_hyphens=False)
        click.echo((lead + ("\n" + " " * len(lead)).join(lines)).rstrip())
