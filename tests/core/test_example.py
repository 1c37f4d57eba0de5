"""``hillwalk example`` and ``hillwalk describe``, for a third party's problem."""

import csv
import json
import shlex
from unittest import mock

import numpy as np
import pytest
from support import cli, refusal

import hillwalk
from hillwalk._cli.example import _setting
from hillwalk._examples import shipped_examples
from hillwalk._recipes.recipe import parse_setting
from hillwalk_bits import Bits
from hillwalk_tables import Column, Layout, ReadsTables, read_column, require_columns

ITEMS = Layout(
    "items",
    "A row for each item.",
    [
        Column("item", "name", "The item's name.", ("article",)),
        Column("weight", "amount", "What it weighs."),
        Column("pounds", "amount", "Its weight in pounds.", instead_of=["weight"]),
        Column("profit", "number", "What it earns.", ("value",), default=2),
        Column("limit", "amount", "The most to take.", default=float("inf")),
        Column("fragile", "flag", "Whether it breaks."),
        Column("rank", "count", "Its place on the shelf."),
        Column("least", "amount", "The weight that must be taken."),
        Column("twin", "text", "The item that it comes with."),
    ],
    required=[("item", "weight")],
)
BAGS = Layout("bags", "A row for each bag.", [Column("bag", "name", "Its name.")], [("bag",)])
TABLE = "Stock of May\nitem;weight\nrope;1,5\ntent;3\n"


class Packing(ReadsTables, Bits):
    """Take some items."""

    layouts = (ITEMS, BAGS)
    bags: str | None = hillwalk.parameter(None, "The file of bags.")
    label: str = hillwalk.parameter("", "Any text.")

    def read(self, path):
        columns = require_columns(self.read_table(path), ITEMS)
        self.size = len(read_column(columns, "item"))
        self.weights = read_column(columns, "weight")
        for name in ("profit", "limit", "fragile"):
            read_column(columns, name)
        if "rank" in columns:
            self.ranks = np.array(list(map(int, columns.cells("rank"))))
        self.least = read_column(columns, "least").sum() if "least" in columns else 0.0
        if "twin" in columns:
            columns.find("twin", columns.cells("item"), "an item")
        if table := self.other_table(path, BAGS, self.bags):
            read_column(require_columns(table, BAGS), "bag")

    def evaluate(self, values):
        weight = float(self.weights @ values)
        return weight, max(0.0, self.least - weight)


