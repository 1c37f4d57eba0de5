"""The contracts of import-linter, derived from the folders.

A folder under ``plugins/`` is a layer. Within one, the packages' declared dependencies order them.
"""

import graphlib
import tomllib
from pathlib import Path

import editable
from environment import ROOT, packages

CORE_FLOORS = ROOT / "core/floors.ini"
_NOTICE = "# Written by scripts/generate, from the folders of plugins/ and from core/floors.ini."
_OUTSIDERS = "contrib"
# A problem's recipes name these, so it has them installed. Its code must work with any others.
_NOT_FOR_PROBLEMS = ("algorithms", "observers")


def text() -> str:
    layers = _layers()
    modules = sorted(_module(folder) for folders in layers.values() for folder in folders)
    lines = [line for folders in layers.values() for line in _ranks(folders)]
    sections = [
        _section("importlinter", root_packages=["hillwalk", *modules]),
        _section(
            "importlinter:contract:layers",
            name="A package imports only from lower lines, and not from its own line",
            type="layers",
            layers=[*reversed(lines), "hillwalk"],
        ),
        _section(
            "importlinter:contract:problems",
            name="A problem imports no algorithm and no observer",
            type="forbidden",
            source_modules=list(map(_module, layers["problems"])),
            forbidden_modules=[_module(x) for name in _NOT_FOR_PROBLEMS for x in layers[name]],
        ),
        _section(
            "importlinter:contract:circles",
            name="The modules of a plugin do not import each other in a circle",
            type="acyclic_siblings",
            ancestors=modules,
        ),
    ]
    return "\n".join([_NOTICE, *sections, CORE_FLOORS.read_text("utf-8")])


def _layers() -> dict[str, list[Path]]:
    """Group the plugins' folders by layer, from the lowest layer up."""
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    order = [*settings["tool"]["hillwalk"]["layers"], _OUTSIDERS]
    layers: dict[str, list[Path]] = {name: [] for name in order}
    for folder in (each for each in packages() if each != ROOT / "core"):
        if folder.parent.name not in layers:
            raise SystemExit(f"{folder}: expected a folder within one of {', '.join(order)}")
        layers[folder.parent.name].append(folder)
    return layers


def _ranks(folders: list[Path]) -> list[str]:
    """Give the lines of one layer from the lowest up, each package above those that it needs."""
    projects = {_module(folder): editable.project_of(folder) for folder in folders}
    needs = {
        module: {editable.name_in(each).replace("-", "_") for each in project["dependencies"]}
        for module, project in projects.items()
    }
    sorter = graphlib.TopologicalSorter({x: needs[x] & needs.keys() for x in needs})
    sorter.prepare()
    lines = []
    while ready := sorter.get_ready():
        lines.append(" | ".join(sorted(ready)))
        sorter.done(*ready)
    return lines


def _module(folder: Path) -> str:
    return f"hillwalk_{folder.name}".replace("-", "_")


def _section(title: str, **settings: str | list[str]) -> str:
    lines = [f"[{title}]"]
    for key, value in settings.items():
        is_list = isinstance(value, list)
        lines += [f"{key} =", *(f"    {x}" for x in value)] if is_list else [f"{key} = {value}"]
    return "".join(f"{line}\n" for line in lines)
