"""The published files of eight families: their solutions, and what damage to them is called."""

import re

import pytest
from benchmarks import route_checks
from benchmarks.rich_routes import FAMILIES, best_in_units
from benchmarks.route_files import read_instance
from support import DATA, needs_data, refusal, slow_if

import hillwalk

SOLUTIONS = [
    f"{family}/{path.name}"
    for family in FAMILIES
    for path in sorted([*DATA.glob(f"{family}/*.sol"), *DATA.glob(f"{family}/*.tour")])
]
# Their tours are worse than the best-known values, and their names state their own.
WORSE_TOURS = {"R1_2_1": 3354.166, "R1_4_1": 9590.508}


def instance_of(solution):
    stem = solution.stem.rpartition(".")[0] if solution.suffix == ".tour" else solution.stem
    paths = (solution.with_name(stem + suffix) for suffix in (".vrp", ".vrpspd", ".txt"))
    return next(path for path in paths if path.exists())


@needs_data
@pytest.mark.parametrize("name", [slow_if("R0.25" not in name, name) for name in SOLUTIONS])
def test_a_published_solution_has_its_published_cost(name):
    path = instance_of(DATA / name)
    instance = read_instance(path)
    verdict = hillwalk.verify("vrp", path, DATA / name)
    assert verdict.feasible
    assert verdict.unread == verdict.warnings == []
    published = WORSE_TOURS.get(path.stem) or best_in_units(path, instance)
    assert verdict.objective == pytest.approx(published, rel=2e-5 if "tour" in name else 1e-6)
    score = route_checks.score(instance, verdict.solution)
    assert (score.cost, score.broken) == (pytest.approx(verdict.objective, rel=1e-12), [])


HEADER = """NAME: tiny
TYPE: {kind}
EDGE_WEIGHT_TYPE: EUC_2D
DIMENSION: 4
VEHICLES: 2
"""
NODES = """NODE_COORD_SECTION
1 0 0
2 3 4
3 6 8
4 0 8
"""
DEMANDS = "DEMAND_SECTION\n1 0\n2 0\n3 4\n4 5\n"
WINDOWS = "TIME_WINDOW_SECTION\n1 0 99\n2 0 98\n3 10 20\n4 15 60\n"
BODIES = {
    "HFVRP": f"{NODES}{DEMANDS}CAPACITY_SECTION\n1 5\n2 9\n"
    "VEHICLES_FIXED_COST_SECTION\n1 10\n2 30\nVEHICLES_UNIT_DISTANCE_COST_SECTION\n1 2\n2 3\n",
    "MDVRPTW": f"CAPACITY: 9\nVEHICLES_MAX_DURATION: 21\n{NODES}{DEMANDS}{WINDOWS}"
    "VEHICLES_DEPOT_SECTION\n1 1\n2 2\nDEPOT_SECTION\n1\n2\n",
    "SDVRPTW": f"CAPACITY: 9\n{NODES}{DEMANDS}{WINDOWS}"
    "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 2 3\n2 4\n",
    "PCVRPTW": f"CAPACITY: 9\nSERVICE_TIME: 5\n{NODES}{DEMANDS}{WINDOWS}"
    "PRIZE_SECTION\n1 0\n2 11\n3 12\n4 13\n",
    "MTVRPTWR": f"CAPACITY: 5\n{NODES}{DEMANDS}{WINDOWS}"
    "RELEASE_TIME_SECTION\n1 0\n2 0\n3 0\n4 30\nVEHICLES_RELOAD_DEPOT_SECTION\n1 1\n2 1\n",
    "VRPB": f"CAPACITY: 9\n{NODES}{DEMANDS}BACKHAUL_SECTION\n1 0\n2 4\n3 0\n4 0\n",
    "VRPSPD": f"CAPACITY: 9\n{NODES}PICKUP_AND_DELIVERY_SECTION\n1 0 0 10000000 0 0 0\n"
    "2 0 0 10000000 0 6 1\n3 0 0 10000000 0 1 4\n4 0 0 10000000 0 1 4\n",
}
FILES = {kind: HEADER.format(kind=kind) + body + "EOF\n" for kind, body in BODIES.items()}
FILES["VRPSPD"] = FILES["VRPSPD"].replace("EUC_2D", "EXACT_2D")
FILES["PDPTW"] = "2 9 1\n0 0 0 0 0 99 0 0 0\n1 3 4 5 0 50 1 0 2\n2 6 8 -5 0 60 1 1 0\n"


