"""Gaps to the best-known value in 10 s, as a mean of three seeds, beside a peer."""

import csv
import statistics
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy import optimize

import hillwalk
from benchmarks import table

SECONDS, SEEDS = 10, (1, 2, 3)


def qap(data: Path) -> None:
    files = [
        data / "qap" / f"{name}.dat" for name in ("nug30", "tai50a", "tai60b", "sko100a", "tai100a")
    ]
    _compare(files, ["qap", "qap/tabu"], "SciPy", _scipy)


def bidding(_data: Path) -> None:
    recipes = ["bidding", "bidding/anneal-calibrated", "bidding/anneal"]
    table.header("200 tasks, seed", "Exact", *(f"`{recipe}`" for recipe in recipes))
    with TemporaryDirectory() as folder:
        for seed in SEEDS:
            path = Path(folder) / "bids.txt"
            path.write_text(hillwalk.generate("bidding", 200, seed=seed))
            exact = _exact_bidding(path)
            results = [hillwalk.solve(recipe, path, seed=seed) for recipe in recipes]
            table.row(
                seed,
                exact,
                *(f"{gap(each.objective, exact):.2f}% in {each.seconds:.2f} s" for each in results),
            )


def _exact_bidding(path: Path) -> int:
    _, ranges, rows = path.read_text().split("\n\n")
    costs = np.loadtxt(rows.splitlines(), np.int64)
    lowest = np.array(
        [
            costs[first - 1 : last].min(axis=0)
            for _, first, last in np.loadtxt(ranges.splitlines(), int)
        ]
    )
    return int(lowest[optimize.linear_sum_assignment(lowest)].sum())


def whole_mean(values: Sequence[float | None]) -> float | None:
    """There is no mean if a value is missing, since leaving a failure out would flatter it."""
    known = [value for value in values if value is not None]
    return statistics.mean(known) if known and len(known) == len(values) else None


def gap(objective: float, best: float) -> float:
    return 100 * (objective / best - 1)


def best_known(folder: Path) -> dict[str, float]:
    with (folder / "best-known.csv").open() as file:
        rows = list(csv.DictReader(file))
    return {row["instance"]: float(row["best"]) for row in rows if row["best"]}


def _compare(
    files: list[Path], recipes: list[str], peer_name: str, peer: Callable[[Path], float]
) -> None:
    known = best_known(files[0].parent)
    table.header("Instance", *(f"`{recipe}`" for recipe in recipes), peer_name)
    gaps = []
    for path in files:
        means = [
            statistics.mean(
                hillwalk.solve(recipe, path, time=SECONDS, seed=seed).objective for seed in SEEDS
            )
            for recipe in recipes
        ]
        gaps.append([gap(mean, known[path.stem]) for mean in (*means, peer(path))])
        table.row(path.stem, *(f"{each:.2f}%" for each in gaps[-1]))
    table.row("mean", *(f"{each:.2f}%" for each in np.mean(gaps, axis=0)))


def _scipy(path: Path) -> float:
    """The FAQ method, restarted from random points until the time is up."""
    size, *entries = map(int, path.read_text().split())
    flows, distances = np.reshape(entries, (2, size, size))
    bests = []
    for seed in SEEDS:
        options = {"P0": "randomized", "rng": np.random.default_rng(seed)}
        deadline, best = time.perf_counter() + SECONDS, np.inf
        while time.perf_counter() < deadline:
            best = min(best, optimize.quadratic_assignment(flows, distances, options=options).fun)  # type: ignore[call-overload]
        bests.append(best)
    return float(statistics.mean(bests))
