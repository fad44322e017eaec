"""Random tables as experiments give them, each with the true formula behind it."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Table = dict[str, Any]
Array = NDArray[np.float64]
FUNCTIONS = {name: getattr(np, name) for name in ("exp", "log", "sqrt", "sin", "tanh")}


@dataclass(frozen=True)
class Family:
    """A formula in x, y and z, which run up to 1. Each [low, high] in it is a constant, drawn log-uniformly."""

    weight: float
    formula: str
    header: str = "x"
    start: float = 0.05  # the least value of the inputs; at 0, the first row is there


# The ranges show each curve's features, as a well-planned experiment's would. The weights are a judgement.
FAMILIES = [
    Family(5, "[1,5]"),
    Family(2, "[1,2]*x"),
    Family(3, "[0.03,3]+[1,2]*x"),
    Family(2, "[2.2,4]-[1,2]*x"),
    Family(3, "[0.03,2]+[1,2]*x-[1,2]*x**2"),
    Family(5, "[1,2]*x**[0.3,3]", "mass"),
    Family(2, "[1,2]*x**-[0.3,1.5]"),
    Family(3, "[0.03,3]+[1,2]*x**[0.4,4]"),
    Family(3, "[3,9]+[1,2]*log(x)", start=0.02),
    Family(3, "[1,2]*exp(-[1,5]*x)", "time", 0),
    Family(3, "[1,2]*exp([1,5]*x)", "time", 0),
    Family(4, "[0.03,1]+[1,2]*exp(-[2,8]*x)", "time", 0),
    Family(2, "[2.2,6]-[1,2]*exp(-[2,8]*x)", "dose", 0),
    Family(3, "[1,2]*(1-exp(-[1.5,7]*x))", "time"),
    Family(2, "[1,3]*exp(-[10,30]*x)+[0.4,1.5]*exp(-[1,4]*x)", "time", 0.02),
    Family(2, "[1,2]*(exp(-[1.5,4]*x)-exp(-[10,30]*x))", "time", 0.02),
    Family(1, "[1,2]*x**[0.4,2]*exp(-[3,8]*x)", "time", 0.02),
    Family(5, "[1,2]*x/([0.05,0.6]+x)", "conc", 0.02),
    Family(2, "[0.03,1]+[1,2]/([0.05,0.5]+x)"),
    Family(2, "[1,2]/(1+([0.1,0.45]/x)**[1.3,4])", "dose", 0.02),
    Family(3, "[0.03,0.6]+[1,2]/(1+(x/[0.08,0.4])**[1.3,4])", "dose", 0.01),
    Family(3, "[1,2]/(1+exp(-[6,16]*(x-[0.3,0.65])))", "time", 0),
    Family(2, "[0.03,2]+[1,2]/(1+exp([8,20]*(x-[0.3,0.65])))"),
    Family(2, "[1,2]*exp(-exp(-[4,10]*(x-[0.25,0.5])))", "time", 0),
    Family(1, "[1,2]*(1-exp(-(x/[0.3,0.6])**[1.5,4]))", "time"),
    Family(2, "[0.03,1]+[1,2]*exp(-((x-[0.35,0.65])/[0.1,0.25])**2)"),
    Family(1, "[0.03,1]+[1,2]/(1+((x-[0.35,0.65])/[0.06,0.2])**2)"),
    Family(2, "[1,2]*exp(-[3,12]/x)", "temperature", 0.7),
    Family(1, "[1,2]*x/([0.05,0.2]+x+x**2/[0.2,1])", "conc", 0.02),
    Family(1, "[1,3]+[0.5,1]*sin([9,18]*x+[0.3,3])", "time"),
    # Curves without a name.
    Family(1, "[1,2]*x**2"),
    Family(1, "[1,2]*sqrt(x)+[1,3]*x**2"),
    Family(1, "[1,2]*x+[1,2]*exp(-[4,10]*x)"),
    Family(1, "[1,2]/(1+[3,20]*x**2)"),
    Family(1, "[1,2]*x**2/([0.1,0.6]+x)"),
    Family(1, "[1,2]*sqrt(x)*exp(-[2,5]*x)"),
    Family(1, "[1,2]/sqrt([0.02,0.2]+x)"),
    Family(1, "[1,2]*x*log([1.5,4]/x)"),
    Family(1, "[1,2]*exp(-[2,5]*sqrt(x))"),
    Family(1, "[1,2]/(1+[2,6]*x)**2"),
    Family(1, "[1,2]*x+[0.2,1]/(1+[5,20]*x)"),
    Family(1, "[0.3,1]+[1,2]*x**3"),
    # Several inputs.
    Family(3, "[0.1,3]+[0.5,2]*x+[0.5,2]*y"),
    Family(2, "[0.1,3]+[0.5,2]*x-[0.5,2]*y+[0.5,2]*z"),
    Family(2, "[0.1,3]+[0.5,2]*x+[0.5,2]*y-[1,3]*x*y"),
    Family(2, "[0.1,3]+[1,2]*x+[1,2]*y-[1,2]*x**2-[1,2]*y**2"),
    Family(2, "[3,9]+[0.4,2]*log(x)+[0.4,2]*log(y)"),
    Family(3, "[1,2]*x**[0.3,2]*y**-[0.3,1.2]", start=0.15),
    Family(2, "[1,2]*x*y**2/z", start=0.25),
    Family(2, "[1,2]*x/([0.05,0.3]+x+[0.3,2]*y)"),
    Family(1, "[1,2]*x/([0.05,0.3]+x)/(1+[1,5]*y)"),
    Family(1, "[1,2]*x*y/(1+[1,5]*x+[1,5]*y)"),
    Family(2, "[1,2]*x*exp(-[1,4]*y)"),
    Family(1, "[1,2]*exp(-[1,5]*x*y)"),
    Family(1, "[1,2]*x**2+[1,2]*sqrt(y)"),
    # With no constant to fit, the units are coherent.
    Family(1, "x*y/(x+y)"),
    Family(1, "x*y**2/2", start=0.2),
    Family(0.5, "sqrt(x**2+y**2)"),
]


def design(rng: np.random.Generator, inputs: int, start: float) -> Array:
    """Even, geometric or scattered settings, a third of the time with replicates."""
    readings = rng.choice([1, 1, 1, 1, 2, 3])
    count = int(np.exp(rng.uniform(np.log(8), np.log(60))) * inputs / readings**0.5) + 2
    style = rng.integers(3)
    if inputs > 1 or style == 0:
        settings = rng.uniform(start, 1, (inputs, count))
    else:
        settings = (np.geomspace if style == 1 and start > 0 else np.linspace)(start, 1, count)[None]
    return np.repeat(settings, readings, axis=1)


def deviations(rng: np.random.Generator, x: Array, clean: Array) -> Array:
    """Noise of 1 to 12% of the spread, absolute or relative. A third of the tables have a smooth misfit as well."""
    size = np.exp(rng.uniform(np.log(0.01), np.log(0.12))) * (clean.std() if np.ptp(clean) > 0 else clean.mean())
    noise = rng.normal(size=len(clean))
    if rng.uniform() < 1 / 3:
        waves = np.cos(rng.normal(0, rng.uniform(5, 15), (30, len(x))) @ x + rng.uniform(0, 2 * np.pi, (30, 1)))
        noise += rng.uniform(0.5, 1.5) * waves.sum(axis=0) / np.sqrt(15)
    return np.asarray(size * noise * (np.abs(clean) / np.abs(clean).mean() if rng.uniform() < 0.2 else 1))


def drawn(rng: np.random.Generator) -> Table:
    """One table in arbitrary units. Half of the headers say what the input is."""
    weights = np.array([family.weight for family in FAMILIES], float)
    family = FAMILIES[rng.choice(len(FAMILIES), p=weights / weights.sum())]
    formula, constants = re.subn(
        r"\[(.*?),(.*?)\]", lambda m: repr(float(np.exp(rng.uniform(*np.log([float(m[1]), float(m[2])]))))),
        family.formula)
    names = [name for name in "xyz" if re.search(rf"\b{name}\b", formula)] or ["x"]

    def law(x: Array) -> Array:
        return np.asarray(eval(formula, {**FUNCTIONS, **dict(zip(names, x, strict=True))}) + 0 * x[0])

    x, probes = design(rng, len(names), family.start), rng.uniform(family.start, 1, (len(names), 60))
    x_units, unit = 10 ** rng.uniform(-1, 3, (len(names), 1)), 10 ** rng.uniform(-1, 3)
    if constants == 0:
        x_units, unit, constants = np.ones((len(names), 1)), 1.0, formula.count("+") + 1
    return {
        "family": family.formula,
        "names": [family.header if rng.uniform() < 0.5 else "x", *names[1:], "response"],
        "inputs": (x * x_units).tolist(),
        "target": ((law(x) + deviations(rng, x, law(x))) * unit).tolist(),
        "probes": (probes * x_units).tolist(),
        "truth": (law(probes) * unit).tolist(),
        "constants": constants,
    }
