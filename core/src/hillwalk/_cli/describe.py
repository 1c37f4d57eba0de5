"""The command ``describe``."""

from __future__ import annotations

import inspect
import json
from collections.abc import Iterable
from pathlib import Path

import click

from hillwalk._api import generator_options
from hillwalk._cli.output import print_rows
from hillwalk._contracts.problem import Problem
from hillwalk._errors import InputError
from hillwalk._examples import shipped_examples
from hillwalk._io.text import read_text
from hillwalk._parameters import REQUIRED, Parameter, parameters_of
from hillwalk._registry import RECIPE, Entry, noun, problem_class, registry

# How much of an example is shown.
_LINES = 10
_LONGEST_LINE = 94


@click.command()
@click.argument("name")
def describe(name: str) -> None:
    """Show the documentation of each part or recipe called NAME or PLUGIN:NAME.

    For a problem, this lists the tables and columns that it reads.
    """
    entries = registry().named(None, name)
    if not entries:
        raise registry().unknown(None, name, registry().names(None))
    for entry in entries:
        click.secho(f"{entry.full_name} ({noun(entry.hook)})\n", bold=True)
        if entry.hook == RECIPE:
            click.echo(read_text(entry.target))
        else:
            _describe_part(entry)


def _describe_part(entry: Entry) -> None:
    cls = entry.target
    click.echo(inspect.cleandoc(cls.__doc__ or "") + "\n")
    fits = problem_class(cls)
    facts = {
        "works on": f"{fits.__name__} problems" if fits is not Problem else "",
        "abilities": ", ".join(sorted(cls.abilities())),
        "example": str(getattr(cls, "example", None) or ""),
    }
    if shown := [f"{name.capitalize()}: {text}\n" for name, text in facts.items() if text]:
        click.echo("".join(shown))
    if issubclass(cls, Problem):
        _describe_input(entry)
    _describe_parameters("Parameters", parameters_of(cls).values())
    if issubclass(cls, Problem):
        _describe_parameters("Options of the generator", generator_options(cls).values())


def _describe_input(entry: Entry) -> None:
    tables = entry.target.declared_tables_guide()
    examples = [path for path, _ in shipped_examples(entry.target)]
    for paragraph, columns in tables:
        print_rows([(paragraph,)])
        print_rows(columns, "  ")
        click.echo()
    file = next(filter(Path.is_file, examples), None)
    if not tables and file and (lines := _first_lines(file)):
        click.echo(f"It declares no tables. It reads a file such as {file.name}:")
        click.echo("".join(f"  {line}".rstrip() + "\n" for line in lines))
    if examples or "generator" in entry.target.abilities():
        click.echo(f"`hillwalk example {entry.name} FOLDER` writes an instance to start from.\n")


def _first_lines(path: Path) -> list[str]:
    """Give the beginning of a text file, or nothing for any other."""
    try:
        lines = read_text(path, "utf-8").splitlines()
    except InputError:
        return []
    shown = [x if len(x) <= _LONGEST_LINE else f"{x[:_LONGEST_LINE]} ..." for x in lines[:_LINES]]
    return shown + ["..."] * (len(lines) > _LINES)


def _describe_parameters(title: str, parameters: Iterable[Parameter]) -> None:
    if rows := [(parameter.name, _sentences(parameter)) for parameter in parameters]:
        click.echo(f"{title}:")
        print_rows(rows, "  ")
        click.echo()


def _sentences(parameter: Parameter) -> str:
    needs = f" with {' and '.join(parameter.needs)}" if parameter.needs else ""
    default = f"default {json.dumps(parameter.default, default=str)}"
    if parameter.default is None:
        default = "optional"
    elif parameter.default is REQUIRED:
        default = (
            "the problem's by default" if parameter.hook and not parameter.many else "required"
        )
    return f"{parameter.doc} Takes {parameter.expectation()}{needs}; {default}.".strip()
