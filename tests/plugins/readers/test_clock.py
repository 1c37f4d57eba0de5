"""Times of day and durations in tables."""

import pytest

from hillwalk import InputError
from hillwalk_tables import (
    find_columns,
    format_clock,
    read_durations,
    read_moments,
    read_table,
    read_times,
)


def column(write, heading, *cells):
    table = read_table(
        write("times.csv", f"name;{heading}\n" + "".join(f"a;{cell}\n" for cell in cells))
    )
    return find_columns(table, {"name": ("name",), "time": ("time",)}, ("name", "time"))


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        ("8:05", 485),
        ("08:05:30", 485.5),
        ("8h05", 485),
        ("8.05 Uhr", 485),
        ("12:10 am", 10),
        ("12 PM", 720),
        ("2:15 p.m.", 855),
        ("26:00", 1560),
        ("2026-03-01 08:05", 485),
    ],
)
def test_clock_times(write, cell, minutes):
    (times,), has_clock = read_times(column(write, "time", cell, ""), {"time": -1})
    assert (times.tolist(), has_clock) == ([minutes, -1], True)


@pytest.mark.parametrize(
    "cells",
    [("8:00", "9"), ("8:00", "8:60"), ("8:00", "13 pm"), ("2026-03-01 08:00", "2026-03-02 08:00")],
    ids=str,
)
def test_what_could_be_misread_beside_a_clock_time_is_refused(write, cells):
    with pytest.raises(InputError, match=r"expected (a time|one day)"):
        read_times(column(write, "time", *cells), {"time": 0})


@pytest.mark.parametrize(
    ("heading", "cell", "minutes"),
    [
        ("time", "90", 90),
        ("time", "1:30", 90),
        ("time", "1,5 h", 90),
        ("time (h)", "1,5", 90),
        ("time (s)", "90", 1.5),
        ("time (h)", "20 min", 20),
    ],
)
def test_durations(write, heading, cell, minutes):
    assert read_durations(column(write, heading, cell), "time").tolist() == [minutes]


def test_the_next_day_goes_on_from_24():
    assert [format_clock(each) for each in (0, 539.6, 1565)] == ["00:00", "09:00", "26:05"]


@pytest.mark.parametrize(
    ("cells", "days"),
    [
        (["1970-01-03", "1970-02-01 12:00:00"], [2, 31.5]),
        (["3.1.1970", "01.02.1970 12:00"], [2, 31.5]),
        (["1/2/1970", "13/1/1970"], [31, 12]),
        (["1/2/1970", "1/13/1970 6 pm"], [1, 12.75]),
        (["6:00", "1899-12-30 12:00:00"], [0.25, 0.5]),
    ],
)
def test_dates(write, cells, days):
    moments, valid = read_moments(column(write, "time", *cells), "time")
    assert ((moments / 1440).tolist(), valid.all()) == (days, True)


def test_a_date_that_reads_two_ways_is_refused(write):
    with pytest.raises(InputError, match="line 3: expected a date that reads one way"):
        read_moments(column(write, "time", "1/1/2027", "1/2/2027"), "time")


def test_what_is_no_date_is_marked(write):
    _, valid = read_moments(column(write, "time", "2027-02-30", "soon", "8:00", "-"), "time")
    assert valid.tolist() == [False, False, True, True]
