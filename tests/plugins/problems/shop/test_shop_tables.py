"""What a shop's tables mean, on instances that can be checked by hand."""

import csv
import datetime as dt
import io
import textwrap
import warnings

import openpyxl
import pytest
from support import ROOT, composed

import hillwalk
from hillwalk import HillwalkWarning, InputError
from hillwalk_shop import Shop, ShopModel

pytestmark = pytest.mark.usefixtures("plain")

WEEK = ROOT.parent / "shared" / "cases" / "planning" / "shop"
ONE = "Job,Machine,Duration\nA,M,60"
DATED = "Job,Machine,Duration,Release\nA,M,60,2027-03-05 21:30"  # a Friday


@pytest.fixture
def tables(tmp_path):
    """Write a routing and its companions, and give the routing's path."""

    def write(routing, **others):
        for name, text in {"routing": routing, **others}.items():
            (tmp_path / f"{name}.csv").write_text(textwrap.dedent(text).strip() + "\n")
        return tmp_path / "routing.csv"

    return write


def stated(instance, **parameters):
    return composed({"use": "shop", **parameters}, instance).statement


def solved(instance, iterations=40, **parameters):
    recipe = hillwalk.Recipe.load("shop").with_options(
        settings={f"problem.{name}": value for name, value in parameters.items()}
    )
    result = hillwalk.solve(recipe, instance, iterations=iterations)
    assert result.feasible
    return result


def times(instance, **parameters):
    """Give the start and the end of each operation that is planned."""
    plan = solved(instance, **parameters).solution
    return {x["task"]: (x["start"], x["end"]) for x in plan if x.get("start") is not None}


def modes(statement):
    machines = [machine.name for machine in statement.machines]
    return {
        task.name: [(x.machine is not None and machines[x.machine], x.duration) for x in task.modes]
        for task in statement.tasks
    }


def links(statement):
    names = [task.name for task in statement.tasks]
    return {
        (names[x.before], names[x.after]): (x.lag, x.max_lag, x.blocks) for x in statement.links
    }


def test_alternatives_are_lists_groups_or_rows(tables):
    routing = """
        Work Order,Op No,Work Center,Run Time (h)
        A,20,Mills,1.5
        ,10,saw or Mill 1,30 min
        B,10,Mill 1,2
        B,10,Mill 2,1:15
        B,20,Oven,1
        B,30,none,1 day
    """
    machines = "Machine,Group,Count\nSaw,,\nMill 1,Mills,\nMill 2,Mills,\nOven,,2"
    statement = stated(tables(routing, machines=machines))
    assert (statement.timebase.unit, statement.timebase.ticks) == ("h", 4)
    assert modes(statement) == {
        "A-10": [("Saw", 2), ("Mill 1", 2)],
        "A-20": [("Mill 1", 6), ("Mill 2", 6)],
        "B-10": [("Mill 1", 8), ("Mill 2", 5)],
        "B-20": [("Oven #1", 4), ("Oven #2", 4)],
        "B-30": [(False, 96)],
    }
    assert set(links(statement)) == {("A-10", "A-20"), ("B-10", "B-20"), ("B-20", "B-30")}
    assert statement.objective == {"makespan": 1}


@pytest.mark.parametrize("heading", ["Cycle time (s)", "Run (sec/pc)", "sec per piece"])
def test_a_time_per_piece_is_multiplied_by_the_jobs_quantity(tables, heading):
    routing = f"Job,Machine,{heading},Setup (min)\nA,M,45,2"
    statement = stated(tables(routing, jobs="Job,Qty\nA,10"), begins="2027-03-01")
    (mode,) = statement.tasks[0].modes
    assert (statement.timebase.ticks, mode.duration, mode.setup) == (2, 15, 4)


