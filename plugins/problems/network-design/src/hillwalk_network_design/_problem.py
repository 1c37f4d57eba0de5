"""The model: open arcs and route every commodity over them, at the least cost."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from hillwalk import (
    Array,
    Description,
    Problem,
    Score,
    compiled,
    copy_values,
    difference,
    parameter,
)
from hillwalk_network_design import _bound, _description, _network, _picture, _solutions, _table
from hillwalk_network_design._flows import Flows, Router, add_up, score_loads
from hillwalk_network_design._program import OPEN, FlowProgram
from hillwalk_tables import format_csv, format_table

_SECONDS_PER_WORK = 4e-8  # the work is the square of the LP's columns


class NetworkDesign(Problem):
    """Fixed-charge capacitated multicommodity network design. The violation is the overload.

    A solution holds each commodity's flow on each arc, and its design is the arcs that carry any.
    """

    example = Path(__file__).with_name("examples") / "depots.dow"
    trial_parameters: ClassVar[Mapping[str, Any]] = {"bound_steps": 1}
    trial_evaluations: ClassVar[int] = 24

    bound_steps: int = parameter(
        1500, "The most steps that improve the lower bound; fewer on a large instance.", at_least=0
    )

    def read(self, path: Path) -> None:
        self.network = network = _network.read_dow(path)
        self.size = network.arcs
        unit = network.unit_costs + network.fixed_costs / network.capacities
        self.penalty = float(2 * unit.mean()) or 1.0
        # No path costs this much for a unit of flow, so it comes before any real cost.
        self.surcharge = float(network.nodes * unit.max()) or 1.0

    def generate(
        self, size: int, rng: np.random.Generator, *, commodities: int = 0, tightness: float = 1.0
    ) -> str:
        return _network.generate(size, commodities, tightness, rng)

    def setup(self) -> None:
        self.flows = Flows(self.network)
        self.router = Router(self.flows)
        self.loads = self.flows.loads.copy()
        self.users = self.flows.users.copy()
        self.least, self.promise = _bound.lagrangian(self.network, self.bound_steps)

    def defaults(self) -> dict[str, Any]:
        drawn = {"of": "network-design:reroute", "moves": self.network.nodes}
        return {
            "construction": "network-design:cheapest-paths",
            "neighborhood": {"use": "toolkit:sampled"} | drawn,  # so that descents fit too
            "recombination": "network-design:by-commodity",
        }

    def default_search(self, seconds: float) -> Any:
        """LPs build better starts, above all where capacity is tight, if there is time for them."""
        cooling = {"use": "anneal:metropolis", "start_acceptance": 0.08, "end_acceptance": 0.01}
        anneal = {
            "use": "anneal:anneal",
            "neighborhood": "network-design:reroute",
            "acceptance": {
                "use": "penalties:adaptive-penalty",
                "feasible_share": 0.01,
                "of": cooling,
            },
            "termination": {"iterations": min(5000, 25 * self.size)},
        }
        reflow = {"use": "descent:leaps", "neighborhood": "network-design:reflow"}
        improver = {"use": "descent:then", "first": anneal, "second": reflow}
        search = {"use": "scatter:steady-scatter", "pool": 4, "improver": improver}
        work = (len(set(self.network.origins.tolist())) * self.size) ** 2
        builds = min(seconds, 600) / (_SECONDS_PER_WORK * work)  # that fit in a third of the time
        if builds < 1:
            return search
        scaling = {"use": "network-design:relaxed", "rounds": 15, "pace": 0.35, "noise": 0.4}
        return search | {"construction": scaling, "pool": 4 if builds >= 4 else 2}

    def blank(self) -> Array:
        return _solutions.direct_flows(self.network)

    def working_values(self) -> Array:
        self.flows.values[:] = self.blank()
        return self.flows.values

    def bound(self) -> float | None:
        return getattr(self, "least", None)

    @compiled
    def evaluate(self, values: Array) -> Any:
        add_up(self.network, values, self.loads, self.users)
        score = score_loads(self.network, self.loads, self.users)
        return score.cost, score.violation

    @compiled
    def track(self, values: Array) -> None:
        self.flows.recount()

    @compiled
    def corrected(self, values: Array, score: Score) -> Score:
        return self.flows.score()

    @compiled
    def copy_changes(self, values: Array, kept: Array, since: int) -> int:
        return self.flows.journal.copy(values, kept, since)

    @compiled
    def undo_changes(self, values: Array, kept: Array, since: int) -> int:
        if self.flows.journal.reaches(since):
            return self.flows.undo(kept, since)
        copy_values(kept, values)
        self.flows.recount()
        return self.flows.journal.mark()

    @compiled
    def distance(self, first: Array, second: Array) -> float:
        """Count the arcs that only one of two solutions opens."""
        add_up(self.network, first, self.loads, self.users)
        for commodity in range(self.network.commodities):
            for arc in range(self.size):
                if second[commodity * self.size + arc] > 0.0:  # mark it by a negative load
                    self.loads[arc] = -1.0
        count = 0
        for arc in range(self.size):
            count += (self.users[arc] > 0) != (self.loads[arc] < 0.0)
        return float(count)

    # The LP.

    def redesign(self, design: Array, expired: Callable[[], bool], usage: Any = 1.0) -> Score:
        """Give the working solution the best flows for a design, and give its change of score."""
        if not hasattr(self, "program"):
            self.program = FlowProgram(self.network, self.surcharge)
        before = self.flows.score()
        self.program.route(design, self.router, expired, usage)
        return difference(self.flows.score(), before)

    def complete(
        self, design: Array, values: Array, expired: Callable[[], bool], usage: Any = 1.0
    ) -> None:
        """Settle the undecided arcs by one LP, and fill in the flows for them by another."""
        self.flows.recount()
        self.redesign(design, expired, usage)
        self.redesign(OPEN * (self.flows.users > 0), expired)
        values[:] = self.flows.values

    # Solutions as users see them.

    def loads_of(self, values: Array) -> Array:
        return np.asarray(values.reshape(-1, self.size).sum(axis=0))

    def measures(self, values: Array) -> dict[str, float]:
        is_open = self.loads_of(values) > 0
        fixed = float(self.network.fixed_costs[is_open].sum())
        return {"open_arcs": int(is_open.sum()), "fixed_cost": fixed}

    def export(self, values: Array) -> Any:
        return _solutions.export(self.network, values)

    def parse(self, solution: Any, partial: bool = False) -> Array:
        return _solutions.parse(self.network, solution, self.surcharge)

    def validate(self, values: Array) -> None:
        _solutions.require_conserved(self.network, values)

    def explain(self, values: Array) -> list[str]:
        return _description.overloads(self.network, self.loads_of(values))

    def describe_solution(self, values: Array) -> Description:
        return _description.describe(self.network, values)

    def format_solution(self, values: Array, suffix: str) -> str:
        flows = _description.flow_table(self.network, values)
        if suffix == ".csv":
            return format_table(flows)
        width = len(_description.FLOW_COLUMNS)
        return format_csv(row[:width] for row in [flows.columns, *flows.rows])

    def read_solution(self, path: Path) -> Any:
        return _solutions.export(self.network, _table.read(path, self.network, self.surcharge))

    def plot(self, values: Array, axes: Any) -> None:
        _picture.draw(self.network, self.loads_of(values), axes)
