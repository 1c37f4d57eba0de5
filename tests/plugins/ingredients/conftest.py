"""Tests of what each heuristic ingredient promises.

A fault in one of these leaves results valid, so no test of correctness notices it. scripts/faults
measures how many such faults are caught. A promise that is tested beside its plugin, in the
neighboring folders, is not repeated here.
"""

import pytest
from support import COSTS, Assignment, finished, run


@pytest.fixture
def build(plain):
    """Give a search that is set up on its first solution, and has taken no step."""

    def build_search(search, problem=Assignment, data=COSTS, **options):
        return finished(search, problem, data, {"iterations": 0}, **options)

    return build_search


@pytest.fixture
def watch(plain):
    """Run a search, and list what ``look(search)`` gives at the start and after each iteration."""

    def watch_search(look, search, iterations, problem=Assignment, data=COSTS, **options):
        seen = []

        def observe(event, running):
            if event in ("start", "slice"):
                if running.iterations == len(seen):
                    seen.append(look(running.search))
                running.pause_at(running.iterations + 1)

        run(search, problem, data, {"iterations": iterations}, observers=[observe], **options)
        return seen

    return watch_search
