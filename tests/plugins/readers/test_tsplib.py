import math

import numpy as np
import pytest

import hillwalk
from hillwalk import InputError

SQUARE = "NAME: square\nTYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4\n4 0 4\nEOF\n"


def nearest(value):
    return int(value + 0.5)


def geo(one, other):
    (lat1, lon1), (lat2, lon2) = (
        [3.141592 * (int(x) + 5 * (x - int(x)) / 3) / 180 for x in point] for point in (one, other)
    )
    q1, q2, q3 = math.cos(lon1 - lon2), math.cos(lat1 - lat2), math.cos(lat1 + lat2)
    return int(6378.388 * math.acos(0.5 * ((1 + q1) * q2 - (1 - q1) * q3)) + 1)


def att(one, other):
    exact = math.sqrt(math.dist(one, other) ** 2 / 10)
    return nearest(exact) + (nearest(exact) < exact)


def xray(speeds):
    def measure(one, other):
        x, y, z = np.abs(one - other)
        return nearest(100 * max(np.array([min(x, abs(x - 360)), y, z]) / speeds))

    return measure


FORMULAS = {
    **{f"EUC_{d}D": lambda a, b: nearest(math.dist(a, b)) for d in (2, 3)},
    **{f"MAN_{d}D": lambda a, b: nearest(np.abs(a - b).sum()) for d in (2, 3)},
    **{f"MAX_{d}D": lambda a, b: max(map(nearest, np.abs(a - b))) for d in (2, 3)},
    "CEIL_2D": lambda a, b: math.ceil(math.dist(a, b)),
    "GEO": geo,
    "ATT": att,
    "XRAY1": xray([1, 1, 1]),
    "XRAY2": xray([1.25, 1.5, 1.15]),
}


@pytest.mark.parametrize("size", [9, 1100], ids=["tabulated", "computed"])
@pytest.mark.parametrize("kind", FORMULAS)
def test_each_distance_type_follows_its_definition(write, kind, size):
    points = np.random.default_rng(0).uniform(
        -80, 80, (size, 3 if "3D" in kind or "XRAY" in kind else 2)
    )
    points[:, 0] *= 2 if "XRAY" in kind else 1
    rows = "".join(
        f"{node} {' '.join(map(repr, point))}\n" for node, point in enumerate(points.tolist(), 1)
    )
    path = write(
        "file.tsp", f"DIMENSION: {size}\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n{rows}"
    )
    result = hillwalk.solve("tsp", path, iterations=1)
    tour = points[np.array(result.solution) - 1]
    expected = sum(FORMULAS[kind](tour[index - 1], tour[index]) for index in range(size))
    assert result.objective == hillwalk.verify("tsp", path, result).objective == expected


@pytest.mark.parametrize(
    "layout",
    [
        f"{side}{diagonal}_{order}"
        for side in ("UPPER", "LOWER")
        for diagonal in ("", "_DIAG")
        for order in ("ROW", "COL")
    ]
    + ["FULL_MATRIX"],
)
def test_each_matrix_layout_gives_the_same_distances(write, layout):
    """Each pair has its own power of two, so a length tells exactly which legs were summed."""
    matrix = np.zeros((5, 5), int)
    matrix[np.triu_indices(5, 1)] = 2 ** np.arange(10)
    matrix += matrix.T
    cells = [
        (outer, inner) if "COL" not in layout else (inner, outer)
        for outer in range(5)
        for inner in range(5)
    ]
    kept = [
        matrix[row, column]
        for row, column in cells
        if "FULL" in layout
        or (row == column and "DIAG" in layout)
        or (row < column if "UPPER" in layout else row > column)
    ]
    header = f"DIMENSION: 5\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n"
    path = write("file.tsp", header + " ".join(map(str, kept)))
    for tour in ([0, 1, 2, 3, 4], [0, 2, 1, 4, 3], [0, 1, 3, 2, 4]):
        assert (
            hillwalk.verify("tsp", path, [city + 1 for city in tour]).objective
            == matrix[tour, np.roll(tour, 1)].sum()
        )


@pytest.mark.parametrize(
    "variant",
    [
        SQUARE.replace("EOF\n", ""),
        SQUARE.replace("SECTION", "SECTION :"),
        SQUARE.replace(":", " :\t").replace("\n", " \r\n\r\n"),
        SQUARE.replace(":", ""),
        SQUARE.lower(),
        SQUARE.replace("DIMENSION: 4\n", "").replace("EOF", "DIMENSION: 4"),
        SQUARE.replace("3 3 4", " 3 3.0e+00 .4E1"),
        SQUARE.replace("NAME: square", "COMMENT: Grötschel\nCOMMENT: a: b").encode("latin-1"),
        SQUARE.encode("utf-16"),
        SQUARE + "anything after the end",
    ],
    ids=lambda _: "",
)
def test_a_variant_gives_the_clean_files_result(write, variant):
    assert hillwalk.verify("tsp", write("file", variant), [1, 3, 2, 4]).objective == 18


def test_ids_are_the_files_own(write, plain):
    path = write("file.tsp", SQUARE.replace("\n1 0", "\n0 0").replace("\n3 3", "\n70 3"))
    assert hillwalk.solve("tsp", path).solution in ([0, 2, 70, 4], [0, 4, 70, 2])


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("EUC_2D", "EUC_2", 'line 4: EDGE_WEIGHT_TYPE "EUC_2" is unknown .* did you mean "EUC_2D"'),
        ("EUC_2D", "SPECIAL", "line 4: EDGE_WEIGHT_TYPE"),
        ("TYPE: TSP", "TYPE: CVRP", 'line 2: TYPE "CVRP"'),
        (
            "DIMENSION: 4",
            "DIMENSION: 5",
            "line 3: DIMENSION is 5, but NODE_COORD_SECTION has 4 nodes",
        ),
        ("DIMENSION: 4", "DIMENSION: 3", "line 3: DIMENSION is 3"),
        ("DIMENSION: 4", "DIMENSION: 10000000000", "line 3: .* from 1 to 10,000,000"),
        ("DIMENSION: 4\n", "", "expected DIMENSION"),
        ("2 3 0", "2 3", 'line 7: expected an id and 2 coordinates, got "2 3"'),
        ("2 3 0", "2 3 nan", 'line 7: expected a number for a node, got "nan"'),
        ("2 3 0", "1 3 0", "line 7: node 1 appears again, after line 6"),
        ("2 3 0", "2 3 1e200", "coordinates must lie within"),
        (
            "EOF",
            "FIXED_EDGES_SECTION\n1 3\n-1",
            "line 10: FIXED_EDGES_SECTION is unknown or not supported",
        ),
    ],
)
def test_a_bad_file_is_refused_with_its_line(write, old, new, expected):
    with pytest.raises(InputError, match=f"file.tsp.*{expected}"):
        hillwalk.verify("tsp", write("file.tsp", SQUARE.replace(old, new)), [1, 2, 3, 4])


@pytest.mark.parametrize(
    ("weights", "expected"), [("1 2", "got only 2"), ("1 2 3\n4", "line 6: .* got 4")]
)
def test_a_matrix_must_agree_with_the_dimension(write, weights, expected):
    header = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n"
    with pytest.raises(InputError, match=expected):
        hillwalk.verify("tsp", write("file.tsp", header + weights), [1, 2, 3])
