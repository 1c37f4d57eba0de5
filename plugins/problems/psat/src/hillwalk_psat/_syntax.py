"""The text of an instance: a line for each condition on the probabilities of formulas."""

from __future__ import annotations

import re
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from hillwalk import InputError, quote

Formula: TypeAlias = Any
"""A variable's number, or a tuple of "not", "and" or "or" and its operands."""

_TOKEN = re.compile(
    r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?(?:/\d+|%)?|[^\W\d]\w*|<->|<=>|->|=>|<=|>=|==|&&|\|\||\S"
)
_SPELLINGS = {
    "not": ("~", "!", "\u00ac"),
    "and": ("&", "&&", "\u2227"),
    "or": ("|", "||", "\u2228"),
    "->": ("=>", "\u2192", "implies"),
    "<->": ("<=>", "\u2194", "iff"),
    "<=": ("\u2264",),
    ">=": ("\u2265",),
    "=": ("==",),
    "-": ("\u2212",),
}
_USUAL = {other: word for word, others in _SPELLINGS.items() for other in (word, *others)}
_RELATIONS = ("<", "<=", "=", ">=", ">")
_DEEPEST = 40
_MOST_LITERALS = 10**4
_LARGEST = 10**12


class Row(NamedTuple):
    """The sum of the coefficients times the formulas' probabilities, against a limit.

    The relation is ``>=``, ``>`` or ``=``; the others are negated.
    """

    terms: list[tuple[Fraction, Formula]]
    relation: str
    limit: Fraction

    def holds(self, total: Fraction) -> bool:
        if total == self.limit:
            return self.relation != ">"
        return total > self.limit and self.relation != "="


class Condition(NamedTuple):
    """A line of the file, of whose rows at least one must hold."""

    rows: list[Row]
    line: int


def parse(text: str, path: Path | None) -> tuple[list[str], list[Condition]]:
    """Give the variables, in the order in which they appear, and the conditions."""
    variables: dict[str, int] = {}
    conditions = []
    for number, line in enumerate(text.split("\n"), 1):
        if tokens := _TOKEN.findall(line.partition("#")[0]):
            conditions.append(Condition(_Line(tokens, variables, path, number).rows(), number))
    if not variables:
        raise InputError("expected a condition such as P(rain -> wet) >= 0.9", path, 1)
    return list(variables), conditions


class _Line:
    """Parses one line by recursive descent. Each method takes the tokens of what it names."""

    def __init__(
        self, tokens: list[str], variables: dict[str, int], path: Path | None, number: int
    ) -> None:
        self.tokens = ["", *reversed(tokens)]
        self.variables = variables
        self.place = (path, number)
        self.depth = self.literals = 0

    def error(self, wanted: str) -> InputError:
        found = quote(self.tokens[-1]) if self.tokens[-1] else "the end of the line"
        return InputError(f"expected {wanted}, got {found}", *self.place)

    def take(self, *words: str) -> str:
        word = _USUAL.get(self.tokens[-1].casefold(), self.tokens[-1])
        return word if word in words and self.tokens.pop() else ""

    def rows(self) -> list[Row]:
        rows = [self.row()]
        while self.take("or"):
            rows.append(self.row())
        if self.tokens[-1]:
            raise self.error('"+", "-", "or" or the end of the line')
        return rows

    def row(self) -> Row:
        left = self.total()
        if not (relation := self.take(*_RELATIONS)):
            raise self.error(f"one of {' '.join(_RELATIONS)}")
        terms = left + [(-factor, formula) for factor, formula in self.total()]
        if "<" in relation:
            terms = [(-factor, formula) for factor, formula in terms]
            relation = relation.replace("<", ">")
        limit = -sum((factor for factor, formula in terms if formula is None), Fraction(0))
        return Row([term for term in terms if term[1] is not None], relation, limit)

    def total(self) -> list[tuple[Fraction, Formula]]:
        """Take a sum. A constant has None as its formula."""
        terms = []
        sign = self.take("+", "-") or "+"
        while sign:
            factor, formula = self.term()
            terms.append((-factor if sign == "-" else factor, formula))
            sign = self.take("+", "-")
        return terms

    def term(self) -> tuple[Fraction, Formula]:
        factor = self.number()
        is_product = factor is None or self.take("*")
        if not self.take("P", "p", "w", "Pr"):
            if factor is None or is_product:
                raise self.error("a number or P(formula)")
            return factor, None
        if not self.take("("):
            raise self.error('"("')
        self.literals = 0
        return Fraction(1) if factor is None else factor, self.bracketed()

    def number(self) -> Fraction | None:
        token = self.tokens[-1]
        if not re.match(r"\.?\d", token):
            return None
        digits, _, divisor = token.replace("%", "/100").partition("/")
        if len(token) > 100 or not int(divisor or 1) or Fraction(digits) > _LARGEST:
            raise self.error(f"a number up to {_LARGEST:g}")
        self.tokens.pop()
        return Fraction(digits) / int(divisor or 1)

    def bracketed(self) -> Formula:
        before = self.literals
        formula = self.implication()
        if self.take("<->"):
            other = self.implication()
            formula = "or", ("and", formula, other), ("and", ("not", formula), ("not", other))
            self.literals += self.literals - before
        if self.literals > _MOST_LITERALS:
            raise InputError(
                f"expected at most {_MOST_LITERALS:,} variables in a formula", *self.place
            )
        if not self.take(")"):
            raise self.error('")" or a connective')
        return formula

    def implication(self) -> Formula:
        parts = [self.chain("or")]
        while self.take("->"):
            parts.append(self.chain("or"))
        return ("or", *(("not", each) for each in parts[:-1]), parts[-1]) if parts[1:] else parts[0]

    def chain(self, word: str) -> Formula:
        parts: list[Formula] = []
        while not parts or self.take(word):
            parts.append(self.chain("and") if word == "or" else self.literal())
        return (word, *parts) if parts[1:] else parts[0]

    def literal(self) -> Formula:
        is_negated = False
        while self.take("not"):
            is_negated = not is_negated
        if self.depth < _DEEPEST and self.take("("):
            self.depth += 1
            formula = self.bracketed()
            self.depth -= 1
        elif self.tokens[-1].isidentifier() and self.tokens[-1].casefold() not in _USUAL:
            formula = self.variables.setdefault(self.tokens.pop(), len(self.variables))
            self.literals += 1
        else:
            raise self.error("a variable")
        return ("not", formula) if is_negated else formula
