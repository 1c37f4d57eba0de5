"""Measure the spread of each case over seeds, and set its bar."""

import math
import statistics
import time
from dataclasses import fields
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from benchmarks import table

from calibration.bars import Bar, Reference, read_bars, write_bars
from calibration.cases import Case, digest, read_cases
from calibration.references import find_reference

# The test uses other seeds, so it passes by the same odds as after any change of the random draws.
_SEEDS = range(100, 120)
_FEW_SEEDS = _SEEDS[:5]
# The test takes the median of three runs. If gaps are normal, that exceeds the mean of 20 other
# runs by three of their standard deviations about once in 4,000 times.
_DEVIATIONS = 3


def _rounded(gap: float) -> float:
    return float(f"{gap:.4g}")


def _calibrated(case: Case, instance: Path, reference: Reference) -> tuple[Bar, float]:
    """Return the case's bar, and the CPU seconds of one run."""
    start = reference.median_gap(case.starts(instance, _FEW_SEEDS))
    tenth = reference.median_gap(case.solve(instance, _FEW_SEEDS, case.budget // 10))
    began = time.process_time()
    gaps = [reference.gap(result) for result in case.solve(instance, _SEEDS, case.budget)]
    seconds = (time.process_time() - began) / len(_SEEDS)
    if math.inf in gaps:
        raise click.ClickException(f"{case.name}: a run ended infeasible; raise the budget")
    mean = statistics.mean(gaps)
    deviation = statistics.stdev(gaps)
    limit = mean + _DEVIATIONS * deviation
    if math.isclose(min(gaps), max(gaps), abs_tol=1e-9) and tenth < math.inf:
        # Runs that all tie show no spread, so the margin comes from the shorter runs.
        limit = mean + max(0.0, tenth - mean) / 4
    bar = Bar(
        **{each.name: getattr(reference, each.name) for each in fields(Reference)},
        bar=_rounded(limit + abs(limit) / 1000),  # so that rounding never lowers it
        mean=_rounded(mean),
        deviation=_rounded(deviation),
        tenth=_rounded(tenth),
        start=_rounded(start),
    )
    return bar, seconds


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(read_cases())), metavar="[CASE]...")
@click.option(
    "--keep-references",
    is_flag=True,
    help="Reuse the stored reference value of a case whose instance has not changed.",
)
def main(names: tuple[str, ...], keep_references: bool) -> None:
    """Rewrite tests/plugins/quality/bars.toml for the named cases, or for all.

    Run it after a deliberate change to a generator, a case or a default search. A bar that rises
    on the same instance and budget means that the search has become weaker.
    """
    cases = read_cases()
    bars = {name: bar for name, bar in read_bars().items() if name in cases}
    titles = ("Mean gap", "Deviation", "Bar", "Former bar", "A tenth of the budget", "Start")
    table.header("Case", *titles, "Seconds a run")
    for name in names or cases:
        former = bars.get(name)
        with TemporaryDirectory() as folder:
            instance = cases[name].write_instance(Path(folder))
            if keep_references and former and former.instance == digest(instance):
                reference: Reference = former
            else:
                reference = find_reference(cases[name], instance)
            bar, seconds = _calibrated(cases[name], instance, reference)
        bars[name] = bar
        write_bars(bars)
        gaps = (
            bar.mean,
            bar.deviation,
            bar.bar,
            former.bar if former else "",
            bar.tenth,
            bar.start,
        )
        table.row(name, *gaps, f"{seconds:.2f}")


if __name__ == "__main__":
    main()
