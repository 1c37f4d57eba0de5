"""The default recipes for tours, beside LKH and OR-Tools."""

import json
import multiprocessing
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import hillwalk
from benchmarks import table
from benchmarks.quality import SECONDS, SEEDS, best_known, gap
from hillwalk_tsplib import Document, read_nodes

GROUPS = {
    "up to 2,392": ("pcb442", "rat783", "pr1002", "dsj1000", "fl1577", "pr2392"),
    "3,038 to 4,461": ("pcb3038", "fl3795", "fnl4461"),
    "asymmetric": ("ftv70", "rbg323"),
}
WITH_OR_TOOLS = ("pcb442", "pr1002", "pr2392")
PATIENCE, LONG = 90, 60


def tsp(data: Path) -> None:
    known = best_known(data / "tsp")
    table.header("Instance", "`tsp`", "Within 0.1% after", "LKH, one run", "OR-Tools")
    for group, names in GROUPS.items():
        means = []
        for name in names:
            path = next((data / "tsp").glob(f"{name}.*tsp"))
            gaps, times = zip(*(_ours(path, seed, known[name]) for seed in SEEDS), strict=True)
            means.append(statistics.mean(gaps))
            near = f"{statistics.mean(times):.2f} s" if np.isfinite(times).all() else "not always"
            other = f"{gap(_or_tools(path), known[name]):.2f}%" if name in WITH_OR_TOOLS else ""
            table.row(name, f"{means[-1]:.3f}%", near, _lkh(path, known[name]), other)
        table.row(f"mean, {group}", f"{statistics.mean(means):.3f}%", "", "", "")


def large(data: Path) -> None:
    known = best_known(data / "tsp")
    table.header("Instance", "Recipe", "Result", "Seconds", "Peak memory")
    for name in ("usa13509", "pla33810"):
        results = [_command("tsp", data / "tsp" / f"{name}.tsp", seed) for seed in SEEDS]
        length = statistics.mean(each["objective"] for each in results)
        _row(name, "tsp", f"{gap(length, known[name]):.3f}%", results)
    with TemporaryDirectory() as folder:
        path = Path(folder) / "cities.tsp"
        path.write_text(hillwalk.generate("tsp", 200_000))
        estimate = 0.7124 * 1e6 * 200_000**0.5  # the limit for uniform cities, a little too low
        for recipe in ("tsp/lk", "tsp"):
            result = _command(recipe, path, 1)
            _row("200,000 random", recipe, f"{gap(result['objective'], estimate):.2f}%", [result])


def gtsp(data: Path) -> None:
    table.header("Instance", "`gtsp`", "Runs at the best known", "Slowest of them")
    for name, best in best_known(data / "gtsp").items():
        path, target = data / "gtsp" / f"{name}.gtsp", {"termination.target": best}
        runs = [hillwalk.solve("gtsp", path, seed=seed, settings=target) for seed in SEEDS]
        times = [each.seconds for each in runs if each.objective <= best]
        mean = gap(statistics.mean(each.objective for each in runs), best)
        slowest = f"{max(times):.2f} s" if times else ""
        table.row(name, f"{mean:.3f}%", f"{len(times)} of {len(runs)}", slowest)


def _ours(path: Path, seed: int, best: float) -> tuple[float, float]:
    """Give the gap, and when it fell to 0.1%. Only the observer knows the optimum."""
    times = [np.inf]

    def note(event: str, run: hillwalk.Run) -> None:
        if event == "best" and gap(run.objective, best) <= 0.1:
            times.append(run.seconds)

    result = hillwalk.solve("tsp", path, time=SECONDS, seed=seed, observers=[note])
    return gap(result.objective, best), min(times)


def _command(recipe: str, path: Path, seed: int) -> dict[str, Any]:
    """Solve in a new process, and add its peak memory to the result."""
    options = ["--time", str(LONG), "--seed", str(seed), "--json"]
    command = [sys.executable, "-m", "hillwalk", "solve", recipe, str(path), *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout is not None
        result: dict[str, Any] = json.load(process.stdout)
        return result | {"memory": os.wait4(process.pid, 0)[2].ru_maxrss / 1000}


def _row(name: str, recipe: str, quality: str, results: list[dict[str, Any]]) -> None:
    seconds, memory = (max(each[key] for each in results) for key in ("seconds", "memory"))
    ending = f"{seconds:.1f} ({results[0]['stopped_by']})"
    table.row(name, f"`{recipe}`", quality, ending, f"{memory:.0f} MB")


def _lkh(path: Path, best: float) -> str:
    """LKH has no time limit here, so it runs in a process that can be ended."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            tour, seconds = pool.apply_async(_lkh_tour, [path]).get(PATIENCE)
        except multiprocessing.TimeoutError:
            return f"unfinished at {PATIENCE} s"
    return f"{gap(hillwalk.verify('tsp', path, tour).objective, best):.3f}% in {seconds:.2f} s"


def _lkh_tour(path: Path) -> tuple[list[int], float]:
    import elkai

    ids, distances, points = read_nodes(Document(path))
    if points is None:
        peer = elkai.DistanceMatrix(distances.matrix.tolist())
    else:
        peer = elkai.Coordinates2D({str(city): at for city, at in enumerate(points.tolist())})
    began = time.perf_counter()
    tour = peer.solve_tsp(runs=1)
    return [ids[int(city)] for city in tour[:-1]], time.perf_counter() - began


def _or_tools(path: Path) -> float:
    """Guided local search, which is deterministic. Making its matrix is not counted."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    rows = path.read_text().split("NODE_COORD_SECTION")[1].replace("EOF", "").strip().splitlines()
    points = np.loadtxt(rows)[:, 1:]
    lengths = (np.linalg.norm(points[:, None] - points, axis=2) + 0.5).astype(int)
    manager = pywrapcp.RoutingIndexManager(len(points), 1, 0)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(lengths.tolist()))
    options = pywrapcp.DefaultRoutingSearchParameters()
    options.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    options.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    options.time_limit.seconds = SECONDS
    return float(model.SolveWithParameters(options).ObjectiveValue())
