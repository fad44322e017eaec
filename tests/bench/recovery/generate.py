#!/usr/bin/python3
"""Prints a suite of random problems for the judge: formulas with their ranges, rows, noise and digits."""

from __future__ import annotations

import argparse
import json
import random
import re
from collections.abc import Callable

import numpy as np
from formula import Formula

# For each regime of the scheduler: the noise, as a share of the target's RMS, and the digits that a case may have.
REGIMES = {"computed": ([0.0], [17]), "measured": ([0.0, 0.001], [4, 5, 6]), "noise": ([0.003, 0.01, 0.03], [4, 6])}
CURVES = ["{u}^2", "{u}^3", "sqrt({u})", "1/{u}", "log({u})", "exp({c}*{u})", "exp(-{c}*{u})", "sin({c}*{u})",
          "cos({c}*{u}+{d})", "1/({c}+{u})", "{u}/({c}+{u})", "1/(1+{c}*{u}^2)", "tanh({c}*{u})", "exp(-{c}*{u}^2)"]
OUTER_FUNCTIONS = ["sqrt({u})", "log({u})", "1/({u})", "exp(-{c}*({u}))", "({u})^2", "1/sqrt({u})", "sin({u})"]
LAWS = ["{c}*x0/({d}+x0)", "{c}+{d}*exp(-{e}*x0)", "{c}*x0^2/({d}+x0^2)", "{c}/(1+exp(-{e}*(x0-{d})))",
        "{c}*exp(-{e}*(x0-{d})^2)", "{c}*(exp(-{d}*x0)-exp(-3*{e}*x0))", "{c}*exp(-{d}/x0)", "{c}*x0*exp(-{d}*x0)",
        "{c}*exp(-0.2*{d}*x0)*cos(3*{e}*x0)", "{c}+{d}*x0^{e}", "{c}/(1+{e}*(x0-{d})^2)", "{c}*log(1+{d}*x0)"]


class Grammar:
    """Each public method draws the text of one kind of formula, in the inputs x0, x1 and so on."""

    def __init__(self, rng: random.Random) -> None:
        self._rng = rng

    def _number(self) -> str:
        return f"{self._rng.uniform(0.4, 2.5):.2f}"

    def _filled(self, shapes: list[str], part: str = "") -> str:
        return self._rng.choice(shapes).format(u=part, c=self._number(), d=self._number(), e=self._number())

    def _inputs(self, count: int, among: int) -> list[str]:
        return [f"x{i}" for i in self._rng.sample(range(among), min(count, among))]

    def _monomial(self, among: int, powers: tuple[int, ...] = (1, 1, 1, 2, -1), most: int = 3) -> str:
        names = self._inputs(self._rng.randint(1, most), among)
        return "*".join(f"{name}^({self._rng.choice(powers)})" for name in names).replace("^(1)", "")

    def _sum(self, term: Callable[[], str], count: int, signs: str = "+") -> str:
        return "".join(self._rng.choice(signs) + self._rng.choice(["", "", f"{self._number()}*"]) + term()
                       for _ in range(count)).lstrip("+")

    def blocks(self) -> str:
        """The paper's class: a sum of products of curves."""
        among = self._rng.randint(2, 6)
        return self._sum(lambda: "*".join(f"({self._filled([*CURVES, '{u}', '{u}'], name)})"
                                          for name in self._inputs(self._rng.randint(1, 2), among)),
                         self._rng.randint(2, 4), "+-")

    def scaled(self) -> str:
        """As in physics: a product of powers, times a function of one or two dimensionless groups."""
        among = self._rng.randint(3, 7)
        groups = [f"({self._monomial(among, (1, -1))})" for _ in range(self._rng.randint(1, 2))]
        return "*".join([self._monomial(among), *(f"({self._filled(CURVES[4:], group)})" for group in groups)])

    def grouped(self) -> str:
        """Inputs that act only through one ratio, which stands in several places."""
        ratio = "(x0/x1)"
        return f"x2*({self._filled(CURVES[4:], ratio)})/({self._number()}+{ratio}*{self._filled(CURVES[:6], 'x3')})"

    def nested(self) -> str:
        among = self._rng.randint(2, 5)
        inner = self._sum(lambda: self._monomial(among, most=2), self._rng.randint(2, 3))
        for _ in range(self._rng.randint(1, 2)):
            inner = self._filled(OUTER_FUNCTIONS, inner)
            inner = self._rng.choice([inner, f"{self._monomial(among, most=2)}*{inner}"])
            inner = self._rng.choice([inner, f"{self._monomial(among, most=1)}+{inner}"])
        return inner

    def rational(self) -> str:
        among = self._rng.randint(2, 5)
        above, below = (self._sum(lambda: self._monomial(among, (1, 1, 2), 2), self._rng.randint(2, 3), signs)
                        for signs in ("+-", "++-"))
        return f"({above})/({below})"

    def sinusoid(self) -> str:
        among = self._rng.randint(2, 4)
        phase = f"{self._rng.uniform(2, 30):.1f}*{self._monomial(among, (1,), 2)}"
        return f"{self._monomial(among, most=2)}{self._rng.choice('+*')}{self._rng.choice(['sin', 'cos'])}({phase})"

    def wide(self) -> str:
        """A long sum of products of many inputs."""
        among = self._rng.randint(8, 16)
        return self._sum(lambda: self._monomial(among, (1, 1, 1, 2, -1), 5), self._rng.randint(3, 6), "+-")

    def curve(self) -> str:
        return self._filled(LAWS)


