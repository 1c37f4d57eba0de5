"""The problems and instances that checks run on, and the recipes that put a part to work."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import attrs

import hillwalk
from hillwalk import Entry, InputError, PluginError, Problem, Recipe
from hillwalk_author import _drills, _probes

_SIZES = (9, 5, 3, 2, 1)
_PROBES: dict[str, tuple[type, int]] = {
    "construction": (_probes.BuildProbe, 10),
    "neighborhood": (_probes.MoveProbe, 120),
    "recombination": (_probes.ChildProbe, 30),
}


class Subject(NamedTuple):
    """A problem, by name or class, and its instances. The first gets the longer checks."""

    name: str
    problem: Any
    instances: list[Any]
    generated: bool = False
    evaluations: int = Problem.trial_evaluations
    drawn: bool = False

    @property
    def budget(self) -> dict[str, int]:
        return {"evaluations": self.evaluations, "iterations": 3 * self.evaluations}

    def recipe(self, search: Any, termination: Any = None) -> Recipe:
        table = {"problem": self.problem, "search": search}
        return Recipe.load(table | {"termination": termination or self.budget})

    def default(self) -> Recipe:
        """Give the recipe of the problem's name, or else its default search."""
        is_named = any(each.name == self.name for each in hillwalk.installed("recipe"))
        table = Recipe.load(self.name).table if is_named else {}
        return Recipe.load({**table, "problem": self.problem, "termination": self.budget})

    def probe(self, entry: Entry) -> Recipe | None:
        """Give the recipe that inspects each thing that a part makes, if its kind has one."""
        if entry.hook not in _PROBES:
            return None
        probe, rounds = _PROBES[entry.hook]
        rounds = max(4, rounds * self.evaluations // Problem.trial_evaluations)
        # A move that prices many others within it is tried less often.
        budget = {"iterations": rounds, "evaluations": 2 * self.evaluations}
        return self.recipe({"use": probe, entry.hook: entry.full_name}, budget)

    def driver(self, entry: Entry) -> Recipe:
        """Give a recipe in which an ordinary search uses a part."""
        name = entry.full_name
        if entry.hook == "termination":
            return self.recipe("anneal:anneal", [name, self.budget])
        if entry.hook == "search":
            improver = {
                "use": name,
                "termination": {"evaluations": self.evaluations // 4, "iterations": 200},
            }
            return self.recipe({"use": "iterated:iterated", "improver": improver})
        if entry.hook == "neighborhood" and "scan" in entry.target.abilities():
            improver = {"use": "descent:descent", "neighborhood": name}
            kicks = {"use": "iterated:iterated", "perturbation": name}
            return self.recipe(kicks | {"improver": improver})
        if entry.hook == "recombination":
            return self.recipe({"use": "genetic:genetic", "population": 8, "recombination": name})
        if entry.hook in ("construction", "neighborhood", "acceptance"):
            return self.recipe({"use": "anneal:anneal", entry.hook: name})
        # A plugin's own kind of part goes into a search that has a slot of that name.
        hosts = (
            each
            for each in hillwalk.installed("search")
            if entry.hook in attrs.fields_dict(each.target)
        )
        recipes = [self.recipe({"use": host.full_name, entry.hook: name}) for host in hosts]
        fitting = (each for each in recipes if composes(each, self.instances[0]))
        return next(fitting, self.recipe({"use": "core:none", entry.hook: name}))

    def drill(self, entries: list[Entry]) -> Recipe:
        """Give the recipe that is quickest to compile with a part, or with several of its moves."""
        names = [each.full_name for each in entries]
        budget = self.evaluations // 10 + len(entries)
        search: dict[str, Any]
        if entries[0].hook == "neighborhood":
            search = {"use": _drills.MoveDrill, "neighborhood": names}
        elif entries[0].hook == "recombination":
            search = {"use": _drills.ChildDrill, "recombination": names[0]}
            budget = 3
        elif len(entries) == 1:
            return self.driver(entries[0])
        else:  # parts for different slots of one search share a run
            search = dict(self.driver(entries[0]).table["search"])
            return self.recipe(search | {x.hook: x.full_name for x in entries[1:]})
        return self.recipe(search, {"iterations": budget, "evaluations": self.evaluations})

    def fits(self, entry: Entry) -> bool:
        """Say whether a part, with its defaults, composes on the first instance."""
        return composes(self.driver(entry), self.instances[0])

    def on_each(self, trial: Callable[[Recipe, Any], object], recipe: Recipe) -> None:
        """Run a trial on each instance that the recipe fits."""
        for instance in self.instances:
            if composes(recipe, instance):
                trial(recipe, instance)


def composes(recipe: Recipe, instance: Any) -> bool:
    try:
        hillwalk.resolve(recipe, instance)
    except InputError:
        return False
    return True


def from_entry(entry: Entry, folder: Path, given: list[Path]) -> Subject:
    """Gather a problem's instances: generated ones, its example, and the given files."""
    generated: list[Any] = []
    for size in _SIZES if "generator" in entry.target.abilities() else ():
        with contextlib.suppress(InputError):  # it may refuse a tiny size
            path = folder / f"{entry.plugin}-{entry.name}-{size}"
            path.write_text(hillwalk.generate(entry.full_name, size, seed=size), "utf-8")
            generated.append(path)
    required = [*generated[:1], *filter(None, [entry.target.example]), *given]
    if not required:
        raise PluginError("it has no example and no generator; add one, or pass --instance FILE")
    problem = {"use": entry.full_name, **entry.target.trial_parameters}
    subject = Subject(
        entry.name,
        problem,
        required + generated[1:],
        bool(generated),
        entry.target.trial_evaluations,
        "plot" in entry.target.abilities(),
    )
    for instance in required:
        hillwalk.resolve(subject.recipe("anneal:anneal"), instance)
    return subject


def hosts(entry: Entry, folder: Path, given: list[Path]) -> Iterator[tuple[Subject, str]]:
    """Give each problem that has a slot for a part, with the part in it, and that slot's name.

    Its instances are those on which the part composes, and the part's own ``example`` comes first.
    That and each given file must suit one problem. A problem that is left with no instance is
    passed over, unless all are.
    """
    own = [*filter(None, [getattr(entry.target, "example", None)]), *given]
    found = []
    for host in hillwalk.installed("encoding"):
        for slot in (each for each in host.parameters.values() if each.hook == entry.hook):
            subject = from_entry(host, folder, [])
            filling = [entry.full_name] if slot.many else entry.full_name
            subject = subject._replace(problem=subject.problem | {slot.name: filling})
            recipe = subject.recipe("core:none")
            fitting = [each for each in own + subject.instances if composes(recipe, each)]
            found.append((subject._replace(instances=fitting), slot.name))
    for instance in own:
        if not any(instance in subject.instances for subject, _ in found):
            raise InputError("; ".join(_refusal(subject, instance) for subject, _ in found))
    yield from [each for each in found if each[0].instances] or found


def _refusal(subject: Subject, instance: Any) -> str:
    try:
        hillwalk.resolve(subject.recipe("core:none"), instance)
    except InputError as error:
        return f"{subject.name}: {error}"
    return f"{subject.name}: it is refused only at times"


def references() -> list[Subject]:
    """Give the reference problems, whose instances are sizes."""
    from hillwalk_author._references import REFERENCES

    return [Subject(problem.__name__, problem, list(_SIZES)) for problem in REFERENCES]


def others(folder: Path) -> Iterator[Subject]:
    """Give every installed problem that has instances."""
    for entry in hillwalk.installed("encoding"):
        with contextlib.suppress(hillwalk.HillwalkError):
            yield from_entry(entry, folder, [])
