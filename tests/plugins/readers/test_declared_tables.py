"""A declared table is read whole, or the user hears what was left."""

import warnings

import pytest
from support import cli

import hillwalk
from hillwalk import InputError
from hillwalk_permutation import Permutation
from hillwalk_tables import (
    Column,
    Layout,
    ReadsTables,
    _body,
    read_column,
    require_columns,
    table_of,
)

pytestmark = pytest.mark.usefixtures("plain")

ITEMS = Layout(
    "items",
    "A row for each item.",
    [
        Column("item", "name", "Its name.", ("name",)),
        Column("weight", "amount", "What it weighs.", ("mass",), unit="weight", default=0),
        Column("limit", "amount", "What it bears.", unit="weight", default=0),
        Column("drying", "duration", "How long it dries.", default=0),
        Column("fragile", "flag", "Whether it breaks.", default=False),
    ],
    [("item",)],
)
PAIRS = Layout("pairs", "Items that go on top.", [Column("top", "text", "An item.")], [("top",)])


class Stack(ReadsTables, Permutation):
    layouts = (ITEMS, PAIRS)
    pairs: str | None = hillwalk.parameter(None, "A table.")

    def read(self, path):
        columns = require_columns(self.read_table(path), ITEMS)
        self.data = {name: list(read_column(columns, name)) for name in ITEMS.by_name}
        if table := self.other_table(path, PAIRS, self.pairs):
            self.data["top"] = list(
                require_columns(table, PAIRS).find("top", self.data["item"], "an item")
            )
        self.size = len(columns.rows)

    def evaluate(self, values):
        return 0


@pytest.fixture
def read(write):
    """Give the columns that were read, the pointed warnings, and all that the result says."""

    def read_file(content, **parameters):
        path = write("items.csv", content) if isinstance(content, str | bytes) else content
        recipe = {"problem": {"use": Stack, **parameters}, "search": "none"}
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = hillwalk.solve(recipe, path)
        loud = [str(each.message).replace(str(path), "") for each in caught]
        said = [each.replace(str(path), "") for each in result.unread + result.warnings]
        return result._model.data, loud, said

    return read_file


@pytest.mark.parametrize(
    "heading", ["weight kg", "Weight in kg", "weightKg", "MASS_[t]", "weight €"]
)
def test_a_heading_with_a_unit_is_read_without_a_word(read, heading):
    data, _, said = read(f"item,{heading}\na,3\n")
    assert (data["weight"], said) == ([3], [])


def test_a_heading_with_one_more_word_is_read_with_a_note(read):
    data, loud, said = read("item,gross weight,planned drying (h)\na,3,2\n")
    assert (data["weight"], data["drying"], loud) == ([3], [120], [])
    assert said == [', line 1: read "gross weight" as "weight", "planned drying (h)" as "drying"']


@pytest.mark.parametrize(
    ("heading", "why"),
    [
        ("wieght", 'if it is "weight"'),
        ("axle weight", 'if it is "weight"'),
        ("weights", 'if it is "weight"'),
        ("max weight", 'if it is "weight"'),
        ("weight 2", 'if it is "weight"'),
        ("pickup weight", "pickups"),
        ("release date", "release times"),
        ("Setup (min)", "setup times"),
    ],
)
def test_a_doubtful_heading_is_not_read_and_gets_a_warning(read, heading, why):
    data, (warning,), said = read(f"item,{heading}\na,3\n")
    assert (data["weight"], said) == ([0], [warning])
    assert f'the column "{heading}" is not read' in warning
    assert why in warning


def test_notes_addresses_and_a_title_cost_one_calm_line(read, write):
    content = "Week 12\nitem,Notes,Street address,weight notes,zone,empty\na,x,y,z,2,\n"
    _, loud, said = read(content)
    columns = '"Notes", "Street address", "weight notes" and "zone"'
    assert (loud, said) == ([], [f": not read: the columns {columns}; line 1, above the header"])
    places = write("places.csv", "name,x,y,phone,notes\nA,0,0,1,a\nB,1,1,2,b\n")
    lines = cli("solve", "tsp", places, "--iterations", 0).stderr.splitlines()
    assert [x for x in lines if "phone" in x] == [
        f'Note: {places}: not read: the columns "phone" and "notes"'
    ]


def test_a_setting_above_the_header_gets_a_warning(read):
    assert '"Limit", above the header is not read' in read("Limit,10\nitem,weight\na,3\n")[1][0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("item,weight kg,weight lb\na,1,2\n", '"weight kg" and "weight lb" could each be "weight"'),
        ("item,weight (kg),limit (t)\na,1,2\n", "state different units"),
        ("itme,weight\na,1\n", 'if "itme" is "item", head it so'),
        ("item,weight\na,1\nb,2\nTotal,4\n", "line 4: this looks like a row of totals"),
        ("item,weight\na,inf\n", "line 2: expected a finite number or a blank"),
        ("item,drying\na,inf\n", "line 2: expected a finite number or a blank"),
        ("item,fragile\na,perhaps\n", 'line 2: expected yes or no for "fragile"'),
        ("item;weight;limit\na;1,250;0.5\n", "could have decimals or thousands"),
    ],
)
def test_what_has_two_readings_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "weight"),
    [
        ("item;weight;limit\na;1.250;0,5\n", 1250),
        ("item;weight;limit\na;1,250;0,5\n", 1.25),
        ('item,weight,limit\na,"1,250",0.5\n', 1250),
        ('item,weight,notes\na,1.250,"1,5"\n', 1.25),
    ],
)
def test_the_other_columns_of_numbers_settle_a_doubtful_mark(read, content, weight):
    assert read(content)[0]["weight"] == [weight]


