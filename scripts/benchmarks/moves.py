"""Moves per second: a composed annealer, the same one fused by hand, and simanneal."""

import math
import random
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import simanneal

import hillwalk
from benchmarks import fused, table

MOVES, PEER_MOVES, ROUNDS = 30_000_000, 300_000, 11


class Case(NamedTuple):
    problem: str
    size: int
    temperatures: tuple[float, float]
    fused: Callable[..., Any]
    data: Callable[[Any], hillwalk.Array]
    delta: Callable[[Any, list[int], int, int], int]


def tour_delta(lengths: Any, tour: list[int], first: int, second: int) -> int:
    first, second = min(first, second), max(first, second)
    if second - first == len(tour) - 1:
        first, second = second, first
    one, other = lengths[tour[first]], lengths[tour[second]]
    before, after = tour[first - 1], tour[second + 1 - len(tour)]
    behind, ahead = tour[first + 1 - len(tour)], tour[second - 1]
    delta: int = other[before] + one[after] - one[before] - other[after]
    if behind != tour[second]:
        delta += other[behind] + one[ahead] - one[behind] - other[ahead]
    return delta


def assignment_delta(costs: Any, slots: list[int], first: int, second: int) -> int:
    one, other = slots[first], slots[second]
    delta: int = costs[first][other] + costs[second][one] - costs[first][one] - costs[second][other]
    return delta


CASES = [
    Case(
        "tsp",
        1000,
        (1e5, 1e3),
        fused.tour_swap,
        lambda tsp: tsp.distances.points[:, :2].copy(),
        tour_delta,
    ),
    Case(
        "bidding",
        200,
        (3.0, 0.2),
        fused.assignment_swap,
        lambda bids: bids.cheapest,
        assignment_delta,
    ),
]


def run(_data: Path) -> None:
    table.header("Swaps on", "Recipe", "Fused", "simanneal", "Recipe / fused", "Recipe / simanneal")
    with TemporaryDirectory() as folder:
        for case in CASES:
            instance = Path(folder) / case.problem
            instance.write_text(hillwalk.generate(case.problem, case.size, seed=1))
            rounds = [_round(case, instance, seed) for seed in range(ROUNDS)]
            ours, hand, peer = map(statistics.median, zip(*rounds, strict=True))
            rates = (f"{rate / 1e6:.3g} M/s" for rate in (ours, hand, peer))
            table.row(
                f"`{case.problem}`, {case.size}", *rates, f"{ours / hand:.2f}", f"{ours / peer:.0f}"
            )


def _round(case: Case, instance: Path, seed: int) -> tuple[float, float, float]:
    hot, cold = case.temperatures
    rule = {"use": "metropolis", "start_temperature": hot, "end_temperature": cold}
    search = {
        "use": "anneal",
        "construction": "identity",
        "neighborhood": "swap",
        "acceptance": rule,
    }
    starts: list[tuple[Any, Any]] = []

    def note_start(event: str, running: hillwalk.Run) -> None:
        if event == "start":
            starts.append((running.problem, running.objective))

    recipe = {"problem": case.problem, "search": search}
    result = hillwalk.solve(recipe, instance, iterations=MOVES, seed=seed, observers=[note_start])
    problem, cost = starts[0]
    state = np.uint64(hillwalk.Random(seed).state % 2**64)
    case.fused(case.data(problem), problem.blank(), cost, state, 10, hot, cold)  # compiles it
    began = time.perf_counter()
    best, _ = case.fused(case.data(problem), problem.blank(), cost, state, MOVES, hot, cold)
    seconds = time.perf_counter() - began
    if best != result.objective:
        raise SystemExit(f"the fused annealer ends at {best}, and the recipe at {result.objective}")
    return MOVES / result.seconds, MOVES / seconds, _simanneal_rate(case, problem, cost)


def _simanneal_rate(case: Case, problem: Any, cost: int) -> float:
    """Run simanneal at its fastest: lists, a full table of costs, a delta and slice copies."""
    items = problem.blank()
    costs = (
        problem.distances.pairs(items[:, None], items)
        if case.problem == "tsp"
        else problem.cheapest
    ).tolist()

    class Annealer(simanneal.Annealer):  # type: ignore[misc]
        copy_strategy, updates, steps = "slice", 0, PEER_MOVES
        Tmax, Tmin = case.temperatures

        def move(self) -> int:
            state = self.state
            first = math.floor(random.random() * case.size)
            second = math.floor(random.random() * (case.size - 1))
            second += second >= first
            delta = case.delta(costs, state, first, second)
            state[first], state[second] = state[second], state[first]
            return delta

        def energy(self) -> int:
            return cost

    began = time.perf_counter()
    Annealer(items.tolist()).anneal()
    return PEER_MOVES / (time.perf_counter() - began)
