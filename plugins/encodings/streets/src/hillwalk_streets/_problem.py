"""The base of arc routing problems, whose stops are streets."""

from __future__ import annotations

import abc
import dataclasses
import math
import re
from pathlib import Path
from typing import Any, ClassVar, Literal

import numpy as np

from hillwalk import (
    Array,
    Description,
    InputError,
    Rule,
    note_unread,
    parameter,
    quote,
    read_bytes,
    warn,
)
from hillwalk_places import format_layers
from hillwalk_routes import Fleet, Network, Routing, Stops, Travel
from hillwalk_streets import _carplib, _edits, _osm, _picture, _tables, _walks
from hillwalk_streets._description import DIRECTION, REACH, STEP_COLUMNS, Itinerary
from hillwalk_streets._layouts import LAYOUTS, TURNS_BY_JUNCTION
from hillwalk_streets._streets import Link, Streets
from hillwalk_streets._turns import LEFT, RIGHT, U_TURN, Turns
from hillwalk_tables import ReadsTables, format_csv, format_table, peek_text, read_table

_MOST_SITES = 12_000
_MOST_LISTED = 20
_MAP_PENALTIES = {RIGHT: 10.0, LEFT: 30.0, U_TURN: 150.0}
_XML = re.compile(rb"(\xef\xbb\xbf)?\s*<|\xff\xfe<\0|\xfe\xff\0<")


