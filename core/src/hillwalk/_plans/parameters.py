"""The parameters that a plan was made with, which whoever checks or revises it must repeat."""

from __future__ import annotations

import contextlib
from pathlib import Path

from hillwalk._contracts.problem import Problem
from hillwalk._errors import InputError, quote
from hillwalk._io.inputs import Inputs, warn
from hillwalk._parameters import parameters_given
from hillwalk._plans.formats import find_table

EARLIER = "earlier"
"""The parameter by which a problem takes a plan to revise."""

_HEADINGS = ("planned with", "value")
_ANEW_IN_EACH_REVISION = (f"problem.{EARLIER}", "problem.now")


def compare_parameters(problem: Problem, plan: Path, *, is_revised: bool = False) -> None:
    """Tell of each parameter that a plan's workbook was made with, and that ``problem`` lacks.

    One that is not set was probably forgotten, and gets a warning. Another value gets a note.
    """
    rows = None
    if plan.suffix.lower() == ".xlsx" and plan.is_file():
        # The plan's own reader says what is wrong with a damaged file.
        with contextlib.suppress(InputError), Inputs().recording():
            rows = find_table(plan, _HEADINGS)
    given = parameters_given(problem)
    for _, cells in (rows or [])[1:]:
        name, value = [*cells, ""][:2]
        if is_revised and name in _ANEW_IN_EACH_REVISION:
            continue
        planned = f"was planned with {name} = {quote(value)}"
        if name not in given:
            warn(f"{planned}, which is not set now; if it still holds, set it again", plan)
        elif given[name].split() != value.split():
            warn(f"{planned}, which is now {quote(given[name])}", plan, calm=True)
