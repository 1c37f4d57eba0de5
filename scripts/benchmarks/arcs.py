"""Arc routing and log trucks: gaps to best-known values and to exact models, in up to 10 s."""

import statistics
from collections.abc import Callable, Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import hillwalk
from benchmarks import exact_routes, table
from benchmarks.quality import SECONDS, SEEDS, best_known, gap

_CARP = {
    "gdb": ("gdb1", "gdb8", "gdb13", "gdb23"),
    "val, egl-e and egl-s": (
        *("val1A", "val4D", "val10D"),
        *("egl-e1-A", "egl-e4-C", "egl-s1-A", "egl-s4-C"),
    ),
    "mixed": ("mggdb_0.25_1", "mgval_0.25_1A", "mgval_0.50_4A"),
    "egl-g": ("egl-g1-A",),
}
_INSTANCE_SEEDS = (1, 2, 3)


def _gaps(problem: str, path: Path, best: float) -> list[float]:
    """Give each seed's gap. A run ends once it reaches the best value."""
    settings = {"termination.target": best + 1e-6}
    runs = (
        hillwalk.solve(problem, path, time=SECONDS, seed=seed, settings=settings) for seed in SEEDS
    )
    return [gap(run.objective, best) if run.feasible else float("inf") for run in runs]


def _row(name: str, gaps: list[float]) -> None:
    reached = f"{sum(each < 1e-6 for each in gaps)} of {len(gaps)}"
    table.row(name, f"{statistics.mean(gaps):z.3f}%", f"{max(gaps):z.3f}%", reached)


def _header(first: str) -> None:
    table.header(first, "Mean gap", "Worst run", "Runs that reach it")


def carp(data: Path) -> None:
    known = best_known(data / "carp")
    _header("Instances")
    for group, names in _CARP.items():
        files = [data / "carp" / f"{name}.dat" for name in names]
        _row(group, [each for path in files for each in _gaps("carp", path, known[path.stem])])


def postman(_data: Path) -> None:
    _header("Required links")
    for size in (15, 30, 45, 60):
        _row(str(size), _beside_exact("postman", size, [{}], exact_routes.postman))


def log_truck(_data: Path) -> None:
    _header("Tasks")
    for size in (8, 15, 30):
        kinds = [{"mills": "central"}, {"mills": "remote"}]
        _row(str(size), _beside_exact("log-truck", size, kinds, exact_routes.log_truck))


def _beside_exact(
    problem: str, size: int, kinds: Iterable[dict[str, Any]], exact: Callable[[str], float]
) -> list[float]:
    gaps = []
    with TemporaryDirectory() as folder:
        path = Path(folder) / "instance.csv"
        for settings, seed in ((each, seed) for each in kinds for seed in _INSTANCE_SEEDS):
            path.write_text(hillwalk.generate(problem, size, seed=seed, settings=settings))
            gaps += _gaps(problem, path, exact(path.read_text()))
    return gaps
