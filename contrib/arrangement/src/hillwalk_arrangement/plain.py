"""The whole problem in plain Python. Every algorithm runs on it, at Python's speed."""

from pathlib import Path

import numpy as np

from hillwalk import Array, Numbers
from hillwalk_permutation import Permutation


class Arrangement(Permutation):
    """Put a graph's vertices on a line, so that its edges are as short as possible in total.

    A file holds the numbers of vertices and edges, then the two ends of each edge, 1-based. A
    solution gives each vertex's place on the line.
    """

    item = "place"
    example = Path(__file__).with_name("grid.txt")

    def read(self, path: Path) -> None:
        numbers = Numbers.from_file(path)
        self.size = numbers.integer("the number of vertices", 1, 1_000_000)
        count = numbers.integer("the number of edges", 0, 100_000_000)
        self.edges = numbers.integers(2 * count, "a vertex", 1, self.size).reshape(count, 2) - 1
        numbers.finish()

    def evaluate(self, values: Array) -> int:
        place = values.tolist()
        return sum(abs(place[one] - place[other]) for one, other in self.edges.tolist())

    def generate(self, size: int, rng: np.random.Generator) -> str:
        edges = rng.integers(1, size, (3 * size, 2), endpoint=True)
        return f"{size} {len(edges)}\n" + "".join(f"{one} {other}\n" for one, other in edges)
