"""What a model's move costs beside a hand-written delta, and how soon a model is searching."""

import itertools
import statistics
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

import hillwalk
from benchmarks import model_startup, table
from benchmarks.model_deltas import HandColoring, HandCut
from benchmarks.model_roster import roster_model
from hillwalk import Array
from hillwalk_model import Model, ModelProblem, conflicts
from hillwalk_model._search.default import annealing

MOVES = 20_000_000  # the same for both sides, so that both accept the same share
ROSTER_SECONDS = 3.0
ROUNDS = 5


class Side(NamedTuple):
    """One way to run a case: a problem, its instance, and its kind of move."""

    problem: Any
    instance: Any
    move: str


class Speed(NamedTuple):
    moves_per_second: float
    objective: float
    is_feasible: bool


def _edges(size: int, degree: int) -> Array:
    pairs = np.sort(np.random.default_rng(1).integers(size, size=(size * degree // 2, 2)))
    return np.unique(pairs[pairs[:, 0] < pairs[:, 1]], axis=0)


def _coloring_model(size: int, edges: Array, colors: int) -> Model:
    model = Model()
    model.minimize("conflicts", conflicts(model.choices(size, colors), edges))
    return model


def _cut_model(size: int, edges: Array, weights: Array) -> Model:
    model = Model()
    side = model.booleans(size)
    model.maximize("cut", weights * (side[edges[:, 0]] != side[edges[:, 1]]))
    return model


def _arrangement_model(size: int, edges: Array) -> Model:
    model = Model()
    place = model.permutation(size)
    model.minimize("length", abs(place[edges[:, 0]] - place[edges[:, 1]]))
    return model


def _coloring(size: int, _folder: Path, degree: int, colors: int) -> tuple[Side, Side]:
    data = size, _edges(size, degree), colors
    ours = Side(ModelProblem, _coloring_model(*data), "model:change")
    return ours, Side(HandColoring, data, "integers:reset")


def _cut(size: int, _folder: Path) -> tuple[Side, Side]:
    edges = _edges(size, 20)
    data = size, edges, np.random.default_rng(2).choice([-1, 1], len(edges))
    return Side(ModelProblem, _cut_model(*data), "model:change"), Side(HandCut, data, "bits:flip")


def _arrangement(size: int, folder: Path) -> tuple[Side, Side]:
    edges = _edges(size, 6)
    path = folder / "graph.txt"
    np.savetxt(path, np.vstack([[size, len(edges)], edges + 1]), "%d")
    ours = Side(ModelProblem, _arrangement_model(size, edges), "model:swap")
    return ours, Side("arrangement", path, "permutation:swap")


# Each case has its temperature and its sizes. The degree is the same at each size, so a move
# touches as much. A coloring has too few colors, so that no run ends at zero conflicts.
CASES: dict[str, tuple[Callable[[int, Path], tuple[Side, Side]], float, tuple[int, ...]]] = {
    "Coloring, degree 50, 10 colors": (partial(_coloring, degree=50, colors=10), 0.25, (500, 5000)),
    "Coloring, degree 200, 25 colors": (partial(_coloring, degree=200, colors=25), 0.25, (500,)),
    "Max-cut, degree 20": (_cut, 0.7, (2000, 20_000)),
    "`arrangement`, degree 6": (_arrangement, 10.0, (200, 2000)),
}


def _speed(recipe: dict[str, Any], instance: Any, seed: int) -> Speed:
    """Count from the search's start, so that reading and building are left out."""
    marks = {}

    def mark(event: str, running: hillwalk.Run) -> None:
        if event in ("start", "end"):
            marks[event] = np.array([running.evaluations, running.seconds])

    result = hillwalk.solve(recipe, instance, seed=seed, observers=[mark])
    moves, spent = marks["end"] - marks["start"]
    return Speed(moves / spent, result.objective, result.feasible)


def _annealed(side: Side, temperature: float, seed: int) -> Speed:
    rule = {"use": "metropolis", "start_temperature": temperature, "end_temperature": temperature}
    search = {"use": "anneal", "neighborhood": side.move, "acceptance": rule}
    recipe = {"problem": side.problem, "search": search | {"construction": "random"}}
    return _speed(recipe | {"termination": {"evaluations": MOVES}}, side.instance, seed)


def _beside_deltas() -> None:
    rates = ("Model, M/s", "By hand, M/s", "Model / by hand")
    table.header("Moves on", "Size", *rates, "Model's objective", "Objective by hand")
    with TemporaryDirectory() as folder:
        for name, (make, temperature, sizes) in CASES.items():
            for size in sizes:
                sides = make(size, Path(folder))
                rounds = [
                    [_annealed(x, temperature, seed) for x in sides] for seed in range(ROUNDS)
                ]
                (ours, our_end, _), (hand, hand_end, _) = np.median(rounds, axis=0)
                cells = (f"{ours / 1e6:.3g}", f"{hand / 1e6:.3g}", f"{ours / hand:.2f}")
                table.row(name, f"{size:,}", *cells, f"{our_end:,.0f}", f"{hand_end:,.0f}")


def _rosters() -> None:
    table.header("Roster", "Search", "Moves, M/s", "Objective", "Feasible runs")
    for people, is_default in itertools.product((16, 160), (False, True)):
        model = roster_model(people)
        recipe = {"problem": ModelProblem, "termination": {"seconds": ROSTER_SECONDS}}
        recipe |= {} if is_default else {"search": annealing(model)}
        runs = [_speed(recipe, model, seed) for seed in range(ROUNDS)]
        rates, objectives, feasible = zip(*runs, strict=True)
        table.row(
            f"{people} people by 28 days",
            "Rebuilding rows" if is_default else "Annealing",
            f"{statistics.median(rates) / 1e6:.3g}",
            f"{statistics.median(objectives):,.0f}",
            f"{sum(feasible)} of {ROUNDS}",
        )


def run(_data: Path) -> None:
    for part in (_beside_deltas, _rosters, model_startup.large, model_startup.edits):
        part()
        print()
