"""The rules of a roster in plain Python, written from the plugin's README and sharing no code.

A case is a dict of tables, each a list of dicts. Days are numbers from `case["first"]`, and times
are hours. A roster maps each name to a list with a shift or None for each day.
"""

import collections
import itertools
import math
from fractions import Fraction

HARD = None


class Checker:
    def __init__(self, case):
        self.case = case
        self.staff = {row["name"]: row for row in case["staff"]}
        self.shifts = {row["shift"]: row for row in case["shifts"]}
        self.days = range(case["days"])
        self.nights = {
            x for x in self.shifts if any(self.start(x) <= t < self.end(x) for t in (3, 27))
        }

    def start(self, shift):
        return self.shifts[shift]["start"]

    def end(self, shift):
        return self.start(shift) + self.shifts[shift]["length"]

    def weekday(self, day):
        return (self.case["first"].weekday() + day) % 7

    def leave(self, name):
        """Give the paid hours of each of a person's days of leave."""
        rows = [row for row in self.case["leave"] if row["person"] == name]
        return {day: row["hours"] for row in rows for day in range(row["first"], row["last"] + 1)}

    def may_work(self, name, shift):
        person = self.staff[name]
        is_listed = not person["may work"] or shift in person["may work"]
        return is_listed and (person["nights"] == "yes" or shift not in self.nights)

    def barring(self, name, day, shift):
        """Name the rules that bar a person from a shift on a day."""
        if shift is None:
            return set()
        leave = self.leave(name)
        is_run = any(x["day"] == day and x["shift"] == shift for x in self.case["cover"])
        broken = {
            "leave": day in leave or (day + 1 in leave and self.end(shift) > 24),
            "shifts that a person may work": not self.may_work(name, shift),
            "shifts that are run": not is_run,
        }
        return {rule for rule, is_broken in broken.items() if is_broken}

    def options(self, name, day):
        return [x for x in (None, *self.shifts) if not self.barring(name, day, x)]

    def score(self, roster):
        """Give the cost of each soft rule, and the hard rules that are broken."""
        costs = collections.Counter()
        broken = set()

        def charge(rule, amount, weight=HARD, growth=None):
            if amount > 0 and weight is HARD:
                broken.add(rule)
            elif amount > 0:
                costs[rule] += weight * amount ** (2 if growth == "square" else 1)

        for name, row in roster.items():
            previous = self.case["previous"].get(name, [])
            known = dict(enumerate([*previous, *row], -len(previous)))
            rules = self.rules_for(name)
            for rule, side in rules:
                for amount in self.misses(rule, side, name, known, roster):
                    charge(rule["rule"], amount, rule["weight"], rule["growth"])
            if not any(
                x["rule"] == "rest" and x["weight"] is HARD and not x["shifts"] for x, _ in rules
            ):
                charge("no overlap", sum(self.lack_of_rest(known, set(self.shifts), 0)))
        for wish in self.case["wishes"]:
            shift = roster[wish["person"]][wish["day"]]
            has_it = shift == wish["shift"] if wish["shift"] else shift is not None
            charge("wishes", has_it != (wish["wish"] == "on"), wish["weight"])
        for day, shift in itertools.product(self.days, self.shifts):
            present = [name for name, row in roster.items() if row[day] == shift]
            rows = [x for x in self.case["cover"] if (x["day"], x["shift"]) == (day, shift)]
            for side, rule in (("least", "too few on a shift"), ("most", "too many on a shift")):
                is_broken, cost = self.cover(
                    present, [x for x in rows if x[side] is not None], side
                )
                charge("cover", is_broken)
                charge(rule, cost, 1)
        return costs, broken

    def cover(self, present, rows, side):
        """Try every way to put each person present on the post of one skill."""
        skills = {row["skill"] for row in rows} - {None}
        choices = [
            [x for x in self.staff[name]["skills"] if x in skills] or [None] for name in present
        ]
        outcomes = []
        for posts in itertools.product(*choices):
            hard = cost = 0
            for row in rows:
                heads = posts.count(row["skill"]) if row["skill"] else len(present)
                miss = max(row["least"] - heads if side == "least" else heads - row["most"], 0)
                hard += miss * (row["weight"] is HARD)
                cost += miss * (row["weight"] or 0)
            outcomes.append((hard, cost))
        return min(outcomes)

    def rank(self, rule, name):
        person = self.staff[name]
        ranks = {None: 0, person["contract"]: 1, **dict.fromkeys(person["skills"], 1), name: 2}
        return ranks.get(rule["who"])

    def counted(self, rule):
        if "off" in rule["rule"]:
            return {None}
        return set(rule["shifts"] or (self.nights if "nights" in rule["rule"] else self.shifts))

    def rules_for(self, name):
        """Give each side of each row that holds for a person, and that no other overrides."""
        sides = []
        for rule in (x for x in self.case["rules"] if self.rank(x, name) is not None):
            given = [side for side in ("least", "most") if rule[side] is not None]
            sides += [(rule, side) for side in given or ["most"]]

        def topic(rule, side):
            noun = rule["rule"].replace("nights in", "days in").replace("nights", "shifts")
            return (
                noun,
                side,
                self.counted(rule),
                rule["then"],
                rule["with"],
                rule["weight"] is HARD,
            )

        return [
            (rule, side)
            for rule, side in sides
            if not any(
                topic(*other) == topic(rule, side)
                and self.rank(other[0], name) > self.rank(rule, name)
                for other in sides
            )
        ]

    def misses(self, rule, side, name, known, roster):
        """Give the amount by which a person misses one side of a rule, for each case of it."""
        kind = rule["rule"]
        counted = self.counted(rule)

        def beyond(amount):
            return rule["least"] - amount if side == "least" else amount - rule["most"]

        if kind.startswith("fair"):
            lower, upper = self.fair_share(kind, name, counted)
            total = self.total(kind, name, known, counted, self.days)
            return [max(lower - total, total - upper) - (rule["most"] or 0)]
        if kind.endswith("a week"):
            weeks = [range(x, x + 7) for x in range(-self.weekday(0), len(self.days), 7)]
            weeks = [week for week in weeks if side == "most" or all(x in known for x in week)]
            if side == "most" and rule["weight"] is HARD:  # the previous period alone is excused
                totals = [self.total(kind, name, known, counted, week) for week in weeks]
                unpaid = [
                    self.total(kind, name, known, counted, [x for x in week if x >= 0], False)
                    for week in weeks
                ]
                return [min(beyond(total), own) for total, own in zip(totals, unpaid, strict=True)]
            return [beyond(self.total(kind, name, known, counted, week)) for week in weeks]
        if kind in ("shifts", "nights", "hours", "weekends"):
            miss = beyond(self.total(kind, name, known, counted, self.days))
            is_excusable = side == "most" and rule["weight"] is HARD
            own = self.total(kind, name, known, counted, self.days, False)
            return [min(miss, own) if is_excusable else miss]
        if kind.endswith("in a row"):
            return map(beyond, self.run_lengths(rule, side, name, known))
        return self.misses_of_cells(rule, name, known, roster)

    def misses_of_cells(self, rule, name, known, roster):
        kind = rule["rule"]
        counted = self.counted(rule)
        pairs = [(day, known[day - 1], known[day]) for day in self.days if day - 1 in known]
        if kind == "rest":
            return self.lack_of_rest(known, counted, rule["least"])
        if kind == "successions":
            return [one in counted and other in rule["then"] for _, one, other in pairs]
        if kind == "whole weekends":
            return [
                (a in counted) != (b in counted) for day, a, b in pairs if self.weekday(day) == 6
            ]
        others = [x for x, row in self.staff.items() if rule["with"] in (x, *row["skills"])]
        days = [(roster[name][day], [roster[x][day] for x in others]) for day in self.days]
        if kind == "only with":
            return [own in counted and own not in theirs for own, theirs in days]
        if kind == "apart":
            return [own in counted and own == other for own, (other,) in days]
        return [own != other and bool({own, other} & counted) for own, (other,) in days]

    def lack_of_rest(self, known, counted, least):
        return [
            max(least - (24 * (later - day) + self.start(known[later]) - self.end(known[day])), 0)
            for day, later in itertools.combinations(known, 2)
            if later >= 0 and known[day] in counted and known[later]
        ]

    def weekend_of(self, day):
        return day - self.weekday(day) if self.weekday(day) >= 5 else None

    def total(self, kind, name, known, counted, days, with_leave=True):
        worked = [day for day in days if known.get(day) in counted]
        if "weekends" in kind:
            return len({self.weekend_of(day) for day in worked} - {None})
        if "hours" not in kind:
            return len(worked)
        is_paid = with_leave and counted == set(self.shifts)
        paid = [
            hours for day, hours in self.leave(name).items() if day in days and day in self.days
        ]
        return sum(self.shifts[known[day]]["length"] for day in worked) + sum(paid) * is_paid

    def run_lengths(self, rule, side, name, known):
        counted = self.counted(rule)
        breaks = self.leave(name).keys() & self.days if side == "most" else ()
        for is_in, run in itertools.groupby(
            known, lambda x: known[x] in counted and x not in breaks
        ):
            days = list(run)
            if side == "most":
                is_bound = days[-1] >= 0
            else:
                is_bound = days[-1] >= -1 and days[0] - 1 in known and days[-1] + 1 in known
                if days[-1] == -1 and rule["weight"] is HARD:  # it must be able to go on
                    is_bound &= not counted.isdisjoint(self.options(name, 0))
            if is_in and is_bound:
                yield len(days)

    def need(self, day, shift):
        rows = [x for x in self.case["cover"] if (x["day"], x["shift"]) == (day, shift)]
        least = {
            x["skill"]: max(y["least"] or 0 for y in rows if y["skill"] == x["skill"]) for x in rows
        }
        return max(least.pop(None, 0), sum(least.values()))

    def fair_share(self, kind, name, counted):
        step = max(self.shifts[x]["length"] for x in counted) if "hours" in kind else 1
        needs = {
            day: sum(
                self.need(day, x) * (self.shifts[x]["length"] if "hours" in kind else 1)
                for x in counted
            )
            for day in self.days
        }
        unit_of = self.weekend_of if "weekends" in kind else int
        units = {unit_of(day) for day in self.days} - {None}
        total = sum(max(needs[day] for day in self.days if unit_of(day) == x) for x in units)

        def part(person):
            is_able = any(self.may_work(person, shift) for shift in counted)
            there = {unit_of(day) for day in self.days if day not in self.leave(person)} & units
            return Fraction(str(self.staff[person]["fte"])) * len(there) * is_able

        share = Fraction(total) * part(name) / (sum(map(part, self.staff)) or 1) / Fraction(step)
        return step * math.floor(share), step * math.ceil(share)
