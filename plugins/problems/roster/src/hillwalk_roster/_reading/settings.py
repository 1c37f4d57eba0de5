"""The parameters of a roster: the files of its tables, and what to replan."""

from __future__ import annotations

from typing import Any

from hillwalk import parameter
from hillwalk_roster._reading.layouts import LAYOUTS
from hillwalk_tables import ReadsTables


def _file(table: str) -> Any:
    return parameter(None, f"A file with {table}, to read in place of the instance's own.")


class Settings(ReadsTables):
    layouts = LAYOUTS

    shifts: str | None = _file("the shifts")
    cover: str | None = _file("the cover")
    rules: str | None = _file("the rules")
    contracts: str | None = _file("the contracts")
    leave: str | None = _file("the leave")
    wishes: str | None = _file("the wishes")
    pins: str | None = _file("the pinned cells")
    previous: str | None = parameter(
        None, "A file with the end of the previous period, such as that period's plan."
    )
    period: str | None = parameter(
        None, "The days to plan, as in 2027-03-01..2027-03-28, or a file with the period."
    )
    earlier: str | None = parameter(
        None, "A plan of this period to start from, and to change as little as possible."
    )
    now: str | None = parameter(
        None, "The date, such as 2027-03-10, before which the days are over and stay as they were."
    )
    sick: str | None = parameter(
        None, 'Who is sick, as in "Nurse 03: 2027-03-10..2027-03-12; Nurse 07: 2027-03-11".'
    )
    change_cost: float | None = parameter(
        None,
        "The cost of each cell that differs from the earlier plan. By default it is far above the "
        "other costs.",
        at_least=0,
        at_most=1e9,
        tune=False,
    )
