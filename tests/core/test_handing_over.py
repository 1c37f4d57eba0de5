"""Pictures as outputs, and the parameters that a plan's workbook remembers."""

import pytest
from support import cli, example_of, refusal

import hillwalk
from hillwalk import HillwalkWarning, InputError

pytestmark = pytest.mark.usefixtures("plain")


@pytest.mark.slow
def test_out_draws_a_picture_if_its_suffix_asks_for_one(tmp_path):
    """It once wrote the solution's text into the file."""
    picture = tmp_path / "tour.png"
    assert cli("solve", "tsp", example_of("tsp"), "--iterations=1", "--out", picture).exit_code == 0
    assert picture.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("name", "advice"), [("a.jpg", ".png"), ("a.ods", ".xlsx")])
def test_out_never_writes_text_under_the_name_of_a_binary_format(tmp_path, name, advice):
    assert advice in refusal("solve", "tsp", example_of("tsp"), "--out", tmp_path / name)
    assert not (tmp_path / name).exists()


def test_a_picture_is_not_text():
    with pytest.raises(InputError, match="is not text"):
        hillwalk.solve("tsp", example_of("tsp"), iterations=1).text(".png")


@pytest.fixture
def week(write, tmp_path):
    """A shop, and its plan for one operator and a machine that is down."""
    shop = write("shop.csv", "Job,Machine,Duration\nA,M,10\nB,N,10\n")
    settings = {"problem.operators": 1, "problem.downtime": "M: 0..5", "problem.now": "0"}
    hillwalk.solve("shop", shop, settings=settings, iterations=5).write(tmp_path / "plan.xlsx")
    return shop, tmp_path / "plan.xlsx", settings


def test_verify_tells_of_a_parameter_that_was_forgotten(week):
    shop, plan, settings = week
    assert hillwalk.verify("shop", shop, plan, settings=settings).parameters == {
        name: str(value) for name, value in settings.items()
    }
    del settings["problem.operators"]
    with pytest.warns(HillwalkWarning, match='planned with problem.operators = "1", which is not'):
        hillwalk.verify("shop", shop, plan, settings=settings)


def test_a_revision_tells_of_parameters_that_differ_but_for_its_time(week):
    shop, plan, _ = week
    settings = {"problem.earlier": str(plan), "problem.now": "1", "problem.downtime": "N: 50..55"}
    with pytest.warns(HillwalkWarning, match="problem.operators"):
        result = hillwalk.solve("shop", shop, settings=settings, iterations=1)
    told = [each.partition("planned with ")[2] for each in result.warnings]
    assert sorted(filter(None, told)) == [
        'problem.downtime = "M: 0..5", which is now "N: 50..55"',
        'problem.operators = "1", which is not set now; if it still holds, set it again',
    ]
