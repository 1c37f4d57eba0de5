"""The recipes that a tuning can reach: a tree of choices, read from the parts' declarations."""

from __future__ import annotations

import functools
import json
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import hillwalk
from hillwalk import Entry, InputError, Parameter, Recipe
from hillwalk_tune._ranges import Range, declared_range
from hillwalk_tune._spec import Spec


class Option(NamedTuple):
    """A value to set, and the parts that it brings."""

    value: Any
    parts: list[Node]


class Dimension(NamedTuple):
    """One thing to decide: a number in a range, or an option by its label.

    ``key`` is its place in the recipe; ``name`` also tells which parts were chosen around it.
    """

    name: str
    key: str
    usual: Any
    range: Range | None
    options: dict[str, Option]
    is_slot: bool = False

    def takes(self, value: Any) -> bool:
        if self.range is None:
            return value in self.options
        return isinstance(value, int | float) and bool(self.range.low <= value <= self.range.high)

    def nearest(self, value: Any) -> Any:
        if self.takes(value):
            return value
        if self.range is None:
            return self.usual if self.takes(self.usual) else next(iter(self.options))
        return None if value is None else self.range.nearest(value)


Decisions = list[tuple[Dimension, Any]]


class Space:
    """Its branches are worked out when first taken, since most never are."""

    def __init__(self, spec: Spec) -> None:
        self.spec = spec
        self._problem = spec.recipe.problem().target
        # An iteration of one search is no match for one of another.
        self._varies_searches = "'iterations'" not in repr(spec.recipe.table["termination"])
        self.roots = [self.slot(spec.recipe, "search", "search", "search")]
        for key in (key for key in spec.ranges | spec.choices if key.startswith("observers")):
            kind = int if {*map(type, spec.ranges.get(key, ()))} == {int} else float
            self.roots += filter(None, [self.given(key, key, _at(spec.recipe, key), kind)])

    def walk(self, choose: Callable[[Dimension], Any]) -> Decisions:
        """Decide each dimension in turn, going into the parts that are chosen."""
        decisions = []
        waiting = self.roots[::-1]
        while waiting:
            dimension = waiting.pop()
            value = choose(dimension)
            decisions += [] if value is None else [(dimension, value)]
            parts = dimension.options[value].parts if dimension.options else []
            waiting += [each for part in parts for each in part.dimensions][::-1]
        return decisions

    def recall(self, values: Mapping[str, Any]) -> Decisions:
        """Decide as some values by name say, and elsewhere as usual."""
        return self.walk(lambda each: each.nearest(values.get(each.name, each.usual)))

    def recipe(self, decisions: Decisions) -> Recipe | None:
        """Give the recipe, or None if the values do not go together."""
        settings = {x.key: x.options[value].value if x.options else value for x, value in decisions}
        return self.tried(self.spec.recipe, settings)

    def tried(self, recipe: Recipe, settings: dict[str, Any]) -> Recipe | None:
        try:
            return self.spec.changed(recipe, settings)
        except InputError:
            return None

    def is_kept(self, key: str) -> bool:
        return any(f"{key}.".startswith(f"{each}.") for each in self.spec.keep)

    def given(self, name: str, key: str, usual: Any, kind: type) -> Dimension | None:
        """Give the dimension that the spec itself asks for at a key, if any."""
        if key in self.spec.choices:
            return _among(name, key, usual, self.spec.choices[key])
        if key in self.spec.ranges:
            low, high = self.spec.ranges[key]
            return Dimension(name, key, usual, Range(low, high, kind), {})
        return None

    def slot(self, recipe: Recipe, hook: str, name: str, key: str) -> Dimension:
        usual = _at(recipe, key)
        options = dict[str, Option]()
        wanted = self.spec.choices.get(key) or [usual, *self._others(hook, key, usual)]
        first = None
        for each in wanted:
            if changed := self.tried(recipe, {key: each}):
                table = _at(changed, key)
                label = self._label(hook, table)
                label += f" ({len(options) + 1})" * (label in options)
                options[label] = Option(table, self._nodes(changed, hook, f"{name}={label}", key))
                first = first or (label if table == usual else None)
        if not options:  # the spec's choices are for another part with a slot of this name
            options = {"usual": Option(usual, self._nodes(recipe, hook, name, key))}
        return Dimension(name, key, first or next(iter(options)), None, options, is_slot=True)

    def _others(self, hook: str, key: str, usual: Any) -> Iterator[Any]:
        """Give each other part that might fit, and for moves also a mix with each."""
        # Keeping something inside a part means keeping the part.
        is_pinned = any(each.startswith(f"{key}.") for each in self.spec.keep)
        is_unused = hook == "construction" and key != "search.construction"  # a nested search's
        if not self.spec.parts or self.is_kept(key) or is_pinned or is_unused:
            return
        if hook == "termination" or (hook == "search" and not self._varies_searches):
            return
        members = usual if isinstance(usual, list) else [usual]
        present = [self._entry(hook, each) for each in members]
        for entry in hillwalk.installed(hook):
            if entry.fits(self._problem) and entry not in present and _stands_alone(entry, key):
                yield entry.full_name
                yield from [[*members, entry.full_name]] * (hook == "neighborhood")

    def _nodes(self, recipe: Recipe, hook: str, name: str, key: str) -> list[Node]:
        table = _at(recipe, key)
        if not isinstance(table, list):
            return [Node(self, recipe, self._entry(hook, table), name, key)]
        return [
            Node(self, recipe, self._entry(hook, each), f"{name}.{index}", f"{key}.{index}")
            for index, each in enumerate(table)
        ]

    def _label(self, hook: str, table: Any) -> str:
        members = table if isinstance(table, list) else [table]
        return " + ".join(self._entry(hook, each).name for each in members)

    def _entry(self, hook: str, table: Mapping[str, Any]) -> Entry:
        named = (x for x in hillwalk.installed(hook) if table["use"] in (x.name, x.full_name))
        return next(entry for entry in named if entry.fits(self._problem))


