"""Pictures whose content can be checked against the solution."""

import numpy as np
import pytest

import hillwalk

pytestmark = pytest.mark.usefixtures("plain")


def axes_of(problem, instance, solution):
    return hillwalk.verify(problem, instance, solution).figure().axes[0]


def test_a_knapsack_shows_the_packed_items_apart():
    items = {"values": [5, 6, 7], "weights": [1, 2, 3], "capacities": [4]}
    left, packed = axes_of("knapsack", items, [1, 0, 1]).collections
    assert left.get_offsets().tolist() == [[2, 6]]
    assert packed.get_offsets().tolist() == [[1, 5], [3, 7]]


def test_facilities_are_drawn_as_far_apart_as_their_locations():
    flows, distances = [[0, 9, 0], [9, 0, 0], [0, 0, 0]], [[0, 3, 4], [3, 0, 5], [4, 5, 0]]
    (line,) = axes_of("qap", (flows, distances), [2, 3, 1]).collections[0].get_segments()
    assert np.linalg.norm(np.diff(line, axis=0)) == pytest.approx(5)


def test_one_facility_can_be_drawn():
    flows, facilities = axes_of("qap", ([[0]], [[0]]), [1]).collections
    assert (len(flows.get_segments()), len(facilities.get_offsets())) == (0, 1)


def test_a_cover_shows_what_each_set_alone_covers():
    axes = axes_of("scp", {"sets": {"$a": "xy", "b": "yzw"}}, ["$a", "b"])
    assert [label.get_text() for label in axes.get_yticklabels()] == ["b", r"\$a"]
    assert [[bar.get_width() for bar in bars] for bars in axes.containers] == [[3, 2], [2, 1]]


def test_a_function_of_one_variable_is_a_curve():
    (curve,) = axes_of("functions", {"function": "sphere", "dimensions": 1}, [3.0]).lines
    assert curve.get_ydata() == pytest.approx(curve.get_xdata() ** 2)


def test_a_function_of_ones_own_is_not_evaluated_for_a_picture():
    own = {"function": sum, "bounds": [(0, 1)]}
    with pytest.raises(hillwalk.InputError, match="may be dear to evaluate"):
        axes_of("functions", own, [0.5])
