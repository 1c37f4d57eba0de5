"""Decide what to check for a plugin, and gather the outcomes.

A problem is tried with every installed part that fits it. Any other part is tried on the reference
problems and its plugin's own, or failing those on the first installed problem that it fits. A part
that goes into a problem's own slot is tried there, by that problem's ``check_hosted``.
"""

from __future__ import annotations

import functools
import itertools
import os
import traceback
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import hillwalk
from hillwalk import Entry, HillwalkError, PluginError, Recipe
from hillwalk_author import _subjects, _trials
from hillwalk_author._covering import Trial, covering
from hillwalk_author._subjects import Subject

_MOST_FAILURES = 10  # by then they repeat one cause
_TRIED = ("construction", "neighborhood", "recombination", "acceptance", "termination", "search")
_BLIND = ("acceptance", "termination")  # they see only scores, so resuming them tests no problem
_UNTRIED = ("encoding", "observer", "executor", "cooperation", "recipe")


class Outcome(NamedTuple):
    """What was checked, and what went wrong if anything did."""

    claim: str
    failure: str | None = None
    skipped: bool = False

    def __str__(self) -> str:
        return f"{self.claim}: {self.failure}" if self.failure else self.claim


def check_plugin(name: str, instances: Iterable[str | os.PathLike[str]] = ()) -> None:
    """Check an installed plugin, as ``hillwalk check-plugin`` does.

    Raises PluginError, which lists the failures.

    Parameters
    ----------
    name
        The plugin's name, as ``hillwalk plugins`` lists it.
    instances
        Small instance files to use besides each problem's example and generated instances.
    """
    if failures := [str(outcome) for outcome in run_checks(name, instances) if outcome.failure]:
        raise PluginError("\n".join(failures))


def run_checks(name: str, instances: Iterable[str | os.PathLike[str]] = ()) -> Iterator[Outcome]:
    """Yield each check's outcome as it ends."""
    entries = hillwalk.installed(plugin=name)
    with TemporaryDirectory() as folder:
        failures = 0
        for outcome in _Checker(entries, Path(folder), list(map(Path, instances))).outcomes():
            yield outcome
            failures += bool(outcome.failure)
            if failures == _MOST_FAILURES:
                return


