"""A study's TOML file."""

from __future__ import annotations

import itertools
import json
import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import hillwalk
from hillwalk import InputError, Recipe, TomlFile, quote, suggest
from hillwalk_study._robustness import draw

FORMAT = 1
MOST_RUNS = 10**6
_QUICK_SEEDS, _QUICK_INSTANCES, _QUICK_BUDGET = 2, 3, {"evaluations": 20_000, "seconds": 5}
_QUICK_DRAWS = 3
_BUDGET = ("time", "iterations")
_STUDY_KEYS = (
    "format",
    "title",
    "notes",
    "seeds",
    *_BUDGET,
    "draws",
    "measure",
    "compare",
    "recipes",
    "instances",
)
_METHOD_KEYS = ("use", "name", "set", "grid", "ranges", "published", *_BUDGET)
_INSTANCE_KEYS = (
    "file",
    "generate",
    "size",
    "seed",
    "set",
    "problem",
    "name",
    "best",
    "published",
    "published_best",
    "front",
    "worst",
    "success",
)

Place = tuple[str | int, ...]


class Method(NamedTuple):
    """One recipe at one point of its grid. ``family`` is its name without that point."""

    name: str
    family: str
    recipe: Recipe
    place: Place
    draw: int = 0  # counts the draws from its ranges from 1, if it has any


class Instance(NamedTuple):
    """A file or a generator's arguments, and the values to compare with."""

    name: str
    file: str | None
    generator: dict[str, Any] | None
    best: float | None
    published: dict[str, dict[str, float]]
    published_best: float | None
    front: str | None
    worst: list[float] | None
    success: float | None
    settings: dict[str, Any]
    place: Place


