"""Several objectives: time to the exact front, and hypervolume beside pymoo's NSGA-II."""

import json
import math
import statistics
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import hillwalk
import hillwalk_fronts
from benchmarks import table
from hillwalk import Array

SECONDS, PEER_SECONDS, SEEDS = 10, 100, (1, 2, 3)


def exact(data: Path) -> None:
    grid = hillwalk.Recipe.load("ambulance").problem().target.example
    cases = [("ambulance", grid, grid.with_suffix(".front.csv"), 2)]
    cases += [
        ("mqap", front.with_suffix(".dat"), front, 5) for front in sorted(data.glob("mqap/*.PO"))
    ]
    table.header("Instance", "Points", "Budget", "Runs that find all", "Slowest of them")
    for problem, instance, front, budget in cases:
        known = _costs(hillwalk.verify(problem, instance, front))
        times = [_time_to(known, problem, instance, budget, seed) for seed in range(10)]
        reached = [each for each in times if each is not None]
        slowest = f"{max(reached):.2f} s" if reached else ""
        table.row(
            instance.stem, len(known), f"{budget} s", f"{len(reached)} of {len(times)}", slowest
        )


def _time_to(known: Array, problem: str, instance: Path, budget: int, seed: int) -> float | None:
    """Watch from outside, and stop the run once its front is whole; the search is told nothing."""

    def stop_when_whole(event: str, run: hillwalk.Run) -> None:
        if event == "best" and hillwalk_fronts.measures(_costs(run.verdict()), known)["found"] == 1:
            run.stop()

    result = hillwalk.solve(problem, instance, time=budget, seed=seed, observers=[stop_when_whole])
    return result.seconds if hillwalk_fronts.measures(_costs(result), known)["found"] == 1 else None


def _costs(verdict: hillwalk.Verdict) -> Array:
    objectives = np.array([entry["objective"] for entry in verdict.front or ()], float)
    return np.asarray(objectives * np.where(verdict.maximize, -1, 1))


def hypervolume(data: Path) -> None:
    table.header(
        "Instance",
        f"Default, {SECONDS} s",
        f"Our NSGA-II, {SECONDS} s",
        f"pymoo's NSGA-II, {PEER_SECONDS} s",
    )
    with TemporaryDirectory() as folder:
        city = Path(folder) / "3,920 points, 25 stations, 17 vehicles.json"
        city.write_text(
            hillwalk.generate(
                "ambulance", 25, seed=2, settings={"vehicles": 17, "rows": 56, "columns": 70}
            )
        )
        cases = (
            ("ambulance", city, _pymoo_plans),
            ("mqap", data / "mqap/KC30-2fl-1rl.dat", _pymoo_layouts),
        )
        for problem, instance, peer in cases:
            columns = [
                [
                    _costs(hillwalk.solve(recipe, instance, time=SECONDS, seed=seed))
                    for seed in SEEDS
                ]
                for recipe in (problem, f"{problem}/nsga2")
            ]
            # The peer's solutions are scored by our code, which also checks its model.
            solutions, claimed = peer(instance)
            theirs = _costs(
                hillwalk.verify(
                    problem, instance, {"front": [{"solution": each} for each in solutions]}
                )
            )
            if not np.allclose(np.unique(theirs[:, 0])[[0, -1]], np.unique(claimed[:, 0])[[0, -1]]):
                raise SystemExit("the peer's model differs from ours")
            columns.append([theirs])
            reference = hillwalk_fronts.undominated(
                np.concatenate([each for column in columns for each in column])
            )
            shares = (
                statistics.mean(
                    hillwalk_fronts.measures(each, reference)["hypervolume"] for each in column
                )
                for column in columns
            )
            table.row(instance.stem, *(f"{share:.5f}" for share in shares))


def _nsga2(size: int, evaluate: Callable[[Array], Array], **operators: Any) -> tuple[Array, Array]:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.optimize import minimize
    from pymoo.termination.max_time import TimeBasedTermination

    class Vectorized(Problem):  # type: ignore[misc]
        def _evaluate(self, population: Array, out: dict[str, Any], **_: Any) -> None:
            out["F"] = evaluate(population.astype(int))

    problem = Vectorized(n_var=size, n_obj=2, xl=0, xu=size - 1, vtype=int)
    result = minimize(
        problem, NSGA2(pop_size=200, **operators), TimeBasedTermination(PEER_SECONDS), seed=1
    )
    return result.X.astype(int), result.F