class Node:
    """A part at its place, in a recipe where it has its usual values."""

    def __init__(self, space: Space, recipe: Recipe, entry: Entry, name: str, key: str) -> None:
        self.space = space
        self.recipe = recipe
        self.entry = entry
        self.name = name
        self.key = key

    @functools.cached_property
    def dimensions(self) -> list[Dimension]:
        return list(filter(None, map(self._dimension, self.entry.parameters.values())))

    def _dimension(self, parameter: Parameter) -> Dimension | None:
        space = self.space
        name = f"{self.name}.{parameter.name}"
        key = f"{self.key}.{parameter.name}"
        usual = _at(self.recipe, key)
        if parameter.hook:
            is_filled = usual is not None or key in space.spec.choices
            return space.slot(self.recipe, parameter.hook, name, key) if is_filled else None
        if given := space.given(name, key, usual, parameter.type):
            return given
        # A weight counts only against that of the first neighborhood in its list.
        is_idle = (
            parameter.name == "weight" and not self.key.rpartition(".")[2].strip("0").isdecimal()
        )
        if not parameter.tune or is_idle or space.is_kept(key):
            return None

        def fits(value: Any) -> bool:
            return space.tried(self.recipe, {key: value}) is not None

        if parameter.type in (int, float):
            found = declared_range(parameter, usual, fits)
            return found and Dimension(name, key, usual, found, {})
        values = [
            x for x in ((False, True) if parameter.type is bool else parameter.choices) if fits(x)
        ]
        return _among(name, key, usual, values) if len(values) > 1 and usual is not None else None


def _stands_alone(entry: Entry, key: str) -> bool:
    """Leave out wrappers, and at the top a search that ends with its first local optimum."""
    if entry.hook == "search":
        return key != "search" or not entry.target.converges
    return all(each.hook != entry.hook for each in entry.parameters.values())


def _among(name: str, key: str, usual: Any, values: list[Any]) -> Dimension:
    options = {json.dumps(each): Option(each, []) for each in values}
    label = next((label for label, option in options.items() if option.value == usual), None)
    return Dimension(name, key, label, None, options)


def _at(recipe: Recipe, key: str) -> Any:
    value: Any = recipe.table
    for step in key.split("."):
        value = value[int(step)] if isinstance(value, list) else (value or {}).get(step)
    return value