@pytest.mark.parametrize(
    ("release", "due"),
    [
        ("2027-03-02", "2027-03-15"),
        ("2027-03-02T00:00:00", "2027-03-15"),
        ("02/03/2027", "15/03/2027"),
        ("3/2/2027 12:00 AM", "3/15/2027"),
        ("2 Mar 2027 00:00", "Mon 15 March 2027"),
    ],
)
def test_a_due_date_lasts_until_midnight_and_one_clear_date_settles_the_rest(tables, release, due):
    statement = stated(tables(f"Job,Machine,Duration,Release,Due\nA,M,5,{release},{due}"))
    assert statement.timebase.origin == dt.datetime(2027, 3, 2)
    assert statement.jobs[0].due == 14 * 24 * 60
    assert statement.objective == {"tardiness": 1, "setup time": 1}


def test_due_dates_alone_are_enough_but_the_guess_is_told(tables):
    path = tables("Job,Machine,Duration,Due\nA,M,5,2027-03-04")
    with pytest.warns(HillwalkWarning, match="begins at 2027-03-01 00:00"):
        stated(path)
    assert times(path, begins="2027-03-02 07:00")["A-1"][0] == "2027-03-02 07:00"


def test_the_beginning_tells_day_from_month(tables):
    path = tables("Job,Step,Machine,Duration,Due\nA,10.0,M,5,02/03/2027")
    statement = stated(path, begins="2027-03-01")
    assert (statement.tasks[0].name, statement.jobs[0].due) == ("A-10", 2 * 24 * 60)


def test_waits_and_blocking_belong_to_the_link_after_their_step(tables):
    routing = """
        Job,Machine,Duration,Move time,Min wait,Max wait,No wait,Blocking,Queue
        A,M,5,2,3,9,,,4
        A,N,5,1,,,yes,,1
        A,O,5,,,,,yes,
        A,M,5,,,,,,
    """
    statement = stated(tables(routing))
    assert list(links(statement).values()) == [(6, 9, False), (1, 1, False), (0, None, True)]
    assert statement.tasks[0].release == 4


def test_an_assembly_waits_for_its_parts_even_if_a_last_step_is_left_out(tables):
    routing = """
        Job,Step,Machine,Duration,After,Skip cost
        A,1,M,10,,
        A,2,M,50,,1
        A,3,M,50,,2
        B,1,N,5,,
        C,1,O,1,A; B-1,
        C,2,O,1,A; B-1,
    """
    result = solved(tables(routing), iterations=100)
    assert result.objective == 12 + 3


def test_the_cheaper_route_is_chosen_and_a_job_that_does_not_pay_is_left_out(tables):
    routing = """
        Job,Route,Step,Machine,Duration,Cost,Rejection cost
        A,cast,1,M,10,30,
        A,mill,1,M,15,,
        A,mill,2,N,5,,
        B,,1,M,100,,7
    """
    assert times(tables(routing)) == {"A-mill-1": (0, 15), "A-mill-2": (15, 20)}


@pytest.mark.parametrize(
    ("machines", "others", "start"),
    [
        ("Machine,Opens,Closes\nM,6:00,22:00", {}, "06 06:00"),
        ("Machine,Opens,Closes,Days\nM,6,22,Mon-Fri", {}, "08 06:00"),
        ("Machine,Shifts,Days\nM,6:00-14:00; 22:00-6:00,Mon-Fri", {}, "05 22:00"),
        ("Machine,Shifts\nM,22:00-6:00", {"holidays": "Date\n2027-03-05"}, "06 22:00"),
        (
            "Machine,Shifts,Days\nM,6:00-14:00,Mon-Fri\nM,9:00-12:00,Sat",
            {"downtime": "Machine,From,To\nM,2027-03-06 09:30,2027-03-06 10:15"},
            "06 10:15",
        ),
        (
            "Machine,Shifts,Days\nM,6:00-14:00,Mon-Fri",
            {"days": "Date,Opens,Closes\n2027-03-07,8:00,12:00"},
            "07 08:00",
        ),
        (
            "Machine,Shifts\nM,6:00-14:00",
            {"days": "Date,Working\n" + "".join(f"2027-03-0{x},yes\n" for x in range(1, 6))},
            "08 06:00",
        ),
        ("Machine,Shifts,Break\nM,23:30-6:00,0:15-0:45", {}, "06 00:45"),
        ("Machine\nM", {"shifts": "Shift,Start,End\nEarly,5:00,13:00"}, "06 05:00"),
        ("Machine\nM", {"calendar": "Machine,Day,Start,End\nM,Mon-Fri,7:00,15:00"}, "08 07:00"),
        ("Machine\nM", {"operators": "Count,Opens,Closes\n1,7:00,15:00"}, "06 07:00"),
    ],
)
def test_a_step_waits_for_open_hours(tables, machines, others, start):
    path = tables(DATED, machines=machines, **others)
    assert times(path, iterations=1)["A-1"][0] == f"2027-03-{start}"


