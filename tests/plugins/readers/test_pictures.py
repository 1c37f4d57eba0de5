"""Pictures are judged as drawn: by the extents that their texts really have."""

import datetime
import io
import itertools
import re
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.text import Text

from hillwalk_pictures import (
    ALERT,
    MAIN,
    MUTED,
    Bar,
    TimeScale,
    belongs_to,
    colors,
    gantt,
    label_points,
    legend,
    name_cells,
    name_ticks,
    owner_of,
    plain,
    time_axis,
)
from hillwalk_places import color_of, draw_places, draw_routes, frame


@pytest.fixture
def axes():
    figure = Figure(figsize=(8, 6), layout="constrained")
    FigureCanvasAgg(figure)
    return figure.add_subplot()


def labels_in(axes):
    """Draw the figure, and give the texts inside the plot."""
    axes.figure.canvas.draw()
    return [text for each in axes.artists for text in each.findobj(Text) if text.get_visible()]


def ticks_of(axis):
    axis.figure.canvas.draw()
    return axis.get_ticklabels()


def words(texts):
    return [text.get_text() for text in texts]


def legend_of(axes):
    return words(axes.get_legend().get_texts())


def collisions(texts):
    boxes = [(text.get_text(), text.get_window_extent()) for text in texts]
    return [(a, b) for (a, x), (b, y) in itertools.combinations(boxes, 2) if x.fully_overlaps(y)]


def is_within(artist, box):
    return all(box.padded(0.5).contains(*each) for each in artist.get_window_extent().corners())


def color_at(axes, x, y):
    pixels = np.asarray(axes.figure.canvas.buffer_rgba())
    column, row = axes.transData.transform((x, y)).astype(int)
    return to_hex(pixels[-1 - row, column] / 255)


def minutes_of(*moment):
    return (datetime.datetime(*moment) - datetime.datetime(1970, 1, 1)).total_seconds() / 60


def test_colors_never_repeat_and_neighbors_are_far_apart():
    many = colors(5000)
    assert len({*many, ALERT, MUTED}) == 5002
    assert (colors(0), colors(33), color_of(4321)) == ([], many[:33], many[4321])
    steps = np.diff([to_rgb(color) for color in many], axis=0)
    assert np.linalg.norm(steps, axis=1).min() > 0.2


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("from $5 to $6", r"from \$5 to \$6"),
        ("two\nlines\x00\ud800", "two lines"),
        (17, "17"),
        ("Warehouse " + "x" * 40 + " gate 12", "Warehouse xxxxxxxxxxx…xx gate 12"),
    ],
)
def test_plain_text_is_safe_and_stays_as_it_is(text, expected):
    assert plain(text) == plain(expected) == expected


def test_an_artist_knows_its_owner(axes):
    (line,) = axes.plot([0, 1])
    assert owner_of(line) is None
    belongs_to(line, "vehicle", 7)
    assert owner_of(line) == ("vehicle", 7)


@pytest.mark.parametrize(("count", "last"), [(1, "_0"), (50, "_49"), (1000, "and 976 more")])
def test_a_legend_of_any_length_lies_between_the_plot_and_the_edge(axes, count, last):
    axes.figure.set_figheight(2)
    legend(axes, {f"_{index}": color for index, color in enumerate(colors(count))}, "van")
    axes.figure.canvas.draw()
    assert (legend_of(axes)[:2], legend_of(axes)[-1]) == (["van", "_0"], last)
    assert is_within(axes.get_legend(), axes.figure.bbox)
    assert axes.get_legend().get_window_extent().x0 >= axes.bbox.x1


def test_a_further_legend_goes_above_the_first(axes):
    legend(axes, {"Van 1": MAIN})
    legend(axes, {"limit": axes.axvline(0)})
    assert legend_of(axes) == ["limit", "Van 1"]


