"""Give a problem its instance."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from hillwalk._collector import without_collection
from hillwalk._contracts.problem import Problem
from hillwalk._errors import InputError, PluginError
from hillwalk._io.files import is_path
from hillwalk._io.inputs import Inputs
from hillwalk._parameters import parameters_of
from hillwalk._plans.parameters import EARLIER, compare_parameters
from hillwalk._values.score import Array


def read_instance(problem: Problem, instance: Any) -> Inputs:
    """Have a problem read a file, or load in-memory data. Give the record of what it read."""
    source = instance if is_path(instance) else None
    inputs = Inputs(Path(os.path.abspath(source)).name if source else "")  # noqa: PTH100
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
                    if name == EARLIER:
                        compare_parameters(problem, path, is_revised=True)


def as_front(problem: Problem, solutions: list[Array]) -> dict[str, Any]:
    """Give solutions in a form that `read_solutions` takes."""
    return {"front": [{"solution": problem.export(values)} for values in solutions]}
