"""The command ``describe``."""

from __future__ import annotations

import inspect
import json
from collections.abc import Iterable

import click

from hillwalk._api import generator_options
from hillwalk._cli.output import print_rows
from hillwalk._contracts.problem import Problem
from hillwalk._io.text import read_text
from hillwalk._parameters import REQUIRED, Parameter, parameters_of
from hillwalk._registry import RECIPE, Entry, noun, problem_class, registry


@click.command()
@click.argument("name")
def describe(name: str) -> None:
    """Show the documentation of each part or recipe called NAME or PLUGIN:NAME."""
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
    _describe_parameters("Parameters", parameters_of(cls).values())
    if issubclass(cls, Problem):
        _describe_parameters("Options of the generator", generator_options(cls).values())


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
