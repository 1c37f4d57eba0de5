"""A roster's model in a program's hands, to add rules to."""

from __future__ import annotations

import os
import warnings
from pathlib import Path
from typing import Any

import attrs

import hillwalk
from hillwalk import Array, Description, HillwalkWarning, InputError
from hillwalk_model import Model
from hillwalk_roster._model import SHIFT
from hillwalk_roster._problem import Roster


class _Extended(Roster):
    """The problem whose instance is a `RosterModel`."""

    def load(self, data: Any) -> None:
        if not isinstance(data, RosterModel):
            raise InputError(f"expected a RosterModel, got {type(data).__name__}")
        if [*data.decisions] != [SHIFT]:
            raise InputError("a roster's model can have further rules, but no further decisions")
        for name, value in data.parameters.items():
            self.refuse_unused(name, because="the model has it already")
            setattr(self, name, value)
        # Reading again lets the run know its files, their unread parts and their own columns.
        self.read(data.path)
        if self.digest != data.source.digest:
            raise InputError(
                "has changed since the model was made from it, or so have its parameters", data.path
            )
        self.clauses = data.source.clauses
        self.title = f"roster: {data.path.name}"
        self.use(data)

    def describe_solution(self, values: Array) -> Description:
        return attrs.evolve(super().describe_solution(values), title=self.title)


_Extended.__name__ = "roster model"  # what results, plans and checkpoints call it


class RosterModel(Model):
    """The model of a roster, which takes further rules and keeps a roster's plan.

    Parameters
    ----------
    instance
        A workbook, a folder of tables, or a benchmark's file.
    parameters
        Those of the problem ``roster``, such as ``rules`` or ``sick``.

    Attributes
    ----------
    shift
        The decision, with the axes "person" and "day". Its options are "off" and the shifts. The
        days are labeled as in "2027-03-01", or numbered from 0 if the instance has no dates.
    """

    __public__ = "__init__ shift"

    problem_class = _Extended

    def __init__(self, instance: str | os.PathLike[str], **parameters: Any) -> None:
        super().__init__()
        self.path = Path(instance).absolute()
        given = {
            name: os.fspath(value) if isinstance(value, os.PathLike) else value
            for name, value in parameters.items()
        }
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", HillwalkWarning)  # each run gives them
            # A recipe checks and converts the parameters, as it does on the command line.
            resolved = hillwalk.resolve({"problem": {"use": Roster, **given}}, instance)["problem"]
            self.parameters = {name: resolved.get(name) for name in given}
            self.source = Roster(**self.parameters)
            self.shift = self.source.state(self.path, self).shift