class _Checker:
    def __init__(self, entries: list[Entry], folder: Path, given: list[Path]) -> None:
        self.entries = entries
        self.folder = folder
        self.given = given
        self.problems: list[Subject] = []
        self.to_compile: list[Trial] = []
        self.to_compare: list[tuple[str, Recipe, Any, str]] = []
        self.sound = True

    def outcomes(self) -> Iterator[Outcome]:
        for entry in self._own("encoding"):
            yield self._attempt(f"{entry.name} has instances that it reads", self._gather, entry)
        for subject in self.problems:
            yield from self._problem(subject)
        for entry in (each for each in self.entries if each.hook not in _UNTRIED):
            is_hosted = entry.hook in self._hosted_kinds
            yield from self._hosted_part(entry) if is_hosted else self._own_part(entry)
        for entry in self._own("recipe"):
            yield self._attempt(f"the recipe {entry.name} repeats and resumes", self._recipe, entry)
        # Machine code checks no index, so it runs only once the plain source has proved sound.
        for claim, *arguments in self.to_compare if self.sound else ():
            yield self._attempt(claim, _trials.compiled_answers_agree, *arguments)
        if not self.sound:
            return
        self._to_compile_together()
        for label, recipe, instance, _ in covering(self.to_compile, self.entries):
            claim = f"compiled and plain runs agree for {label}"
            yield self._attempt(claim, _trials.compiled_agrees, recipe, instance)

    def _to_compile_together(self) -> None:
        """Add runs with all the moves that fit one problem, and with one part of each own kind."""
        fitting = {each: self._subjects_for(each)[:1] for each in self._own("neighborhood")}
        for subject in next(filter(None, fitting.values()), []):
            entries = [each for each in fitting if subject.fits(each)]
            self.to_compile.append(Trial("its moves", subject.drill(entries), subject.instances[0]))
        others = (*_TRIED, *_UNTRIED, *self._hosted_kinds)
        kinds = dict.fromkeys(x.hook for x in self.entries if x.hook not in others)
        for row in itertools.zip_longest(*map(self._own, kinds)):
            entries = list(filter(None, row))
            for subject in self._subjects_for(entries[0])[:1]:
                recipe = subject.drill(entries)
                label = ", ".join(each.name for each in entries)
                if _subjects.composes(recipe, subject.instances[0]):
                    self.to_compile.append(Trial(label, recipe, subject.instances[0]))

    @functools.cached_property
    def _others(self) -> list[Subject]:
        return list(_subjects.others(self.folder))

    @functools.cached_property
    def _hosted_kinds(self) -> set[str]:
        kinds = {each.hook for each in self.entries}.difference(_TRIED, _UNTRIED)
        problems = hillwalk.installed("encoding") if kinds else ()
        hosts = (each for each in problems if hasattr(each.target, "check_hosted"))
        return kinds & {slot.hook for host in hosts for slot in host.parameters.values()}

    def _own(self, *hooks: str) -> list[Entry]:
        return [entry for entry in self.entries if entry.hook in hooks]

    def _attempt(self, claim: str, trial: Callable[..., object], *arguments: Any) -> Outcome:
        try:
            trial(*arguments)
        except HillwalkError as error:
            failure = str(error)
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            failure = f"{type(error).__name__} at {frame.filename}, line {frame.lineno}: {error}"
        else:
            return Outcome(claim)
        self.sound = False
        return Outcome(claim, failure)

    def _gather(self, entry: Entry) -> None:
        self.problems.append(_subjects.from_entry(entry, self.folder, self.given))

    def _problem(self, subject: Subject) -> Iterator[Outcome]:
        recipe = subject.recipe({"use": "anneal:anneal"})
        instance = subject.instances[0]
        if subject.generated:
            claim = f"{subject.name} generates one instance from a seed"
            yield self._attempt(claim, _trials.generator_repeats, subject.problem["use"])
        claim = f"{subject.name} reads back what it writes"
        yield self._attempt(claim, subject.on_each, _trials.files_round_trip, recipe)
        claim = f"{subject.name} describes a solution without disturbing a search"
        yield self._attempt(claim, _trials.describes_harmlessly, recipe, instance)
        if subject.drawn:
            claim = f"{subject.name} draws its solutions"
            first = subject.recipe("core:none")
            yield self._attempt(claim, subject.on_each, _trials.draws, first)
        # Single parts go first, since a fault shows there most plainly.
        for entry in (each for hook in _TRIED for each in hillwalk.installed(hook)):
            if entry not in self.entries and subject.fits(entry):
                yield self._attempt(*self._trial(entry, subject))
        self.to_compile.append(Trial(subject.name, recipe, instance))
        # A problem that has no recipe of its name is solved by its default search.
        default = Recipe.load({"problem": subject.problem, "termination": subject.budget})
        has_recipe = any(entry.name == subject.name for entry in self._own("recipe"))
        if not has_recipe and _subjects.composes(default, instance):
            label = f"the default search of {subject.name}"
            yield self._attempt(f"{label} repeats and resumes", self._search, subject, default)
            self.to_compile.append(Trial(label, default, instance, True))

    def _subjects_for(self, entry: Entry) -> list[Subject]:
        subjects = [each for each in (*self.problems, *_subjects.references()) if each.fits(entry)]
        return subjects or list(
            itertools.islice((each for each in self._others if each.fits(entry)), 1)
        )

    def _own_part(self, entry: Entry) -> Iterator[Outcome]:
        subjects = self._subjects_for(entry)
        if not subjects:
            yield Outcome(
                f"{entry.name}: with its defaults it fits no installed problem", skipped=True
            )
        for subject in subjects:
            yield self._attempt(*self._trial(entry, subject))
            if entry.hook != "search" and subject.probe(entry) is None:
                continue
            claim = f"{entry.name} repeats and resumes inside another search on {subject.name}"
            yield self._attempt(
                claim, _trials.repeats_and_resumes, subject.driver(entry), subject.instances[0]
            )
        for subject in subjects[:1]:
            self.to_compile.append(Trial(entry.name, subject.drill([entry]), subject.instances[0]))

    def _hosted_part(self, entry: Entry) -> Iterator[Outcome]:
        hosts: list[tuple[Subject, str]] = []
        found = _subjects.hosts(entry, self.folder, self.given)
        yield self._attempt(f"{entry.name} reads its instances", hosts.extend, found)
        for subject, slot in hosts:
            label = f"{entry.full_name} on {subject.name}"
            if not subject.instances:
                failure = "it fits no instance; give its class an example, or pass --instance FILE"
                yield Outcome(label, failure)
                continue
            plain = subject.recipe("core:none")
            recipe = subject.default()
            instance = subject.instances[0]
            trial = functools.partial(_trials.answers, slot=slot)
            claim = f"{label} keeps the contract of a {entry.hook}"
            yield (outcome := self._attempt(claim, subject.on_each, trial, plain))
            if outcome.failure:  # a search with it might never end
                continue
            claim = f"{label} runs, repeats and resumes"
            yield self._attempt(claim, _trials.repeats_and_resumes, recipe, instance)
            claim = f"{label} answers the same compiled and plain"
            self.to_compare.append((claim, plain, instance, slot))
            self.to_compile.append(Trial(entry.name, recipe, instance))

    def _trial(self, entry: Entry, subject: Subject) -> tuple[Any, ...]:
        label = f"{entry.full_name} on {subject.name}"
        if probe := subject.probe(entry):
            claims = {
                "neighborhood": "prices its moves right",
                "recombination": "makes valid children",
            }
            claim = claims.get(entry.hook, "builds valid solutions")
            return f"{label} {claim}", subject.on_each, _trials.run, probe
        recipe = (
            subject.recipe(entry.full_name) if entry.hook == "search" else subject.driver(entry)
        )
        if entry.hook in _BLIND and entry not in self.entries:
            return f"{label} runs", _trials.run, recipe, subject.instances[0]
        return f"{label} runs, repeats and resumes", self._search, subject, recipe

    def _search(self, subject: Subject, recipe: Recipe) -> None:
        _trials.repeats_and_resumes(recipe, subject.instances[0])
        # Searches go wrong at the smallest sizes; the parts in them have met the other instances.
        subject._replace(instances=subject.instances[-2:]).on_each(_trials.run, recipe)

    def _with_a_problem(self, recipe: Recipe) -> Recipe:
        for subject in self._others:
            named = recipe.with_options(settings={"problem": subject.problem["use"]})
            if _subjects.composes(named, subject.instances[0]):
                return named
        raise PluginError("it names no problem, and fits no installed one")

    def _recipe(self, entry: Entry) -> None:
        recipe = Recipe.load(entry.full_name)
        if "problem" not in recipe.table:
            recipe = self._with_a_problem(recipe)
        given = self.given if recipe.problem() in self.entries else []
        subject = _subjects.from_entry(recipe.problem(), self.folder, given)
        trial = recipe.problem().target.trial_parameters
        settings = {f"problem.{key}": value for key, value in trial.items()}
        recipe = recipe.with_options(settings=settings | {"termination": subject.budget})
        instance = subject.instances[0]
        _trials.repeats_and_resumes(recipe, instance)
        if entry.name == subject.name:
            self.to_compile.append(Trial(f"the recipe {entry.name}", recipe, instance, True))
