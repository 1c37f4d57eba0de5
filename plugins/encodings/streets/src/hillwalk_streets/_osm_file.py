"""The parser for the elements of an OpenStreetMap XML file that concern its streets."""

from __future__ import annotations

import dataclasses
import itertools
import math
from pathlib import Path
from xml.parsers import expat

import numpy as np

from hillwalk import InputError, quote, warn

_SIDES = ("minlon", "minlat", "maxlon", "maxlat")


@dataclasses.dataclass
class Element:
    """A node, a way with its nodes, or a relation with its members as (role, type, id)."""

    kind: str = ""
    id: str = ""
    line: int = 0
    tags: dict[str, str] = dataclasses.field(default_factory=dict)
    nodes: list[str] = dataclasses.field(default_factory=list)
    members: list[tuple[str, ...]] = dataclasses.field(default_factory=list)


class Extract:
    """The nodes, ways and relations of a file, without deleted ones and in their last version.

    Attributes
    ----------
    points
        The longitude and latitude of each node, by its id.
    nodes, ways
        The nodes that have tags, and the ways that have the tag ``highway``, by their ids.
    restrictions
        The relations that restrict turns.
    """

    def __init__(self, content: bytes, path: Path) -> None:
        self.points: dict[str, tuple[float, float]] = {}
        self.nodes: dict[str, Element] = {}
        self.ways: dict[str, Element] = {}
        self._relations: dict[str, Element] = {}
        self._boxes: list[tuple[float, ...]] = []
        self._open: Element | None = None
        self._path = path
        self._parser = parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.StartDoctypeDeclHandler = self._refuse_doctype
        try:
            parser.Parse(content, True)
        except expat.ExpatError as error:
            message = f"expected OpenStreetMap XML: {expat.ErrorString(error.code)}"
            raise InputError(message, path, error.lineno) from None
        except InputError:
            raise
        except (LookupError, ValueError) as error:
            raise InputError(f"its encoding is not supported: {error}", path, 1) from None
        self.restrictions = list(self._relations.values())
        self._outside = self._find_outside()

    def _error(self, message: str) -> InputError:
        return InputError(message, self._path, self._parser.CurrentLineNumber)

    def _refuse_doctype(self, *_: object) -> None:
        raise self._error("expected OpenStreetMap XML, which has no DOCTYPE")

    def _degrees(self, attributes: dict[str, str], key: str) -> float:
        most = 90 if key.endswith("lat") else 180
        try:
            degrees = float(attributes.get(key, ""))
        except ValueError:
            degrees = math.nan
        if not abs(degrees) <= most:
            raise self._error(
                f"expected {key} within {most} degrees, got {quote(attributes.get(key, ''))}"
            )
        return degrees

    def _point(self, attributes: dict[str, str]) -> tuple[float, float]:
        return self._degrees(attributes, "lon"), self._degrees(attributes, "lat")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if self._open is not None:
            self._add_part(self._open, name, attributes)
        elif name in ("node", "way", "relation"):
            self._begin(name, attributes)
        elif name == "bounds":
            self._boxes.append(tuple(self._degrees(attributes, key) for key in _SIDES))
        elif name == "bound" and "box" in attributes:  # as Osmosis once wrote it
            order = ("minlat", "minlon", "maxlat", "maxlon")
            box = dict(zip(order, attributes["box"].split(","), strict=False))
            self._boxes.append(tuple(self._degrees(box, key) for key in _SIDES))
        elif name == "osmChange":
            raise self._error("is a list of changes (osmChange); apply it to an extract first")
        elif name == "remark":
            message = "has a <remark>, by which Overpass says that an answer may be incomplete"
            warn(message, self._path, self._parser.CurrentLineNumber)

    def _begin(self, kind: str, attributes: dict[str, str]) -> None:
        """Start reading a node, a way or a relation. `_end` stores it unless its id is empty."""
        key = attributes.get("id", "")
        is_deleted = attributes.get("action") == "delete" or attributes.get("visible") == "false"
        # Overpass may repeat an object without version or tags. That must not replace the first.
        if is_deleted or "version" in attributes:
            self._kept(kind).pop(key, None)
        if kind == "node" and is_deleted:
            self.points.pop(key, None)
        elif kind == "node" and key:
            self.points[key] = self._point(attributes)
        self._open = Element(kind, "" if is_deleted else key, self._parser.CurrentLineNumber)

    def _kept(self, kind: str) -> dict[str, Element]:
        """Return the dictionary that stores the elements of this kind."""
        return self.nodes if kind == "node" else self.ways if kind == "way" else self._relations

    def _add_part(self, element: Element, name: str, attributes: dict[str, str]) -> None:
        """Read a child of an element. A ``bounds`` child is not the extract's, and is ignored."""
        if name == "nd":
            element.nodes.append(node := attributes.get("ref", ""))
            if node and "lat" in attributes:  # Overpass can put the geometry into the way
                self.points.setdefault(node, self._point(attributes))
        elif name == "tag":
            element.tags[attributes.get("k", "")] = attributes.get("v", "")
        elif name == "member":
            element.members.append(
                tuple(attributes.get(key, "") for key in ("role", "type", "ref"))
            )

    def _end(self, name: str) -> None:
        element = self._open
        if element is None or name != element.kind:
            return
        self._open = None
        is_wanted = {
            "node": bool(element.tags),
            "way": "highway" in element.tags,
            "relation": element.tags.get("type", "").startswith("restriction"),
        }
        if element.id and is_wanted[name]:
            self._kept(name)[element.id] = element

    def _find_outside(self) -> set[str]:
        """Return the nodes that lie outside all bounding boxes. Without any box, no node does."""
        x, y = np.array(list(self.points.values())).reshape(-1, 2).T
        outside = np.full(len(x), bool(self._boxes))
        for west, south, east, north in set(self._boxes):
            # A box whose west edge is greater than its east edge crosses the 180th meridian.
            across = (west <= x) & (x <= east) if west <= east else (west <= x) | (x <= east)
            outside &= ~(across & (south <= y) & (y <= north))
        return set(itertools.compress(self.points, outside))

    def is_inside(self, node: str) -> bool:
        return node not in self._outside
