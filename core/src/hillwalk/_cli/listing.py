"""The commands ``plugins`` and ``recipes``."""

from __future__ import annotations

import json
from typing import Any

import click

from hillwalk._cli.output import json_option, print_rows
from hillwalk._registry import RECIPE, Entry, Plugin, noun, registry


@click.command()
@json_option
def plugins(as_json: bool) -> None:
    """List the installed plugins and their parts."""
    if as_json:
        click.echo(json.dumps({"plugins": list(map(_facts, registry().plugins))}))
        return
    for plugin in registry().plugins:
        click.echo(f"{plugin.name} ({plugin.package} {plugin.version})")
        rows = [(noun(hook), ", ".join(names)) for hook, names in _facts(plugin)["parts"].items()]
        print_rows([("failed to load", plugin.error)] if plugin.error else rows, "  ")


def _facts(plugin: Plugin) -> dict[str, Any]:
    names = {
        hook: [entry.name for entry in plugin.entries if entry.hook == hook]
        for hook in dict.fromkeys(entry.hook for entry in plugin.entries)
    }
    commands = [] if plugin.error else plugin.hooks.hillwalk_commands()
    names["command"] = [command.name for offered in commands for command in offered]
    return {
        "name": plugin.name,
        "package": plugin.package,
        "version": plugin.version,
        "error": plugin.error,
        "parts": {hook: found for hook, found in names.items() if found},
    }


@click.command()
@json_option
def recipes(as_json: bool) -> None:
    """List the recipes that the installed plugins ship."""
    entries = sorted(registry().entries(RECIPE), key=lambda entry: entry.name.split("/"))
    rows = [(_spelling(entry), entry.summary) for entry in entries]
    if as_json:
        click.echo(
            json.dumps({"recipes": [{"name": name, "summary": text} for name, text in rows]})
        )
    else:
        print_rows(rows)


def _spelling(entry: Entry) -> str:
    """Return a recipe's short name, or its full name if the short one is ambiguous."""
    return entry.name if len(registry().named(RECIPE, entry.name)) == 1 else entry.full_name
