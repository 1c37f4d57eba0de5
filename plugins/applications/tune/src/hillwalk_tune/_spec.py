"""A tuning's TOML file."""

from __future__ import annotations

import contextlib
import hashlib
import itertools
import json
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import hillwalk
from hillwalk import InputError, Recipe, quote
from hillwalk_study import Located, SpecFile, locate

FORMAT = 1
_SPACE_KEYS = ("ranges", "choices", "keep", "parts")
_KEYS = (
    *("format", "recipe", "set", "time", "iterations", "seed", "seeds", "proposals", "budget"),
    *(*_SPACE_KEYS, "instances", "held_out"),
)
_USUAL_SECONDS = 600.0


class Spec:
    """What to tune, and on what. Generated instances go into a folder. Raises InputError.

    ``recipe`` has its defaults written out. ``probe`` is a small instance to check recipes on.
    """

    def __init__(self, path: Path, data: Path | None, folder: Path) -> None:
        self.file = file = SpecFile.read(path)
        table = file.table
        file.require_format(FORMAT)
        file.allow_keys(table, (), _KEYS)
        self.seed: int = file.value(table, ("seed",), int, 0, at_least=0)
        self.seeds: int = file.value(table, ("seeds",), int, 5, at_least=1, at_most=1000)
        self.proposals: int = file.value(table, ("proposals",), int, 10, at_least=2, at_most=1000)
        self.seconds, self.runs = self._budget()
        self.training, self.held_out = self._instances(data, folder)
        self.recipe = self._recipe()
        self.probe = self._probe()
        self.parts: bool = file.value(table, ("parts",), bool, True)
        self.choices = self._lists("choices")
        self.ranges = self._ranges()
        self.keep = self._keep()

    def identities(self) -> Iterator[str]:
        """Digest all that a stored tuning depends on. The budget can change.

        The first digest is the one to store. The others are those of the first release, whose
        resolved recipes could name a third party's part without its ``plugin:``.
        """
        instances = [
            [(x.digest, x.instance.settings) for x in each]
            for each in (self.training, self.held_out)
        ]
        space = [self.file.table.get(key) for key in _SPACE_KEYS]
        whole = [self.recipe.table, instances, space, self.seed]
        text = json.dumps(whole, sort_keys=True, default=str)
        qualified = sorted(set(re.findall(r'"use": "([^":]+):([^"]+)"', text)))
        for count in range(len(qualified) + 1):
            for shortened in itertools.combinations(qualified, count):
                older = text
                for plugin, name in shortened:
                    older = older.replace(f'"use": "{plugin}:{name}"', f'"use": "{name}"')
                yield hashlib.sha256(older.encode()).hexdigest()

    def _budget(self) -> tuple[float, float]:
        file = self.file
        budget = file.value(file.table, ("budget",), dict, {})
        file.allow_keys(budget, ("budget",), ("seconds", "runs"))
        seconds = file.value(budget, ("budget", "seconds"), float, above=0)
        runs = file.value(budget, ("budget", "runs"), int, at_least=1)
        return seconds or (math.inf if runs else _USUAL_SECONDS), runs or math.inf

    def _instances(self, data: Path | None, folder: Path) -> tuple[list[Located], list[Located]]:
        def located(key: str) -> list[Located]:
            found = locate(self.file, self.file.instances(key, data), data, folder)
            for error in filter(None, (each.error for each in found)):
                raise error
            return found

        training = located("instances")
        if "held_out" in self.file.table:
            held_out = located("held_out")
        elif len(training) < 2:
            raise self.file.error(("instances",), "expected two or more, to keep some out")
        else:
            held_out = training[1::3]
            del training[1::3]
        seen = [(each.digest, each.instance.settings) for each in training]
        for each in (x for x in held_out if (x.digest, x.instance.settings) in seen):
            message = f"{quote(each.instance.name)} is kept out, but the same instance is tuned on"
            raise self.file.error(each.instance.place, message)
        return training, held_out

    def _recipe(self) -> Recipe:
        file = self.file
        table = self.file.table
        if (use := file.value(table, ("recipe",), str)) is None:
            raise InputError('expected recipe = "RECIPE", a name or a file', file.source)
        time = file.value(table, ("time",), float, above=0)
        iterations = file.value(table, ("iterations",), int, at_least=1)
        settings = file.settings(table, ("set",))
        first = self.training[0]
        try:
            given = file.recipe(use).with_options(time, iterations, settings)
            resolved = hillwalk.resolve(on(given, first), first.path)
            if issubclass(given.problem().target, hillwalk.MultiObjective):
                raise InputError("tuning compares one objective, and this problem has several")
        except InputError as error:
            raise file.error(("recipe",), str(error)) from None
        recipe = Recipe.load(resolved | {"problem": given.table["problem"]})
        for each in self.training[1:] + self.held_out:  # a bad file should not wait for the end
            try:
                hillwalk.resolve(on(recipe, each), each.path)
            except InputError as error:
                raise file.error(each.instance.place, str(error)) from None
        return recipe

    def _probe(self) -> tuple[Path | None, dict[str, Any]]:
        if example := self.recipe.problem().target.example:
            with contextlib.suppress(InputError):
                hillwalk.resolve(self.recipe, example)
                return example, {}
        smallest = min(self.training, key=lambda each: each.path.stat().st_size if each.path else 0)
        return smallest.path, smallest.instance.settings

    def changed(self, recipe: Recipe, settings: dict[str, Any]) -> Recipe:
        """Give a recipe with some settings, and its defaults written out. Raises InputError."""
        path, own = self.probe
        resolved = hillwalk.resolve(recipe.with_options(settings=settings | own), path)
        return Recipe.load(resolved | {"problem": recipe.table["problem"]})

    def _lists(self, name: str) -> dict[str, list[Any]]:
        lists = self.file.settings(self.file.table, (name,))
        for key, values in lists.items():
            if key.partition(".")[0] not in ("search", "observers"):
                raise self.file.error((name, key), "only the search and the observers can be tuned")
            if not (isinstance(values, list) and values):
                raise self.file.error((name, key), f"expected a list, got {quote(values)}")
        for key, values in lists.items():
            for value in values:
                self._require_fit((name, key), value, lists if name == "choices" else self.choices)
        return lists

    def _require_fit(self, place: tuple[str, str], value: Any, choices: dict[str, Any]) -> None:
        """Refuse a value that fits neither the recipe, nor any choice for a part around it."""
        key = place[1]
        errors = []
        around = [{x: each} for x in choices if key.startswith(f"{x}.") for each in choices[x]]
        for settings in [{}, *around]:
            try:
                self.changed(self.recipe, settings | {key: value})
                return
            except InputError as error:
                errors.append(error.message)
        raise self.file.error(place, errors[0])

    def _ranges(self) -> dict[str, list[Any]]:
        ranges = self._lists("ranges")
        for key, ends in ranges.items():
            if not (len(ends) == 2 and {*map(type, ends)} <= {int, float} and ends[0] < ends[1]):
                raise self.file.error(("ranges", key), f"expected [low, high], got {quote(ends)}")
        return ranges

    def _keep(self) -> list[str]:
        keep = self.file.table.get("keep", [])
        if not (isinstance(keep, list) and all(isinstance(key, str) for key in keep)):
            raise self.file.error(("keep",), f"expected a list of keys, got {quote(keep)}")
        leaves = flattened(self.recipe.table["search"], "search")
        known = {key.rsplit(".", cut)[0] for key in leaves for cut in range(key.count(".") + 1)}
        for key in (key for key in keep if key not in known):
            advice = hillwalk.suggest(key, known)
            raise self.file.error(("keep",), f"the recipe has no {quote(key)}; {advice}")
        return keep


def on(recipe: Recipe, located: Located) -> Recipe:
    """Give a recipe with the problem's parameters for an instance."""
    return recipe.with_options(settings=located.instance.settings)


def flattened(value: Any, key: str) -> dict[str, Any]:
    """Give the plain values in a recipe's table by their dotted keys."""
    if not isinstance(value, dict | list):
        return {key: value}
    items = value.items() if isinstance(value, dict) else enumerate(value)
    return {x: y for name, each in items for x, y in flattened(each, f"{key}.{name}").items()}