@pytest.mark.slow
@pytest.mark.parametrize("dpi", [72, 150])
def test_labels_of_points_do_not_collide_in_a_layout_that_is_settled_later(axes, dpi):
    points = np.random.default_rng(0).normal(size=(300, 2))
    names = [f"{'Wi'[index % 2] * (index % 9)}{index}" for index in range(300)]
    axes.scatter(*points.T)
    label_points(axes, points[:5], names[:5])
    label_points(axes, points[5:], names[5:])
    axes.set_aspect(1, adjustable="datalim")
    legend(axes, {"a label that takes much room": MAIN})
    wide = len(labels_in(axes))
    axes.figure.set(size_inches=(6, 4), dpi=dpi)
    labels = labels_in(axes)
    assert 20 < len(labels) < wide < 300
    assert words(labels)[:3] == names[:3]
    assert collisions(labels) == []
    assert all(is_within(label, axes.bbox) for label in labels)


def test_each_of_a_few_points_has_its_label_beside_it(axes):
    points = [(0, 0), (0, 0), (1, 1), (np.nan, 0), (1, 0)]
    axes.scatter(*np.transpose(points))
    label_points(axes, points, ["Bakery", r"$\bad$", 3, "nowhere", ""])
    labels = labels_in(axes)
    assert words(labels) == ["Bakery", r"\$\bad\$", "3"]
    assert collisions(labels) == []
    for label, pixel in zip(labels, axes.transData.transform(points), strict=False):
        assert label.get_window_extent().padded(12).contains(*pixel)
        assert not label.get_window_extent().contains(*pixel)


@pytest.mark.parametrize(
    "write",
    [
        lambda axes: label_points(axes, [(0.5, 0.5)], ["Zoë"]),
        lambda axes: name_cells(axes, [["Zoë"]]),
        lambda axes: name_ticks(axes.yaxis, ["Zoë", "Zoë"]),
        lambda axes: gantt(axes, ["Zoë"], [Bar(0, 0, 1, "Zoë")], TimeScale()),
    ],
)
def test_fonts_that_are_set_before_drawing_reach_the_texts_that_are_made_later(axes, write):
    """That is how fallback fonts are added."""
    write(axes)
    for text in axes.figure.findobj(Text):
        if "ë" in text.get_text():
            text.set_fontfamily(["DejaVu Serif"])
    shown = [x for x in (*labels_in(axes), *axes.get_yticklabels()) if x.get_text() == "Zoë"]
    assert {text.get_fontname() for text in shown} == {"DejaVu Serif"}


@pytest.mark.slow
@pytest.mark.parametrize("pattern", ["{}", "Ward {}", "$ a very long name of a ward, number {} $"])
@pytest.mark.parametrize("count", [3, 25, 700])
def test_names_along_an_axis_do_not_collide(axes, count, pattern):
    names = [pattern.format(index) for index in range(count)]
    axes.imshow(np.zeros((count, count)))
    for axis in (axes.xaxis, axes.yaxis):
        name_ticks(axis, names)
    for axis in (axes.xaxis, axes.yaxis):
        ticks = ticks_of(axis)
        assert len(ticks) >= min(count, 10)
        assert [int(re.findall(r"\d+", x)[-1]) for x in words(ticks)] == list(axis.get_ticklocs())
        assert collisions(ticks) == []
        assert all(is_within(tick, axes.figure.bbox) for tick in ticks)


@pytest.mark.parametrize(
    ("kind", "limits", "expected"),
    [
        ("clock", (22 * 60, 26 * 60), ["22:00", "23:00", "24:00", "25:00", "26:00"]),
        ("clock", (-35, 65), ["-00:30", "00:00", "00:30", "01:00"]),
        ("number", (0.5, 3.5), ["1", "2", "3"]),
        ("number", (0, 0.35), ["0", "0.1", "0.2", "0.3"]),
        ("number", (0, 3e6), ["0", "1,000,000", "2,000,000", "3,000,000"]),
        (
            "date",
            (minutes_of(2026, 3, 2, 17), minutes_of(2026, 3, 3, 7)),
            ["20:00\nMon 2 Mar", "00:00\nTue 3 Mar", "04:00"],
        ),
        (
            "date",
            (minutes_of(2025, 12, 25), minutes_of(2026, 1, 14)),
            ["Mon 29 Dec\n2025", "Mon 5 Jan\n2026", "Mon 12 Jan"],
        ),
        (
            "date",
            (minutes_of(2025, 9, 9), minutes_of(2026, 7, 9)),
            ["Oct\n2025", "Jan\n2026", "Apr", "Jul"],
        ),
    ],
)
def test_ticks_of_time_are_round_and_concise(axes, kind, limits, expected):
    axes.figure.set_figwidth(3.5)
    axes.set_xlim(limits)
    time_axis(axes.xaxis, TimeScale(kind))
    assert words(ticks_of(axes.xaxis)) == expected


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["number", "clock", "date"])
def test_ticks_of_time_do_not_collide_at_any_span(axes, kind):
    time_axis(axes.xaxis, TimeScale(kind))
    for span in 3.0 ** np.arange(1, 17):
        axes.set_xlim(1000, 1000 + span)
        ticks = ticks_of(axes.xaxis)
        assert len(ticks) >= 3
        assert collisions(ticks) == []


