"""The turns that a map's barriers and turn restrictions ban."""

from __future__ import annotations

import collections
from collections.abc import Iterator

from hillwalk_streets._osm_file import Element
from hillwalk_streets._osm_tags import Traveler, Unapplied
from hillwalk_streets._streets import BANNED, Streets


class Junctions:
    """Adds turn bans to a street network.

    ``osm_ways`` has, for each link, the id of the OpenStreetMap way that it is part of. Elsewhere
    in this class, a way is a direction of a link, as in `Streets`.
    """

    def __init__(self, streets: Streets, osm_ways: list[str]) -> None:
        self._streets = streets
        self._osm_ways = osm_ways
        self._leaving = streets.leaving()
        self._arriving = collections.defaultdict(list)
        for way in range(2 * len(osm_ways)):
            self._arriving[streets.ends(way)[1]].append(way)

    def block(self, node: str) -> None:
        """Ban every turn at a barrier except turning back."""
        for way in self._arriving[node]:
            self._ban(way, [onward for onward in self._leaving[node] if onward != way ^ 1])

    def restrict(self, relation: Element, traveler: Traveler) -> Iterator[Unapplied]:
        """Apply a turn restriction, and yield the tags of it that cannot be applied."""
        yield from traveler.unapplied_in_restriction(relation.tags)
        rule = traveler.restriction(relation.tags)
        if not rule:
            return
        sources, vias, targets = (
            {key for role, _, key in relation.members if role == each}
            for each in ("from", "via", "to")
        )
        if any(role == "via" and kind != "node" for role, kind, _ in relation.members):
            yield Unapplied(
                rule, "restrictions via a way are not supported, so the walk may break it"
            )
        elif not (sources and vias and targets):
            yield Unapplied(rule, "it lacks a member from, via or to")
        else:
            for via in sorted(vias):
                self._restrict_at(via, sources, targets, rule)

    def _restrict_at(self, via: str, sources: set[str], targets: set[str], rule: str) -> None:
        for way in (each for each in self._arriving[via] if self._osm_ways[each >> 1] in sources):
            named = [x for x in self._leaving[via] if self._is_named(way, x, targets, rule)]
            if rule.startswith("no_"):
                self._ban(way, named)
            # An `only_` restriction is ignored if the street that it allows is not in the extract.
            elif named:
                self._ban(way, [onward for onward in self._leaving[via] if onward not in named])

    def _is_named(self, way: int, onward: int, targets: set[str], rule: str) -> bool:
        """Return whether a turn is the one that a restriction bans or prescribes."""
        osm_way = self._osm_ways[onward >> 1]
        if osm_way not in targets:
            return False
        # If `from` and `to` are the same OpenStreetMap way, a U-turn rule means turning back, and
        # any other rule means going on.
        return osm_way != self._osm_ways[way >> 1] or (onward == way ^ 1) == rule.endswith("u_turn")

    def _ban(self, way: int, onwards: list[int]) -> None:
        self._streets.turns.update({(way, onward): BANNED for onward in onwards})