def _pymoo_layouts(path: Path) -> tuple[list[Any], Array]:
    from pymoo.operators.crossover.ox import OrderCrossover
    from pymoo.operators.sampling.rnd import PermutationRandomSampling

    entries = np.array(path.read_text().partition("\n")[2].split(), float)
    size = math.isqrt(len(entries) // 3)
    distances, *flows = entries.reshape(3, size, size)

    def evaluate(orders: Array) -> Array:
        return np.asarray(
            np.einsum("pij,qij->pq", distances[orders[:, :, None], orders[:, None]], flows)
        )

    def swap(order: Array, rng: np.random.Generator) -> None:
        pair = rng.choice(size, 2, replace=False)
        order[pair] = order[pair[::-1]]

    found, costs = _nsga2(
        size,
        evaluate,
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(),
        mutation=_mutation(swap),
    )
    return (found + 1).tolist(), costs


def _mutation(change: Callable[[Array, np.random.Generator], None]) -> Any:
    from pymoo.core.mutation import Mutation

    rng = np.random.default_rng(1)

    class Each(Mutation):  # type: ignore[misc]
        def _do(self, problem: Any, population: Array, **_: Any) -> Array:
            for member in population:
                change(member, rng)
            return population

    return Each()


def _pymoo_plans(path: Path) -> tuple[list[Any], Array]:
    """Give pymoo what our NSGA-II has: nested starts, a cut between states, and both moves."""
    from pymoo.core.crossover import Crossover

    city, rng = json.loads(path.read_text()), np.random.default_rng(1)
    states, stations = city["vehicles"], len(city["stations"])

    class ByState(Crossover):  # type: ignore[misc]
        def _do(self, problem: Any, parents: Array, **_: Any) -> Array:
            cuts = stations * rng.integers(1, states, (parents.shape[1], 1))
            return np.where(np.arange(states * stations) < cuts, parents, parents[::-1])

    def restaff(plan: Array, rng: np.random.Generator) -> None:
        rows, state = plan.reshape(states, stations), rng.integers(states)
        pair = np.array([rng.choice(np.flatnonzero(rows[state] == staffed)) for staffed in (1, 0)])
        changed = rows if rng.random() < 0.5 else rows[state : state + 1]
        changed[:, pair] = changed[:, pair[::-1]]

    starts = np.array(
        [(rng.permutation(stations) <= np.arange(states)[:, None]).ravel() for _ in range(200)], int
    )
    found, costs = _nsga2(
        states * stations,
        _plan_costs(city),
        sampling=starts,
        crossover=ByState(2, 2),
        mutation=_mutation(restaff),
    )
    return [
        [(np.flatnonzero(row) + 1).tolist() for row in plan.reshape(states, -1)] for plan in found
    ], costs


def _plan_costs(city: dict[str, Any]) -> Callable[[Array], Array]:
    states, demand = city["vehicles"], np.array(city["demand"], float)
    cells = np.indices(demand.shape).reshape(2, -1).T + 1
    reach = np.abs(cells[:, None] - np.array(city["stations"])).sum(axis=2) <= city["radius"]
    patterns, group = np.unique(reach, axis=0, return_inverse=True)
    grouped, own = np.bincount(group.ravel(), demand.ravel()), demand.ravel() @ reach
    free = 1 - city["arrival_rate"] / (states * city["service_rate"])
    chances = np.array(
        [math.comb(states, k) * free**k * (1 - free) ** (states - k) for k in range(1, states + 1)]
    )

    def evaluate(population: Array) -> Array:
        plans = population.reshape(len(population), states, -1).astype(float)
        coverage = (plans @ patterns.T.astype(float) > 0) @ grouped @ chances
        now, before = plans[:, 1:], plans[:, :-1]
        moves = (before * (1 - now)).sum(axis=2) + (before * now) @ own / (now @ own)
        return np.column_stack([-coverage, moves @ chances[1:]])

    return evaluate
