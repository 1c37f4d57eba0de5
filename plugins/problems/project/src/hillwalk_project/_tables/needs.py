"""What each task needs, from cells such as ``2 masons; Crane`` or a column for each resource."""

from __future__ import annotations

import itertools
import math
import re
import unicodedata
from fractions import Fraction

from hillwalk import note_unread, quote, warn
from hillwalk_project._tables.cells import NUMBER, amount_in, amounts, error, is_blank, place
from hillwalk_project._tables.outline import Item, Outline
from hillwalk_project._tables.resources import Resource, Resources
from hillwalk_tables import Columns, as_column, heading_words, listed

Needs = dict[Resource, Fraction]

_AMOUNT = rf"(?P<amount>{NUMBER}\s*%?)"
_TIMES = r"[x\u00d7*]"
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"(?P<name>.+?)\s*\[{_AMOUNT}\s*(?P<unit>[^\]]*)\]",
        rf"(?P<name>.+?)\s*\({_TIMES}?\s*{_AMOUNT}{_TIMES}?\)",
        rf"(?P<name>.+?)(?:\s+{_TIMES}|\s*[\u00d7*:=@])\s*{_AMOUNT}",
        rf"(?P<name>.+?)\s+(?P<amount>{NUMBER}\s*%)",
        rf"{_AMOUNT}(?:\s*{_TIMES}\s+|\s*[\u00d7*]|\s+)(?P<name>.+)",
    )
]
_COMMA = re.compile(r"(?<!\d),|,(?!\d)|(?<=[a-z] \d),|(?<=x\d),|\s\+\s")
_HEADS = ("", "x", "people", "persons", "workers", "fte", "units")
_CAPACITY_IN_HEADING = re.compile(
    rf"(?P<name>.+?)\s*[(\[](?:max\.?|capacity|limit|of)?[\s:=]*{_AMOUNT}\s*(?:available|max)?[)\]]",
    re.IGNORECASE,
)
# Columns of numbers that task lists have, and that are no resources.
_OTHER_FIGURES = re.findall(
    r"\w+",
    """
    id no nr number index row rank order sequence priority phase stage sprint week weeks day days h
    hours min month year date time duration work effort estimate points slack float es ef ls lf
    start finish end early late earliest latest lag lead wait delay cost costs price budget value
    rate eur usd gbp complete progress status variance optimistic pessimistic likely risk
    baseline level floor zone area room critical summary quantity qty amount max limit unnamed
    """,
)
_MOST_WAYS = 64
_MOST_GUESSED = 1000


def read_needs(
    outline: Outline, resources: Resources, assignments: Columns | None
) -> list[list[Needs]]:
    """Return, for each row, the sets of resources of which it needs one. Raises InputError."""
    reader = _Reader(outline, resources)
    reader.read_lists()
    if assignments:
        reader.read_assignments(assignments)
    reader.read_grid(may_guess=not (assignments or resources.has_table or reader.has_lists))
    return [reader.ways(row) for row in range(len(outline.columns.rows))]


