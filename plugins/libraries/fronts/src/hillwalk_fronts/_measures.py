"""How near a front comes to a reference front."""

from __future__ import annotations

import numpy as np

from hillwalk import Array

_SAME = 1e-9
_MARGIN = 0.1


def undominated(costs: Array) -> Array:
    """Give the different rows that no other row dominates."""
    import moocore

    return np.asarray(moocore.filter_dominated(np.unique(costs.astype(float), axis=0)))


def measures(front: Array, reference: Array, worst: Array | None = None) -> dict[str, float]:
    """Compare a front with a reference, in a box from the reference's ideal point to ``worst``.

    By default the box ends a tenth beyond the reference. ``hypervolume`` is a share of the
    reference's. ``found`` is the share of its points that the front has. ``distance`` is
    the mean distance from the front's points to the nearest of the reference, in units of the box.
    """
    import moocore

    ideal = reference.min(axis=0)
    sides = (1 + _MARGIN) * np.ptp(reference, axis=0) if worst is None else worst - ideal
    ours, theirs = ((each - ideal) / np.where(sides > 0, sides, 1) for each in (front, reference))
    volumes = [moocore.hypervolume(each, ref=np.ones(len(ideal))) for each in (ours, theirs)]
    found = [
        (np.abs(front - point) <= _SAME * np.abs(point)).all(axis=1).any() for point in reference
    ]
    return {
        "hypervolume": float(volumes[0] / volumes[1]),
        "found": float(np.mean(found)),
        "distance": float(moocore.igd(theirs, ref=ours)),
        "points": len(front),
    }
