"""Recipes as data: reading one, changing it, and pointing at a place in it."""

from __future__ import annotations

import os
import tomllib
from collections.abc import Mapping
from typing import Any

import attrs
import tomli_w

from hillwalk._contracts.cooperation import MOST_WORKERS
from hillwalk._errors import InputError, quote
from hillwalk._io.toml import DEEPEST_NESTING, Place, TomlFile, copied
from hillwalk._parameters import TypedFloat, TypedInt, checked
from hillwalk._registry import RECIPE, Entry, registry

FORMAT = 1
_KEYS = ("format", "problem", "search", "termination", "observers", "parallel", "trace")


@attrs.frozen
class Recipe(TomlFile):
    """A recipe's table, and where it came from. It never changes, so it can be run many times."""

    __public__ = "changed load with_options problem observers to_toml"

    changed: tuple[Place, ...] = ()
    """The places that options have changed, so that an error there does not blame the file."""

    package: str = attrs.field(default="", eq=False, repr=False)
    """The distribution that ships the recipe, if one does. Short names prefer its parts."""

    @classmethod
    def load(cls, recipe: Recipe | Mapping[str, Any] | str | os.PathLike[str] | type) -> Recipe:
        """Make a Recipe of ``recipe``: a table, a file, a shipped recipe's name, or a problem.

        A problem is a class, or a name that no recipe has. It runs with its default search.
        Raises InputError.
        """
        if isinstance(recipe, Recipe):
            return recipe
        if isinstance(recipe, type):
            recipe = {"problem": recipe}
        if isinstance(recipe, Mapping):
            return cls(copied(recipe, "the recipe"))._checked()
        name = os.fspath(recipe)
        is_name = isinstance(recipe, str) and not name.endswith(".toml")
        if is_name and _is_only_a_problem(name):
            return cls({"problem": name}, name)
        if is_name and (registry().named(RECIPE, name) or not os.path.exists(name)):  # noqa: PTH110
            entry = registry().find(RECIPE, name)
            recipe = attrs.evolve(cls.read(entry.target), source=name, package=entry.package)
            return recipe._checked()
        return attrs.evolve(cls.read(name), source=name)._checked()

    def _replace(self, settings: Mapping[str, Any]) -> Recipe:
        table = copied(self.table, self.source)
        places = []
        for key, value in settings.items():
            place = tuple(int(each) if each.isdecimal() else each for each in key.split("."))
            if "" in place or len(place) > DEEPEST_NESTING:
                raise InputError(f"expected a key such as search.acceptance, got {quote(key)}")
            table = _with_value(table, place, copied(value, f"--set {key}"), key)
            places.append(place)
        return attrs.evolve(self, table=table, changed=(*self.changed, *places))._checked()

    def with_options(
        self,
        time: float | None = None,
        iterations: int | None = None,
        settings: Mapping[str, Any] | None = None,
        workers: int | None = None,
    ) -> Recipe:
        """Return a copy, changed as the command line's options would change it.

        Parameters
        ----------
        time, iterations
            A budget, which replaces all the recipe's limits but a target.
        settings
            New values by dotted keys, such as ``search.neighborhood.0.weight``.
        workers
            How many workers search at once.
        """
        budget = {
            f"termination.{key}": checked(name, kind, value, at_least=0)
            for key, name, kind, value in (
                ("seconds", "time", float, time),
                ("iterations", "iterations", int, iterations),
            )
            if value is not None
        }
        recipe = self
        given = self.table.get("termination")
        if budget:
            kept = (
                {"target": given["target"]} if isinstance(given, dict) and "target" in given else {}
            )
            recipe = attrs.evolve(self, table={**self.table, "termination": kept})
        if workers is not None and (workers != 1 or "parallel" in self.table):
            checked("workers", int, workers, at_least=1, at_most=MOST_WORKERS)
            budget["parallel.workers"] = workers
        return recipe._replace(settings or {})._replace(budget)

    def problem(self) -> Entry:
        """Find the installed problem that the recipe names. Raises InputError."""
        given = self.table.get("problem")
        name = str(given.get("use") if isinstance(given, dict) else given)
        try:
            return registry().find("encoding", name, near=[self.package])
        except InputError as error:
            raise self.error(("problem",), error.message) from None

    def observers(self) -> list[Any]:
        """List the observers. A lone one needs no brackets."""
        given = self.table.get("observers") or []
        return given if isinstance(given, list) else [given]

    def to_toml(self) -> str:
        """Give the recipe as the text of a file."""
        return tomli_w.dumps(self.table)

    def error(self, place: Place, message: str, separator: str = ": ") -> InputError:
        error = super().error(place, message, separator)
        if any(
            place[: len(changed)] == changed or changed[:-1] == place for changed in self.changed
        ):
            return InputError(error.message, f"{self.source} as changed by the options")
        return error

    def _checked(self) -> Recipe:
        self.require_format(FORMAT)
        self.allow_keys(self.table, (), _KEYS)
        if not isinstance(traced := self.table.get("trace", True), bool):
            raise self.error(("trace",), f"must be true or false, got {quote(traced)}", " ")
        return self


