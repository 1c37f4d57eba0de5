"""Give a problem its instance, and read solutions for it."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from hillwalk._collector import without_collection
from hillwalk._contracts.problem import Problem
from hillwalk._contracts.result import FORMAT, Verdict
from hillwalk._errors import InputError, PluginError
from hillwalk._io.inputs import Inputs, refuse_if_reserved
from hillwalk._io.text import parse_json, read_text
from hillwalk._parameters import parameters_of
from hillwalk._values.score import Array


def is_path(given: object) -> bool:
    return isinstance(given, str | os.PathLike)


def read_instance(problem: Problem, instance: Any) -> Inputs:
    """Have a problem read a file, or load in-memory data. Give the record of what it read."""
    source = instance if is_path(instance) else None
    inputs = Inputs()
    try:
        with inputs.recording(), without_collection():
            if isinstance(instance, type(problem)):  # a worker gets what its coordinator has read
                vars(problem).update(vars(instance))
            elif source is None:
                problem.load(instance)
            else:
                _add_named_files(problem, Path(source), inputs)
                problem.read(Path(source))
            inputs.settle()
    except InputError as error:
        message = "".join([error.message, *(f" ({each})" for each in inputs.doubts()[:2])])
        raise InputError(message, error.source or source, error.line) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", error.filename or source) from None
    if not hasattr(problem, "size"):
        raise PluginError(f"{type(problem).__name__} must set self.size when it reads an instance")
    if problem.size < 1:
        raise InputError("the instance is empty: it has nothing to decide", source)
    return inputs


def _add_named_files(problem: Problem, instance: Path, inputs: Inputs) -> None:
    """Count the files that the user named as read, since a plugin may open them by itself."""
    inputs.add(instance)
    for name, declared in parameters_of(type(problem)).items():
        if declared.type is str and (text := getattr(problem, name)):
            for path in (Path(text), instance.parent / text):
                if os.path.isfile(path):  # noqa: PTH113
                    inputs.add(path)


def read_solutions(problem: Problem, given: Any, *, partial: bool = False) -> list[Array]:
    """Read a result, its JSON, a file in the problem's format, or plain data.

    There is one solution, unless a front was given.
    """
    source = given if is_path(given) else None
    try:
        if source is not None:
            given = _from_file(problem, Path(source))
        solutions = _listed(given.to_dict() if isinstance(given, Verdict) else given)
        lists = (each.tolist() if isinstance(each, np.ndarray) else each for each in solutions)
        return [problem.parse(each, partial and len(solutions) == 1) for each in lists]
    except InputError as error:
        raise InputError(error.message, error.source or source, error.line) from None


def as_front(problem: Problem, solutions: list[Array]) -> dict[str, Any]:
    """Give solutions in a form that `read_solutions` takes."""
    return {"front": [{"solution": problem.export(values)} for values in solutions]}


def _listed(given: Any) -> list[Any]:
    if not (isinstance(given, Mapping) and given.keys() & {"solution", "front"}):
        return [given]
    if given.get("format", FORMAT) != FORMAT:
        raise InputError(f"this Hillwalk reads results of format {FORMAT} only")
    front = given.get("front") or []
    entries: list[Any] = [given] * ("solution" in given) + (
        front if isinstance(front, list) else [None]
    )
    if not (entries and all(isinstance(each, Mapping) and "solution" in each for each in entries)):
        raise InputError('expected a front as a list of entries, each with a "solution"')
    return [each["solution"] for each in entries]


def _from_file(problem: Problem, path: Path) -> Any:
    # This record is never settled: a solution's other columns are figures that we compute anew.
    with Inputs().recording():
        refuse_if_reserved(path)
        if path.suffix.lower() != ".xlsx":
            text = read_text(path, "latin-1")
            if text.lstrip().startswith(("{", "[")):
                return parse_json(text, path)
        return problem.read_solution(path)