@pytest.mark.parametrize(
    ("rows", "skipped"),
    [
        ("a,1\nb,2\nc,4\nTotal,7\n", "the totals on line 5"),
        ("a,1\nb,2\nc,4\n,7\n", "the totals on line 5"),
        ("a,1\nb,2\nc,4\nAverage,2.33\n", "the totals on line 5"),
        (
            "a,1\nb,2\nLight total,3\nc,4\nSubtotal,4\nGrand Total,7\n",
            "the totals on lines 4, 6 and 7",
        ),
        ("a,1\nb,2\nitem,weight\nc,4\n", "the repeated header on line 4"),
    ],
)
def test_rows_that_are_no_data_are_skipped_and_named(read, rows, skipped):
    data, loud, said = read(f"item,weight\n{rows}")
    assert (data["item"], loud, said) == (["a", "b", "c"], [], [f": not read: {skipped}"])


def test_an_item_can_be_called_total(read):
    assert read("item,weight\na,1\nTotal Garage,5\nb,2\n")[::2][1] == []
    data, (warning,), _ = read("item,weight\na,1\nTotal,5\nb,2\n")
    assert data["item"] == ["a", "Total", "b"]
    assert "line 3: this row is read as data" in warning


def test_many_rows_with_the_word_total_cost_one_warning_and_one_pass(read, monkeypatch):
    added, readings = [], _body.readings
    monkeypatch.setattr(_body, "readings", lambda cells: added.extend(cells) or readings(cells))
    rows = "".join(f"s{number},Total,{1000 + number}\n" for number in range(200))
    data, (warning,), _ = read(f"item,brand,weight\n{rows}")
    assert len(data["item"]) == 200
    assert "line 3: this row is read as data, like 198 more" in warning
    assert len(added) < 5 * 200


def test_a_cell_in_a_row_that_has_no_use_for_it_is_named(write):
    rows = "place,P,0,0,,,\ntruck,T,,,P,,0\ntask,L,,,P,P,25\n"
    with pytest.warns(hillwalk.HillwalkWarning, match='"capacity" on line 4 is not read'):
        hillwalk.resolve("log-truck", write("loads.csv", f"kind,name,x,y,at,mill,capacity\n{rows}"))


def test_a_folder_holds_all_the_tables_and_names_its_other_files(read, write):
    write("stack/pairs.csv", "top\nB\n")
    write("stack/old.csv", "item\nz\n")
    data, _, said = read(write("stack/Items.csv", "item\na\nb\n").parent)
    assert (data["item"], data["top"]) == (["a", "b"], [1])
    assert said == [': not read: the file "old.csv"']


def test_a_file_that_is_named_for_a_rule_gets_a_warning(read, write):
    write("stack/conflicts 2.csv", "top\na\n")
    (warning,) = read(write("stack/items.csv", "item\na\n").parent)[1]
    assert 'the file "conflicts 2.csv" is not read; it seems to give conflicts' in warning


def test_a_name_must_refer_to_one_thing(read, write):
    write("pairs.csv", "top\nanvel\n")
    with pytest.raises(InputError, match=r'pairs\.csv, line 2: .* did you mean "anvil"'):
        read("item\nanvil\nbox\n", pairs="pairs.csv")
    write("pairs.csv", "top\nBOX\n")
    with pytest.raises(InputError, match="expected the name of an item"):
        read("item\nBox\nbox\n", pairs="pairs.csv")


def test_lines_are_counted_through_a_long_gap(read):
    with pytest.raises(InputError, match="line 3003: expected a number"):
        read("item,weight\na,1\n" + ",\n" * 3000 + "b,heavy\n")


def test_a_text_column_with_a_default_may_be_blank_or_absent():
    teams = Column("team", "text", "Its team.", default="none")
    layout = Layout("items", "A row for each item.", [ITEMS.columns[0], teams], [("item",)])
    for rows in ([{"item": "a"}], [{"item": "a", "team": ""}]):
        assert read_column(require_columns(table_of(rows), layout), "team") == ["none"]


def test_a_column_of_an_unknown_kind_is_refused_where_it_is_declared():
    """It was once read as numbers."""
    with pytest.raises(ValueError, match=r"'avoid' must have a kind among name, .*, got 'names'"):
        Column("avoid", "names", "Whom to avoid.")
