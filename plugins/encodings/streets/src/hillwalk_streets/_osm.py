"""The reader for an OpenStreetMap extract, with its one-way streets and turn restrictions.

In this module a way is OpenStreetMap's object, a line of nodes, and not a direction of a link.
"""

from __future__ import annotations

import collections
import itertools
import math
from collections.abc import Collection, Iterator
from pathlib import Path

import numpy as np

from hillwalk import Array, InputError, note_unread, quote, suggest, warn
from hillwalk_streets._osm_file import Element, Extract
from hillwalk_streets._osm_tags import Tags, Traveler, Unapplied
from hillwalk_streets._osm_turns import Junctions
from hillwalk_streets._streets import Link, Streets
from hillwalk_tables import great_circle

# The values of the tag `highway`: those that are served by default, and those open to each mode.
_SERVED = ("primary", "secondary", "tertiary", "unclassified", "residential", "living_street")
_FOR_ALL = {*_SERVED, "service", "road", "track"}
_FOR_CARS = {"motorway", "trunk"}
_FOR_WALKERS = {"pedestrian", "footway", "path", "steps", "cycleway"}
_NEED_EXPLICIT_ACCESS = (_FOR_CARS | _FOR_WALKERS | {"bridleway", "busway", "corridor"}) - {"steps"}
_MOST_LISTED = 5


def from_osm(content: bytes, path: Path, serve: str | None, on_foot: bool) -> Streets:
    """Read an extract. Ways are cut into links at junctions, at barriers and at the bounds.

    ``serve`` and ``on_foot`` are the parameters of `ArcRouting`.
    """
    extract = Extract(content, path)
    traveler = Traveler(on_foot)
    usable = _FOR_ALL | (_FOR_WALKERS if on_foot else _FOR_CARS)
    served = _served(serve, usable) if serve else {*_SERVED, *["pedestrian"] * on_foot}
    roads = [way for way in extract.ways.values() if _is_road(way.tags, usable, served, traveler)]
    ways = [way for way in roads if any(traveler.directions(way.tags))]
    # A way is cut at each node with more than one use. A barrier counts as a further use.
    uses = collections.Counter(node for way in ways for node in way.nodes)
    tagged = [node for node in extract.nodes.values() if node.id in uses]
    barriers = [node.id for node in tagged if not traveler.passes(node.tags)]
    uses.update(barriers)
    streets = Streets([], on_sphere=True, is_map=True, cost_unit="m", load_unit="m")
    osm_ways = []
    for way in ways:
        directions = traveler.directions(way.tags)
        for nodes in _pieces(extract, way.nodes, uses):
            required = _kind(way.tags) in served and any(map(extract.is_inside, nodes))
            streets.links.append(_link(extract, nodes, way.tags, required, directions))
            osm_ways.append(way.id)
    junctions = Junctions(streets, osm_ways)
    for node in barriers:
        junctions.block(node)
    unapplied = [
        (tag, each) for each in roads + tagged for tag in traveler.unapplied_tags(each.tags)
    ]
    for relation in extract.restrictions:
        unapplied += [(tag, relation) for tag in junctions.restrict(relation, traveler)]
    _report(unapplied, path)
    if missing := len(uses.keys() - extract.points.keys()):
        warn(f"lacks {missing:,} nodes of its streets, which are cut there", path, calm=True)
    return streets


def _report(unapplied: list[tuple[Unapplied, Element]], path: Path) -> None:
    """Report the tags that were not applied, in one message for each reason."""
    by_reason = collections.defaultdict(list)
    for tag, element in unapplied:
        by_reason[tag.why, "" if tag.why else tag.key].append((tag.key, element))
    for (why, _), found in by_reason.items():
        keys = _listed([quote(key) if why else key for key, _ in found])
        objects = _listed([f"{element.kind} {element.id[:20]}" for _, element in found])
        note_unread(f"{keys} on {objects}", path, found[0][1].line, why=why)


def _listed(names: list[str]) -> str:
    """Join the first few distinct names, and say how many more there are."""
    distinct = list(dict.fromkeys(names))
    others = len(distinct) - _MOST_LISTED
    return ", ".join(distinct[:_MOST_LISTED]) + f" and {others:,} more" * (others > 0)


def _served(serve: str, usable: set[str]) -> set[str]:
    """Parse the parameter ``serve`` into kinds of highway, which must be among ``usable``."""
    kinds = usable if serve == "all" else set(serve.replace(",", " ").split())
    for kind in sorted(kinds - usable):
        raise InputError(
            f"problem.serve: {quote(kind)} is no kind of street here; {suggest(kind, usable)}"
        )
    return kinds


def _kind(tags: Tags) -> str:
    """Return a way's kind of highway. A ramp, such as ``primary_link``, counts as its road."""
    return tags["highway"].removesuffix("_link")


def _is_road(
    tags: Tags, usable: Collection[str], served: Collection[str], traveler: Traveler
) -> bool:
    """Return whether the traveler can use this kind of way, before any restrictions apply."""
    kind = _kind(tags)
    if kind == "track" and not traveler.on_foot:
        return kind in served
    return kind in usable or (kind in _NEED_EXPLICIT_ACCESS and traveler.has_explicit_access(tags))


def _pieces(extract: Extract, nodes: list[str], uses: dict[str, int]) -> Iterator[list[str]]:
    """Cut a way into links, and yield the nodes of each. Nodes that are missing leave a gap."""
    for known, run in itertools.groupby(nodes, extract.points.__contains__):
        stretch = [node for node, _ in itertools.groupby(run)] if known else []
        inside = list(map(extract.is_inside, stretch))
        first = 0
        for index in range(1, len(stretch)):
            just_outside = not inside[index] and any(inside[index - 1 : index + 2])
            if index == len(stretch) - 1 or uses[stretch[index]] > 1 or just_outside:
                yield stretch[first : index + 1]
                first = index


def _meters(shape: Array) -> float:
    return float(round(1000 * great_circle(shape[:-1], shape[1:]).sum()))


def _link(
    extract: Extract, nodes: list[str], tags: Tags, required: bool, directions: tuple[bool, bool]
) -> Link:
    """Make a link, whose length in meters is both its cost and its demand."""
    forward, backward = directions
    nodes = nodes if forward else nodes[::-1]
    shape = np.array([extract.points[node] for node in nodes])
    length = _meters(shape)
    name = tags.get("name") or tags.get("ref") or f"unnamed {tags['highway']}"
    back = length if forward and backward else math.inf
    return Link(nodes[0], nodes[-1], length, back, required, length, name, shape)