class ArcRouting(Routing, ReadsTables):
    """The base of routing problems whose stops are the required links of a street network.

    Each required link is served once, in one of its open directions, and each such direction is a
    site. A leg is the cheapest path from the end of one served link to the end of the next, with
    its turn penalties. In a solution, a link is its number from 1, which is negative if the link is
    served from its end to its start.

    A subclass defines `fleet`, and overrides `depot_of` if its routes start at a depot.
    """

    __public__ = """
        has_loads turns left right u_turn both_sides serve on_foot unreachable take depot_of
        fleet walks
    """

    item = "link"
    layouts = LAYOUTS
    has_loads: ClassVar[bool] = True
    """Whether the problem uses the links' demands. If not, they are reported as unread."""

    turns: str | None = parameter(None, "A CSV or xlsx file of turn penalties and bans.")
    left: float | None = parameter(
        None,
        "The penalty for a left turn. The default is 30 m for a car on a map, and otherwise 0.",
        at_least=0,
    )
    right: float | None = parameter(
        None,
        "The penalty for a right turn. The default is 10 m for a car on a map, and otherwise 0.",
        at_least=0,
    )
    u_turn: float | None = parameter(
        None,
        "The penalty for a U-turn. The default is 150 m for a car on a map, and otherwise 0.",
        at_least=0,
    )
    both_sides: bool = parameter(
        False, "Whether a two-way street is served once in each direction."
    )
    serve: str | None = parameter(
        None, 'On a map, the kinds of highway to serve, such as "residential,service", or "all".'
    )
    on_foot: bool = parameter(
        False,
        "On a map, whether to walk: footpaths are open, and the rules for vehicles do not apply.",
    )
    unreachable: Literal["violation", "skip"] | None = parameter(
        None,
        "Whether a required link that no route can reach is a violation, or is skipped with a "
        "warning. The default is skip on a map, and otherwise violation.",
    )

    __stored_as__: ClassVar = {"depot_way": "home", "unreachable_links": "lost"}

    def read(self, path: Path) -> None:
        if streets := self._read_streets(path):
            turns = self.other_table(path, TURNS_BY_JUNCTION, self.turns) if self.turns else None
            self.refuse_unused("sheet", because="the instance is no workbook")
            if not turns:
                self.refuse_unused("decimal", because="the instance is no table")
        else:
            streets = _tables.from_table(self.read_table(path), self.has_loads)
            turns = self.other_table(path, TURNS_BY_JUNCTION, self.turns)
        if turns:
            _tables.add_turns(streets, turns)
        self._refuse_unused_settings(streets)
        self.take(streets)

    def _refuse_unused_settings(self, streets: Streets) -> None:
        """Raise InputError for a parameter that is set but can have no effect on this instance."""
        if not streets.is_map:
            self.refuse_unused("serve", "on_foot", because="the instance is no OpenStreetMap file")
        if all(link.shape is None for link in streets.links):
            priced = [name for name in ("left", "right") if getattr(self, name)]
            self.refuse_unused(*priced, because="without coordinates no turn is left or right")
        two_way = (link.required and link.back < math.inf for link in streets.links)
        if not (streets.is_map or any(two_way)):
            self.refuse_unused("both_sides", because="no required link is two-way")

    def _read_streets(self, path: Path) -> Streets | None:
        """Read a map or a published instance. Return None for a table, a workbook or a folder."""
        if path.is_dir():
            return None
        content = read_bytes(path)
        if _XML.match(content):
            return _osm.from_osm(content, path, self.serve, self.on_foot)
        if b"OSMHeader" in content[:40]:
            raise InputError("is OpenStreetMap's PBF format; export the area as XML (.osm)")
        text = peek_text(path)
        if _carplib.CARPLIB.search(text):
            return self._note_unused_depot(_carplib.from_carplib(text, path), path)
        if _carplib.MIXED.search(text):
            return self._note_unused_depot(_carplib.from_mixed(text, path), path)
        return None

    def _note_unused_depot(self, streets: Streets, path: Path) -> Streets:
        """Tell the user if this problem ignores the file's depot, and return ``streets``."""
        if streets.depot is not None and self.depot_of(streets) is None:
            note_unread("the depot, the capacity and the demands, which only carp uses", path)
        return streets

    def take(self, streets: Streets) -> None:
        """Set the instance to ``streets``, and compute the legs between its required links.

        `read` calls this. A subclass with a reader of its own calls it too. If there is a depot, a
        link that stands for it may be appended to the given streets.

        Raises
        ------
        InputError
            If the depot is not a junction, no required link can be reached, or too many are
            required.
        """
        streets = _with_both_sides(streets) if self.both_sides else streets
        depot = self.depot_of(streets)
        # The depot becomes a one-way loop of cost 0, so that paths can start and end at it as at
        # any other way.
        if depot is not None:
            if depot not in streets.leaving():
                raise InputError(f"the depot {quote(depot)} is no junction of the streets")
            streets.links.append(Link(depot, depot, 0.0, math.inf, required=False))
        defaults = _MAP_PENALTIES if streets.is_map and not self.on_foot else {}
        given = {LEFT: self.left, RIGHT: self.right, U_TURN: self.u_turn}
        penalties = defaults | {kind: each for kind, each in given.items() if each is not None}
        self.streets = streets
        self.graph = Turns(streets, penalties)
        self.depot_way = None if depot is None else 2 * len(streets.links) - 2
        self._choose_sites(
            self.graph.usable_ways(self.depot_way) if streets.links else np.zeros(0, bool)
        )

    def _choose_sites(self, usable: Array) -> None:
        """Make a stop of each reachable required link, and build the network.

        ``usable`` marks the ways that a route can drive. Afterward ``ways`` has the way of each
        site: first one direction of every stop, then the opposite direction of those that have two.
        """
        links = self.streets.links
        usable = usable.reshape(-1, 2)
        required = np.array([link.required for link in links], bool)
        is_reachable = usable.any(axis=1)
        served = np.flatnonzero(required & is_reachable).tolist()
        self.unreachable_links = np.flatnonzero(required & ~is_reachable).tolist()
        if not served:
            raise InputError(
                "no closed walk reaches a required link"
                if self.unreachable_links
                else "no link is required"
            )
        both = np.flatnonzero(usable[served].all(axis=1))
        self.ways = [2 * link + int(not usable[link, 0]) for link in served]
        self.ways += [2 * served[stop] + 1 for stop in both]
        if len(self.ways) > _MOST_SITES:
            raise InputError(
                f"has {len(self.ways):,} directions of required links; the limit is {_MOST_SITES:,}"
            )
        turned = np.arange(len(served))
        turned[both] = len(served) + np.arange(len(both))
        stops = Stops(len(served), turned, self.demands([links[link] for link in served]))
        labels = list(map(_walks.number_of, self.ways))
        self.use(Network(self._travel(), stops, self.fleet(stops, len(self.ways))), labels)
        self._report_unreachable()

    def _travel(self) -> Travel:
        """Compute the legs. The last site is the depot, or without one a dummy with legs of 0."""
        table = self.graph.table(
            self.ways if self.depot_way is None else [*self.ways, self.depot_way]
        )
        table = np.pad(table, (0, int(self.depot_way is None)))
        table[-1, -1] = 0
        whole = bool((table % 1 == 0).all() and table.max() < 2**53)
        own = np.array([*map(self.streets.cost, self.ways), 0.0])
        return Travel(table.astype(np.int64) if whole else table, own)

    def _report_unreachable(self) -> None:
        """Count the unreachable links as a violation of every solution, or else warn of them."""
        skipped = (self.unreachable or ("skip" if self.streets.is_map else "violation")) == "skip"
        self.hopeless = 0.0 if skipped else float(len(self.unreachable_links))
        if skipped and self.unreachable_links:
            warn(self._about_unreachable())

    def _about_unreachable(self) -> str:
        count = len(self.unreachable_links)
        listed = self.unreachable_links[:_MOST_LISTED]
        names = "; ".join(quote(self.streets.describe(link)) for link in listed)
        more = ", and more that --out lists" * (count > _MOST_LISTED)
        links = "links are" if count > 1 else "link is"
        return f"{count} required {links} unreachable and left out: {names}{more}"

    def depot_of(self, streets: Streets) -> str | None:
        """Return the junction of ``streets`` at which routes start and end.

        The default is None, which means that each route is a closed walk without a depot.
        """
        return None

    def demands(self, served: list[Link]) -> list[float]:
        """Return the load of each link in ``served``."""
        return [link.demand for link in served]

    @abc.abstractmethod
    def fleet(self, stops: Stops, home: int) -> Fleet:
        """Return the vehicles of the instance.

        Parameters
        ----------
        stops
            The required links that can be reached, with their demands.
        home
            The site of the depot, to be passed on as `Fleet.home`. If `depot_of` returns None, it
            is a dummy site, and the fleet should be ``looped``.
        """

    def stop_name(self, stop: int) -> str:
        return quote(self.streets.describe(self.ways[stop] >> 1))

    def explain(self, values: Array) -> list[str]:
        return [self._about_unreachable()] * bool(self.hopeless) + super().explain(values)

    def hard_rules(self, values: Array) -> list[Rule]:
        rules = super().hard_rules(values)
        if len(self.ways) < 2 * self.size:  # every solution keeps this, but an edited plan may not
            rules.append(Rule(DIRECTION))
        if self.hopeless:
            names = (quote(self.streets.describe(link)) for link in self.unreachable_links)
            rules.append(Rule(REACH, None, [f"link {name} is unreachable" for name in names]))
        return rules

    def walks(self, values: Array) -> list[_walks.Walk]:
        """Expand the routes in ``values`` to closed walks, with the links that are only driven.

        Each walk is a list of pairs: a way, as `Streets` numbers them, and whether the walk serves
        it.
        """
        if self.depot_way is None:
            tours = self.routes(values)
            return _walks.expand(self.graph, tours, self.ways, self.network.travel)
        tours = [[len(self.ways), *route] for route in self.routes(values)]
        walks = _walks.expand(self.graph, tours, [*self.ways, self.depot_way], self.network.travel)
        return [[(self.depot_way, False), *walk[1:]] for walk in walks]

    def describe_solution(self, values: Array) -> Description:
        """Describe the routes by their vehicles, a driver's directions, and all their steps."""
        return Itinerary(self, values).description()

    def format_solution(self, values: Array, suffix: str) -> str:
        if suffix == ".geojson":
            return format_layers(self.describe_solution(values))
        steps = Itinerary(self, values).step_table()
        if suffix == ".csv":
            return format_table(steps)
        return format_csv(row[: len(STEP_COLUMNS)] for row in [steps.columns, *steps.rows])

    def read_solution(self, path: Path) -> Any:
        table = read_table(path, self.codepage)
        return _edits.read_routes(table, self.streets, set(self.ways), self.network.pool)

    def why_no_plot(self) -> str | None:
        return "the instance has no coordinates" if self.streets.links[0].shape is None else None

    def plot(self, values: Array, axes: Any) -> None:
        _picture.draw(Itinerary(self, values), axes)


def _with_both_sides(streets: Streets) -> Streets:
    """Split each required two-way link into two one-way links, so that both sides are served.

    The link keeps its number for the forward direction, and the backward one is appended. The turns
    are renumbered to match.
    """
    links = list(streets.links)
    positions = list(streets.positions)
    ids = list(streets.ids)
    moved = {}
    for index, link in enumerate(streets.links):
        if link.required and link.back < math.inf:
            moved[2 * index + 1] = 2 * len(links)
            links[index] = link._replace(back=math.inf)
            back = links[index]._replace(cost=link.back, shape=streets.shape(2 * index + 1))
            links.append(back._replace(start=link.end, end=link.start))
            positions += streets.positions[index : index + 1]
            ids += streets.ids[index : index + 1]
    turns = {
        (moved.get(way, way), moved.get(onward, onward)): each
        for (way, onward), each in streets.turns.items()
    }
    return dataclasses.replace(streets, links=links, turns=turns, positions=positions, ids=ids)