def test_a_step_pauses_only_if_it_may(tables):
    path = tables(DATED, machines="Machine,Shifts,Days\nM,6:00-22:00,Mon-Fri")
    assert times(path, pauses=True)["A-1"] == ("2027-03-05 21:30", "2027-03-08 06:30")


@pytest.mark.parametrize(
    "setups",
    [
        ",red,blue\nred,0,7\nblue,3,0",
        "From,To,Minutes\nany,any,7\nblue,red,3",
        "Machine,From,To,Minutes\n,red,blue,1\nM,red,blue,7\n,blue,red,3",
        "Machine,From,red,blue\nM,red,0,7\nM,blue,3,0",
    ],
)
def test_setups_have_several_forms_and_choose_their_column(tables, setups):
    routing = "Job,Machine,Duration,Material,Colour\nA,M,5,Steel,Red\nB,M,5,Steel,blue"
    statement = stated(tables(routing, setups=setups, machines="Machine,Set up for\nM,blue"))
    red, blue = (task.modes[0].family for task in statement.tasks)
    machine = statement.machines[0]
    assert machine.family == blue
    assert machine.setups[[red, blue, red], [blue, red, red]].tolist() == [7, 3, 0]


THREE = "Job,Machine,Duration,{}\nA,M,10,{}\nB,N,10,{}\nC,O,10,{}"


@pytest.mark.parametrize(
    ("cells", "others", "parameters", "makespan"),
    [
        (("Note", "", "", ""), {}, {"operators": 2}, 20),
        (("Operators", 0.5, 0.5, 0), {}, {"operators": 1}, 10),
        (("Operator", "Ann", "Ann", "Ann or Bo"), {}, {}, 20),
        (("Note", "", "", ""), {"operators": "Name,Machines\nAnn,M; N; O\nBo,O\nCy,O"}, {}, 20),
        (
            ("Operators", "2 welders", "welder", 0),
            {"operators": "Name,Skills\nAnn,welder\nBo,welder\nCy,"},
            {},
            20,
        ),
        (("Tool", "Jig", "Jig", "Jig"), {}, {}, 30),
        (("Tools", "2 x Jig", "Jig", "Jig"), {"tools": "Tool,Count\nJig,2"}, {}, 20),
        (
            ("Consumes", "Bar: 1.5", "Bar", ""),
            {"stocks": "Material,Amount,Arrives\nBar,2,\nBar,0.5,25"},
            {},
            35,
        ),
        (("Pinned start", 7, "", ""), {}, {}, 17),
        (("Note", "", "", ""), {}, {"downtime": "M: 5..12; N: 0..1"}, 22),
    ],
)
def test_people_tools_stocks_pins_and_downtime_hold_work_back(
    tables, cells, others, parameters, makespan
):
    assert solved(tables(THREE.format(*cells), **others), **parameters).objective == makespan


