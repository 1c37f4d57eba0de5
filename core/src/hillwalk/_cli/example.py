"""The command ``example``."""

from __future__ import annotations

import os
import shlex
import subprocess
from pathlib import Path
from typing import Any

import click
import tomli_w

from hillwalk._errors import InputError
from hillwalk._examples import Example, example_for
from hillwalk._io.files import check_writable, write_file
from hillwalk._recipes.compose import DEFAULT_SECONDS
from hillwalk._recipes.recipe import Recipe, parse_setting


@click.command()
@click.argument("problem")
@click.argument("folder")
def example(problem: str, folder: str) -> None:
    """Write an instance of PROBLEM into FOLDER, and print the command that solves it.

    The instance has the optional columns too, so it can serve as a template for your own data.
    PROBLEM can also be a recipe. No file is ever replaced.
    """
    recipe = Recipe.load(problem)
    if "problem" not in recipe.table:
        raise InputError("this recipe is for any problem; name a problem instead", problem)
    chosen = example_for(recipe)
    _write(chosen, Path(folder))
    # Standard output has the command alone, so that a script can run it.
    for name in chosen.files:
        click.echo(f"Wrote {folder / name}", err=True)
    for remark in chosen.remarks:
        click.echo(remark, err=True)
    click.echo(f"`hillwalk describe {recipe.problem().name}` explains the input.", err=True)
    click.echo("\nSolve it with:", err=True)
    words = ["hillwalk", "solve", problem, *_arguments(recipe, chosen, Path(folder))]
    click.echo(subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words))


def _write(chosen: Example, folder: Path) -> None:
    """Write all the files, or none if any is in the way."""
    missing = {}
    try:
        for name, content in chosen.files.items():
            path = folder / name
            if not os.path.lexists(path):
                missing[path] = content
            elif not (path.is_file() and path.read_bytes() == content):
                raise InputError("exists and differs from the example; name another folder", path)
        for path in missing:
            path.parent.mkdir(parents=True, exist_ok=True)
            check_writable(path)
    except (FileExistsError, NotADirectoryError) as error:
        raise InputError("cannot be made a folder: a file is in the way", error.filename) from None
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", error.filename) from None
    for path, content in missing.items():
        write_file(path, content)


def _arguments(recipe: Recipe, chosen: Example, folder: Path) -> list[str]:
    words = [_as_argument(folder / chosen.instance)]
    for key, value in chosen.settings.items():
        words += ["--set", _setting(key, value)]
    limits = recipe.table.get("termination")
    if isinstance(limits, dict) and limits.get("seconds", 0) > DEFAULT_SECONDS:
        words += ["--time", str(DEFAULT_SECONDS)]
    # The plans lie beside a folder of tables and not in it, where they would count as input.
    for suffix in (".xlsx", ".html"):
        words += ["--out", _as_argument(folder / f"{chosen.instance.stem}-plan{suffix}")]
    return words


def _as_argument(path: Path) -> str:
    """Keep a path that starts with a dash from looking like an option."""
    return f".{os.sep}{path}" if str(path).startswith("-") else str(path)


def _setting(key: str, value: Any) -> str:
    """Give the shortest KEY=VALUE that ``--set`` reads as the value."""
    is_bare = isinstance(value, str) and not value.lstrip().startswith(("{", "["))
    if is_bare and parse_setting(f"{key}={value}")[1] == value:
        return f"{key}={value}"
    return f"{key}={_inline(value)}"


def _inline(value: Any) -> str:
    """Write a value as TOML on one line."""
    if isinstance(value, dict):
        pairs = (f"{_inline(key)} = {_inline(each)}" for key, each in value.items())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    return tomli_w.dumps({"value": value}).removeprefix("value = ").strip()
