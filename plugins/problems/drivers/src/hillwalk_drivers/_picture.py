"""A chart with a lane for each driver, in which a piece has the color of its vehicle."""

from __future__ import annotations

from typing import Any

from hillwalk_drivers._description import Schedule
from hillwalk_pictures import Bar, TimeScale, gantt

_NOBODY = "nobody"


def draw(schedule: Schedule, axes: Any) -> None:
    """Draw the drivers by their starts, and below them any pieces that are not covered."""
    pieces = schedule.problem.pieces
    assert pieces is not None
    starts = pieces.start.tolist()
    ends = pieces.end.tolist()
    duties = dict(enumerate(schedule.duties, 1))
    lanes = list(map(str, duties))
    bars = []
    for piece, crew in enumerate(schedule.crews):
        times = starts[piece], ends[piece]
        vehicle = pieces.vehicle_names[pieces.vehicle[piece]]
        label = vehicle or pieces.names[piece]
        if crew:
            bars.append(Bar(str(crew[0]), *times, label, vehicle))
        else:
            bars.append(Bar(_NOBODY, *times, label, "not covered", "alert"))
    for driver, duty in duties.items():
        times = starts[duty[0]], ends[duty[-1]]
        bars.append(Bar(str(driver), *times, group="break or riding along", kind="idle"))
    lanes += [] if all(schedule.crews) else [_NOBODY]
    gantt(axes, lanes, bars, TimeScale("clock"), lane_title="driver", group_title="vehicle")
