"""The vehicles in use over time."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array
from hillwalk_pictures import ALERT, MAIN, MUTED, TimeScale, legend, time_axis
from hillwalk_transport_planning._table import Requests


def draw(requests: Requests, values: Array, axes: Any) -> None:
    layers = {"all requests": (np.ones_like(values), MUTED), "those served": (values, MAIN)}
    for served, color in layers.values():
        times, loads = requests.loads(served)
        axes.fill_between(times, loads, step="post", color=color, linewidth=0)
    fleet = axes.axhline(loads.max(), color=ALERT, linestyle="--")
    axes.set(ylabel="vehicles in use", ylim=(0, None), xlim=(times[0], times[-1]))
    axes.yaxis.get_major_locator().set_params(integer=True)
    axes.figure.set_size_inches(10, 4.5)
    time_axis(axes.xaxis, TimeScale(requests.scale))
    colors = {label: color for label, (_, color) in layers.items()}
    legend(axes, {**colors, f"the fleet of {loads.max():,}": fleet})
