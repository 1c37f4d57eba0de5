"""The elements of an OpenStreetMap XML file that bear on its streets."""

from __future__ import annotations

import dataclasses
import math
from pathlib import Path
from xml.parsers import expat

from hillwalk import InputError, quote


@dataclasses.dataclass
class Element:
    """A way with its nodes, or a relation with its members as (role, type, id)."""

    tags: dict[str, str] = dataclasses.field(default_factory=dict)
    nodes: list[str] = dataclasses.field(default_factory=list)
    members: list[tuple[str, ...]] = dataclasses.field(default_factory=list)


class Extract:
    """Each node's longitude and latitude, the ways that are streets, and the turn restrictions."""

    def __init__(self, content: bytes, path: Path) -> None:
        self.points: dict[str, tuple[float, float]] = {}
        self.ways: dict[str, Element] = {}
        self.restrictions: list[Element] = []
        self.bounds = (-math.inf, -math.inf, math.inf, math.inf)
        self._open, self._id, self._path = Element(), "", path
        self._parser = parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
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

    def _error(self, message: str) -> InputError:
        return InputError(message, self._path, self._parser.CurrentLineNumber)

    def _refuse_doctype(self, *_: object) -> None:
        raise self._error("expected OpenStreetMap XML, which has no DOCTYPE")

    def _degrees(self, given: dict[str, str], key: str) -> float:
        most = 90 if key.endswith("lat") else 180
        try:
            degrees = float(given.get(key, ""))
        except ValueError:
            degrees = math.nan
        if not abs(degrees) <= most:
            raise self._error(
                f"expected {key} within {most} degrees, got {quote(given.get(key, ''))}"
            )
        return degrees

    def _start(self, name: str, given: dict[str, str]) -> None:
        if name in ("node", "way", "relation"):
            deleted = given.get("action") == "delete" or given.get("visible") == "false"
            self._open, self._id = Element(), "" if deleted else given.get("id", "")
        if name == "node" and self._id:
            self.points[self._id] = self._degrees(given, "lon"), self._degrees(given, "lat")
        elif name == "nd":
            self._open.nodes.append(given.get("ref", ""))
        elif name == "tag":
            self._open.tags[given.get("k", "")] = given.get("v", "")
        elif name == "member":
            self._open.members.append(tuple(given.get(key, "") for key in ("role", "type", "ref")))
        elif name == "bounds":
            west, south, east, north = (
                self._degrees(given, key) for key in ("minlon", "minlat", "maxlon", "maxlat")
            )
            self.bounds = west, south, east, north

    def _end(self, name: str) -> None:
        tags = self._open.tags if self._id else {}
        if name == "way" and "highway" in tags:
            self.ways[self._id] = self._open
        elif name == "relation" and tags.get("type", "").startswith("restriction"):
            self.restrictions.append(self._open)

    def is_inside(self, node: str) -> bool:
        (west, south, east, north), (x, y) = self.bounds, self.points[node]
        return west <= x <= east and south <= y <= north
