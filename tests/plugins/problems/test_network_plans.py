"""The plan of a network design, and edits to its flows."""

import pytest
from support import edited

import hillwalk

pytestmark = pytest.mark.usefixtures("plain")
both_files = pytest.mark.parametrize("suffix", [".csv", ".xlsx"])

# Eight units go from 1 to 3: by node 2 for 2 each, where there is room for 5, or directly for 4.
TRIANGLE = "MULTIGEN.DAT:\n3 3 1\n1 2 1 5 10 1 1\n2 3 1 9 20 1 2\n1 3 4 8 30 1 3\n1 3 8\n"
FLOWS = [{"commodity": 1, "arc": x, "amount": y} for x, y in [(1, 5), (2, 5), (3, 3)]]


@pytest.fixture
def triangle(write):
    return write("triangle.dow", TRIANGLE)


def score(verdict):
    return {x.name: x.breaches if x.cost is None else x.cost for x in verdict.rules}


def after_edit(triangle, suffix, change):
    path = triangle.with_suffix(suffix)
    hillwalk.verify("network-design", triangle, {"flows": FLOWS}).write(path)
    return hillwalk.verify("network-design", triangle, edited(path, change))


def test_the_tables_add_up_the_flows_by_arc_and_by_commodity(triangle):
    verdict = hillwalk.verify("network-design", triangle, {"flows": FLOWS})
    arcs, flows, commodities = verdict.description.tables
    assert arcs.rows[::2] == [[1, 1, 2, 5, 5, 100, 1, 10, 5], [3, 1, 3, 3, 8, 37.5, 1, 30, 12]]
    assert flows.rows[-1] == [1, 3, 1, 3, 3, 12]
    assert commodities.rows == [[1, 1, 3, 8, 3, 22]]
    assert verdict.text(".txt").splitlines()[:2] == ["commodity,arc,from,to,amount", "1,1,1,2,5"]


@both_files
def test_moving_flow_to_a_full_arc_breaks_its_capacity(triangle, suffix):
    def change(rows):
        rows[:] = [row | {"amount": 8} for row in rows[:2]]

    assert score(after_edit(triangle, suffix, change)) == {
        "fixed costs": 30,
        "flow costs": 16,
        "capacity": ["arc 1, from 1 to 2, carries 8, above its capacity of 5"],
        "flow conservation": [],
    }


@both_files
def test_a_path_that_is_cut_is_a_breach_and_its_flow_goes_another_way(triangle, suffix):
    verdict = after_edit(triangle, suffix, lambda rows: rows.pop(1))
    assert not verdict.feasible
    assert score(verdict) == {
        "fixed costs": 30,
        "flow costs": 32,
        "capacity": [],
        "flow conservation": [
            "commodity 1 is not conserved at node 2: what comes in less what goes on is 5",
            "commodity 1 is not conserved at node 3: what comes in less what goes on is -5",
        ],
    }


@both_files
def test_a_plan_without_flows_reads_back_as_a_breach(triangle, suffix):
    assert len(score(after_edit(triangle, suffix, list.clear))["flow conservation"]) == 2


def test_a_table_of_too_few_arcs_breaks_the_capacity(triangle, write):
    verdict = hillwalk.verify("network-design", triangle, write("arcs.csv", "arc\n1\n2\n"))
    assert score(verdict)["capacity"] == [
        "these arcs cannot carry the demand; opening arc 3 would help"
    ]


@pytest.mark.parametrize(
    ("row", "message"),
    [("1;4;8", "a whole number from 1 to 3"), ("1;3;-1,5", "a number that is not negative")],
)
def test_a_wrong_cell_is_refused_at_its_line(triangle, write, row, message):
    path = write("flows.csv", f"commodity;arc;amount\n{row}\n")
    with pytest.raises(hillwalk.InputError, match=f"line 2: expected {message}"):
        hillwalk.verify("network-design", triangle, path)


@pytest.mark.slow
def test_a_large_network_is_drawn_with_cheap_arcs_short(write):
    """The nodes form a chain, so they must come to lie in its order."""
    arcs = "".join(f"{node} {node + 1} 1 9 1 1 1\n" for node in range(1, 40))
    path = write("chain.dow", f"MULTIGEN.DAT:\n40 39 1\n{arcs}1 40 5\n")
    axes = hillwalk.verify("network-design", path, list(range(1, 40))).figure().axes[0]
    across = axes.collections[-1].get_offsets()[:, 0].tolist()
    assert len(across) == 40
    assert across in (sorted(across), sorted(across, reverse=True))
