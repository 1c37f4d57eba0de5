"""Run the named benchmarks, or all."""

import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from benchmarks import (
    applications,
    arcs,
    assignments,
    clone,
    contrib,
    covers,
    defaults,
    fleet_day,
    formulas,
    fronts,
    growth,
    model_speed,
    models,
    moves,
    networks,
    plain_routes,
    plane,
    plans,
    quality,
    reading,
    rich_routes,
    rosters,
    routing,
    schedules,
    schedules_exact,
    scheduling,
    second_worker,
    shop_week,
    startup,
    stopping,
    suite,
    tours,
    tuning,
    vroom_requests,
    workers,
)
from benchmarks.selection import SOLVERS, Selection

_SELECTIVE: dict[str, Callable[..., None]] = {
    "rosters": rosters.run,
    "long-cvrp": plain_routes.beside_hgs,
    "huge-cvrp": plain_routes.huge,
    "second-worker": second_worker.run,
    "rich-routes": rich_routes.run,
    "vroom-requests": vroom_requests.run,
    "fleet-day": fleet_day.run,
    "schedules": schedules.run,
    "shop-week": shop_week.run,
    "schedules-exact": schedules_exact.run,
}
BENCHMARKS: dict[str, Callable[[Path], None]] = {
    "moves": moves.run,
    "contrib": contrib.run,
    "startup": startup.run,
    "stopping": stopping.run,
    "growth": growth.run,
    "cold": startup.cold,
    "first-solution": startup.first_solution,
    "edit": startup.edit,
    "first-command": clone.first_command,
    "reading": reading.run,
    "stalls": reading.stalls,
    "plans": plans.run,
    "tsp": tours.tsp,
    "large-tsp": tours.large,
    "gtsp": tours.gtsp,
    "cvrp": routing.cvrp,
    "vrptw": routing.vrptw,
    "large-vrptw": routing.large_vrptw,
    "fleets": routing.fleets,
    "carp": arcs.carp,
    "postman": arcs.postman,
    "log-truck": arcs.log_truck,
    "scp": covers.scp,
    "long-scp": covers.long_scp,
    "large-scp": covers.large_scp,
    "drivers": covers.drivers,
    "tasks": applications.tasks,
    "replan": applications.replan,
    "suite": suite.run,
    "jobshop": scheduling.jobshop,
    "breakdown": scheduling.breakdown,
    "timetabling": scheduling.timetabling,
    "ttp": scheduling.ttp,
    "scheduler": formulas.run,
    "mdmkp": networks.mdmkp,
    "network-design": networks.network_design,
    "facilities": networks.facilities,
    "location": networks.location,
    "weber": plane.weber,
    "reviewers": assignments.reviewers,
    "psat": assignments.psat,
    "tracing": tuning.tracing,
    "tuning": tuning.tuning,
    "transport-planning": tuning.transport_planning,
    "workers": workers.run,
    "qap": quality.qap,
    "bidding": quality.bidding,
    "defaults": defaults.run,
    "exact-fronts": fronts.exact,
    "hypervolume": fronts.hypervolume,
    **{family.problem: family.run for family in models.FAMILIES},
    "model-speed": model_speed.run,
    **_SELECTIVE,
}
_GROUPS = {"models": [family.problem for family in models.FAMILIES]}
_NEED_NO_DATA = (
    "moves",
    "contrib",
    "stopping",
    "growth",
    "startup",
    "cold",
    "edit",
    "first-command",
    "reading",
    "stalls",
    "plans",
    "bidding",
    "postman",
    "log-truck",
    "large-scp",
    "drivers",
    "tasks",
    "replan",
    "suite",
    "location",
    "weber",
    "reviewers",
    "psat",
    "tracing",
    "tuning",
    "transport-planning",
    "model-speed",
    "vroom-requests",
    "schedules-exact",
)


@click.command()
@click.argument("names", nargs=-1, type=click.Choice([*BENCHMARKS, *_GROUPS]))
@click.option(
    "--data",
    type=click.Path(path_type=Path),
    default=Path(__file__).resolve().parents[3] / "shared" / "data",
    help="A folder with a subfolder of instances for each problem, each with a best-known.csv.",
)
@click.option(
    "--core",
    type=click.IntRange(min=0),
    help="The one core to run on, so that another benchmark can have another.",
)
@click.option(
    "--instances",
    callback=lambda _context, _option, text: tuple(map(str.strip, text.split(","))) if text else (),
    metavar="LIST",
    help="The instances to run, such as 1-11,ward for rosters, or vrpb,lr201 for rich-routes.",
)
@click.option("--seed", "seeds", type=int, multiple=True, help="A seed. It can be repeated.")
@click.option(
    "--seconds",
    type=click.FloatRange(min=0, min_open=True),
    help="The time limit of each run.",
)
@click.option("--only", type=click.Choice(SOLVERS), help="One side alone.")
def main(names: tuple[str, ...], data: Path, core: int | None, **selection: Any) -> None:
    benchmarks = dict(BENCHMARKS)
    if any(selection.values()):
        if len(names) != 1 or names[0] not in _SELECTIVE:
            options = "--instances, --seed, --seconds and --only"
            raise click.UsageError(f"{options} are for one of {', '.join(_SELECTIVE)}, alone")
        benchmarks[names[0]] = lambda data: _SELECTIVE[names[0]](data, Selection(**selection))
    if core is not None:
        if core not in (cores := os.sched_getaffinity(0)):
            raise click.UsageError(f"expected --core to be one of {sorted(cores)}, got {core}")
        os.sched_setaffinity(0, {core})
    names = tuple(member for name in names for member in _GROUPS.get(name, [name]))
    for name in names or BENCHMARKS:
        if name not in _NEED_NO_DATA and not data.is_dir():
            raise click.UsageError(f"{name} needs instances, and {data} is no folder; use --data")
        if len(names) == 1:
            click.echo(f"\n## {name}\n")
            benchmarks[name](data)
        else:  # OR-Tools bundles another copy of HiGHS, and one process cannot load both
            command = [sys.executable, "-m", "benchmarks", name, f"--data={data}"]
            subprocess.run(command, check=True)


if __name__ == "__main__":
    main()
