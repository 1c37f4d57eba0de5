"""The options that ``study`` and ``tune`` share."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

_SHARED = (
    click.option(
        "--data",
        type=click.Path(path_type=Path),
        metavar="DIR",
        help="The folder that holds the instances.",
    ),
    click.option(
        "--workers",
        type=click.IntRange(1, 1024),
        metavar="N",
        help="The number of parallel runs; by default 1, or as many as the cluster takes.",
    ),
    click.option("--cluster", metavar="ADDRESS", help="Run on this Dask cluster."),
    click.option("--json", "as_json", is_flag=True, help="Print one JSON object."),
)


def spec_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add ``--data``, ``--workers``, ``--cluster`` and ``--json`` to a click ``command``."""
    for option in reversed(_SHARED):
        command = option(command)
    return command
