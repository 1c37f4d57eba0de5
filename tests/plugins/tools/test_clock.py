"""Times of day and durations in tables."""

import pytest

from hillwalk import InputError
from hillwalk_tables import find_columns, format_clock, read_durations, read_table, read_times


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
