"""Operators on numbers. Integers are widened to 64 bits first, and division follows Python."""

from __future__ import annotations

import ast
from typing import Any

import numpy as np

from hillwalk._link.direct.blocks import Blocks
from hillwalk._link.direct.values import (
    TRUE,
    Value,
    family,
    is_integral,
    is_number,
    joined,
    literal,
    number,
    require,
    types_of,
    unpack,
)
from hillwalk._link.kinds import ListKind, TupleKind

_SIMPLE: dict[type, str] = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul"}
_BITWISE: dict[type, str] = {ast.BitAnd: "and", ast.BitOr: "or", ast.BitXor: "xor"}
_COMPARISONS: dict[type, str] = {
    ast.Eq: "eq",
    ast.NotEq: "ne",
    ast.Lt: "lt",
    ast.LtE: "le",
    ast.Gt: "gt",
    ast.GtE: "ge",
}
_LARGEST_UNROLLED_POWER = 2**16


def truth(out: Blocks, value: Value) -> str:
    """Return the ``i1`` operand that holds a value's truth."""
    if isinstance(value.kind, ListKind):
        value = Value(int, value.parts[1:])
    return out.cast(value, bool).code


def unary(out: Blocks, operator: type, value: Value) -> Value:
    require(is_number(value.kind), "an operator on more than a number")
    if operator is ast.Invert and value.kind is bool:
        return Value(bool, (out.do(f"xor i1 {value.code}, true"),))
    value = out.cast(value, result_kind(value.kind, value.kind))
    (of,) = types_of(value.kind)
    if operator is ast.UAdd:
        return value
    if operator is ast.Invert:
        require(is_integral(value.kind), "the complement of a float")
        return Value(value.kind, (out.do(f"xor i64 {value.code}, -1"),))
    negation = f"sub i64 0, {value.code}" if of == "i64" else f"fneg {of} {value.code}"
    return Value(value.kind, (out.do(negation),))


def result_kind(left: Any, right: Any) -> Any:
    """Return the kind of the result of arithmetic on two numeric kinds."""
    require(is_number(left) and is_number(right), "an operator on more than numbers")
    if is_integral(left) and is_integral(right):
        return np.uint64 if family(left) == family(right) == "u" else int
    return joined(left, right)


def binary(out: Blocks, operator: type, left: Value, right: Value) -> Value:
    """Apply any binary operator except ``**``."""
    kind = result_kind(left.kind, right.kind)
    if operator in (ast.FloorDiv, ast.Mod):
        return divide(out, left, right)[operator is ast.Mod]
    if operator in _BITWISE or operator in (ast.LShift, ast.RShift):
        return _on_bits(out, operator, left, right)
    if operator is ast.Div:
        kind = float if is_integral(kind) else kind
        _refuse_zero(out, right)
        instruction = "fdiv"
    else:
        require(operator in _SIMPLE, "an operator")
        instruction = _SIMPLE[operator] if is_integral(kind) else f"f{_SIMPLE[operator]}"
        instruction += " nsw" * (kind is int)
    return _apply(out, instruction, kind, left, right)


def _apply(out: Blocks, instruction: str, kind: Any, left: Value, right: Value) -> Value:
    operands = f"{out.cast(left, kind).code}, {out.cast(right, kind).code}"
    return Value(kind, (out.do(f"{instruction} {types_of(kind)[0]} {operands}"),))


def _on_bits(out: Blocks, operator: type, left: Value, right: Value) -> Value:
    require(is_integral(left.kind) and is_integral(right.kind), "the bits of a float")
    if operator in _BITWISE:
        are_flags = left.kind is right.kind is bool
        kind = bool if are_flags else result_kind(left.kind, right.kind)
        return _apply(out, _BITWISE[operator], kind, left, right)
    kind = result_kind(left.kind, left.kind)
    shift = "shl" if operator is ast.LShift else "ashr" if kind is int else "lshr"
    return _apply(out, shift, kind, left, right)


def _refuse_zero(out: Blocks, divisor: Value) -> None:
    zero = number(divisor.kind, 0)
    if divisor.code[0] == "%" or divisor.code in (zero.code, number(float, -0.0).code):
        is_zero = compare(out, ast.Eq, divisor, zero).code
        out.fail_if(is_zero, ZeroDivisionError, "division by zero")


