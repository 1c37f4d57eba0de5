"""Try each fault in turn, and print whether the tests catch it."""

from __future__ import annotations

import sys

import click

from mutants.faults import FAULTS, Fault
from mutants.suites import tests_of
from mutants.trial import run_tests

_PERCENT_TO_CATCH = 90
_VERDICTS = {
    "assertion": "caught",
    "passed": "missed",
    "crash": "missed (crash)",
    "timeout": "missed (timeout)",
}


@click.command()
@click.argument("names", nargs=-1)
@click.option("--list", "only_list", is_flag=True, help="List the faults, and run nothing.")
@click.option("--timeout", default=900.0, show_default=True, help="The seconds for one pytest run.")
def main(names: tuple[str, ...], only_list: bool, timeout: float) -> None:
    """Run the tests on each named fault, or on all. Only a failed assertion catches a fault.

    The exit status is 1 if fewer than 90% are caught, and 2 if the faults could not be tried.
    """
    faults = _named(names)
    width = max(len(fault.name) for fault in faults)
    if only_list:
        for fault in faults:
            click.echo(f"{fault.name:{width}}  {fault.plugin}/{fault.file}")
        return
    _require_sound(faults, timeout)
    click.echo(f"{'Fault':{width}}  {'Result':16}  First test that failed")
    caught = 0
    for fault in faults:
        outcome = run_tests(tests_of(fault.plugin), fault, timeout)
        caught += outcome.kind == "assertion"
        test = outcome.test.removeprefix("tests/plugins/")
        click.echo(f"{fault.name:{width}}  {_VERDICTS[outcome.kind]:16}  {test}".rstrip())
    click.echo(f"Caught {caught} of {len(faults)}.")
    sys.exit(int(100 * caught < _PERCENT_TO_CATCH * len(faults)))


def _named(names: tuple[str, ...]) -> list[Fault]:
    if unknown := sorted(set(names) - {fault.name for fault in FAULTS}):
        raise click.UsageError(f'there is no fault "{unknown[0]}"; --list names them')
    return [fault for fault in FAULTS if fault.name in names or not names]


def _require_sound(faults: list[Fault], timeout: float) -> None:
    """Exit unless each fault fits its file, and the tests pass without any fault."""
    for fault in faults:
        if (count := fault.path().read_text("utf-8").count(fault.right)) != 1:
            where = f"{fault.name}: expected {fault.right!r} once in {fault.path()}"
            click.echo(f"{where}, found it {count} times", err=True)
            sys.exit(2)
    tests = sorted({file for fault in faults for file in tests_of(fault.plugin)})
    click.echo(f"Running {len(tests)} test files without a fault.", err=True)
    outcome = run_tests(tests, None, timeout)
    if outcome.kind != "passed":
        click.echo(f"{outcome.output}The tests fail without a fault ({outcome.kind}).", err=True)
        sys.exit(2)


if __name__ == "__main__":
    main(prog_name="scripts/faults")
