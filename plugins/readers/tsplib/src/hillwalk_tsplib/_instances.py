"""The nodes of a TSPLIB instance, and the distances between them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hillwalk import Array, InputError, quote, warn
from hillwalk_tsplib._distances import Distances, Metric
from hillwalk_tsplib._document import Document

MOST_NODES = 10**7
"""The largest number of nodes that a file may have."""

LARGEST_MATRIX = 20_000
_TYPES = [metric.name for metric in Metric if metric < Metric.EUCLIDEAN]
# In a symmetric matrix, one triangle by columns lists the same numbers as the other by rows.
_TRIANGLES = {
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
}


class Nodes(NamedTuple):
    """The nodes' ids, their distances, and their coordinates if the file has any."""

    ids: list[int]
    distances: Distances
    coordinates: Array | None


def read_nodes(document: Document) -> Nodes:
    """Read the nodes of ``document``, as its DIMENSION and EDGE_WEIGHT_TYPE specify.

    Raises InputError if a key or a section that they require is missing or invalid.
    """
    explicit = "EXPLICIT" if "EDGE_WEIGHT_SECTION" in document else None
    metric = Metric[document.word("EDGE_WEIGHT_TYPE", _TYPES, explicit)]
    size = document.integer(
        "DIMENSION", 1, LARGEST_MATRIX if metric is Metric.EXPLICIT else MOST_NODES
    )
    if metric is not Metric.EXPLICIT:
        if explicit:
            raise document.error(
                "EDGE_WEIGHT_SECTION", f"a matrix needs EXPLICIT, not {metric.name}"
            )
        ids, coordinates = _read_coordinates(
            document, "NODE_COORD_SECTION", size, metric.dimensions
        )
        if metric is Metric.GEO:
            _check_minutes(document, coordinates)
        return Nodes(ids, Distances(coordinates, metric), coordinates)
    distances = Distances(_read_matrix(document, size))
    for section in ("DISPLAY_DATA_SECTION", "NODE_COORD_SECTION"):
        if section in document:
            solid = document.word(
                "NODE_COORD_TYPE", ["TWOD_COORDS", "THREED_COORDS", "NO_COORDS"], ""
            )
            dimensions = 3 if solid == "THREED_COORDS" and section == "NODE_COORD_SECTION" else 2
            ids, coordinates = _read_coordinates(document, section, size, dimensions)
            return Nodes(sorted(ids), distances, coordinates[np.argsort(ids)])
    return Nodes(list(range(1, size + 1)), distances, None)


def _check_minutes(document: Document, coordinates: Array) -> None:
    # Of decimal degrees, four in ten end in .60 or more. A published file may have a slip or two.
    if np.mean(np.abs(coordinates) % 1 > 0.605) > 0.1:
        warn(
            "GEO coordinates are read as degrees and minutes (48.30 is 48.5 degrees), but these "
            "have over 60 minutes; give decimal degrees in a table with latitude and longitude",
            document.path,
            calm=True,
        )


def _read_coordinates(
    document: Document, section: str, size: int, dimensions: int
) -> tuple[list[int], Array]:
    rows = document.rows(section)
    for line, words in rows:
        if len(words) != 1 + dimensions:
            message = f"expected an id and {dimensions} coordinates, got {quote(' '.join(words))}"
            raise InputError(message, document.path, line)
    if len(rows) != size:
        raise document.error(
            "DIMENSION", f"DIMENSION is {size:,}, but {section} has {len(rows):,} nodes"
        )
    table = document.numbers(section).array(size * (1 + dimensions), "a node").reshape(size, -1)
    lines: dict[int, int] = {}
    for node, (line, words) in zip(table[:, 0].tolist(), rows, strict=True):
        if node % 1 or not 0 <= node < 2**53:
            raise InputError(
                f"expected a whole number as an id, got {quote(words[0])}", document.path, line
            )
        if lines.setdefault(int(node), line) != line:
            raise InputError(
                f"node {int(node)} appears again, after line {lines[node]}", document.path, line
            )
    return list(lines), table[:, 1:].astype(np.float64)


def _read_matrix(document: Document, size: int) -> Array:
    layout = document.word("EDGE_WEIGHT_FORMAT", ["FULL_MATRIX", *_TRIANGLES])
    numbers = document.numbers("EDGE_WEIGHT_SECTION")
    count = (
        size * size
        if layout == "FULL_MATRIX"
        else size * (size + (1 if "DIAG" in layout else -1)) // 2
    )
    what = f"{layout} with DIMENSION {size:,}"
    weights = numbers.array(count, what, infinite=True)
    if numbers.remaining:
        message = f"expected {count:,} numbers for {what}, got {count + numbers.remaining:,}"
        raise numbers.error(message, numbers.position)
    if layout == "FULL_MATRIX":
        return weights.reshape(size, size)
    indices, offset = _TRIANGLES[layout]
    rows, columns = indices(size, offset)
    matrix = np.zeros((size, size), weights.dtype)
    matrix[rows, columns] = matrix[columns, rows] = weights
    return matrix
