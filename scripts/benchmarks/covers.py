"""Set covering and driver scheduling, beside HiGHS."""

import json
import os
import statistics
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy import sparse

import hillwalk
from benchmarks import highs, table
from benchmarks.quality import SECONDS, SEEDS, best_known, gap
from hillwalk_covers import Matrix, read_orlibrary
from hillwalk_tables import find_columns, read_table

_LARGE = {
    "crews": {"kind": "crews", "columns": 1_000_000},
    "random": {"kind": "random", "columns": 1_000_000, "density": 0.002},
}


def _highs(matrix: Matrix, seconds: float) -> highs.Answer:
    layout = (np.ones(len(matrix.rows)), matrix.rows.astype(np.int64), matrix.starts)
    covers, ones = sparse.csc_array(layout, (matrix.height, matrix.width)), np.ones(matrix.height)
    return highs.minimize(matrix.costs, covers, ones, np.inf * ones, seconds)


def _runs(path: Path, seconds: float, best: float) -> tuple[str, str, str]:
    """Give each seed's value, the longest time and the least bound. The best known is a target."""
    settings = {"termination.target": best}
    runs = [hillwalk.solve("scp", path, time=seconds, seed=x, settings=settings) for x in SEEDS]
    values = ", ".join(str(run.objective) for run in runs)
    return values, f"{max(run.seconds for run in runs):.2f} s", str(min(x.bound or 0 for x in runs))


def scp(data: Path) -> None:
    _beside_highs(data, "", SECONDS)


def long_scp(data: Path) -> None:
    _beside_highs(data, "rail", 60)


def _beside_highs(data: Path, prefix: str, seconds: float) -> None:
    table.header("Instance", "Best known", "Ours, by seed", "Longest", "Bound", "HiGHS", "Its time")
    for name, best in best_known(data / "scp").items():
        if name.startswith(prefix):
            path = next((data / "scp").glob(f"{name}.txt*"))
            ours = _runs(path, seconds, best)
            peer = _highs(read_orlibrary(hillwalk.read_text(path), path)[0], seconds)
            table.row(name, f"{best:.0f}", *ours, f"{peer.objective:.0f}", f"{peer.seconds:.1f} s")


def large_scp(_data: Path) -> None:
    table.header("4,000 rows and 1,000,000 columns", "Cover", "Bound", "Gap", "Peak memory")
    with TemporaryDirectory() as folder:
        path, command = Path(folder) / "large.txt", [sys.executable, "-m", "hillwalk"]
        for name, settings in _LARGE.items():
            options = [f"--set={key}={value}" for key, value in settings.items()]
            generate = ["generate", "scp", "--size=4000", "--seed=1", f"--out={path}", *options]
            subprocess.run([*command, *generate], check=True, capture_output=True)
            solve = [*command, "solve", "scp", str(path), "--time=120", "--seed=1", "--json"]
            with subprocess.Popen(solve, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as run:
                result = json.load(run.stdout or sys.stdin)
                peak = os.wait4(run.pid, 0)[2].ru_maxrss / 1024
            cover, bound = result["objective"], result["bound"]
            table.row(name, cover, bound, f"{gap(cover, bound):.2f}%", f"{peak:.0f} MB")


def _pool(path: Path) -> Matrix:
    words = ("kind", "name", "pieces", "cost")
    columns = find_columns(read_table(path), {word: (word,) for word in words}, words)
    assert columns is not None
    pieces, shifts = columns.by_kind(["piece", "shift"])
    lists = shifts.find_lists("pieces", pieces.text("name"), "a piece")
    return Matrix.of_columns(len(pieces.rows), shifts.optional("cost", 0) + 2000, lists)


def drivers(_data: Path) -> None:
    table.header("Pieces", "Pool", "HiGHS", "Its bound", "Its time", "Mean gap", "Worst run")
    with TemporaryDirectory() as folder:
        path = Path(folder) / "pool.csv"
        for size, seed in ((size, seed) for size in (40, 80, 160) for seed in (1, 2)):
            path.write_text(hillwalk.generate("drivers", size, seed=seed))
            matrix = _pool(path)
            peer = _highs(matrix, 40)
            settings = {"termination.target": peer.bound + 1e-6}
            runs = [hillwalk.solve("drivers", path, seed=x, settings=settings) for x in SEEDS]
            gaps = [gap(run.objective, peer.objective) for run in runs]
            found = f"{peer.objective:,.0f}", "proved" if peer.is_proved else f"{peer.bound:,.0f}"
            ours = f"{statistics.mean(gaps):z.2f}%", f"{max(gaps):z.2f}%"
            table.row(size, f"{matrix.width:,}", *found, f"{peer.seconds:.0f} s", *ours)
