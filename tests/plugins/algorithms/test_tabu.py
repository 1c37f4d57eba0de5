import itertools

import numpy as np
import pytest
from support import Assignment, run

pytestmark = pytest.mark.usefixtures("plain")
SIZE = 7


def reference(costs, tenure, horizon, aspiration):
    """Robust tabu search as the literature states it, yielding each solution."""
    order, left = list(range(SIZE)), {}
    best = current = np.trace(costs)
    for now in itertools.count():
        forced, allowed = [], []
        for one, other in itertools.combinations(range(SIZE), 2):
            added = [(one, order[other]), (other, order[one])]
            cost = (
                current
                + sum(costs[pair] for pair in added)
                - costs[one, order[one]]
                - costs[other, order[other]]
            )
            if (aspiration and cost < best - 1e-9) or any(
                now - left.get(pair, 0) > horizon for pair in added
            ):
                forced.append((cost, one, other))
            elif not all(now - left.get(pair, -(10**9)) <= tenure for pair in added):
                allowed.append((cost, one, other))
        current, one, other = min(forced or allowed)
        left[one, order[one]] = left[other, order[other]] = now
        order[one], order[other], best = order[other], order[one], min(best, current)
        yield list(order)


@pytest.mark.parametrize(("forcing", "aspiration"), [(0, True), (0, False), (0.5, True)])
@pytest.mark.parametrize("seed", range(3))
def test_each_step_matches_a_direct_implementation(forcing, aspiration, seed):
    """The costs have no ties, and the tenure is fixed, so there is one right trajectory."""
    costs, visited = np.random.default_rng(seed).integers(0, 10**6, (SIZE, SIZE)), []

    class Watched(Assignment):
        def swap(self, values, first, second):
            super().swap(values, first, second)
            visited.append(values.tolist())

    scale = (SIZE * (SIZE - 1)) ** 0.5
    search = {"use": "tabu", "construction": "identity", "tenure": 6 / scale, "spread": 0}
    run(
        search | {"forcing": forcing, "aspiration": aspiration}, Watched, costs, {"iterations": 150}
    )
    horizon = int(forcing * scale * scale) or 10**9
    assert visited == list(itertools.islice(reference(costs, 6, horizon, aspiration), 150))
