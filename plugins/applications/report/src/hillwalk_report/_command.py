"""The command ``report``."""

from __future__ import annotations

from pathlib import Path

import click

import hillwalk
from hillwalk import InputError

_path = click.Path(path_type=Path)


@click.command()
@click.argument("results", type=_path)
@click.option("--out", type=_path, default="report.html", metavar="FILE", help="The page to write.")
@click.option("--instance", type=_path, metavar="FILE", help="A run's instance, if it has moved.")
@click.option(
    "--within",
    type=float,
    metavar="PERCENT",
    help="For a study, the gap that counts as reaching the target. By default the target is "
    "each instance's median result.",
)
@click.option("--figures", type=_path, metavar="DIR", help="Also write each figure here.")
@click.option(
    "--format",
    "kind",
    type=click.Choice(["png", "svg"]),
    default="png",
    help="The file format for --figures.",
)
def report(
    results: Path,
    out: Path,
    instance: Path | None,
    within: float | None,
    figures: Path | None,
    kind: str,
) -> None:
    """Show a run's JSON file, or a study's folder, as one page that works offline."""
    from hillwalk_plans import render_figure
    from hillwalk_report import _run, _stored, _study
    from hillwalk_study import make_folder

    if out.suffix.lower() not in (".html", ".htm"):
        raise InputError("expected a page's name, ending in .html", out)
    with hillwalk.writing(out):
        path = results / "study.json" if results.is_dir() else results
        document = _stored.read(path)
        if _stored.is_study(document):
            if instance:
                raise InputError("is a study, and --instance is for a run", path)
            target = None if within is None else hillwalk.checked("--within", float, within)
            built = _study.report(document, path.parent, target)
        elif within is not None:
            raise InputError("is a run, and --within is for a study", path)
        else:
            built = _run.report(document, path, instance)
        if figures:
            make_folder(figures)
            for name, figure in built.figures().items():
                hillwalk.write_file(figures / f"{name}.{kind}", render_figure(figure, kind))
        hillwalk.write_file(out, built.html())
    click.echo(f"Wrote {out}" + (f", and the figures in {figures}" if figures else ""))
