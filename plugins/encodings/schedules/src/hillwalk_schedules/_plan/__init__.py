"""A schedule in its users' words, and the way back from them."""

from __future__ import annotations

from typing import Any

from hillwalk import Description
from hillwalk_schedules._statement import Placement

# STUBS, to be replaced by the helper "plan".


def exported(statement: Any, placements: Any) -> Any:
    return [each and [each.mode, each.start] for each in placements]


def parsed(statement: Any, solution: Any) -> Any:
    return [each and Placement(each[0], each[1], each[1]) for each in solution]


def checked_values(problem: Any, placements: Any) -> Any:
    return problem.values_of(placements)


def format_plan(problem: Any, values: Any) -> str:
    raise NotImplementedError


def read_solution(problem: Any, path: Any) -> Any:
    raise NotImplementedError


def explain(problem: Any, values: Any) -> list[str]:
    return []


def describe(problem: Any, values: Any) -> Description:
    return Description()


def draw(problem: Any, values: Any, axes: Any) -> None:
    raise NotImplementedError
