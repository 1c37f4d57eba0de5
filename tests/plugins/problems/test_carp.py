import functools
import itertools
import math
import re

import numpy as np
import pytest
from scipy.sparse.csgraph import floyd_warshall
from support import DATA, best_partition, needs_data, refusal

import hillwalk

MIXED = """Name: tiny
Capacity: 5
Depot Node: 1
#Nodes: 3
#Edges: 1
#Arcs: 2
#Required N: 1
#Required E: 1
#Required A: 0
ReN. DEMAND S. COST
N3 3 9
ReE. FROM N. TO N. T. COST DEMAND S. COST
E1 1 2 2 3 9
ARC FROM N. TO N. T. COST
NrA1 2 3 4
NrA2 3 1 7
"""


def optimum(text):
    edges = [
        (int(a), int(b), int(cost), int(demand or 0))
        for a, b, cost, demand in re.findall(
            r"\( (\d+), (\d+)\) coste (\d+)(?: demanda (\d+))?", text
        )
    ]
    graph, capacity = np.zeros((30, 30)), int(re.search(r"CAPACIDAD : (\d+)", text)[1])
    for start, end, cost, _ in edges:
        graph[start, end] = cost
    paths, required = floyd_warshall(graph, directed=False), [edge for edge in edges if edge[3]]

    @functools.cache
    def route_cost(order):
        if sum(required[each][3] for each in order) > capacity:
            return math.inf
        ways = itertools.product(*([required[each][:2], required[each][1::-1]] for each in order))
        chains = ([1, *itertools.chain(*each), 1] for each in ways)
        return sum(required[each][2] for each in order) + min(
            paths[chain[::2], chain[1::2]].sum() for chain in chains
        )

    return best_partition(len(required), len(required), lambda _, order: route_cost(order))


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_default_recipe_matches_brute_force(write, plain, seed):
    text = hillwalk.generate("carp", 6, seed=seed, settings={"links_per_route": 2.5})
    assert hillwalk.solve("carp", write("grid.dat", text), iterations=200).objective == optimum(
        text
    )


@pytest.mark.parametrize("copies", [1, 2])
def test_a_mixed_file_has_required_nodes_and_one_way_arcs(write, plain, copies):
    """One trip goes along the edge and back, and one round the triangle to the node."""
    assert (
        hillwalk.solve("carp", write("tiny.dat", MIXED * copies), iterations=10).objective == 4 + 13
    )


def test_a_table_needs_a_depot_and_a_capacity(write):
    path = write("links.csv", "from,to,cost,demand\nA,B,1,4\n")
    assert "--set problem.depot=NAME" in refusal("solve", "carp", path)
    assert "--set problem.capacity=N" in refusal("solve", "carp", path, "--set", "problem.depot=A")
    assert 'the depot "Z" is no junction' in refusal(
        "solve", "carp", path, "--set", "problem.depot=Z"
    )


def test_a_link_above_the_capacity_is_named(write, plain):
    result = hillwalk.solve(
        "carp",
        write("links.csv", "from,to,cost,demand\n1,2,1,4\n2,3,1,9\n"),
        iterations=5,
        settings={"problem.depot": 1, "problem.capacity": 5},
    )
    assert result.violations == [
        'link "2 to 3" is impossible: its demand of 9 is above the capacity of 5'
    ]


def test_a_file_that_was_cut_short_is_refused(write):
    lines = hillwalk.generate("carp", 6).splitlines()
    assert "line 3: ARISTAS_REQ is 6, but the file lists 4" in refusal(
        "solve", "carp", write("cut.dat", "\n".join(lines[:10]))
    )


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize(
    ("name", "best"),
    [
        ("gdb1", 316),
        ("val1A", 173),
        ("egl-e1-A", 3548),
        ("mggdb_0.25_1", 280),
        ("mgval_0.25_1A", 177),
    ],
)
def test_published_optima_are_reached(name, best):
    assert (
        hillwalk.solve("carp", DATA / "carp" / f"{name}.dat", iterations=100_000).objective == best
    )
