"""Random rostering cases that mix all the rules, in the form that `roster_checker` reads."""

import csv
import datetime

from roster_checker import HARD

SHIFTS = {"E": (7, 8), "L": (14, 7.5), "N": (22, 10)}
SKILLS = ("senior", "driver", "medic")
LIMITS = {
    "shifts": 8,
    "nights": 4,
    "hours": 70,
    "shifts a week": 5,
    "nights a week": 3,
    "hours a week": 45,
    "days in a row": 5,
    "nights in a row": 3,
    "days off in a row": 4,
    "weekends": 2,
}
OTHER_RULES = (
    *("rest", "successions", "whole weekends", "apart", "together", "only with"),
    *("fair shifts", "fair nights", "fair hours", "fair weekends"),
)


def random_case(rng, people=5, days=12, rules=10, shifts="ELN"):
    """Draw a case with ``rng``, which is a `random.Random`."""
    names = [f"Nurse {number:02}" for number in range(1, people + 1)]
    staff = [
        {
            "name": name,
            "skills": [skill for skill in SKILLS if rng.random() < 0.5],
            "contract": ("full", "part")[number % 2],
            "fte": rng.choice([1, 0.6]),
            "may work": rng.choice([[], [], [], rng.sample(shifts, 2)]),
            "nights": rng.choice(["yes", "yes", "no"]),
        }
        for number, name in enumerate(names)
    ]
    skills = sorted({skill for person in staff for skill in person["skills"]})
    history = rng.choice([0, 1, 3, 7])
    away = [(name, rng.randrange(-1, days + 1)) for name in rng.sample(names, 2)]
    return {
        "first": datetime.date(2027, 3, rng.randint(1, 7)),
        "days": days,
        "staff": staff,
        "shifts": [{"shift": x, "start": SHIFTS[x][0], "length": SHIFTS[x][1]} for x in shifts],
        "cover": [
            _cover(rng, day, shift, skill)
            for day in range(days)
            for shift in shifts
            for skill in [None, *skills, *skills[:1]]
            if rng.random() < (0.35 if skill else 0.9)
        ],
        "leave": [
            {"person": x, "first": day, "last": day + rng.randrange(3), "hours": rng.choice([0, 8])}
            for x, day in away
        ],
        "wishes": [
            {
                "person": rng.choice(names),
                "day": rng.randrange(days),
                "shift": rng.choice([None, *shifts]),
                "wish": rng.choice(["on", "off"]),
                "weight": rng.randint(1, 5),
            }
            for _ in range(days)
        ],
        "previous": {
            name: [rng.choice([None, *shifts]) for _ in range(history)]
            for name in names
            if history and rng.random() < 0.8
        },
        "rules": [
            _rule(rng, kind, number, staff, shifts)
            for number, kind in enumerate(rng.choices([*LIMITS, *OTHER_RULES], k=rules))
        ],
    }


def _cover(rng, day, shift, skill):
    weight = HARD if rng.random() < 0.02 else rng.choice([4, 4, 4, 4, 1, 7, 20])
    least = rng.choice([None, 0, 1, 1, 2])
    most = rng.choice([None] * (least is not None) + [(least or 0) + rng.randrange(2)])
    return {
        "day": day,
        "shift": shift,
        "skill": skill,
        "least": least,
        "most": most,
        "weight": weight,
    }


def _rule(rng, kind, number, staff, shifts):
    names = [person["name"] for person in staff]
    row = dict.fromkeys(("least", "most", "then", "with"))
    row |= {
        "rule": kind,
        "who": rng.choice([None, None, "full", "part", rng.choice(names), *staff[0]["skills"]]),
        "shifts": []
        if "off" in kind or rng.random() < 0.6
        else rng.sample(shifts, rng.randint(1, 2)),
        # Weights differ, since rows of one weight on one thing are merged into the tightest.
        "weight": rng.choice([HARD, number + 1, number + 1]),
        "growth": rng.choice([None, "square"]),
    }
    if kind in LIMITS:
        least, most = sorted(rng.randint(0, LIMITS[kind]) for _ in range(2))
        row |= rng.choice([{"least": least}, {"most": most}, {"least": least, "most": most}])
    elif kind == "rest":
        row["least"] = rng.choice([8, 11, 16.5, 40])
    elif kind == "successions":
        row |= {"shifts": rng.sample(shifts, 1), "then": rng.sample(shifts, 2), "growth": None}
    elif kind.startswith("fair"):
        row["most"] = rng.choice([None, 1])
    elif kind != "whole weekends":
        row["who"], row["with"] = sorted(rng.sample(names, 2))
        if kind == "only with" and staff[1]["skills"]:
            row["with"] = staff[1]["skills"][0]
            outsiders = [x["name"] for x in staff if row["with"] not in x["skills"]]
            row |= {"who": outsiders[0]} if outsiders else {"who": names[0], "with": names[1]}
    return row


def write_case(case, folder):
    """Write a case as a folder of tables, and give that folder."""

    def date(day):
        return case["first"] + datetime.timedelta(days=day)

    def clock(hours):
        return f"{int(hours % 24)}:{int(hours % 1 * 60):02}"

    tables = {name: case[name] for name in ("staff", "rules")}
    tables["period"] = [{"first": date(0), "last": date(case["days"] - 1)}]
    tables["shifts"] = [
        {"shift": x["shift"], "start": clock(x["start"]), "end": clock(x["start"] + x["length"])}
        for x in case["shifts"]
    ]
    tables["leave"] = [
        x | {"first": date(x["first"]), "last": date(x["last"])} for x in case["leave"]
    ]
    for name in ("cover", "wishes"):
        tables[name] = [row | {"day": date(row["day"])} for row in case[name]]
    tables["previous"] = [
        {"person": name} | {date(day): shift for day, shift in enumerate(row, -len(row))}
        for name, row in case["previous"].items()
    ]
    folder.mkdir(exist_ok=True)
    for name, rows in tables.items():
        if rows:
            with (folder / f"{name}.csv").open("w", newline="") as file:
                writer = csv.DictWriter(file, list(rows[0]))
                writer.writeheader()
                for row in rows:
                    writer.writerow(
                        {k: "; ".join(x) if type(x) is list else x for k, x in row.items()}
                    )
    return folder
