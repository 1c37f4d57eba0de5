"""The project's own plugins, and the core's record of which package has which name."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path

import click
from environment import ROOT

import hillwalk
from hillwalk import Entry
from hillwalk._registry import registry

FOLDERS: dict[str, Path] = {"core": ROOT / "core"} | {
    file.parent.name: file.parent for file in sorted(ROOT.glob("plugins/*/*/pyproject.toml"))
}
NOTICE = "<!-- Written by scripts/generate. -->"


def entries(hook: str | None = None) -> list[Entry]:
    return [each for each in hillwalk.installed(hook) if each.plugin in FOLDERS]


def commands(plugin: str) -> list[click.Command]:
    return [x for offered in registry().plugin(plugin).hooks.hillwalk_commands() for x in offered]


def summary(entry: Entry) -> str:
    return entry.summary.replace("``", "`")


def link(label: str, plugin: str) -> str:
    """Link from a page of the manual to a plugin's README."""
    return f"[{label}](../{FOLDERS[plugin].relative_to(ROOT).as_posix()}/README.md)"


def table(titles: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = (titles, ["---"] * len(titles), *rows)
    cells = ([cell.replace("|", "\\|") for cell in line] for line in lines)
    return "".join(f"| {' | '.join(line)} |\n" for line in cells)


def text() -> str:
    """The core reads it to name a missing package, and to tell its own code from an author's."""
    return _names_of(FOLDERS.keys() - {"core"})


def contrib_text() -> str:
    """The core reads it only to name a missing package."""
    return _names_of(file.parent.name for file in ROOT.glob("contrib/*/pyproject.toml"))


def _names_of(plugins: Iterable[str]) -> str:
    tables = ["# Which package has which name. Written by scripts/generate.\n"]
    for plugin in sorted(plugins):
        names: dict[str, list[str]] = {}
        for entry in hillwalk.installed(plugin=plugin):
            names.setdefault(entry.hook, []).append(entry.name)
        names["command"] = [str(each.name) for each in commands(plugin)]
        lines = [f"{hook} = {json.dumps(found)}\n" for hook, found in names.items() if found]
        tables.append(f"[hillwalk-{plugin}]\n{''.join(lines)}")
    return "\n".join(tables)
