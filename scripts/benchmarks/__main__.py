"""Run the named benchmarks, or all."""

from pathlib import Path

import click

from benchmarks import contrib, moves, quality, startup, stopping

BENCHMARKS = {
    "moves": moves.run,
    "contrib": contrib.run,
    "startup": startup.run,
    "stopping": stopping.run,
    "tsp": quality.tsp,
    "qap": quality.qap,
    "bidding": quality.bidding,
}


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(BENCHMARKS)))
@click.option(
    "--data",
    type=click.Path(path_type=Path),
    default=Path(__file__).resolve().parents[3] / "shared" / "data",
    help="A folder with tsp/ and qap/, each holding instances and a best-known.csv.",
)
def main(names: tuple[str, ...], data: Path) -> None:
    for name in names or BENCHMARKS:
        if name in ("startup", "tsp", "qap") and not data.is_dir():
            raise click.UsageError(f"{name} needs instances, and {data} is no folder; use --data")
        click.echo(f"\n## {name}\n")
        BENCHMARKS[name](data)


main()
