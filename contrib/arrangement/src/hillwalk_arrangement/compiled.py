"""With `evaluate` compiled, the whole search is."""

from hillwalk import Array, compiled
from hillwalk_arrangement.plain import Arrangement


class CompiledArrangement(Arrangement):
    """Minimum linear arrangement, with each move priced by a compiled evaluation."""

    @compiled
    def evaluate(self, values: Array) -> int:
        total = 0
        for edge in range(len(self.edges)):
            total += abs(values[self.edges[edge, 0]] - values[self.edges[edge, 1]])
        return total
