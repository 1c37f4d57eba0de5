"""Quality indicators that compare a front with a reference front."""

from __future__ import annotations

import numpy as np

from hillwalk import Array

_TOLERANCE = 1e-9  # the relative difference within which two costs count as equal
_MARGIN = 0.1


def undominated(costs: Array) -> Array:
    """Return the distinct rows of ``costs`` that no other row dominates."""
    import moocore

    return np.asarray(moocore.filter_dominated(np.unique(costs.astype(float), axis=0)))


def measures(front: Array, reference: Array, worst: Array | None = None) -> dict[str, float]:
    """Compute quality indicators of a front against a reference front.

    Costs are scaled so that the box from the reference's ideal point to ``worst`` is the unit cube.

    Parameters
    ----------
    front
        The front to measure, with a row of costs for each point.
    reference
        The reference front, in the same form.
    worst
        The corner that bounds the hypervolume. By default it lies beyond the reference's worst cost
        in each objective, by a tenth of the reference's range.

    Returns
    -------
    dict
        ``hypervolume`` is the front's hypervolume divided by the reference's. ``found`` is the
        share of the reference's points that the front contains. ``distance`` is the generational
        distance: the mean scaled distance from a point of the front to the nearest point of the
        reference. ``points`` is the number of points in the front.
    """
    import moocore

    ideal = reference.min(axis=0)
    sides = (1 + _MARGIN) * np.ptp(reference, axis=0) if worst is None else worst - ideal
    ours, theirs = ((each - ideal) / np.where(sides > 0, sides, 1) for each in (front, reference))
    volumes = [moocore.hypervolume(each, ref=np.ones(len(ideal))) for each in (ours, theirs)]
    found = [
        (np.abs(front - point) <= _TOLERANCE * np.abs(point)).all(axis=1).any()
        for point in reference
    ]
    return {
        "hypervolume": float(volumes[0] / volumes[1]),
        "found": float(np.mean(found)),
        "distance": float(moocore.igd(theirs, ref=ours)),
        "points": len(front),
    }
