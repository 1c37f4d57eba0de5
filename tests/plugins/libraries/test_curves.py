"""Penalty functions from a table."""

import math

import pytest

from hillwalk import InputError
from hillwalk_curves import HEADINGS, read_curves
from hillwalk_tables import find_columns, read_table, table_of


def curves(table):
    return read_curves(find_columns(table, HEADINGS | {"name": ("name",)}, ["name"]))


@pytest.mark.parametrize(
    ("row", "values"),
    [
        ({}, {0: 0, 3: 3}),
        ({"shape": "Square", "factor": 2, "scale": 4, "priority": 10}, {0: 10, 8: 18}),
        ({"shape": "cube"}, {2: 8}),
        ({"shape": "sqrt"}, {9: 3}),
        ({"exponent": 1.5}, {4: 8}),
        ({"shape": "log"}, {math.e - 1: 1}),
        ({"shape": "exp"}, {1: math.e - 1, 201: 2 * math.exp(200)}),
        ({"points": "10:1 20:3 20:7 30:8"}, {0: 1, 15: 2, 20: 3, 25: 7.5, 50: 10}),
        ({"points": "5: 0, 5: 9"}, {5: 0, 6: 9}),
        ({"points": "5:2"}, {0: 2, 9: 2}),
    ],
)
def test_values(plain, row, values):
    found = curves(table_of([{"name": "other", "points": "0:0 1:99"}, {"name": "it"} | row]))
    assert {time: found.value(1, time) for time in values} == pytest.approx(values)


def test_points_can_have_decimal_commas(plain, write):
    found = curves(read_table(write("curves.csv", "name;points\na;0:0 1,5:4,5\n")))
    assert found.value(0, 1) == 3


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"shape": "cubic"}, "one of linear, square"),
        ({"shape": "power"}, 'a column "exponent"'),
        ({"shape": "log", "exponent": 2}, "an exponent with power alone"),
        ({"exponent": 0}, "above 0, up to 10"),
        ({"scale": 0}, "from 1e-06"),
        ({"points": "0:5 10:4"}, "never fall"),
        ({"points": "0 5 10 4"}, "pairs such as"),
        ({"points": "0:x"}, "expected a number for a point"),
    ],
)
def test_faults(row, message):
    with pytest.raises(InputError, match=f"line 1: .*{message}"):
        curves(table_of([{"name": "it"} | row]))