class Spec:
    """What a study runs. With ``quick``, a scaled-down version. Raises InputError."""

    def __init__(self, path: Path, *, quick: bool = False) -> None:
        self.path, self.quick = path, quick
        self.file = TomlFile.read(path)
        self.file.require_format(FORMAT)
        table = self.file.table
        self.file.allow_keys(table, (), _STUDY_KEYS)
        self.title: str = self._value(table, ("title",), str, path.stem)
        self.notes: str = self._value(table, ("notes",), str, "")
        self.seeds = self._seeds()
        self.draws: int = self._value(table, ("draws",), int, 100, at_least=1, at_most=10_000)
        self.published: dict[str, dict[str, float]] = {}
        self.methods = [
            each
            for entry in self._entries("recipes", "use", _METHOD_KEYS)
            for each in self._methods(*entry)
        ]
        self.instances = [
            self._instance(*entry) for entry in self._entries("instances", "file", _INSTANCE_KEYS)
        ]
        self._check_names()
        self.measure: str | None = self._value(table, ("measure",), str)
        self.pairs = self._pairs()
        if len(self.seeds) * len(self.methods) * len(self.instances) > MOST_RUNS:
            raise InputError(f"has more than the limit of {MOST_RUNS:,} runs", path)
        if quick:
            self.seeds, self.instances = (
                self.seeds[:_QUICK_SEEDS],
                self.instances[:_QUICK_INSTANCES],
            )

    def _value(
        self,
        table: Mapping[str, Any],
        place: Place,
        kind: type,
        default: Any = None,
        **bounds: float,
    ) -> Any:
        value = table.get(str(place[-1]), default)
        try:
            if kind is dict and not isinstance(value, dict):
                raise InputError(f"must be a table, got {quote(value)}")
            return (
                value
                if value is None or kind is dict
                else hillwalk.checked("", kind, value, **bounds)
            )
        except InputError as error:
            raise self.file.error(place, error.message, " ") from None

    def _seeds(self) -> list[int]:
        given = self.file.table.get("seeds")
        if not isinstance(given, list):
            count = self._value(self.file.table, ("seeds",), int, 1, at_least=1, at_most=MOST_RUNS)
            return list(range(1, count + 1))
        seeds = [self._value({"seeds": seed}, ("seeds",), int, at_least=0) for seed in given]
        if not seeds or len(set(seeds)) < len(seeds):
            raise self.file.error(("seeds",), "expected a count, or a list of different seeds")
        return seeds

    def _entries(
        self, key: str, short: str, known: tuple[str, ...]
    ) -> Iterator[tuple[dict[str, Any], Place]]:
        entries = self.file.table.get(key)
        if not (isinstance(entries, list) and entries):
            raise self.file.error((key,), f"expected at least one [[{key}]] table")
        for index, entry in enumerate(entries):
            table = entry if isinstance(entry, dict) else {short: entry}
            self.file.allow_keys(table, (key, index), known)
            yield table, (key, index)

    def _methods(self, table: dict[str, Any], place: Place) -> Iterator[Method]:
        use = self._value(table, (*place, "use"), str)
        if use is None:
            raise self.file.error(place, 'expected use = "RECIPE", a name or a file')
        family = self._value(table, (*place, "name"), str, use.removesuffix(".toml"))
        holder, where = (
            (table, place) if any(key in table for key in _BUDGET) else (self.file.table, ())
        )
        time = self._value(holder, (*where, "time"), float, at_least=0)
        iterations = self._value(holder, (*where, "iterations"), int, at_least=0)
        settings = _dotted(self._value(table, (*place, "set"), dict, {}))
        points, ranges = self._grid(table, place), self._value(table, (*place, "ranges"), dict, {})
        if self._value(table, (*place, "published"), dict, {}):
            self.published[family] = self._published(table, (*place, "published"))
        try:
            count = min(self.draws, _QUICK_DRAWS) if self.quick else self.draws
            draws = dict(enumerate(draw(_dotted(ranges), count), 1)) if ranges else {0: {}}
            if len(points) * len(draws) > MOST_RUNS:
                raise InputError(f"has more than the limit of {MOST_RUNS:,} runs")
            base = Recipe.load(self.path.parent / use if use.endswith(".toml") else use)
            for point, (number, drawn) in itertools.product(points, draws.items()):
                recipe = base.with_options(time, iterations, settings | point | drawn)
                if self.quick:
                    recipe = recipe.with_options(settings={"termination": _QUICK_BUDGET})
                yield Method(" ".join([family, *_labels(point)]), family, recipe, place, number)
        except InputError as error:
            raise self.file.error(place, str(error)) from None

    def _grid(self, table: dict[str, Any], place: Place) -> list[dict[str, Any]]:
        axes = _dotted(self._value(table, (*place, "grid"), dict, {}))
        for key, values in axes.items():
            if not (isinstance(values, list) and values):
                raise self.file.error((*place, "grid"), f"expected a list of values for {key}")
        if math.prod(map(len, axes.values())) > 10_000:
            raise self.file.error((*place, "grid"), "has more than the limit of 10,000 points")
        points = [
            dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())
        ]
        return points[:: max(1, len(points) - 1)] if self.quick else points

    def _instance(self, table: dict[str, Any], place: Place) -> Instance:
        def value(key: str, kind: type, default: Any = None, **bounds: float) -> Any:
            return self._value(table, (*place, key), kind, default, **bounds)

        file, problem, generator = value("file", str), value("generate", str), None
        if (file is None) == (problem is None) or (file and table.keys() & {"size", "seed", "set"}):
            raise self.file.error(
                place, 'expected either file = "PATH", or generate = "PROBLEM" and a size'
            )
        if file is None:
            size, seed = value("size", int, 50, at_least=1), value("seed", int, 0, at_least=0)
            generator = {
                "problem": problem,
                "size": size,
                "seed": seed,
                "settings": _dotted(value("set", dict, {})),
            }
        usual = (
            Path(file.removesuffix(".gz")).stem if generator is None else f"{problem}-{size}-{seed}"
        )
        published = value("published", dict, {})
        published = {
            key: self._published(published, (*place, "published", key)) for key in published
        }
        worst = table.get("worst")
        if worst is not None:
            worst = [
                self._value({"worst": each}, (*place, "worst"), float)
                for each in (worst if isinstance(worst, list) else [worst])
            ]
        name = value("name", str, usual)
        return Instance(
            name,
            file,
            generator,
            value("best", float),
            published,
            value("published_best", float),
            value("front", str),
            worst,
            value("success", float),
            {f"problem.{key}": each for key, each in value("problem", dict, {}).items()},
            place,
        )

    def _published(self, table: dict[str, Any], place: Place) -> dict[str, float]:
        """Read a paper's figures for one recipe by measure. A bare number is the main one."""
        given = table[str(place[-1])]
        if not isinstance(given, dict):
            return {"": self._value(table, place, float)}
        return {name: self._value(given, (*place, name), float) for name in given}

    def _pairs(self) -> list[tuple[str, str]]:
        pairs, names = self.file.table.get("compare", []), [method.name for method in self.methods]
        if not (
            isinstance(pairs, list)
            and all(isinstance(each, list) and len(each) == 2 for each in pairs)
        ):
            raise self.file.error(("compare",), "expected a list of pairs of recipes' names")
        for name in (
            name for pair in pairs for name in pair if name not in names and not self.quick
        ):
            raise self.file.error(
                ("compare",), f"no recipe is called {quote(name)}; {suggest(str(name), names)}"
            )
        return [(one, other) for one, other in pairs if one in names and other in names]

    def _check_names(self) -> None:
        for group in (self.methods, self.instances):
            seen: set[str] = set()
            for each in group:
                if each.name in seen and getattr(each, "draw", 0) < 2:
                    raise self.file.error(
                        each.place, f"the name {quote(each.name)} is taken; give it another"
                    )
                seen.add(each.name)
        families = {method.family for method in self.methods}
        for instance in self.instances:
            for name in instance.published.keys() - families:
                message = f"no recipe has this name; {suggest(name, families)}"
                raise self.file.error((*instance.place, "published", name), message)


def _dotted(table: dict[str, Any]) -> dict[str, Any]:
    """Flatten the tables that unquoted dotted keys make. One with ``use`` is a part, and stays."""
    flat = {}
    for key, value in table.items():
        if isinstance(value, dict) and "use" not in value:
            flat.update({f"{key}.{inner}": each for inner, each in _dotted(value).items()})
        else:
            flat[key] = value
    return flat


def _labels(point: dict[str, Any]) -> list[str]:
    short = [key.rpartition(".")[2] for key in point]
    keys = short if len(set(short)) == len(short) else list(point)
    values = (
        each if isinstance(each, str) else json.dumps(each, default=str) for each in point.values()
    )
    return [f"{key}={value}" for key, value in zip(keys, values, strict=True)]
