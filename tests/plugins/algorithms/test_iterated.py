import numpy as np
import pytest
from support import Assignment, finished, run

pytestmark = pytest.mark.usefixtures("plain")


def test_a_rejected_round_goes_back_to_the_current_solution():
    search = finished({"use": "iterated", "improver": "none"}, termination={"iterations": 50})
    assert (
        search.solution.score == search.best_score == search.problem.score(search.solution.values)
    )


def test_a_walk_that_accepts_all_leaves_the_best_behind():
    search = finished({"use": "iterated", "improver": "none", "acceptance": "always"})
    assert search.solution.score > search.best_score


def test_vns_goes_through_each_neighborhood_at_each_strength_while_nothing_improves():
    kicks = []

    class Flat(Assignment):
        def swap(self, values, first, second):
            kicks.append("s")

        def reverse(self, values, first, last):
            kicks.append("r")

    search = {"use": "vns", "perturbation": ["swap", "reverse"], "strength": 3, "improver": "none"}
    run(search, Flat, np.zeros((9, 9), int), {"iterations": 9})
    assert "".join(kicks) == "sr" + "ssrr" + "sssrrr" + "sr"


def test_kicks_grow_with_the_failures_until_a_restart(plain):
    search = finished({"use": "variable-strength"}, termination={"iterations": 1})
    strengths = []
    for failures in (0, 63, 64, 256, 257):
        search.failures = failures
        strengths.append((search.prepare_kick(), search.anew))
    assert strengths == [(1, False), (1, False), (2, False), (5, False), (0, True)]


def test_a_restart_drops_the_current_solution_but_not_the_best(plain):
    table = {
        "use": "variable-strength",
        "restart": 2,
        "improver": "none",
        "acceptance": {"use": "improving", "ties": False},
    }
    search = finished(table, termination={"iterations": 200})
    assert search.best_score < search.current_score
