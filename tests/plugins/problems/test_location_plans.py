"""The tables that `location` reads, the plan that it writes, and the way back from an edit."""

import json

import openpyxl
import pytest
from matplotlib.figure import Figure
from support import cli, composed, edited, example_of, refusal

import hillwalk
from hillwalk_pictures import owner_of

pytestmark = pytest.mark.usefixtures("plain")

SITES = [
    ["site", "x (km)", "y (km)", "fixed cost (EUR)", "capacity (t)", "status", "lease"],
    ["North", 0, 0, 10, 6, "", "=1+1"],
    ["South", 10, 0, 20, 7, "open", "owned"],
    ["East", 30, 0, 5, 9, "closed", "sold"],
]
CUSTOMERS = [
    ["customer", "x (km)", "y (km)", "demand (t)", "max distance (m)", "zip"],
    ["Mill", 1, 0, 3, 5000, 4109],
    ["Farm", 4, 0, 2, "", 4110],
    ["Port", 8, 0, 4, "", 4111],
]
BEST = 10 + 20 + 3 * 1 + 2 * 4 + 4 * 2


def text_of(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.fixture
def folder(write):
    write("region/customers.csv", text_of(CUSTOMERS))
    return write("region/sites.csv", text_of(SITES)).parent


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([cell.lstrip("=") if isinstance(cell, str) else cell for cell in row])
    book.save(path)
    return path


def recipe(**rules):
    return {"problem": {"use": "location", **rules}}


def best(instance, **rules):
    return hillwalk.solve(recipe(**rules) | {"search": "enumeration"}, instance).objective


def test_sites_and_customers_can_be_a_folder_a_workbook_or_two_files(folder, tmp_path):
    notes = [["Read me"], ["Figures for spring"]]
    book = workbook(tmp_path / "a.xlsx", Notes=notes, Clients=CUSTOMERS, Warehouses=SITES)
    unnamed = workbook(tmp_path / "b.xlsx", Options=SITES, Customers=CUSTOMERS)
    assert [best(each) for each in (folder, book, unnamed)] == [BEST] * 3
    assert best(folder / "sites.csv", customers="customers.csv") == BEST


def test_one_table_may_be_on_a_sheet_with_the_name_of_the_sites(tmp_path):
    rows = [["kind", "name", "x", "y"], ["site", "S", 0, 0], ["customer", "C", 3, 4]]
    assert best(workbook(tmp_path / "a.xlsx", Notes=[["Read me"]], Sites=rows)) == 5


def test_one_table_has_the_rules_in_columns_too(write):
    """Without any one of the three rules, another choice of sites would be cheaper."""
    path = write(
        "a.csv",
        "kind,name,x,y,running,must be,max distance,demand\nsite,A,0,0,1,closed\n"
        "site,B,5,0,1\nsite,C,2,0,50\nsite,D,90,0,7,Open\nclient,K,0,0,,,3,2\n",
    )
    assert best(path) == 50 + 7 + 2 * 2


def test_a_list_of_towns_and_a_number_are_a_p_median(write):
    path = write("a.csv", "town,x,y,population\nA,0,0,1\nB,1,0,5\nC,10,0,2\nD,14,0,3\nE,15,0,2\n")
    assert best(path, site_count=2) == 1 * 1 + 2 * 4 + 2 * 1
    assert "problem.site_count" in refusal("solve", "location", path)


def test_a_customers_own_limit_takes_the_place_of_the_general_one(folder):
    costs = composed({"use": "location", "max_distance": 6}, folder).instance.costs[0]
    assert (costs[:2] < 1e9).tolist() == [[True, True, False], [False, True, True]]


def test_numbers_that_may_be_demands_and_words_that_may_be_rules_get_a_warning(folder, write):
    write("region/customers.csv", text_of(CUSTOMERS).replace("demand (t)", "orders"))
    with pytest.warns(hillwalk.HillwalkWarning, match='counts as 1; if "orders" is one'):
        composed("location", folder)
    path = write("a.csv", "kind,name,x,y,status,demand\nsite,A,0,0,closed\nclient,K,3,4,,2\n")
    with pytest.warns(hillwalk.HillwalkWarning, match='under the heading "must be"'):
        assert best(path) == 10


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("sites", "closed", "shut", "line 4: expected open, closed or a blank"),
        ("sites", "East", "North", 'the name "North" appears again'),
        ("customers", "demand (t)", "demand (kg)", "state different units"),
        ("customers", "distance (m)", "distance (min)", "expected a unit of length"),
        ("customers", "x (km),y (km)", "lat,lon", "the sites' kind of coordinates"),
        ("customers", "y (km)", "height", 'the header lacks the column "y"'),
        ("sites", "y (km)", "height", 'the header lacks the column "y"'),
        ("customers", "5000", "-1", "line 2: expected a number that is not negative"),
    ],
)
def test_refusals(folder, name, old, new, message):
    path = folder / f"{name}.csv"
    path.write_text(path.read_text().replace(old, new))
    assert message in refusal("solve", "location", folder)


@pytest.mark.parametrize("name", ["sites", "customers"])
def test_a_folder_needs_both_tables(folder, name):
    (folder / f"{name}.csv").unlink()
    assert "expected both sites.csv and customers.csv" in refusal("solve", "location", folder)


