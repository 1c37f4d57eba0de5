"""With a delta, a swap costs the degrees of two vertices instead of the whole graph."""

import numpy as np

from hillwalk import Array, compiled
from hillwalk_arrangement.compiled import CompiledArrangement


class DeltaArrangement(CompiledArrangement):
    """Minimum linear arrangement, with swaps priced by a delta."""

    def setup(self) -> None:
        # The neighbors of vertex v are adjacent[starts[v] : starts[v + 1]].
        arcs = np.concatenate([self.edges, self.edges[:, ::-1]])
        arcs = arcs[np.argsort(arcs[:, 0], kind="stable")]
        self.adjacent = arcs[:, 1].copy()
        self.starts = np.searchsorted(arcs[:, 0], np.arange(self.size + 1))

    @compiled
    def swap_delta(self, values: Array, first: int, second: int) -> int:
        return self._stretch(values, first, second) + self._stretch(values, second, first)

    @compiled
    def _stretch(self, values: Array, vertex: int, partner: int) -> int:
        """Sum how much a vertex's edges grow if it takes its partner's place."""
        change = 0
        for arc in range(self.starts[vertex], self.starts[vertex + 1]):
            other = self.adjacent[arc]
            if other not in (vertex, partner):  # those edges keep their length
                change += abs(values[partner] - values[other]) - abs(values[vertex] - values[other])
        return change