def test_a_rush_order_and_a_breakdown_need_no_edit(tables):
    routing = "Job,Machine,Duration,Release,Customer\nA,M,60,2027-03-01 06:00,Ames\nB,M,5,,Bell"
    path = tables(routing, orders="Job,Machine,Duration,Customer\nB,N,10,Bell\nR,N,15,Rush")
    parameters = {"orders": "orders.csv", "begins": "2027-03-01 06:00"}
    result = solved(path, downtime="M: 2027-03-01 06:30..08:00", **parameters)
    assert [x["machine"] for x in result.solution] == ["M", "N", "N"]
    assert result.solution[0]["start"] == "2027-03-01 08:00"
    rows = result.tables["work lists"]
    assert {x["job"]: x["Customer"] for x in rows} == {"A": "Ames", "B": "Bell", "R": "Rush"}


@pytest.mark.parametrize(
    ("routing", "others", "message"),
    [
        ("Job,Machine,Duration,Due\nA,M,1,5\nA,M,1,6", {}, 'line 3: expected one "due".*line 2'),
        ("Job,Machine,Duration,Due\nA,M,1,5", {"jobs": "Job,Due\nA,6"}, "line 2 of .*jobs.csv"),
        ("Job,Step,Machine,Duration\nA,1,M,1\nA,1,M,2", {}, "line 3: .* on this machine again"),
        ("Job,Machine,Duration\nA,Mil,1", {"machines": "Machine\nMill"}, 'mean "Mill"'),
        ("Job,Machine,Duration\nA,M,1\nB,M + N,1", {}, "line 3: a step has one machine"),
        ("Job,Machine,Duration\nA,M,", {}, "line 2: expected a time"),
        ("Job,Machine,Duration\nA,M,-1", {}, "line 2: .*not negative"),
        ("Job,Machine,Duration\nA,,1", {}, "line 2: expected a machine"),
        ("Job,Machine,Time per piece\nA,M,1", {}, 'line 2: expected a "quantity"'),
        ("Job,Machine,Duration,Due\nA,M,1,02/03/2027", {}, "reads one way"),
        ("Job,Machine,Duration,Due\nA,M,1,2027-02-30", {}, "line 2: expected a date"),
        ("Job,Machine,Duration,Due\nA,M,1,2027-03-02\nB,M,1,5", {}, "line 3: expected a date"),
        ("Job,Machine,Duration,After\nA,M,1,Z", {}, "line 2: expected a job or a step"),
        ("Job,Machine,Duration,Optional\nA,M,1,yes\nA,M,1,", {}, 'line 2: expected a "skip cost"'),
        (ONE, {"machines": "Machine,Opens,Closes\nM,6:00,14:00"}, "problem.begin"),
        (DATED, {"machines": "Machine,Opens,Closes\nM,6:00,"}, "line 2: expected a time of day"),
        (ONE, {"setups": ",x,y\nx,0,1\ny,1,0"}, 'expected a column "family"'),
        (ONE, {"operators": "Name,Machines\nAnn,N", "machines": "Machine\nM\nN"}, "nobody can"),
    ],
)
def test_bad_tables_are_refused_with_their_place(tables, routing, others, message):
    with warnings.catch_warnings(action="ignore"), pytest.raises(InputError, match=message):
        stated(tables(routing, **others))


@pytest.mark.parametrize(
    "heading", ["Status", "Overlap (%)", "Quantity", "Operators", "Consumes", "Setup family"]
)
def test_a_column_that_states_a_rule_is_not_dropped_in_silence(tables, heading):
    with pytest.warns(HillwalkWarning, match="not read"):
        stated(tables(f"Job,Machine,Duration,{heading}\nA,M,5,2"))


def test_a_routing_called_orders_is_no_table_of_jobs(tables):
    with pytest.warns(HillwalkWarning, match=r"problem\.orders"):
        stated(tables(ONE, orders="Job,Machine,Duration\nB,M,4\nB,N,4"))


def test_a_rule_gets_a_column_of_the_routing_or_of_the_jobs(tables):
    routing = "Job,Machine,Duration,Power\nA,M,5,3\nA,M,5,\nB,M,5,4"
    problem = composed("shop", tables(routing, jobs="Job,Loud\nB,yes"))
    assert problem.task_figures("power").tolist() == [3, 0, 4]
    assert problem.task_figures("loud").tolist() == [0, 0, 1]
    with pytest.raises(InputError, match="no column"):
        problem.task_figures("heat")


