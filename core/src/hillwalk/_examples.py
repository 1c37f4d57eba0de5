"""A problem's example, as the files that a user gets."""

from __future__ import annotations

import contextlib
import functools
import os
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs

from hillwalk import _api
from hillwalk._contracts.problem import Problem
from hillwalk._errors import HillwalkWarning, InputError
from hillwalk._instances import read_instance
from hillwalk._io.inputs import Inputs
from hillwalk._link.kernel import uncompiled
from hillwalk._recipes.compose import Composer
from hillwalk._recipes.recipe import Recipe
from hillwalk._running.judge import judge
from hillwalk._values.random import Random

_GENERATED_SIZE = 50


@attrs.frozen
class Example:
    """An instance, ready to be written into any folder.

    Attributes
    ----------
    instance
        The file or the folder to solve. Like the keys of ``files``, it is a relative path.
    files
        The content of each file.
    settings
        The changes to the recipe that the instance needs, by dotted keys.
    remarks
        Sentences on what the instance has and lacks.
    """

    instance: Path
    files: dict[Path, bytes]
    settings: dict[str, Any]
    remarks: list[str]


def example_for(recipe: Recipe) -> Example:
    """Give the fullest example that a recipe accepts. Raises InputError if there is none."""
    refusals: list[InputError] = []
    with (
        tempfile.TemporaryDirectory() as scratch,
        contextlib.chdir(scratch),  # or a user's file could stand in for one of the same name
        warnings.catch_warnings(),
        uncompiled(),
    ):
        # The user hears any warning once, from the command that solves the example.
        warnings.simplefilter("ignore", HillwalkWarning)
        for source, parameters in _candidates(recipe, Path(scratch)):
            settings = {f"problem.{name}": value for name, value in parameters.items()}
            try:
                example = _completed(recipe, source, settings)
            except InputError as error:
                refusals.append(error)
                continue
            passed_over = [f"A fuller example does not fit: {each}" for each in refusals[:1]]
            return attrs.evolve(example, remarks=[*passed_over, *example.remarks])
    if refusals:
        raise refusals[0]
    raise InputError(f"the problem {recipe.problem().name} has no example and no generator")


def shipped_examples(problem: type[Problem]) -> list[tuple[Path, Mapping[str, Any]]]:
    """List a problem's own instances with their parameters, the fullest first."""

    def depth(name: str) -> int:
        return next(index for index, base in enumerate(problem.__mro__) if name in vars(base))

    # A subclass with an example of its own may read other files than its base class does.
    is_full = problem.full_example and depth("full_example") <= depth("example")
    has_settings = not is_full and depth("full_example_settings") <= depth("example")
    examples = [
        (problem.full_example if is_full else None, problem.full_example_settings),
        (problem.example, problem.full_example_settings if has_settings else {}),
    ]
    return [(Path(path).resolve(), settings) for path, settings in examples if path]


def _candidates(recipe: Recipe, scratch: Path) -> Iterator[tuple[Path, Mapping[str, Any]]]:
    entry = recipe.problem()
    yield from shipped_examples(entry.target)
    if "generator" in entry.target.abilities():
        text = _api.generate(recipe, _GENERATED_SIZE)
        is_table = entry.target.declared_tables_guide() and "," in text.partition("\n")[0]
        path = scratch / f"{entry.name}{'.csv' if is_table else '.txt'}"
        path.write_bytes(text.encode())
        yield path, {}


def _completed(recipe: Recipe, source: Path, settings: dict[str, Any]) -> Example:
    """Copy an instance to a scratch folder, and have its problem complete it there."""
    recipe = recipe.with_options(settings=settings)
    composer = Composer(recipe)
    inputs = read_instance(composer.problem(), source)
    if "search" in recipe.table:
        composer.search()
    # A file that the problem finds without the instance's path can stay where it is.
    paths = {Path(os.path.normpath(x)) for x in inputs.paths if x.is_relative_to(source.parent)}
    root = Path(os.path.commonpath([source.parent, *(path.parent for path in paths)]))
    names = sorted(path.relative_to(root) for path in paths)
    with tempfile.TemporaryDirectory() as scratch:
        for name in names:
            (scratch / name).parent.mkdir(parents=True, exist_ok=True)
            (scratch / name).write_bytes((root / name).read_bytes())
        trial = _Trial(recipe, scratch / source.relative_to(root))
        remarks = trial.problem.complete_example_tables(Path(scratch), trial.read)
        files = {name: (scratch / name).read_bytes() for name in names}
    return Example(source.relative_to(root), files, settings, remarks)


class _Trial:
    """Reads a copy of an example again after each change, and judges it by the first reading."""

    def __init__(self, recipe: Recipe, instance: Path) -> None:
        self._recipe = recipe
        self._instance = instance
        self.problem, self._first = self._read()

    @functools.cached_property
    def _first_violation(self) -> float:
        return _violation(self.problem)

    def read(self) -> list[Any] | None:
        try:
            problem, inputs = self._read()
            is_changed = inputs.digests() != self._first.digests()
            if is_changed and _violation(problem) > self._first_violation:
                return None
        except Exception:  # A reader may fail in any way on a cell that it does not expect.
            return None
        return inputs.accounts() if _remarks(inputs) <= _remarks(self._first) else None

    def _read(self) -> tuple[Problem, Inputs]:
        problem = Composer(self._recipe).problem()
        return problem, read_instance(problem, self._instance)


def _remarks(inputs: Inputs) -> int:
    return len(inputs.unread) + len(inputs.warnings)


def _violation(problem: Problem) -> float:
    """Give the blank solution's violation, which shows a limit that no solution could keep."""
    problem.rng = Random(0)
    problem.setup()
    return float(judge(problem, [problem.blank()])["violation"])