def _is_only_a_problem(name: str) -> bool:
    """Say whether an installed problem has this name, and no recipe or file does."""
    is_recipe = registry().named(RECIPE, name) or os.path.isfile(name)  # noqa: PTH113
    return not is_recipe and bool(registry().named("encoding", name))


def names_the_same(saved: Any, resolved: Any) -> bool:
    """Say whether two resolved recipes are equal, if the saved one may lack the ``plugin:``.

    The first release saved a third party's part under whatever name the recipe gave it.
    """
    if isinstance(saved, dict) and isinstance(resolved, dict):
        short_name = str(resolved.get("use")).rpartition(":")[2]
        return saved.keys() == resolved.keys() and all(
            names_the_same(value, resolved[key]) or (key, value) == ("use", short_name)
            for key, value in saved.items()
        )
    if isinstance(saved, list) and isinstance(resolved, list):
        return len(saved) == len(resolved) and all(map(names_the_same, saved, resolved))
    return bool(saved == resolved)


def parse_setting(setting: str) -> tuple[str, Any]:
    """Split a ``setting`` of the form KEY=VALUE. The value is TOML, or else plain text."""
    key, equals, text = setting.partition("=")
    if not equals:
        raise InputError(f"--set expects KEY=VALUE, got {quote(setting)}")
    try:
        return key.strip(), _keeping_text(tomllib.loads(f"value = {text}")["value"], text.strip())
    except (ValueError, RecursionError):
        if text.lstrip().startswith(("{", "[")):
            raise InputError(
                f"--set {key}: expected a TOML table or list, got {quote(text)}"
            ) from None
        return key.strip(), text.strip()


def _keeping_text(value: Any, text: str) -> Any:
    """Let a parameter that takes text have it as typed, whatever it looks like to TOML."""
    if type(value) not in (int, float) or (type(value) is int and str(value) == text):
        return value
    number = TypedInt(value) if isinstance(value, int) else TypedFloat(value)
    number.text = text
    return number


def _with_value(holder: Any, place: Place, value: Any, key: str) -> Any:
    if not place:
        return value
    step, rest = place[0], place[1:]
    if isinstance(step, int) or isinstance(holder, list):
        if not (isinstance(step, int) and isinstance(holder, list) and step < len(holder)):
            size = f"of {len(holder)}, numbered from 0" if isinstance(holder, list) else "there"
            raise InputError(f"--set {key}: {quote(step)} is no item of a list {size}")
        holder[step] = _with_value(holder[step], rest, value, key)
        return holder
    if not isinstance(holder, dict):
        holder = {} if holder is None else {"use": holder}
    holder[step] = _with_value(holder.get(step), rest, value, key)
    return holder