def test_a_folder_a_workbook_and_dicts_state_the_same(tmp_path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    data = {}
    for file in sorted(Shop.full_example.iterdir()):
        rows = list(csv.reader(io.StringIO(file.read_text())))
        sheet = book.create_sheet(file.stem.title())
        for row in rows:
            sheet.append(row)
        data[file.stem] = [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]
    book.save(tmp_path / "shop.xlsx")
    first, *others = map(stated, (Shop.full_example, tmp_path / "shop.xlsx", data))
    for other in others:
        assert (other.tasks, other.jobs, other.pools) == (first.tasks, first.jobs, first.pools)
        assert [x.calendar for x in other.machines] == [x.calendar for x in first.machines]


def test_a_model_is_built_by_calls():
    monday = dt.datetime(2027, 3, 1, 6)
    model = ShopModel()
    for name in ("Saw", "Mill 1", "Mill 2"):
        model.add_machine(name, opens=dt.time(6), closes="14:00", days="Mon-Fri")
    model.add_downtime("Mill 1", monday, monday + dt.timedelta(hours=5))
    model.add_holiday(dt.date(2027, 3, 2))
    model.add_operators(2)
    model.add_tool("Jig")
    model.add_stock("Bar", 2)
    model.add_setup("any", "any", 10, machine="Saw")
    model.add_job("A", due=monday, priority=2, family="steel")
    model.add_operation("A", "Saw", dt.timedelta(minutes=20), consumes={"Bar": 2}, wait=5)
    last = model.add_operation("A", {"Mill 1": 30, "Mill 2": 45}, tools=["Jig"])
    model.add_operation("B", ["Saw"], 15, after=last, family="brass")
    result = model.solve(iterations=30, begins=monday)
    assert result.objective == 2 * (20 + 5 + 45) + 10
    assert model.verify(result, begins=monday).objective == result.objective
    with pytest.raises(InputError, match='did you mean "max_wait"'):
        model.add_operation("B", "Saw", 1, maxwait=1)


@pytest.mark.slow
@pytest.mark.skipif(not WEEK.is_dir(), reason="the cases are not beside the checkout")
def test_the_week_scores_the_same_under_its_formulas(tmp_path):
    result = solved(WEEK / "routing.csv", iterations=2)
    rows = sorted(result.solution, key=lambda row: row["start"])
    with (tmp_path / "plan.csv").open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["task", "resource", "start"])
        writer.writerows([row["task"], row["machine"], row["start"]] for row in rows)
    verdict = hillwalk.verify("scheduler", WEEK / "model.toml", tmp_path / "plan.csv")
    assert verdict.feasible
    assert verdict.objective == result.objective


def test_a_folders_routing_goes_before_a_file_under_another_of_its_names(tmp_path):
    for name, duration in (("ops", 1), ("routing", 2), ("operations", 3)):
        (tmp_path / f"{name}.csv").write_text(f"Job,Machine,Duration\nA,M,{duration}\n")
    assert solved(tmp_path).objective == 2
    (tmp_path / "routing.csv").unlink()
    with pytest.raises(InputError, match=r'"operations\.csv" and "ops\.csv" can each be the main'):
        solved(tmp_path)


def test_downtime_without_its_times_is_told_its_form(tables):
    with pytest.raises(InputError, match=r'expected a file, or "MACHINE: FROM\.\.TO", got "M"'):
        solved(tables("Job,Machine,Duration\nA,M,1"), downtime="M")


def test_a_failed_lookup_is_no_name(tables):
    """The jobs of all such rows would become one."""
    with pytest.raises(InputError, match='line 3: expected a job, got the error "#N/A"'):
        solved(tables("Job,Machine,Duration\nA,M,1\n#N/A,M,2"))