class _Reader:
    def __init__(self, outline: Outline, resources: Resources) -> None:
        self._outline = outline
        self._columns = outline.columns
        self._resources = resources
        self.has_lists = False
        # For each row, a list of wants. A want lists the alternatives that can meet it.
        self._wants: list[list[list[tuple[Resource, Fraction]]]] = [[] for _ in self._columns.rows]
        self._rows = [row for task in outline.tasks for row in task.rows]

    def ways(self, row: int) -> list[Needs]:
        wants = self._wants[row]
        if math.prod(map(len, wants)) > _MOST_WAYS:
            message = f"its resources can be chosen in over {_MOST_WAYS} ways; pool some as a role"
            raise error(self._columns, row, message)
        ways: list[Needs] = []
        for chosen in itertools.product(*wants):
            needs: Needs = {}
            for resource, amount in (each for each in chosen if each[1]):
                needs[resource] = needs.get(resource, 0) + amount
            ways += [needs] * (needs not in ways)
        return ways

    def read_lists(self) -> None:
        lists = self._columns.each("resources")
        units = amounts(self._columns, "units") if lists else []
        for column in lists:
            cells = column.cells("resources")
            given = [cells[row] for row in self._rows if not is_blank(cells[row])]
            if given and all(amount_in(cell) is not None for cell in given):
                self._read_column(column.index_of["resources"])
                continue
            self.has_lists = True
            for row in self._rows:
                texts = self._split(cells[row], row)
                self._wants[row] += [self._want(text, row, units[row]) for text in texts]
            summaries = [
                x for x in self._outline.items if x.children and not is_blank(cells[x.row])
            ]
            self._pass_over(summaries)

    def _pass_over(self, summaries: list[Item]) -> None:
        if summaries:
            names = listed([quote(summary.name) for summary in summaries])
            why = "a summary needs no resources, so give them to its tasks"
            note_unread(
                f"what {names} would need", *place(self._columns, summaries[0].row), why=why
            )

    def _split(self, cell: str, row: int) -> list[str]:
        texts = []
        pieces = re.split(r"[;|\n]", cell)
        for piece in (piece.strip() for piece in pieces):
            # Between semicolons, a comma can be part of a name such as "Crane, mobile".
            is_whole = self._resources.find(_parts(piece)[0])
            texts += [piece] if is_whole else [each.strip() for each in _COMMA.split(piece)]
        return [x for text in texts if not is_blank(text) for x in self._joined(text, row)]

    def _joined(self, text: str, row: int) -> list[str]:
        """Split at "and". An ampersand or a slash can be part of one name, such as M&E."""
        if self._resources.find(_parts(text)[0]):
            return [text]
        if re.search(r"\w\s*[/+]\s*\w", re.sub(r"\[.*\]", "", text)):
            advice = 'part several by ";", and alternatives by "or"'
            warn(f"{quote(text)} is read as one resource; {advice}", *place(self._columns, row))
        return re.split(r"\s+(?:and|&)\s+", text)

    def _want(self, text: str, row: int, units: Fraction | None) -> list[tuple[Resource, Fraction]]:
        is_known = self._resources.find(_parts(text)[0])
        alternatives = []
        for each in [text] if is_known else re.split(r"\s+or\s+", text):
            name, amount, unit = (each, None, "") if self._resources.find(each) else _parts(each)
            if cost := re.fullmatch(r"(.+?)\s*\[\s*[$\u20ac\u00a3][^\]]*\]", each):
                name, unit = cost[1], "money"
            elif "/" in unit or amount_in(name) is not None or re.search(r"[\[\]]", name):
                wanted = "a resource such as Mason, 2 masons or Mason[50%]"
                raise error(self._columns, row, f"expected {wanted}, got {quote(each)}")
            is_material = unit.casefold() not in _HEADS
            resource = self._resources.get(name, place(self._columns, row), is_material=is_material)
            default = Fraction(1) if units is None else units
            alternatives.append((resource, default if amount is None else amount))
        return alternatives

    def read_assignments(self, columns: Columns) -> None:
        """Add the rows of a table of assignments, but for those that the task's cell has too."""
        cells = [columns.cells("task"), columns.cells("resource"), amounts(columns, "units")]
        summaries = []
        for row, (text, name, amount) in enumerate(zip(*cells, strict=True)):
            item = self._outline.find(text, row, columns)
            if item is None:
                raise error(
                    columns, row, f"there is no task {quote(text)}{self._outline.hint(text)}"
                )
            if item.children:
                summaries.append(item)
            elif not is_blank(name) and name.casefold() != "unassigned":
                resource = self._resources.get(name, place(columns, row))
                for wants in (self._wants[each] for each in item.rows):
                    if not any(resource is other for want in wants for other, _ in want):
                        wants.append([(resource, Fraction(1) if amount is None else amount)])
        self._pass_over(summaries)

    def read_grid(self, *, may_guess: bool) -> None:
        """Read each further column that is known to be a resource, or that looks like one."""
        columns = self._columns
        indices = columns.others()
        if "units" in columns and "resources" not in columns:
            indices.append(columns.index_of["units"])
        guessed = []
        for index in indices:
            heading = columns.header.cell(index)
            if self._resources.find(heading) or self._capacity(index)[1] is not None:
                self._read_column(index)
            elif may_guess and self._looks_like_needs(index):
                self._read_column(index)
                guessed.append(quote(heading))
        if guessed:
            advice = "to be exact, list the resources in a table, or head each as in Masons (max 3)"
            message = f"read a resource from the column{'s' * (len(guessed) > 1)} {listed(guessed)}"
            warn(f"{message}; {advice}", columns.table.path, columns.header.line)

    def _capacity(self, index: int) -> tuple[str, Fraction | None]:
        """Return a column's resource, and any capacity in its heading or the row of capacities."""
        heading = self._columns.header.cell(index)
        found = _CAPACITY_IN_HEADING.fullmatch(unicodedata.normalize("NFKC", heading))
        if found and self._looks_like_needs(index, found["name"]):
            return found["name"], amount_in(found["amount"])
        row = self._outline.capacity_row
        return heading, None if row is None else amount_in(self._columns.rows[row].cell(index))

    def _looks_like_needs(self, index: int, name: str = "") -> bool:
        words = heading_words(name or self._columns.header.cell(index))
        cells = [self._columns.rows[row].cell(index) for row in self._rows]
        given = [_marked(cell) for cell in cells if not is_blank(cell)]
        are_small = all((x := amount_in(cell)) is not None and x <= _MOST_GUESSED for cell in given)
        return bool(words and given and are_small and {"%", *_OTHER_FIGURES}.isdisjoint(words))

    def _read_column(self, index: int) -> None:
        columns = self._columns
        name, capacity = self._capacity(index)
        resource = self._resources.get(name, (columns.table.path, columns.header.line))
        if capacity is not None:
            self._resources.limit(resource, capacity, (columns.table.path, columns.header.line))
        cells = map(_marked, columns.only(index, name).cells(name))
        texts = zip((row.line for row in columns.rows), cells, strict=True)
        needs = amounts(as_column(columns.table, name, texts), name)
        for row in self._rows:
            self._wants[row].append([(resource, needs[row] or Fraction())])


def _marked(cell: str) -> str:
    return {"x": "1"}.get(cell.casefold(), cell)


def _parts(text: str) -> tuple[str, Fraction | None, str]:
    """Part a need into its resource, any amount, and any unit of that."""
    for found in filter(None, (form.fullmatch(text) for form in _FORMS)):
        return found["name"], amount_in(found["amount"]), found.groupdict().get("unit", "")
    return text, None, ""
