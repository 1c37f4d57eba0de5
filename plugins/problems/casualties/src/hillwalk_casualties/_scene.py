"""An incident's data, in minutes from its beginning."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping

import numpy as np

from hillwalk import Array
from hillwalk_curves import Curves

AT_THE_SITE = -1


@dataclasses.dataclass(frozen=True)
class Scene:
    """What is known at some moment. Decisions that can no longer change are part of it.

    Attributes
    ----------
    sent_to, arrival
        For a casualty whose transport has begun, the hospital and the time of arrival there.
    qualified
        For each injury, the physicians who can treat it.
    travel
        The times between hospitals, with the site as the last row and column.
    rows
        For the casualties, the vehicles and the physicians, their rows in the instance's table.
    """

    curves: Curves
    injuries: list[str]
    casualties: list[str]
    injury: Array
    treatment: Array
    registered: Array
    sent_to: Array
    arrival: Array
    vehicles: list[str]
    capacity: Array
    vehicle_free: Array
    physicians: list[str]
    hospital: Array
    physician_free: Array
    qualified: Array
    hospitals: list[str]
    quota: Array
    travel: Array
    rows: Mapping[str, Array]

    def allowed(self, casualty: int) -> Array:
        """Say of each physician whether the casualty can go to them."""
        there = (self.sent_to[casualty] == AT_THE_SITE) | (self.hospital == self.sent_to[casualty])
        return np.asarray(self.qualified[self.injury[casualty]] & there)

    def with_casualties(self, kept: list[int], sent_to: Array, arrival: Array) -> Scene:
        """Keep some casualties, with new arrays for where all are sent and when they arrive."""
        return dataclasses.replace(
            self,
            casualties=[self.casualties[each] for each in kept],
            injury=self.injury[kept],
            treatment=self.treatment[kept],
            registered=self.registered[kept],
            sent_to=sent_to[kept],
            arrival=arrival[kept],
            rows={**self.rows, "casualty": self.rows["casualty"][kept]},
        )

    def bound(self) -> float:
        """Give the damage if each could go at once to the nearest qualified physician."""
        reach = self.travel[-1]
        for _ in self.hospitals:  # a way through another hospital may be shorter
            reach = np.minimum(reach, (reach[:, None] + self.travel).min(axis=0))
        nearest = np.where(self.qualified, reach[self.hospital], np.inf).min(axis=1)
        fetched = np.maximum(self.registered, self.vehicle_free.min()) + nearest[self.injury]
        times = np.where(self.sent_to == AT_THE_SITE, fetched, self.arrival)
        return float(sum(map(self.curves.value, self.injury.tolist(), times.tolist())))
