"""Whether two workers reach in some time what one reaches in 1.6 times as long."""

import math
import statistics
from pathlib import Path

import hillwalk
from benchmarks import table
from benchmarks.quality import SEEDS, best_known, gap
from benchmarks.selection import Selection

_LONGER = 1.6
_WARMING_SECONDS = 3
# These are large enough that more time still gives a better answer.
_FILES = {
    "tsp": ("tsp/usa13509.tsp", "tsp/pla33810.tsp"),
    "cvrp": ("cvrp/X-n613-k62.vrp", "cvrp-xxl/Leuven1.vrp"),
    "vrp": ("mdvrptw/PR24A.vrp", "vrpb/X-n1001-66-k28.vrp"),
    "shop": ("fjsp/mk10.txt", "fjsp/dpp18a.txt"),
    "roster": ("rostering/Instance15.txt", "rostering/Instance20.txt"),
}


def run(data: Path, selection: Selection | None = None) -> None:
    selection = selection or Selection()
    seconds = selection.seconds or 10
    seeds = selection.seeds or SEEDS
    paths = {f"{name}/{Path(x).stem}": data / x for name, files in _FILES.items() for x in files}
    table.header("Instance", f"Two workers, {seconds:g} s", f"One, {_LONGER * seconds:g} s")
    for name, path in selection.among(paths).items():
        problem = name.partition("/")[0]
        _gap(problem, path, min(seconds, _WARMING_SECONDS), 0, 2)
        pairs = [
            (_gap(problem, path, seconds, x, 2), _gap(problem, path, _LONGER * seconds, x, 1))
            for x in seeds
        ]
        table.row(name, *(_shown(gaps) for gaps in zip(*pairs, strict=True)))


def _gap(problem: str, path: Path, seconds: float, seed: int, workers: int) -> float:
    result = hillwalk.solve(problem, path, time=seconds, seed=seed, workers=workers)
    return (
        gap(result.objective, best_known(path.parent)[path.stem]) if result.feasible else math.inf
    )


def _shown(gaps: tuple[float, ...]) -> str:
    return f"{statistics.mean(gaps):.3f}% ({min(gaps):.3f} to {max(gaps):.3f})"