KINDS = [Grammar.blocks, Grammar.scaled, Grammar.nested, Grammar.rational, Grammar.nested, Grammar.scaled,
         Grammar.sinusoid, Grammar.wide, Grammar.curve, Grammar.grouped]


def drawn_case(rng: random.Random, kind: Callable[[Grammar], str], regime: str) -> dict | None:
    """None if the formula is undefined or constant on its ranges, or has an input that cancels."""
    text = kind(Grammar(rng))
    names = [name for name in (f"x{i}" for i in range(16)) if name in re.findall(r"x\d+", text)]
    lows = [round(rng.uniform(0.2, 1.2), 1) for _ in names]
    highs = [round(low + rng.uniform(1, 4), 1) for low in lows]
    points = np.random.default_rng(rng.getrandbits(32)).uniform(lows, highs, (300, len(names))).T
    formula = Formula(text, names)
    values = formula(points)
    if not np.isfinite(values).all() or not 1e-3 * np.abs(values).mean() < values.std() < 1e6:
        return None
    if any(np.allclose(formula(points * np.where(np.arange(len(names)) == i, 0.9, 1)[:, None]), values, 1e-4, 0)
           for i in range(len(names))):
        return None
    noises, digits = REGIMES[regime]
    return {"formula": text, "rows": rng.choice([20, 50, 200] if len(names) == 1 else [200, 500, 1000]),
            "noise": rng.choice(noises), "digits": rng.choice(digits),
            "variables": [{"name": n, "min": a, "max": b} for n, a, b in zip(names, lows, highs, strict=True)]}


def generated(count: int, regime: str, seed: int) -> list[dict]:
    rng = random.Random(f"{regime} {seed}")
    cases: list[dict] = []
    while len(cases) < count:
        kind = KINDS[len(cases) % len(KINDS)]
        if case := drawn_case(rng, kind, regime):
            cases.append({"id": f"{kind.__name__}_{len(cases)}", **case})
    return cases


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    parser.add_argument("regime", choices=REGIMES)
    parser.add_argument("--count", type=int, default=180)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    print("[\n" + ",\n".join(map(json.dumps, generated(args.count, args.regime, args.seed))) + "\n]")


if __name__ == "__main__":
    main()
