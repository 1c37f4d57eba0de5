"""However a table is reworded or added to, the instance is the same or the user is told why not."""

import csv
import io
import random
import warnings

import pytest
from support import CASES, complete_problems, example_of

import hillwalk
from hillwalk._checkpoints.state import _fields, digest_of
from hillwalk._instances import read_instance
from hillwalk._recipes.compose import Composer
from hillwalk_tables import is_number

AMBULANCE = {"vehicles": 2, "radius": 5, "arrival_rate": 1, "service_rate": 2}
CARE_HOME = example_of("roster").with_name("care-home")
# Forms of table that no problem's own example has.
FURTHER = {
    "cvrp": ("name,x,y,demand,capacity\nDepot,0,0,,9\nA,4,1,5,\nB,2,7,3,\nC,8,3,4,\n", {}),
    "tsp legs": ((CASES / "origin-destination.csv").read_text(), {}),
    "tsp matrix": ("km,A,B,C\nA,0,4,6\nB,5,0,7\nC,8,9,0\n", {}),
    "ambulance": ("name,demand,North,South\nA,5,2,9\nB,7,6,3\nC,2,4,4\n", AMBULANCE),
    "scp grid": ("set,cost,Docks,Mills,Park\nA,4,x,x,\nB,3,,x,x\nC,2,x,,\n", {}),
    "jobshop steps": ((CASES / "operation-order.csv").read_text(), {}),
    "weber rates": ((CASES / "weber-heading.csv").read_text().replace("north", "North"), {}),
    "reviewers pairs": ((CASES / "three-papers.csv").read_text(), {"reviews": 2}),
    "carp": ("from,to,cost,demand\n1,2,4,1\n2,3,5,0\n3,1,6,2\n", {"capacity": 5, "depot": "1"}),
    "roster staff": (
        "name,skills,most shifts,most nights\nNurse 01,nurse; senior,5,2\nNurse 02,nurse,4,1\n"
        "Aide 01,carer,3,2\n",
        {"period": "2027-03-01..2027-03-07"}
        | {name: str(CARE_HOME / f"{name}.csv") for name in ("shifts", "cover")},
    ),
}


def _tables():
    for entry in complete_problems():
        if entry.target.example.suffix == ".csv":
            yield pytest.param(
                entry.name, entry.target.example.read_text("utf-8"), {}, id=entry.name
            )
        for file in sorted(entry.target.example.parent.glob("*.csv")):
            if entry.name == "bidding" and file != entry.target.example:
                yield pytest.param(entry.name, file.read_text("utf-8"), {}, id=file.stem)
    for name, (text, parameters) in FURTHER.items():
        yield pytest.param(name.split()[0], text, parameters, id=name)


def _is_names(field):
    return isinstance(field, list) and all(isinstance(each, str) for each in field)


def read(problem, path, parameters):
    """Give a digest of the instance, or None if it is refused, and all that the user is told."""
    part = Composer(hillwalk.Recipe.load({"problem": {"use": problem, **parameters}})).problem()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hillwalk.HillwalkWarning)
        try:
            inputs = read_instance(part, path)
        except hillwalk.InputError as error:
            return None, str(error).replace(str(path), "")
    fields = {key: x if _is_names(x) else digest_of(x) for key, x in _fields(part)}
    return repr(fields), "\n".join(inputs.unread + inputs.warnings).replace(str(path), "")


def rewordings(heading, rng):
    yield from (heading.upper(), f" {heading.title()} ", f"{heading} (avg)", f"{heading} EUR")
    yield from (f"{heading}_{rng.choice(['value', 'planned', 'new'])}", f"our {heading}")
    yield from (f"{heading} 2", f"max {heading}", f"{heading}x", "".join(rng.sample("qzvkj", 5)))
    if len(heading) > 3:
        place = rng.randrange(1, len(heading) - 2)
        yield heading[:place] + heading[place + 1] + heading[place] + heading[place + 2 :]


def changes(text, rng):
    """Give each changed table, and the words of which a message about it must have one."""
    rows = list(csv.reader(io.StringIO(text)))
    top = next(index for index, row in enumerate(rows) if len(row) > 2)
    titles, header = rows[:top], rows[top]
    body = [row + [""] * (len(header) - len(row)) for row in rows[top + 1 :] if row]
    for index, heading in enumerate(header):
        for new in rewordings(heading, rng) if heading else ():
            words = [new.strip(), f'"{heading}"', f"problem.{heading}"]
            yield [*titles, [*header[:index], new, *header[index + 1 :]], *body], words
    strays = {
        "Notes": lambda row: rng.choice(["", "call first", "see 3"]),
        "Phone": lambda row: f"555{rng.randrange(10**4):04}",
        "Extra": lambda row: rng.randint(1, 3),
        "Checked": lambda row: rng.choice(["yes", "no"]),
        "Total": lambda row: sum(float(cell) for cell in row if is_number(cell)),
    }
    for heading, cell in strays.items():
        cells = [heading, *map(cell, body)]
        for place in (1, len(header)):
            pairs = zip([header, *body], cells, strict=True)
            yield [*titles, *([*row[:place], x, *row[place:]] for row, x in pairs)], [heading]
    indexed = [["", *header], *([number, *row] for number, row in enumerate(body))]
    yield [*titles, *indexed], ["column 1", f"line {top + 1}", f"line {top + 2}"]
    sums = [
        f"{sum(float(cell) for cell in column if cell):.10g}"
        if any(column) and all(is_number(cell) for cell in column if cell)
        else ""
        for column in zip(*body, strict=True)
    ]
    for label, place in (("Total", 0), ("SUM:", 1), ("Total of all", 0), ("", 0)):
        total = [*sums[:place], label, *sums[place + 1 :]]
        yield [*rows, total], [f"line {len(rows) + 1}", *filter(None, [label])]


def test_every_table_reader_is_swept():
    swept = {catalog_entry.values[0] for catalog_entry in _tables()}
    forms = {x.name: getattr(x.target, "layouts", ()) for x in complete_problems()}
    covered = [layouts for name, layouts in forms.items() if name in swept]
    assert [name for name, each in forms.items() if each and each not in covered] == []


@pytest.mark.slow
@pytest.mark.parametrize(("problem", "text", "parameters"), list(_tables()))
def test_no_change_of_a_table_is_silent(problem, text, parameters, write, plain):
    original, said = read(problem, write("table.csv", text), parameters)
    assert original is not None, said
    silent = []
    for rows, words in changes(text, random.Random(0)):
        content = io.StringIO()
        csv.writer(content).writerows(rows)
        digest, message = read(problem, write("table.csv", content.getvalue()), parameters)
        if digest and len(words) == 3:  # a task or a resource may simply have another name now
            digest = (
                digest.replace(repr(words[0]), repr(words[1][1:-1]), 1)
                if digest != original
                else digest
            )
        if digest != original and not any(word in message for word in words):
            silent.append((words[0], "refused" if digest is None else "changed", message))
    assert not silent, "\n".join(map(str, silent))
