"""The contract of the encoding hook: a small base, and a module for each further ability.

A first problem needs only ``base``. Every problem has the methods of all the abilities, whose
defaults do without the ability, and it gains one by overriding them.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import ClassVar

from hillwalk._contracts.problem.bounds import Bounds
from hillwalk._contracts.problem.caches import Snapshots
from hillwalk._contracts.problem.change import Change
from hillwalk._contracts.problem.distances import Distances
from hillwalk._contracts.problem.files import Files
from hillwalk._contracts.problem.noise import Noise
from hillwalk._contracts.problem.regions import Regions
from hillwalk._contracts.problem.reporting import Reporting
from hillwalk._contracts.problem.scoring import Scoring


class Problem(Files, Reporting, Snapshots, Distances, Bounds, Noise, Change, Regions, Scoring):
    """A problem, and once it has read a file, an instance of it.

    Subclass an encoding such as ``Permutation``, and write `read` and `evaluate`. All the other
    methods are optional. They are grouped by the ability that they provide.
    """

    __public__ = "optional"

    hook = "encoding"
    optional: ClassVar[Mapping[str, str]] = {
        "in-memory data": "load",
        "generator": "generate",
        "plot": "plot",
        "enumeration": "successor",
        "scenarios": "report",
        "change": "alter",
        "regions": "focus_on_region",
        "territories": "split_territories",
    }
    """The abilities that a part can demand of a problem, and the method that provides each."""