def test_a_plan_has_its_sites_and_shipments_with_the_planners_columns(folder):
    verdict = hillwalk.verify("location", folder, ["North", "South"])
    north, south = (list(row.values()) for row in verdict.tables["sites"])
    assert north == ["North", 2, 5, 6, 83.3, 2.2, 4, 10, 11, "=1+1"]
    assert south == ["South", 1, 4, 7, 57.1, 2, 2, 20, 8, "owned"]
    assert verdict.text(".csv").splitlines()[:2] == [
        "period,site,to,amount,distance,cost,zip",
        "1,North,Mill,3,1,3,4109",
    ]
    assert hillwalk.KeyFigure("farthest distance", 4, "km") in verdict.description.key_figures
    assert [(rule.name, rule.cost) for rule in verdict.rules[:2]] == [
        ("site costs", 30),
        ("service costs", 19),
    ]


def test_periods_go_by_their_names_and_the_unserved_are_listed():
    verdict = hillwalk.verify("location", example_of("location"), ["Plain"])
    assert verdict.tables["spells"] == [
        {"site": "Plain", "from": "spring", "until": "winter", "cost": 900 + 4 * 1100}
    ]
    assert {row["period name"] for row in verdict.tables["unserved"]} == {"summer"}
    assert sum(row["unserved"] for row in verdict.tables["unserved"]) == 14


def test_the_map_has_longitude_first(write):
    path = write("a.csv", "kind,name,lat,lon,demand\nsite,S,50,10\nclient,C,51,11,2\n")
    line, site, customer = json.loads(hillwalk.verify("location", path, ["S"]).text(".geojson"))[
        "features"
    ]
    assert line["geometry"]["coordinates"] == [[10, 50], [11, 51]]
    assert (site["properties"]["open"], customer["properties"]["site"]) == (True, "S")


def after_edit(folder, suffix, change, **rules):
    path = folder.parent / f"plan{suffix}"
    hillwalk.verify(recipe(**rules), folder, ["North", "South"]).write(path)
    return edited(path, change)


def given_to(site, customer):
    return lambda rows: next(row for row in rows if row["to"] == customer).update(site=site)


def split_farm(rows):
    rows[1]["amount"] = 1
    rows.append({"site": "South", "to": "Farm", "amount": 1})


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("single_source", [False, True])
@pytest.mark.parametrize(
    ("change", "rule", "sentence"),
    [
        (given_to("South", "Mill"), "max distance", 'is 9 km from the site "South", above its'),
        (given_to("North", "Port"), "capacity", '"North" ships 9, above its capacity of 6'),
        (given_to("East", "Farm"), "must be closed", '"East" operates'),
        (lambda rows: rows.pop(1), "demand", '"Farm" gets 0 of its demand of 2'),
        (lambda rows: rows.clear(), "must be open", '"South" is closed'),
    ],
)
@pytest.mark.filterwarnings("ignore:.*its shipments cost")
def test_an_edit_that_breaks_a_rule_is_named(folder, suffix, single_source, change, rule, sentence):
    path = after_edit(folder, suffix, change, single_source=single_source)
    verdict = hillwalk.verify(recipe(single_source=single_source), folder, path)
    assert not verdict.feasible
    assert sentence in next(each for each in verdict.rules if each.name == rule).breaches[0]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_with_single_sourcing_a_customer_keeps_the_site_that_it_is_given(folder, suffix):
    single = recipe(single_source=True)
    path = after_edit(folder, suffix, given_to("South", "Farm"), single_source=True)
    verdict = hillwalk.verify(single, folder, path)
    assert (verdict.feasible, verdict.objective) == (True, BEST + 2 * (6 - 4))
    kept = hillwalk.solve(single | {"search": "none"}, folder, start=path)
    assert kept.objective == verdict.objective
    split = hillwalk.verify(
        single, folder, after_edit(folder, suffix, split_farm, single_source=True)
    )
    assert split.violations == ['the customer "Farm" is served by 2 sites']


def test_where_demand_may_split_a_costlier_assignment_is_priced_in_a_warning(folder):
    path = after_edit(folder, ".csv", given_to("South", "Farm"))
    with pytest.warns(hillwalk.HillwalkWarning, match="its shipments cost 4 more"):
        assert hillwalk.verify("location", folder, path).objective == BEST


def test_a_site_below_the_top_level_ships_only_what_it_gets(write):
    path = write(
        "a.csv", "kind,name,x,y,level,demand\nsite,P,0,0,2\nsite,D,1,0,1\nclient,C,3,0,,5\n"
    )
    plan = write("plan.csv", "site;to;amount\nP;D;4\nD;C;5\n")
    assert hillwalk.verify("location", path, plan).violations == [
        'the site "D" ships 5, but gets 4'
    ]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("1,Nort,Mill,3", "line 2: expected the name of a site"),
        ("1,North,Mil,3", "line 2: expected the name of a customer"),
        ("2,North,Mill,3", "line 2: expected a period from 1 to 1"),
    ],
)
def test_an_unknown_name_in_a_plan_is_an_error(folder, write, row, message):
    outcome = cli(
        "verify", "location", folder, write("plan.csv", f"period,site,to,amount\n{row}\n")
    )
    assert (outcome.exit_code, message in outcome.stderr) == (2, True)


@pytest.mark.slow
def test_each_form_of_the_picture_marks_its_sites(folder):
    costs = {"costs": [[[1], [2]]], "first": [[[1]], [[1]]], "sites": ["North", "South"]}
    for instance in (folder, costs, example_of("location")):
        problem = composed("location", instance)
        figure = Figure(layout="constrained")
        problem.plot(problem.blank() + 1, figure.add_subplot())
        figure.draw_without_rendering()
        owners = set(filter(None, map(owner_of, figure.findobj())))
        assert owners == {("site", name) for name in problem.instance.site_names}