@pytest.mark.parametrize(
    ("kind", "kept", "cost", "broken", "rule"),
    [
        ("HFVRP", [[], [1, 2, 3]], 102, [[1, 2, 3]], "capacity"),
        ("MDVRPTW", [[3], [2]], 26, [[2, 3]], "most duration"),
        ("SDVRPTW", [[1, 2], [3]], 36, [[3], [1, 2]], "allowed clients"),
        ("PCVRPTW", [[2, 3]], 35, [[3, 2]], "time windows"),
        ("MTVRPTWR", [[1, 2, 0, 3]], 36, [[1, 2, 3]], "capacity"),
        ("MTVRPTWR", [[1, 2], [3]], 36, [[3, 0, 2, 1]], "time windows"),
        ("VRPB", [[3, 2, 1]], 24, [[2, 1, 3]], "backhauls"),
        ("VRPB", [[2, 1], [3]], 36, [[2, 3], [1]], "backhauls"),
        ("VRPSPD", [[3, 2, 1]], 24, [[1, 2, 3]], "capacity"),
        ("PDPTW", [[1, 2]], 20, [[2, 1]], "shipments"),
    ],
)
def test_both_checkers_hold_each_familys_rule(write, kind, kept, cost, broken, rule):
    """The benchmarks' checker is tried here too, since it must be able to fail."""
    path = write("tiny.txt", FILES[kind])
    instance = read_instance(path)
    verdict = hillwalk.verify("vrp", path, kept)
    assert (verdict.objective, verdict.feasible) == (cost, True)
    assert route_checks.score(instance, kept)[::2] == (cost, [])
    assert not hillwalk.verify("vrp", path, broken).feasible
    assert rule in route_checks.score(instance, broken).broken[0]


@pytest.mark.parametrize(
    ("kind", "old", "new", "message"),
    [
        ("HFVRP", "1 5\n2 9\n", "1 5\n", "CAPACITY_SECTION has no line for vehicle 2"),
        ("HFVRP", "2 30\n", "2 -30\n", "a fixed cost, not negative"),
        ("HFVRP", "2 3\nEOF", "3 3\nEOF", "vehicle 3 is not in the instance"),
        ("HFVRP", "2 9\n", "2 nine\n", '"nine"'),
        ("HFVRP", "FIXED_COST", "FIXED_COSTS", "VEHICLES_FIXED_COSTS_SECTION"),
        ("MDVRPTW", "2 2\nDEPOT", "2 3\nDEPOT", "node 3 is not a depot"),
        ("MDVRPTW", "DURATION: 21", "DURATION: -1", "VEHICLES_MAX_DURATION not to be negative"),
        ("MDVRPTW", "3 10 20", "3 20 10", "a due time no earlier than the ready time"),
        ("MDVRPTW", WINDOWS, "", "MDVRPTW needs a TIME_WINDOW_SECTION"),
        ("SDVRPTW", "2 4\nEOF", "2 5\nEOF", "node 5 is not in the instance"),
        ("SDVRPTW", "2 4\nEOF", "1 4\nEOF", "vehicle 1 appears again"),
        ("SDVRPTW", "2 4\nEOF", "EOF", "has no line for vehicle 2"),
        ("PCVRPTW", "3 12\n", "3 12 4\n", "expected an id and a prize"),
        ("PCVRPTW", "4 13\nEOF\n", "", "PRIZE_SECTION has no line for node 4"),
        ("PCVRPTW", "PRIZE_SECTION\n1 0\n2 11\n3 12\n4 13\n", "", "PCVRPTW needs a PRIZE_SECTION"),
        ("MTVRPTWR", "2 1\nEOF", "2 4\nEOF", "node 4 is not a depot"),
        ("MTVRPTWR", "4 30\n", "4 inf\n", "inf"),
        ("MTVRPTWR", "2 1\nEOF\n", "", "has no line for vehicle 2"),
        ("VRPB", "3 0\n4 0\nEOF", "3 1\n4 0\nEOF", "no node has both a delivery and a pickup"),
        ("VRPB", "CAPACITY: 9\n", "", "expected CAPACITY"),
        ("VRPB", "BACKHAUL_SECTION\n1 0\n2 4\n3 0\n4 0\n", "", "VRPB needs a BACKHAUL_SECTION"),
        ("VRPSPD", "0 6 1\n", "0 6\n", "a pickup and a delivery"),
        ("VRPSPD", "0 6 1\n", "0 -6 1\n", "not negative"),
        ("PDPTW", "1 1 0\n", "1 0 0\n", "a pickup and a delivery that name each other"),
        ("PDPTW", "8 -5", "8 -4", "with a load and its negative"),
        ("PDPTW", "1 0 2\n", "1 0 7\n", "the number of a node"),
        ("PDPTW", " 1 1 0\n", "\n", "expected an id, x, y, a load"),
    ],
)
def test_damage_is_named_with_its_file(write, kind, old, new, message):
    assert FILES[kind].count(old) == 1
    path = write("tiny.txt", FILES[kind].replace(old, new))
    said = refusal("solve", "vrp", path, "--iterations", 0)
    assert message in said
    assert re.search(r"tiny\.txt, line \d+: " if new else r"tiny\.txt", said)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::hillwalk.HillwalkWarning")
@pytest.mark.parametrize("kind", FILES)
def test_any_damaged_word_gives_a_plan_or_an_input_error(write, kind, plain):
    words = re.split(r"(\s+)", FILES[kind])
    pieces = ["", "-1", "0", "1e400", "9" * 25, "0.5", "x", "\n", "nan", "1e17", "2"]
    refused = 0
    for index in range(0, len(words), 2):
        piece = pieces[index // 2 % len(pieces)]
        path = write("tiny.txt", "".join([*words[:index], piece, *words[index + 1 :]]))
        try:
            assert hillwalk.solve("vrp", path, iterations=1).text(".sol")
        except hillwalk.InputError as error:
            refused += "tiny.txt" in str(error)
    assert refused > len(words) / 8
