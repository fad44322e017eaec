"""A formula in SymPy. It is built node by node, so no text is ever parsed or evaluated."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

import sympy

_LARGEST_DENOMINATOR = 12


def _power(base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
    """SymPy knows x**(1/2) as a root, and not x**0.5."""
    if exponent.is_Float:
        fraction = Fraction(float(exponent)).limit_denominator(_LARGEST_DENOMINATOR)
        if float(fraction) == float(exponent):
            exponent = sympy.Rational(fraction)
    return base**exponent


# Any other word is SymPy's own name for the function.
_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": _power,
    "neg": operator.neg,
    "pi": lambda: sympy.pi,
    "abs": sympy.Abs,
    "cbrt": lambda x: sympy.sign(x) * sympy.cbrt(sympy.Abs(x)),
    "log10": lambda x: sympy.log(x, 10),
    "max": sympy.Max,
    "min": sympy.Min,
    "mod": sympy.Mod,
    "step": lambda x: sympy.Heaviside(x, 0),
}


def _exact(value: float) -> sympy.Expr:
    return sympy.Integer(int(value)) if value.is_integer() and abs(value) < 2**31 else sympy.Float(value)


_LEAVES: dict[str, Callable[[Any], sympy.Expr]] = {"exact": _exact, "fitted": sympy.Float, "symbol": sympy.Symbol}


def from_postfix(nodes: Iterable[tuple[str, int, Any]]) -> sympy.Expr:
    stack: list[sympy.Expr] = []
    for word, arity, content in nodes:
        operands = [stack.pop() for _ in range(arity)][::-1]
        if word in _LEAVES:
            stack.append(_LEAVES[word](content))
        else:
            stack.append((_OPERATORS.get(word) or getattr(sympy, word))(*operands))
    return stack.pop()