def test_an_unknown_kind_is_refused():
    with pytest.raises(ValueError, match="'kind' must be in"):
        TimeScale("hours")
    with pytest.raises(ValueError, match="'kind' must be in"):
        Bar(0, 0, 1, kind="setup")


@pytest.mark.parametrize(("method", "offset"), [("imshow", 0), ("pcolormesh", 0.5)])
def test_cells_get_the_texts_that_fit_in_contrasting_ink(axes, method, offset):
    getattr(axes, method)(np.tile([[0, 1], [1, 0]], 4), cmap="gray")
    name_cells(axes, [["dark", "two\nlines", "W" * 30, *[""] * 5], [None, 0]])
    labels = labels_in(axes)
    inks = [(label.get_text(), label.get_color()) for label in labels]
    assert inks == [("dark", "white"), ("two\nlines", "black"), ("0", "white")]
    middle = axes.transData.inverted().transform(labels[1].get_window_extent()).mean(axis=0)
    assert middle == pytest.approx((1 + offset, offset), abs=0.02)


def test_a_gantt_chart_shows_each_bar_in_its_lane_and_color(axes):
    bars = [
        Bar(0, 0, 40, "cut", "Order 1"),
        Bar("Drill", 30, 40, group="setup", kind="idle"),
        Bar(1, 40, 60, "bore", "Order 2"),
        Bar(1, 60, 61, "too narrow", "Order 1"),
        Bar(0, 70, 100, "trim", "late", "alert"),
        Bar(0, 0, np.inf, "never", "Order 3"),
    ]
    gantt(axes, ["Saw", "Drill"], bars, TimeScale(unit="min"), "machine", "order")
    inks = [(label.get_text(), label.get_color()) for label in labels_in(axes)]
    assert inks == [("cut", "white"), ("bore", "black"), ("trim", "white")]
    seen = [color_at(axes, *place) for place in ((5, 0), (35, 1), (35, 1.3), (42, 1), (75, 0))]
    assert seen == [MAIN, MUTED, "#ffffff", colors(2)[1], ALERT]
    assert legend_of(axes) == ["setup", "late", "order", "Order 1", "Order 2"]
    assert words(axes.get_yticklabels()) == ["Saw", "Drill"]
    assert list(map(owner_of, axes.collections)) == [("machine", "Drill"), ("machine", "Saw")]
    assert axes.get_xlabel() == "time (min)"


def test_only_bars_that_overlap_share_their_lane(axes):
    spans = [(0, 20), (10, 30), (20, 40), (40, 60)]
    bars = [Bar(0, *span, group=index) for index, span in enumerate(spans)]
    gantt(axes, ["Oven"], bars, TimeScale())
    axes.figure.canvas.draw()
    seen = [color_at(axes, x, y) for x in (15, 25, 45) for y in (-0.2, 0.2)]
    assert seen == [colors(4)[index] for index in (0, 1, 2, 1, 3, 3)]


@pytest.mark.slow
def test_labels_on_bars_stay_inside_them(axes):
    ends = np.random.default_rng(0).integers(1, 30, (12, 15)).cumsum(axis=1)
    bars = [
        Bar(lane, *span, f"{'W' * (lane % 4)}{lane}.{turn}")
        for lane, row in enumerate(ends)
        for turn, span in enumerate(itertools.pairwise(row))
    ]
    gantt(axes, range(12), bars, TimeScale())
    labels = labels_in(axes)
    assert 50 < len(labels) < len(bars)
    for label in labels:
        (bar,) = (bar for bar in bars if bar.label == label.get_text())
        corners = axes.transData.inverted().transform(label.get_window_extent())
        assert all(bar.start <= x <= bar.end and abs(y - bar.lane) <= 0.4 for x, y in corners)