def divide(out: Blocks, left: Value, right: Value) -> tuple[Value, Value]:
    """Return the floored quotient and the remainder, which has the divisor's sign as in Python."""
    kind = result_kind(left.kind, right.kind)
    _refuse_zero(out, right)
    left, right = out.cast(left, kind), out.cast(right, kind)
    if kind is np.uint64:
        return _apply(out, "udiv", kind, left, right), _apply(out, "urem", kind, left, right)
    zero = number(kind, 0)
    one = number(kind, 1)
    if kind is int:
        quotient, remainder = _divide_integers(out, left, right)
    else:
        remainder = _apply(out, "frem", kind, left, right)
        exact = _apply(out, "fdiv", kind, binary(out, ast.Sub, left, remainder), right)
        quotient = intrinsic(out, "rint", exact)
    # The quotient so far is truncated. It is one too high if the remainder is not zero and its
    # sign differs from the divisor's.
    signs = (compare(out, ast.Lt, each, zero) for each in (remainder, right))
    differ = binary(out, ast.BitXor, *signs)
    needs_flooring = binary(out, ast.BitAnd, differ, compare(out, ast.NotEq, remainder, zero)).code
    return (
        select(out, needs_flooring, binary(out, ast.Sub, quotient, one), quotient),
        select(out, needs_flooring, binary(out, ast.Add, remainder, right), remainder),
    )


def _divide_integers(out: Blocks, left: Value, right: Value) -> tuple[Value, Value]:
    if literal(right) in (None, -1):  # the processor traps on -2**63 divided by -1
        is_least = compare(out, ast.Eq, left, number(int, -(2**63)))
        traps = binary(out, ast.BitAnd, is_least, compare(out, ast.Eq, right, number(int, -1)))
        right = select(out, traps.code, number(int, 1), right)
    return _apply(out, "sdiv", int, left, right), _apply(out, "srem", int, left, right)


def known_power(out: Blocks, base: Value, exponent: Value) -> Value | None:
    """Emit a power whose exponent is a float or a small nonnegative constant, or return None."""
    kind = result_kind(base.kind, exponent.kind)
    count = literal(exponent)
    if not is_integral(exponent.kind):
        return intrinsic(out, "pow", out.cast(base, kind), out.cast(exponent, kind))
    if count is None or not 0 <= count <= _LARGEST_UNROLLED_POWER:
        return None
    kind = kind if is_integral(kind) else base.kind
    result = number(kind, 1)
    square = out.cast(base, kind)
    for bit in reversed(f"{count:b}"):
        if bit == "1":
            result = binary(out, ast.Mult, result, square)
        square = binary(out, ast.Mult, square, square)
    return result


def compare(out: Blocks, operator: type, left: Value, right: Value) -> Value:
    require(operator in _COMPARISONS, "a comparison")
    if isinstance(left.kind, TupleKind) and isinstance(right.kind, TupleKind):
        return _compare_tuples(out, operator, unpack(left), unpack(right))
    require(is_number(left.kind) and is_number(right.kind), "a comparison of more than numbers")
    kind = joined(left.kind, right.kind)
    test = _COMPARISONS[operator]
    if family(kind) == "f":
        instruction = "fcmp une" if test == "ne" else f"fcmp o{test}"
    elif test in ("eq", "ne"):
        instruction = f"icmp {test}"
    else:
        instruction = f"icmp {'s' if family(kind) == 'i' else 'u'}{test}"
    return Value(bool, _apply(out, instruction, kind, left, right).parts)


def _compare_tuples(out: Blocks, operator: type, left: list[Value], right: list[Value]) -> Value:
    """Compare tuples lexicographically.

    Starting from the result for equal tuples and going backward lets the first unequal pair decide.
    """
    require(len(left) == len(right), "tuples of different lengths")
    result = TRUE if operator in (ast.Eq, ast.LtE, ast.GtE) else number(bool, False)
    for one, other in zip(reversed(left), reversed(right), strict=True):
        is_equal = compare(out, ast.Eq, one, other).code
        result = select(out, is_equal, result, compare(out, operator, one, other))
    return result


def select(out: Blocks, condition: str, chosen: Value, otherwise: Value) -> Value:
    """Choose between two values that have both been computed, without a branch."""
    kind = joined(chosen.kind, otherwise.kind)
    require(kind is not None, "a choice between unlike values")
    ways = zip(
        types_of(kind), out.cast(chosen, kind).parts, out.cast(otherwise, kind).parts, strict=True
    )
    parts = (out.do(f"select i1 {condition}, {of} {one}, {of} {other}") for of, one, other in ways)
    return Value(kind, tuple(parts))


def intrinsic(out: Blocks, name: str, *arguments: Value) -> Value:
    """Call an LLVM floating-point intrinsic. All arguments must have the same kind."""
    kind = arguments[0].kind
    (of,) = types_of(kind)
    function = f"llvm.{name}.{'f64' if kind is float else 'f32'}"
    return Value(kind, (out.call(of, function, *(f"{of} {each.code}" for each in arguments)),))
