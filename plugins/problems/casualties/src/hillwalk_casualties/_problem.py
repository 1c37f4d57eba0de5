"""The model: a vehicle, a physician and a place in both queues for each casualty."""

from __future__ import annotations

from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, parameter
from hillwalk_casualties import _generator, _table
from hillwalk_casualties._components import Queues
from hillwalk_casualties._plan import ARRIVAL, DAMAGE, START
from hillwalk_casualties._queues import Lists
from hillwalk_casualties._scene import AT_THE_SITE, Scene
from hillwalk_tables import ReadsTables, Table, format_csv, require_columns, table_of, tidy

_PLAN_HEADINGS = ("casualty", "vehicle", "load", "seat", "physician", "turn")


class Casualties(ReadsTables, Queues):
    """Casualty assignment: the least total damage, which for each casualty grows until treatment.

    It is a planning model. Its example and its generator have invented penalty curves.
    """

    example = Path(__file__).with_name("examples") / "crossing.csv"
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
    ) -> str:
        return _generator.generate(size, rng, hospitals, physicians, vehicles, online)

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
        damage = float(self._times(values)[:, DAMAGE].sum())
        bound = self.scene.bound()
        return {"per_casualty": damage / self.size} | (
            {"over_bound": damage / bound} if bound else {}
        )

    def export(self, values: Array) -> Any:
        return Lists.from_values(self.scene, values).export(self.scene)

    def parse(self, solution: Any, partial: bool = False) -> Array:
        return Lists.parse(self.scene, solution).to_values(self.scene)

    def format_solution(self, values: Array, suffix: str) -> str:
        scene = self.scene
        times = self._times(values).tolist()
        lists = Lists.from_values(scene, values)
        seats: dict[int, tuple[str, int, int]] = {}
        for vehicle, loads in zip(scene.vehicles, lists.loads, strict=True):
            for number, load in enumerate(loads, 1):
                seats |= {each: (vehicle, number, seat) for seat, each in enumerate(load, 1)}
        rows = {
            each: (
                *(scene.casualties[each], *seats.get(each, ("", "", ""))),
                *(scene.physicians[physician], turn, scene.hospitals[scene.hospital[physician]]),
                *(tidy(times[each][column], 8) for column in (ARRIVAL, START, DAMAGE)),
            )
            for physician, patients in enumerate(lists.patients)
            for turn, each in enumerate(patients, 1)
        }
        headings = (*_PLAN_HEADINGS, "hospital", "arrival", "start", "damage")
        return format_csv([headings, *(rows[each] for each in range(self.size))])

    def read_solution(self, path: Path) -> Any:
        columns = require_columns(self.read_table(path), _PLAN_HEADINGS)
        names, vehicles, physicians = map(columns.cells, ("casualty", "vehicle", "physician"))
        load, seat, turn = (columns.optional(each, 0) for each in ("load", "seat", "turn"))
        loads: dict[str, dict[float, list[str]]] = {}
        patients: dict[str, list[str]] = {}
        for row in (row for row in np.lexsort((seat, load)) if vehicles[row]):
            loads.setdefault(vehicles[row], {}).setdefault(load[row], []).append(names[row])
        for row in np.argsort(turn, kind="stable"):
            patients.setdefault(physicians[row], []).append(names[row])
        listed = {vehicle: list(own.values()) for vehicle, own in loads.items()}
        return {"vehicles": listed, "physicians": patients}

    def plot(self, values: Array, axes: Any) -> None:
        """Draw each physician's treatments, the darker the more damage the casualty has by then."""
        from matplotlib import cm, colors

        scene = self.scene
        times = self._times(values)
        order = np.argsort(scene.hospital, kind="stable")
        lines = np.argsort(order)[[self.scratch.physician_of(each) for each in range(self.size)]]
        damage = np.maximum(times[:, DAMAGE], 1e-3)
        shades = cm.ScalarMappable(colors.LogNorm(damage.min(), 1.01 * damage.max()), "viridis_r")
        color = shades.to_rgba(damage)
        axes.barh(
            lines, scene.treatment, 0.8, times[:, START], color=color, edgecolor="white", lw=0.3
        )
        axes.figure.colorbar(shades, ax=axes, label="damage")
        if len(order) <= 40:
            names = [f"{scene.hospitals[scene.hospital[x]]}: {scene.physicians[x]}" for x in order]
            axes.set_yticks(range(len(order)), names, parse_math=False)
        axes.set(
            xlabel="minutes", ylabel="physician", ylim=(len(order) - 0.5, -0.5), xlim=(0, None)
        )
