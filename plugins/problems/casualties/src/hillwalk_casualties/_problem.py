"""The model: a vehicle, a physician and a place in both queues for each casualty."""

from __future__ import annotations

from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, Description, parameter
from hillwalk_casualties import _description, _edits, _generator, _table
from hillwalk_casualties._components import Queues
from hillwalk_casualties._plan import DAMAGE, START
from hillwalk_casualties._queues import Lists
from hillwalk_casualties._scene import AT_THE_SITE, Scene
from hillwalk_pictures import Bar, TimeScale, gantt, name_ticks
from hillwalk_tables import ReadsTables, Table, format_csv, format_table, table_of


class Casualties(ReadsTables, Queues):
    """Casualty assignment: the least total damage, which for each casualty grows until treatment.

    It is a planning model. Its example and its generator have invented penalty curves.
    """

    example = Path(__file__).with_name("examples") / "crossing.csv"
    full_example = example.with_name("motorway.csv")
    trial_evaluations: ClassVar[int] = 60
    actual: bool = parameter(False, "Whether to score plans by the actual times, not the expected.")

    layouts = (_table.SCENE,)

    def read(self, path: Path) -> None:
        self._take_table(self.read_table(path))

    def load(self, data: Any) -> None:
        if isinstance(data, Scene):
            self.expected = data
            self.scene = data
            self.size = len(data.casualties)
        else:
            self._take_table(table_of(data))

    def _take_table(self, table: Table) -> None:
        self.expected, real = _table.read(table)
        self.scene = real if self.actual else self.expected
        self.size = len(real.casualties)

    def generate(
        self,
        size: int,
        rng: np.random.Generator,
        *,
        hospitals: int = 0,
        physicians: int = 0,
        vehicles: int = 0,
        online: bool = False,
        kind: _generator.Kind = "scaled",
    ) -> str:
        return _generator.generate(size, rng, hospitals, physicians, vehicles, online, kind)

    def blank(self) -> Array:
        lists = Lists.empty(self.scene)
        scene = self.scene
        waiting = np.flatnonzero(scene.sent_to == AT_THE_SITE).tolist()
        lists.loads[0].append(waiting)
        for casualty in range(self.size):
            lists.patients[scene.allowed(casualty).argmax()].append(casualty)
        return lists.to_values(scene)

    def defaults(self) -> dict[str, Any]:
        return {
            "construction": {"use": "components:greedy", "focused": True},
            "steps": "components:by-component",
            "neighborhood": "casualties:requeue",
            "recombination": "casualties:halves",
        }

    def bound(self) -> float | None:
        return self.scene.bound()

    def _times(self, values: Array) -> Array:
        self.scratch.track(values)
        return self.scratch.times.copy()

    def measures(self, values: Array) -> dict[str, float]:
        times = self._times(values)
        damage = float(times[:, DAMAGE].sum())
        measures = {"per_casualty": damage / self.size}
        if bound := self.scene.bound():
            measures["over_bound"] = damage / bound
        if self.actual:
            so_far = times[np.argsort(times[:, START], kind="stable"), DAMAGE].cumsum()
            measures["peak_per_casualty"] = float((so_far / np.arange(1, self.size + 1)).max())
        return measures

    def export(self, values: Array) -> Any:
        return Lists.from_values(self.scene, values).export(self.scene)

    def parse(self, solution: Any, partial: bool = False) -> Array:
        return Lists.parse(self.scene, solution).to_values(self.scene)

    def _schedule(self, values: Array) -> _description.Schedule:
        lists = Lists.from_values(self.scene, values)
        return _description.Schedule(self.scene, lists, self._times(values))

    def describe_solution(self, values: Array) -> Description:
        return self._schedule(values).description()

    def format_solution(self, values: Array, suffix: str) -> str:
        table = self._schedule(values).casualty_table()
        if suffix == ".csv":
            return format_table(table)
        width = table.columns.index("damage") + 1
        return format_csv(row[:width] for row in (table.columns, *table.rows))

    def read_solution(self, path: Path) -> Any:
        return _edits.read_plan(self.read_table(path), self.scene).export(self.scene)

    def plot(self, values: Array, axes: Any) -> None:
        """Draw each physician's treatments, colored by injury."""
        scene = self.scene
        schedule = self._schedule(values)
        order = np.argsort(scene.hospital, kind="stable").tolist()
        lane = np.argsort(order)[schedule.physician].tolist()
        bars = [
            Bar(
                lane[each],
                schedule.start[each],
                schedule.end[each],
                scene.casualties[each],
                scene.injuries[scene.injury[each]],
            )
            for each in np.argsort(scene.injury, kind="stable").tolist()
        ]
        names = [scene.physicians[each] for each in order]
        gantt(axes, names, bars, TimeScale(), "physician", "injury")
        labels = [f"{scene.physicians[x]}, {scene.hospitals[scene.hospital[x]]}" for x in order]
        name_ticks(axes.yaxis, labels)
        axes.set(xlabel="minutes from the incident", xlim=(0, None))
