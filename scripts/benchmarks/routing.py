"""Vehicle routing: gaps to the best-known values, beside PyVRP."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

import hillwalk
from benchmarks import table
from benchmarks.quality import SEEDS, best_known, gap

# The fewest vehicles known for Solomon's instances. The paper's GLSFLS can have had no fewer.
_FEWEST = {"C101": 10, "C104": 10, "C201": 3, "C204": 3, "R101": 19, "R108": 9}
_FEWEST |= {"R201": 4, "R208": 2, "RC101": 14, "RC108": 10, "RC201": 4, "RC208": 3}
_VEHICLE = 10_000


def cvrp(data: Path) -> None:
    _beside_pyvrp("cvrp", x_files(data), 10)


def vrptw(data: Path) -> None:
    _beside_pyvrp("vrptw", _solomon_files(data), 10)


def large_vrptw(data: Path) -> None:
    _beside_pyvrp("vrptw", [data / "vrptw" / "R1_10_1.vrp"], 60)


def fleets(data: Path) -> None:
    """Vehicles first. A run ends after 60 s, or as soon as it has the fewest vehicles known."""
    table.header("Instance", "Fewest known", "Ours, by seed", "Slowest run")
    for path in _solomon_files(data):
        settings = {
            "problem.vehicle_cost": _VEHICLE,
            "problem.rounding": "none",
            "termination.target": _VEHICLE * (_FEWEST[path.stem] + 1) - 1,
        }
        runs = [
            hillwalk.solve("vrptw", path, time=60, seed=seed, settings=settings) for seed in SEEDS
        ]
        used = ", ".join(str(len(run.solution)) if run.feasible else "none" for run in runs)
        table.row(path.stem, _FEWEST[path.stem], used, f"{max(run.seconds for run in runs):.2f} s")


def x_files(data: Path) -> list[Path]:
    return sorted(
        (data / "cvrp").glob("X-*.vrp"), key=lambda path: (len(path.stem.split("-")[1]), path)
    )


def _solomon_files(data: Path) -> list[Path]:
    return sorted(path for path in (data / "vrptw").glob("*.txt") if "_" not in path.stem)


def _ours(problem: str, path: Path, seconds: float, seed: int) -> float:
    result = hillwalk.solve(problem, path, time=seconds, seed=seed)
    return float(result.objective) if result.feasible else np.inf


def _beside_pyvrp(problem: str, files: Sequence[Path], seconds: float) -> None:
    known, gaps = best_known(files[0].parent), []
    table.header("Instance", f"`{problem}`, {seconds} s", "PyVRP")
    for path in files:
        pairs = [
            (_ours(problem, path, seconds, seed), pyvrp_cost(path, seconds, seed)) for seed in SEEDS
        ]
        gaps.append([gap(mean, known[path.stem]) for mean in np.mean(pairs, axis=0)])
        table.row(path.stem, *(f"{each:z.2f}%" for each in gaps[-1]))
    table.row("mean", *(f"{each:.3f}%" for each in np.mean(gaps, axis=0)))


def pyvrp_cost(path: Path, seconds: float, seed: int) -> float:
    """PyVRP with its defaults. Its clock starts after it has read the file."""
    import pyvrp
    import vrplib
    from pyvrp.read import ROUND_FUNCS, _InstanceParser, _ProblemDataBuilder

    timed = path.parent.name == "vrptw"
    if path.suffix == ".txt":  # its own reader takes VRPLIB files only
        fields = vrplib.read_instance(path, "solomon")
        fields |= {"dimension": len(fields["demand"]), "depot": np.array([0])}
        parser = _InstanceParser(fields, ROUND_FUNCS["dimacs"])
        instance = _ProblemDataBuilder(parser).data()
    else:
        instance = pyvrp.read(path, "dimacs" if timed else "round")
    result = pyvrp.solve(instance, pyvrp.stop.MaxRuntime(seconds), seed=seed, collect_stats=False)
    return float(result.cost()) / (10 if timed else 1)
