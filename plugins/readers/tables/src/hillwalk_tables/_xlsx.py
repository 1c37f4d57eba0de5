"""The parts of an xlsx file that its sheets share: their titles, texts and number formats.

The XML is read as a stream, so that time and memory follow the cells that hold something. The
readers of openpyxl either build every cell up to the farthest, or tell of no merged cell and no
hidden row.
"""

from __future__ import annotations

import contextlib
import functools
import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple, TypeAlias
from xml.parsers import expat

from hillwalk import InputError
from hillwalk_tables._serials import Shown, shown_by

Attributes: TypeAlias = dict[str, str]

_LARGEST_UNPACKED = 2**30
_ANY_PACKING = 2**24
_BEST_PACKING = 100
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, OSError),
    *(LookupError, ValueError, OverflowError, RuntimeError, StopIteration),
)


class SheetEntry(NamedTuple):
    member: str
    is_visible: bool


class Package:
    """An opened xlsx file. Raises InputError.

    Attributes
    ----------
    sheets
        The worksheets by title, in their order.
    awaits_calculation
        Whether the writer asked for all formulas to be calculated on opening. Libraries that
        calculate nothing do so.
    """

    def __init__(self, content: bytes, path: Path) -> None:
        self.path = path
        with self.checking():
            self._archive = zipfile.ZipFile(io.BytesIO(content))
            self._refuse_bombs(len(content))
            book = next(x for kind, x in self._relations("").values() if kind == "officeDocument")
            self._parts = self._relations(book)
            elements = self._elements(book)
            self.sheets = dict(self._worksheets(elements))
            self._book = book
            self.from_1904 = _has_flag(elements, "workbookPr", "date1904")
            self.awaits_calculation = _has_flag(elements, "calcPr", "fullCalcOnLoad")

    @contextlib.contextmanager
    def checking(self) -> Iterator[None]:
        """Turn whatever a damaged file raises within the block into an InputError."""
        try:
            yield
        except InputError:
            raise
        except _DAMAGE:
            raise InputError("is not an xlsx file, or is damaged or cut short", self.path) from None

    def parse(
        self,
        member: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        """Stream a member's XML to some handlers. Names keep the prefix of their namespace."""
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = start
        parser.EndElementHandler = end
        parser.CharacterDataHandler = text
        parser.StartDoctypeDeclHandler = _refuse_doctype
        with self._archive.open(member) as file:
            while piece := file.read(2**20):
                parser.Parse(piece, False)
        parser.Parse(b"", True)

    @functools.cached_property
    def defined_names(self) -> dict[str, str]:
        """The formula of each name that the workbook defines, by the name in lower case."""
        formulas: dict[str, list[str]] = {}
        pieces: list[str] = []

        def start(name: str, attributes: Attributes) -> None:
            nonlocal pieces
            pieces = []
            if local(name) == "definedName":
                formulas[attributes["name"].casefold()] = pieces

        with self.checking():
            self.parse(self._book, start, None, lambda text: pieces.append(text))  # noqa: PLW0108
        return {name: "".join(each).strip() for name, each in formulas.items()}

    @property
    def named_sheets(self) -> dict[str, str]:
        """The title of the sheet that each defined name refers to, if that sheet exists.

        Spreadsheets keep such a name up to date when its sheet is renamed or moved.
        """
        titles = {name: each.rpartition("!")[0] for name, each in self.defined_names.items()}
        bare = {x: y[1:-1].replace("''", "'") if y[:1] == "'" else y for x, y in titles.items()}
        return {name: title for name, title in bare.items() if title in self.sheets}

    @functools.cached_property
    def strings(self) -> list[str]:
        """The texts that cells refer to by number."""
        strings = []
        reader = RichText()

        def end(name: str) -> None:
            if local(name) == "si":
                strings.append(reader.take())
            reader.end(local(name))

        for member in self._members("sharedStrings"):
            self.parse(member, lambda name, _: reader.start(local(name)), end, reader.add)
        return strings

    @functools.cached_property
    def formats(self) -> dict[str, Shown]:
        """What each style shows that does not show a plain number, by the style's number."""
        styles = ((style, shown_by(*each)) for style, each in self._number_formats.items())
        return {style: shown for style, shown in styles if shown}

    @functools.cached_property
    def paddings(self) -> dict[str, int]:
        """The digits to which a style pads a whole number with zeros, as for a postcode."""
        codes = ((style, code or "") for style, (_, code) in self._number_formats.items())
        return {style: len(code) for style, code in codes if re.fullmatch("0{2,30}", code)}

    @functools.cached_property
    def _number_formats(self) -> dict[str, tuple[int, str | None]]:
        """The number of each style's format, and its code unless it is a built-in one."""
        elements = [x for member in self._members("styles") for x in self._elements(member)]
        codes = {}
        numbers = []
        within = ""
        for name, attributes in elements:
            if name in ("numFmts", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs"):
                within = name
            elif (within, name) == ("numFmts", "numFmt"):
                codes[int(attributes["numFmtId"])] = attributes["formatCode"]
            elif (within, name) == ("cellXfs", "xf"):
                numbers.append(int(attributes.get("numFmtId", 0)))
        return {str(style): (number, codes.get(number)) for style, number in enumerate(numbers)}

    def _refuse_bombs(self, packed: int) -> None:
        size = sum(member.file_size for member in self._archive.infolist())
        if size > _LARGEST_UNPACKED:
            raise InputError("unpacks to more than the limit of 1 GiB", self.path)
        if size > max(_ANY_PACKING, _BEST_PACKING * packed):
            growth = f"unpacks to over {_BEST_PACKING} times its size and over 16 MiB"
            raise InputError(f"{growth}; save its tables as CSV", self.path)

    def _worksheets(
        self, elements: list[tuple[str, Attributes]]
    ) -> Iterator[tuple[str, SheetEntry]]:
        for attributes in (attributes for name, attributes in elements if name == "sheet"):
            keys = (value for key, value in attributes.items() if key.endswith(":id"))
            kind, member = self._parts.get(next(keys, ""), ("", ""))
            if kind == "worksheet":
                is_visible = attributes.get("state", "visible") == "visible"
                yield unescaped(attributes["name"]), SheetEntry(member, is_visible)

    def _members(self, kind: str) -> list[str]:
        present = set(self._archive.namelist())
        return [
            member for each, member in self._parts.values() if each == kind and member in present
        ]

    def _elements(self, member: str) -> list[tuple[str, Attributes]]:
        elements: list[tuple[str, Attributes]] = []
        self.parse(member, lambda name, attributes: elements.append((local(name), attributes)))
        return elements

    def _relations(self, member: str) -> dict[str, tuple[str, str]]:
        """Give the kind and the name of each member that one refers to, by the reference's id."""
        folder, name = posixpath.split(member)
        return {
            each["Id"]: (
                posixpath.basename(each["Type"]),
                posixpath.normpath(posixpath.join(folder, each["Target"])).lstrip("/"),
            )
            for tag, each in self._elements(posixpath.join(folder, "_rels", f"{name}.rels"))
            if tag == "Relationship"
        }


class RichText:
    """Joins the runs of one text, and leaves out the phonetic guide of Japanese text."""

    def __init__(self) -> None:
        self._pieces: list[str] = []
        self._is_open = self._is_guide = False

    def start(self, name: str) -> None:
        self._is_guide = self._is_guide or name == "rPh"
        self._is_open = name == "t" and not self._is_guide

    def end(self, name: str) -> None:
        self._is_guide = self._is_guide and name != "rPh"
        self._is_open = False

    def add(self, text: str) -> None:
        if self._is_open:
            self._pieces.append(text)

    def take(self) -> str:
        text = "".join(self._pieces)
        self._pieces = []
        return unescaped(text).strip()


@functools.lru_cache(maxsize=1024)
def local(name: str) -> str:
    return name.rpartition(":")[2]


def is_on(flag: str | None) -> bool:
    return flag in ("1", "true")


def unescaped(text: str) -> str:
    """Undo the escape with which a workbook holds characters that XML cannot."""
    if "_x" not in text:
        return text
    plain = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text).replace("\r\n", "\n")
    return plain.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _has_flag(elements: list[tuple[str, Attributes]], tag: str, flag: str) -> bool:
    return any(name == tag and is_on(attributes.get(flag)) for name, attributes in elements)


def _refuse_doctype(*_: object) -> None:
    """No spreadsheet program writes one, and its entities could expand without end."""
    raise ValueError
