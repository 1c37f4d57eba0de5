"""Instances that come from Python objects."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from hillwalk import InputError, quote
from hillwalk_vrp._fleet.model.arrays import statement_of_arrays
from hillwalk_vrp._fleet.model.calls import VrpModel
from hillwalk_vrp._fleet.model.whole import statement_of_draft
from hillwalk_vrp._fleet.settings import Settings
from hillwalk_vrp._fleet.statement import Statement

__all__ = ["VrpModel", "load"]


def load(data: Any, settings: Settings) -> Statement:
    """Return the statement of a model, or of the dict that ``cvrp`` takes. Raises InputError."""
    settings.refuse_unused("matrix", "matrix_sheet", because="the instance comes from memory")
    if isinstance(data, Mapping):
        return statement_of_arrays(data, settings)
    if not isinstance(data, VrpModel | Statement):
        raise InputError(f"expected a VrpModel, a VROOM request or a dict, got {quote(data)}")
    settings.refuse_unused("matrix_unit", because="a model's times are all in one unit")
    if isinstance(data, Statement):
        settings.refuse_unused("speed", because="a statement has its own travel times")
        return data
    return statement_of_draft(data._draft, settings.speed)