@pytest.fixture
def shipped(tmp_path, monkeypatch):
    """Let any name stand for `Packing`, and give the folder of its examples."""
    folder = tmp_path / "plugin"
    folder.mkdir()
    (folder / "items.csv").write_text(TABLE)
    (folder / "bags.csv").write_text("bag\nred\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Packing, "example", folder / "items.csv", raising=False)
    recipe = hillwalk.Recipe.load({"problem": Packing})
    entry = mock.Mock(target=Packing)
    entry.name = "packing"
    monkeypatch.setattr(hillwalk.Recipe, "problem", lambda self: entry)
    monkeypatch.setattr("hillwalk._cli.example.Recipe", mock.Mock(load=lambda name: recipe))
    return folder


def test_optional_columns_are_added_from_the_declarations(shipped, tmp_path):
    outcome = cli("example", "packing", "new/folder")
    assert outcome.exit_code == 0, outcome.output
    assert (tmp_path / "new/folder/items.csv").read_text() == (
        "Stock of May\nitem;weight;profit;limit;fragile;rank\nrope;1,5;2;;no;1\ntent;3;2;;no;1\n"
    )
    assert (shipped / "items.csv").read_text() == TABLE
    assert 'can have the column "pounds" in place of' in outcome.stderr
    # A placeholder would make the blank solution infeasible, or name no item.
    assert 'lacks the columns "least" and "twin"' in outcome.stderr
    assert "has no table bags" in outcome.stderr


def test_a_table_with_a_cell_of_two_lines_is_left_as_it_is(shipped, tmp_path):
    text = 'item,weight\n"rope,\nlong",1\n'
    (shipped / "items.csv").write_text(text)
    assert 'lacks the columns "profit"' in cli("example", "packing", "new").stderr
    assert (tmp_path / "new/items.csv").read_text() == text


def test_the_files_and_the_settings_of_a_full_example_come_along(shipped, tmp_path, monkeypatch):
    """A file of the same name in the working folder is the user's, and is not the example's."""
    monkeypatch.setattr(Packing, "full_example", shipped / "items.csv")
    monkeypatch.setattr(Packing, "full_example_settings", {"bags": "bags.csv", "label": "a b"})
    (tmp_path / "bags.csv").write_text("bag\nmine\n")
    outcome = cli("example", "packing", "--", "-x y")
    assert shlex.split(outcome.stdout) == [
        *("hillwalk", "solve", "packing", "./-x y/items.csv"),
        *("--set", "problem.bags=bags.csv", "--set", "problem.label=a b"),
        *("--out", "./-x y/items-plan.xlsx", "--out", "./-x y/items-plan.html"),
    ]
    assert (tmp_path / "-x y/bags.csv").read_text() == "bag\nred\n"
    assert "has no table" not in outcome.stderr


def test_the_plans_lie_beside_a_folder_of_tables(shipped, tmp_path, monkeypatch):
    monkeypatch.setattr(Packing, "full_example", shipped)
    words = shlex.split(cli("example", "packing", "new").stdout)
    assert words[3:6] == ["new/plugin", "--out", "new/plugin-plan.xlsx"]
    assert sorted(x.name for x in (tmp_path / "new/plugin").iterdir()) == ["bags.csv", "items.csv"]


def test_nothing_is_written_if_a_different_file_is_in_the_way(shipped, tmp_path, monkeypatch):
    monkeypatch.setattr(Packing, "full_example", shipped)
    assert cli("example", "packing", "new").exit_code == 0
    assert cli("example", "packing", "new").exit_code == 0
    (tmp_path / "new/plugin/bags.csv").unlink()
    (tmp_path / "new/plugin/items.csv").write_text("mine")
    assert "items.csv: exists and differs" in refusal("example", "packing", "new")
    assert [x.read_text() for x in (tmp_path / "new/plugin").iterdir()] == ["mine"]


def test_a_file_cannot_be_the_folder(tmp_path):
    (tmp_path / "taken").write_text("mine")
    assert "a file is in the way" in refusal("example", "qap", tmp_path / "taken")


def test_a_problem_without_an_example_gets_a_generated_one(shipped, tmp_path, monkeypatch):
    monkeypatch.setattr(Packing, "example", None)
    assert "has no example and no generator" in refusal("example", "packing", "new")

    def generate(self, size, rng):
        return "item,weight\n" + "".join(f"part {each},4\n" for each in range(size))

    monkeypatch.setattr(Packing, "generate", generate)
    assert cli("example", "packing", "new").exit_code == 0
    rows = list(csv.DictReader((tmp_path / "new/packing.csv").read_text().splitlines()))
    assert [row["profit"] for row in rows] == ["2"] * 50


def test_a_subclass_with_its_own_example_does_not_get_that_of_its_base(tmp_path):
    class Base(Packing):
        full_example = tmp_path / "full.csv"
        full_example_settings = {"label": "full"}  # noqa: RUF012

    class Derived(Base):
        example = tmp_path / "own.csv"

    assert shipped_examples(Derived) == [(tmp_path / "own.csv", {})]


def test_a_recipe_without_a_problem_has_no_example(tmp_path):
    assert "name a problem instead" in refusal("example", "gwmsa", tmp_path)


def test_a_long_recipe_gets_a_short_time(tmp_path):
    assert "--time 10 " in cli("example", "network-design/tabu", tmp_path).stdout
    assert "--time" not in cli("example", "qap", tmp_path).stdout


@pytest.mark.parametrize(
    "value", ["plain", "12", "true", " a", "[x", 1.5, False, [1, "a"], {"a b": [2]}], ids=json.dumps
)
def test_a_printed_setting_is_read_back(value):
    assert parse_setting(_setting("problem.x", value)) == ("problem.x", value)


def test_describe_gives_each_column_with_its_kind_and_default():
    (items, columns), (bags, _) = Packing.declared_tables_guide()
    assert items == "The main table `items`: A row for each item. It needs `item`, `weight`."
    assert bags.startswith("The further table `bags`")
    texts = dict(columns)
    assert texts["item"] == "The item's name. A name; required. Other headings: article."
    assert texts["limit"] == "The most to take. A number from 0; optional. A blank means no limit."
    assert "It is given instead of `weight`." in texts["pounds"]
