"""A Gantt chart, with a lane for each machine and a color for each job."""

from __future__ import annotations

from typing import Any

from hillwalk_jobshop._description import Plan, Setback
from hillwalk_pictures import ALERT, Bar, TimeScale, gantt, legend


def draw(plan: Plan, axes: Any, setback: Setback | None = None) -> None:
    """Draw a schedule, and mark where its worst breakdown strikes, if one is given."""
    shop = plan.shop
    origin = plan.clock.origin
    jobs = [shop.job_names[job] for job in shop.job]
    times = (plan.starts + origin).tolist(), (plan.ends + origin).tolist()
    bars = list(map(Bar, shop.machine.tolist(), *times, jobs, jobs))
    scale = TimeScale(plan.clock.kind, plan.unit if plan.clock.kind == "number" else "")
    gantt(axes, shop.machine_names, bars, scale, lane_title="machine", group_title="job")
    if setback:
        place = origin + setback.time, shop.machine[setback.victim]
        (cross,) = axes.plot(
            *place, "X", color=ALERT, markeredgecolor="white", markersize=11, zorder=5
        )
        legend(axes, {"worst breakdown": cross})
