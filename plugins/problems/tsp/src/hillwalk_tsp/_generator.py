"""Random instances, in TSPLIB's format."""

from __future__ import annotations

import numpy as np

from hillwalk import InputError

_SIDE = 1_000_000
_CITIES_PER_CLUSTER = 100
_LARGEST_ASYMMETRIC = 5000


def generate(size: int, rng: np.random.Generator, layout: str) -> str:
    header = f"NAME : {layout}{size}\nCOMMENT : generated\nDIMENSION : {size}\n"
    if layout == "asymmetric":
        if size > _LARGEST_ASYMMETRIC:
            raise InputError(
                f"an asymmetric instance is a matrix, of at most {_LARGEST_ASYMMETRIC:,} cities"
            )
        matrix = rng.integers(1, 1000, (size, size), endpoint=True)
        np.fill_diagonal(matrix, 0)
        header += "TYPE : ATSP\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\n"
        rows = "".join(" ".join(map(str, row)) + "\n" for row in matrix.tolist())
        return f"{header}EDGE_WEIGHT_SECTION\n{rows}EOF\n"
    points = rng.uniform(0, _SIDE, (size, 2))
    if layout == "clustered":
        centers = points[rng.integers(0, min(size, 2 + size // _CITIES_PER_CLUSTER), size)]
        points = rng.normal(centers, _SIDE / np.sqrt(size) / 2)
    rows = "".join(f"{node} {x:.0f} {y:.0f}\n" for node, (x, y) in enumerate(points.tolist(), 1))
    return f"{header}TYPE : TSP\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n{rows}EOF\n"
