"""scripts/faults: its faults fit the code, and it counts only failed assertions as catches."""

import ast

import pytest
from click.testing import CliRunner
from mutants import __main__ as command
from mutants.faults import FAULTS, Fault
from mutants.suites import tests_of as suite_of
from mutants.trial import Outcome, run_tests


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.name)
def test_a_fault_changes_the_code_in_one_place_and_has_tests(fault):
    """If this fails, mend the snippet in scripts/mutants/faults.py so that it is the same slip."""
    source = fault.path().read_text("utf-8")
    assert source.count(fault.right) == 1
    faulty = source.replace(fault.right, fault.wrong)
    assert ast.dump(ast.parse(faulty)) != ast.dump(ast.parse(source))
    assert suite_of(fault.plugin)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("statement", "kind"),
    [
        ("is_faulty = False", "passed"),
        ("is_faulty = True", "assertion"),
        ("is_faulty = 1 / 0", "crash"),
        ("assert False", "crash"),
    ],
)
def test_only_an_assertion_of_a_test_catches_a_fault(write, statement, kind):
    test = "def test_it():\n    import hillwalk_tabu\n    assert not hillwalk_tabu.is_faulty\n"
    fault = Fault("trial", "tabu", "__init__.py", "@hookimpl", f"{statement}\n@hookimpl")
    before = fault.path().read_bytes()
    assert run_tests([write("test_it.py", test)], fault, 300).kind == kind
    assert fault.path().read_bytes() == before


@pytest.mark.parametrize(
    ("unfaulted", "caught", "status"), [("passed", 27, 0), ("passed", 26, 1), ("assertion", 30, 2)]
)
def test_the_status_asks_for_27_catches_by_tests_that_otherwise_pass(
    monkeypatch, unfaulted, caught, status
):
    kinds = iter([unfaulted, *["assertion"] * caught, "crash", "timeout", "passed", "passed"])
    monkeypatch.setattr(command, "run_tests", lambda *_: Outcome(next(kinds)))
    outcome = CliRunner().invoke(command.main)
    assert outcome.exit_code == status
    assert (f"Caught {caught} of 30." in outcome.output) == (unfaulted == "passed")
