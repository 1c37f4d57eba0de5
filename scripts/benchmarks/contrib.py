"""One annealing recipe on the three versions of the contrib problem."""

import statistics
from pathlib import Path
from tempfile import TemporaryDirectory

import hillwalk
from benchmarks import table


def run(_data: Path) -> None:
    table.header("200 vertices, 600 edges", "Moves per second")
    with TemporaryDirectory() as folder:
        graph = Path(folder) / "graph.txt"
        graph.write_text(hillwalk.generate("arrangement", 200))
        for problem in ("arrangement-plain", "arrangement-compiled", "arrangement"):
            settings = {"problem": problem}
            runs = [
                hillwalk.solve("arrangement", graph, time=1, settings=settings) for _ in range(3)
            ]
            rate = statistics.median(each.iterations / each.seconds for each in runs)
            table.row(f"`{problem}`", f"{float(f'{rate:.2g}'):,.0f}")
