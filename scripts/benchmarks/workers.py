"""What a second worker adds, and what an exchange costs the coordinator."""

import contextlib
import json
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import hillwalk
from benchmarks import table
from benchmarks.quality import SEEDS

SECONDS = 4


def run(data: Path) -> None:
    _scaling(data)
    print()
    table.header("Workers on", "Cities", "Coordinator", "Scheduler", "A worker waits")
    _exchanges("local processes", None)
    with _cluster() as client:
        _exchanges("Dask", client)


def _scaling(data: Path) -> None:
    table.header("Recipe", "Scheme", "Iterations of two workers over one")
    for recipe, instance, schemes in (
        ("tsp/chained-lk", "tsp/pr2392.tsp", ("independent", "islands")),
        ("qap/tabu", "qap/tai50a.dat", ("independent", "elite-pool")),
    ):
        counts: dict[str | None, list[int]] = {}
        for seed in SEEDS:  # in turn, since the machine's speed drifts
            for scheme in (None, *schemes):
                counts.setdefault(scheme, []).append(_count(recipe, data / instance, seed, scheme))
        for name in schemes:
            ratio = statistics.mean(counts[name]) / statistics.mean(counts[None])
            table.row(f"`{recipe}`", f"`{name}`", f"{ratio:.2f}")


def _count(recipe: str, path: Path, seed: int, scheme: str | None) -> int:
    """Solve in a new process, so that a lone worker pays for its imports as each of two does."""
    options = ["--time", str(SECONDS), "--seed", str(seed), "--json"]
    options += ["--workers", "2", "--set", f"parallel={scheme}"] if scheme else []
    command = [sys.executable, "-m", "hillwalk", "solve", recipe, str(path), *options]
    done = subprocess.run(command, capture_output=True, check=True)
    return int(json.loads(done.stdout)["iterations"])


def _exchanges(label: str, client: Any) -> None:
    for size in (1000, 30_000):
        table.row(label, f"{size:,}", *_exchange_cost(size, client))


def _exchange_cost(size: int, client: Any) -> list[str]:
    """Exchange after every move, with a tour each way, so that the workers do nothing else."""
    cities = np.random.default_rng(0).uniform(0, 1e6, (size, 2))
    marks: list[tuple[float, ...]] = []

    def note(event: str, running: hillwalk.Run) -> None:
        if event == "end" or (event == "slice" and not marks and running.iterations > 100):
            scheduler = client.run_on_scheduler(time.process_time) if client else 0.0
            marks.append((running.iterations, time.process_time(), scheduler, running.seconds))

    hillwalk.solve(
        "tsp/anneal",
        cities,
        time=SECONDS,
        workers=2,
        cluster=client and client.scheduler.address,
        settings={"parallel": {"use": "elite-pool", "chance": 1, "interval": 1}},
        observers=[note],
    )
    count, own, scheduler, seconds = np.subtract(marks[1], marks[0])
    return [
        f"{1000 * each / count:.2f} ms" if each else "" for each in (own, scheduler, 2 * seconds)
    ]


@contextlib.contextmanager
def _cluster() -> Iterator[Any]:
    """Start a scheduler and two workers on loopback, each a process."""
    with TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        import distributed

        file = f"{folder}/scheduler.json"
        common = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
        worker = ["worker", "--nthreads=1", "--no-nanny"]
        for arguments in (["scheduler", "--port=0"], worker, worker):
            command = [sys.executable, "-m", "dask", *arguments, *common, "--scheduler-file", file]
            process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
        client = stack.enter_context(distributed.Client(scheduler_file=file, set_as_default=False))
        client.wait_for_workers(2)
        yield client