@pytest.mark.slow
def test_a_huge_gantt_chart_keeps_its_lanes_names_and_its_alerts(axes):
    bars = [Bar(n % 300, n // 300, n // 300 + 1, group=n // 7) for n in range(3000)]
    bars.append(Bar(150, 10, 12, group="late", kind="alert"))
    gantt(axes, [f"Van {n}" for n in range(300)], bars, TimeScale(), "van", "job")
    ticks = ticks_of(axes.yaxis)
    assert len(ticks) >= 50
    assert collisions(ticks) == []
    assert legend_of(axes) == ["late", "job", "any of 429"]
    assert (color_at(axes, 5.5, 150), color_at(axes, 11, 150)) == (MAIN, ALERT)


@pytest.mark.parametrize("kind", ["number", "clock", "date"])
def test_an_empty_gantt_chart_can_be_drawn(axes, kind):
    gantt(axes, [], [], TimeScale(kind))
    assert (labels_in(axes), axes.get_legend(), axes.get_yticklabels()) == ([], None, [])


@pytest.fixture
def town(axes):
    """Thirty vans that each serve four places from the last one, at 60 degrees north."""
    points = np.random.default_rng(0).random((121, 2)) + np.array([10, 59.5])
    routes = [points[[120, *range(4 * van, 4 * van + 4), 120]] for van in range(30)]
    names = [f"Van {van}" for van in range(30)]
    draw_routes(axes, routes, names, column="vehicle", owners=names)
    draw_places(axes, points, [*(f"Shop {n}" for n in range(120)), "Yard"], [120])
    frame(axes, points, True)
    return SimpleNamespace(names=names, labels=labels_in(axes))


def test_a_map_tells_its_routes_and_places_apart(axes, town):
    assert len({line.get_color() for line in axes.lines}) == 30
    assert list(map(owner_of, axes.lines)) == [("vehicle", name) for name in town.names]
    assert legend_of(axes) == ["depot", *town.names]
    assert words(town.labels)[0] == "Yard"
    assert len(town.labels) > 60
    assert collisions(town.labels) == []


def test_a_map_has_one_scale_on_the_ground_and_a_figure_of_its_shape(axes, town):
    east, north = np.diff(axes.transData.transform([(10, 59.5), (11, 60.5)]), axis=0)[0]
    assert east / north == pytest.approx(0.5, abs=0.01)  # the cosine of 60 degrees
    assert axes.figure.get_figheight() > axes.figure.get_figwidth()


@pytest.mark.parametrize("direction", [1, -1])
def test_arrowheads_point_the_way_of_travel(axes, direction):
    draw_routes(axes, [np.array([(0, 0), (direction, 0)]), np.zeros((2, 2)), np.empty((0, 2))])
    axes.figure.set_dpi(200)
    axes.set_axis_off()
    axes.figure.canvas.draw()
    thickness = (np.asarray(axes.figure.canvas.buffer_rgba())[:, :, 0] < 200).sum(axis=0)
    along = thickness[::direction]
    base = along.argmax()
    assert along[base - 4] < along[base + 4] < along[base]  # A head tapers toward its tip.


def test_a_route_is_one_group_in_svg(axes):
    draw_routes(axes, [np.eye(2)])
    axes.lines[0].set_gid("mine")
    axes.figure.savefig(svg := io.StringIO(), format="svg")
    assert svg.getvalue().count('id="mine"') == 1


def test_thousands_of_places_are_drawn_and_only_their_homes_are_named(axes):
    points = np.random.default_rng(0).random((5000, 2))
    points[1] = (2, 2)
    draw_places(axes, points, range(5000), [7], home_label="mill")
    axes.figure.set_dpi(400)
    assert (words(labels_in(axes)), legend_of(axes)) == (["7"], ["mill"])
    assert color_at(axes, 2, 2) != color_at(axes, 1.9, 2) == "#ffffff"
