"""The public surface, as a line for each thing and a word for each of its traits.

A word that ends in ``?`` is offered: a program may leave it out. Any other is demanded.
A recorded line never changes: what a thing gains later stands on a further line.
"""

import inspect
import logging
from collections.abc import Iterator
from typing import Any, TypeAlias

import click
from environment import ROOT

import hillwalk
from generated import catalog, public
from hillwalk import REQUIRED, _hookspecs

Surface: TypeAlias = dict[str, set[str]]

RECORD = ROOT / "tests/promises/surface.txt"
_HEAD = "# What every later release must keep. scripts/generate adds to it, and never takes away.\n"
_STAND_IN = "scp"  # the problem for a recipe that names none


def current() -> Surface:
    return dict([*_exports(), *_hooks(), *_commands(), *_parts()])


def recorded() -> Surface:
    surface: Surface = {}
    for thing, _, words in (line.partition(" =") for line in _lines()):
        surface.setdefault(thing, set()).update(words.split())
    return surface


def _lines() -> list[str]:
    return RECORD.read_text("utf-8").splitlines()[1:] if RECORD.exists() else []


def breaks(before: Surface, now: Surface) -> list[str]:
    """List what a program written against one surface would stumble on in another."""
    found = [f"{thing} is gone" for thing in before if thing not in now]
    for thing in before.keys() & now.keys():
        kept = now[thing] | {word.removesuffix("?") for word in now[thing]}
        found += [f"{thing} lost {word}" for word in before[thing] - kept]
        found += [f"{thing} now demands {x}" for x in now[thing] - before[thing] if x[-1] != "?"]
    return sorted(found)


def text() -> str:
    before, now = recorded(), current()
    if broken := breaks(before, now):
        raise SystemExit("\n".join(["The public surface is broken:", *broken]))
    added = [
        " ".join([thing, "=", *sorted(words - before.get(thing, set()))])
        for thing, words in now.items()
        if thing not in before or words - before[thing]
    ]
    lines = sorted([*_lines(), *added], key=lambda line: line.partition(" =")[0])
    return _HEAD + "".join(f"{line}\n" for line in lines)


def _exports() -> Iterator[tuple[str, set[str]]]:
    for package in public.packages():
        for name, thing in public.exports(package).items():
            path = f"{package.__name__}.{name}"
            if public.is_own_class(thing):
                yield from _class(path, thing)
            else:
                yield path, _arguments(thing) if inspect.isfunction(thing) else set()


def _class(path: str, cls: type) -> Iterator[tuple[str, set[str]]]:
    words = {f"abstract:{each}" for each in getattr(cls, "__abstractmethods__", ())}
    for name, _, definition in public.members(cls):
        if definition is None:
            words.add(f"{name}?")
        elif name == "__init__":
            yield f"{path}()", _arguments(definition)
        else:
            is_method = inspect.isfunction(definition)
            yield f"{path}.{name}", _arguments(definition) if is_method else set()
    yield path, words


def _arguments(function: Any) -> set[str]:
    words = set()
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        is_spread = each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
        prefix = "*" if is_spread else "" if each.kind is each.KEYWORD_ONLY else f"{place}:"
        words.add(prefix + each.name + "?" * (is_spread or each.default is not each.empty))
    return words - {"0:self", "0:cls"}


def _hooks() -> Iterator[tuple[str, set[str]]]:
    for name, hook in vars(_hookspecs).items():
        if name.startswith("hillwalk_"):
            yield f"hook {name}", {f"{each}?" for each in inspect.signature(hook).parameters}


def _commands() -> Iterator[tuple[str, set[str]]]:
    for command in (each for plugin in catalog.FOLDERS for each in catalog.commands(plugin)):
        words = {
            (f"{place}:{each.name}" if isinstance(each, click.Argument) else spelling)
            + "?" * (not each.required)
            for place, each in enumerate(command.params)
            for spelling in each.opts
        }
        yield f"command {command.name}", words


def _parts() -> Iterator[tuple[str, set[str]]]:
    for entry in catalog.entries():
        if entry.hook == "recipe":
            yield f"recipe {entry.full_name}", {f"{key}?" for key in _settings(entry.name)}
            continue
        words = set()
        for each in entry.parameters.values():
            words.add(each.name + "?" * (each.default is not REQUIRED or bool(each.hook)))
            words |= {f"{each.name}={choice}?" for choice in each.choices}
        if entry.hook == "encoding":
            options = _arguments(entry.target.generate)
            words |= {f"generate:{each}" for each in options if ":" not in each}
        yield f"{entry.hook} {entry.full_name}", words


def _settings(name: str) -> Iterator[str]:
    """Give the keys that ``--set`` reaches in a recipe, as resolved on its problem's example."""
    recipe = hillwalk.Recipe.load(name)
    if "problem" not in recipe.table:
        recipe = recipe.with_options(settings={"problem": _STAND_IN})
    logging.disable(logging.WARNING)  # the notes on how the example was read
    try:
        return _keys(hillwalk.resolve(recipe, recipe.problem().target.example))
    finally:
        logging.disable(logging.NOTSET)


def _keys(table: dict[Any, Any]) -> Iterator[str]:
    for key, value in table.items():
        is_parts = isinstance(value, list) and value and all(isinstance(x, dict) for x in value)
        inner = dict(enumerate(value)) if is_parts else value
        if isinstance(inner, dict):
            yield from (f"{key}.{each}" for each in _keys(inner))
        else:
            yield str(key)
