"""Random tables for each kind of fit, with the truth behind them and an independent reference fit."""

from __future__ import annotations

import subprocess
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import statsmodels.api as sm
from scipy import odr, optimize, special, stats
from statsmodels.tools.numdiff import approx_hess

# For each parameter: its value, its standard error, and for a random one the spread between groups.
Reference = dict[str, tuple[float, ...]]


@dataclass
class Case:
    form: str
    columns: dict
    truth: dict[str, float]
    reference: Callable[[], Reference] | str  # or the name of a model in mixed.R
    flags: list[str] = field(default_factory=list)
    value_tolerance: float = 0.01  # in standard errors
    error_tolerance: float = 0.01  # in proportion


def named(names, values, errors):
    return dict(zip(names, zip(values, errors, strict=True), strict=True))


def curve_fit(model, truth, x, y, **options):
    values, covariance = optimize.curve_fit(model, x, y, list(truth.values()), xtol=1e-13, ftol=1e-13, **options)
    return named(truth, values, np.sqrt(np.diag(covariance)))


def maximum(nats, truth, log_scale, rows):
    """Of a Gaussian likelihood whose last unknown is the logarithm of its scale, with the usual n/(n - p)."""
    start = np.r_[list(truth.values()), log_scale]
    size = np.maximum(np.abs(start), 0.1)
    best = optimize.minimize(lambda u: nats(u * size), start / size, method="Nelder-Mead", options={"maxiter": 300}).x
    best = optimize.minimize(lambda u: nats(u * size), best, method="BFGS", jac="3-point", tol=1e-9).x
    errors = np.sqrt(np.diag(np.linalg.inv(approx_hess(best, lambda u: nats(u * size)))) * rows / (rows - len(truth)))
    return named(truth, (best * size)[:-1], (errors * size)[:-1])


def glm(x, y, family, widened):
    fit = sm.GLM(y, sm.add_constant(x), family=family).fit(tol=1e-13)
    return named("ab", fit.params, fit.bse * max(1, fit.pearson_chi2 / fit.df_resid if widened else 1) ** 0.5)


def decay_of(x, a, k, c):
    return a * np.exp(-k * x) + c


def peak_of(x, a, m, s):
    return a * np.exp(-((x - m) ** 2) / (2 * s**2))


def least_squares(rng):
    unit = 10 ** rng.uniform(-4, 4)
    truth = {"a": rng.uniform(5, 10), "k": rng.uniform(0.4, 1) / unit, "c": rng.uniform(1, 3)}
    x = np.sort(rng.uniform(0, 8, rng.integers(12, 60))) * unit
    y = decay_of(x, *truth.values()) + 0.1 * rng.normal(size=len(x))
    return Case("a*exp(-k*x)+c", {"x": x, "y": y}, truth, lambda: curve_fit(decay_of, truth, x, y))


def error_bars(rng):
    x = np.linspace(1, 9, rng.integers(6, 30))
    bars = rng.uniform(0.2, 1, len(x) if rng.uniform() < 0.5 else 1) * np.ones(len(x))
    y = 2 + 3 * x + bars * rng.normal(size=len(x))

    def reference():
        fit = sm.WLS(y, sm.add_constant(x), weights=bars**-2).fit()
        return named("ab", fit.params, fit.bse / min(1, fit.scale) ** 0.5)

    return Case("a+b*x", {"x": x, "y": y, "y_err": bars}, {"a": 2, "b": 3}, reference)


def yes_or_no(rng):
    unit, slope = 10 ** rng.uniform(-2, 3), rng.uniform(0.7, 1.5)
    truth = {"a": -4 * slope, "b": slope / unit}
    x = rng.uniform(0, 8, rng.integers(80, 300)) * unit
    y = 1.0 * (rng.uniform(size=len(x)) < special.expit(truth["a"] + truth["b"] * x))
    return Case("1/(1+exp(-a-b*x))", {"x": x, "y": y}, truth, lambda: glm(x, y, sm.families.Binomial(), False),
                ["--errors", "yes-or-no"])


def counts(rng):
    truth, x = {"a": rng.uniform(1.5, 6), "b": -0.5}, np.linspace(0, 4, rng.integers(10, 60))
    burst = rng.choice([1, 3])  # events that come in threes are overdispersed
    y = 1.0 * burst * rng.poisson(np.exp(truth["a"] + truth["b"] * x) / burst)
    return Case("exp(a+b*x)", {"x": x, "y": y}, truth, lambda: glm(x, y, sm.families.Poisson(), True),
                ["--errors", "counts"])


def logarithmic(rng):
    truth = {"A": rng.uniform(50, 200), "B": rng.uniform(1, 5), "a": rng.uniform(0.8, 2), "b": rng.uniform(0.1, 0.2)}

    def model(x, big, small, fast, slow):
        return np.log(big * np.exp(-fast * x) + small * np.exp(-slow * x))

    x = np.linspace(0.2, 25, 50)
    y = np.exp(model(x, *truth.values()) + 0.1 * rng.normal(size=50))
    return Case("A*exp(-a*x)+B*exp(-b*x)", {"x": x, "y": y}, truth, lambda: curve_fit(model, truth, x, np.log(y)),
                ["--errors", "logarithmic"])


def relative(rng, flags=("--errors", "relative")):
    truth, x = {"a": rng.uniform(1, 5), "b": rng.uniform(1, 2)}, np.geomspace(1, 1000, rng.integers(25, 80))
    y = truth["a"] * x ** -truth["b"] * (1 + 0.1 * rng.normal(size=len(x)))

    def nats(p):
        mean = p[0] * x ** -p[1]
        return -stats.norm.logpdf(y, mean, np.exp(p[2]) * np.abs(mean)).sum()

    return Case("a*x^(-b)", {"x": x, "y": y}, truth, lambda: maximum(nats, truth, -2.3, len(x)), list(flags),
                error_tolerance=0.03)


def noticed_relative(rng):
    """Now and then the rows favour a small absolute part too, which moves the estimates a little."""
    case = relative(rng, ())
    case.value_tolerance, case.error_tolerance = 0.5, 0.15
    return case


def errors_in_x(rng):
    truth, true = {"a": rng.uniform(1, 3), "b": rng.uniform(0.1, 0.3)}, rng.uniform(0, 10, 60)
    x_bars, y_bars = rng.uniform(0.05, 0.3, 60), rng.uniform(0.1, 0.4, 60)
    x, y = true + x_bars * rng.normal(size=60), truth["a"] * np.exp(truth["b"] * true) + y_bars * rng.normal(size=60)

    def reference():
        model = odr.Model(lambda p, at: p[0] * np.exp(p[1] * at))
        fit = odr.ODR(odr.RealData(x, y, x_bars, y_bars), model, list(truth.values()), sstol=1e-14, maxit=200).run()
        return named(truth, fit.beta, np.sqrt(np.diag(fit.cov_beta) * max(1, fit.res_var)))

    return Case("a*exp(b*x)", {"x": x, "x_err": x_bars, "y": y, "y_err": y_bars}, truth, reference)


def below_a_limit(rng):
    truth, x = {"a": rng.uniform(-1, 1), "b": 0.8}, rng.uniform(0, 5, rng.integers(40, 120))
    y, limit = truth["a"] + truth["b"] * x + rng.normal(size=len(x)), round(truth["a"] + rng.uniform(0.5, 2), 2)

    def nats(p):
        density = stats.norm(p[0] + p[1] * x, np.exp(p[2]))
        return -np.where(y < limit, density.logcdf(limit), density.logpdf(y)).sum()

    cells = np.array([f"<{limit}" if value < limit else repr(value) for value in y.tolist()])
    return Case("a+b*x", {"x": x, "y": cells}, truth, lambda: maximum(nats, truth, 0, len(x)), ["--errors", "absolute"])


def at_a_ceiling(rng):
    truth, x = {"a": rng.uniform(1.3, 2.5), "m": rng.uniform(4, 6), "s": rng.uniform(0.7, 1.3)}, np.linspace(0, 10, 120)
    y = np.minimum(peak_of(x, *truth.values()) + 0.02 * rng.normal(size=120), 1)

    def nats(p):
        density = stats.norm(peak_of(x, *p[:3]), np.exp(p[3]))
        return -np.where(y == 1, density.logsf(1), density.logpdf(y)).sum()

    return Case("a*exp(-(x-m)^2/(2*s^2))", {"x": x, "y": y}, truth, lambda: maximum(nats, truth, -3.9, 120),
                error_tolerance=0.05)


def bounds(rng):
    """A coefficient at its bound has no interval, so coverage is not counted."""
    x = rng.normal(size=(60, 2)) @ rng.normal(size=(2, 6)) + 0.3 * rng.normal(size=(60, 6))
    y, names = x @ rng.normal(size=6) + 0.1 * rng.normal(size=60), [f"k{i}" for i in range(6)]

    def reference():
        values = optimize.lsq_linear(x, y, (0, 1), method="bvls", tol=1e-14).x
        free = (values > 1e-12) & (values < 1 - 1e-12)
        variance, errors = np.sum((x @ values - y) ** 2) / (60 - free.sum()), np.zeros(6)
        errors[free] = np.sqrt(variance * np.diag(np.linalg.inv(x[:, free].T @ x[:, free])))
        return named(names, values, errors)

    return Case("+".join(f"k{i}*x{i}" for i in range(6)), {**{f"x{i}": x[:, i] for i in range(6)}, "y": y}, {},
                reference, [f"--bound={name}=0:1" for name in names])


def by_group(rng):
    """Peaks anywhere, of one width."""
    groups = int(rng.integers(2, 9))
    group, x = np.repeat(np.arange(groups), 40), np.tile(np.linspace(0, 10, 40), groups)
    truth = {"s": rng.uniform(0.4, 0.8)}
    truth |= {f"a g{i}": rng.uniform(1, 3) for i in range(groups)}
    truth |= {f"m g{i}": rng.uniform(1, 9) for i in range(groups)}

    def model(x, s, *own):
        return peak_of(x, np.array(own[:groups])[group], np.array(own[groups:])[group], s)

    y = model(x, *truth.values()) + 0.05 * rng.normal(size=len(x))
    return Case("a*exp(-(x-m)^2/(2*s^2))", {"g": labels_of(group), "x": x, "y": y}, truth,
                lambda: curve_fit(model, truth, x, y), ["--group", "g", "--shared", "s"])


def period(rng):
    x = np.sort(rng.choice(300, 70, replace=False) + rng.uniform(0, 0.3, 70))
    truth = {"A": 1, "P": rng.uniform(0.45, 9), "c": 12, "p": rng.uniform(-2.5, 2.5)}

    def model(x, height, length, level, phase):
        return level + height * np.sin(2 * np.pi * x / length + phase)

    y = model(x, *truth.values()) + 0.1 * rng.normal(size=70)
    return Case("c+A*sin(2*pi*x/P+p)", {"x": x, "y": y}, truth, lambda: curve_fit(model, truth, x, y))


def labels_of(group):
    return np.char.add("g", group.astype(str))


def random_line(rng, groups=None):
    groups = groups or int(rng.integers(10, 40))
    group = np.repeat(np.arange(groups), rng.integers(2, 8, groups))
    x = rng.uniform(0, 5, len(group))
    y = 10 + rng.normal(size=groups)[group] + 2 * x + rng.normal(size=len(x))
    return Case("a+b*x", {"g": labels_of(group), "x": x, "y": y}, {"a": 10, "b": 2}, "line",
                ["--group", "g", "--random", "a"])


def random_decay(rng, groups=None):
    groups = groups or int(rng.integers(10, 30))
    group, x = np.repeat(np.arange(groups), 8), np.tile(np.linspace(0, 6, 8), groups)
    heights, rates = rng.normal(10, 1.5, groups), rng.normal(0.5, 0.08, groups)
    y = heights[group] * np.exp(-rates[group] * x) + 0.2 * rng.normal(size=len(x))
    return Case("a*exp(-b*x)", {"g": labels_of(group), "x": x, "y": y}, {"a": 10, "b": 0.5}, "decay",
                ["--group", "g", "--random", "a", "--random", "b"], value_tolerance=0.02)


def random_yes_or_no(rng):
    """Against Laplace's approximation, written out."""
    x = rng.uniform(-2, 2, (40, 10))
    y = 1.0 * (rng.uniform(size=x.shape) < special.expit(0.3 + 1.2 * rng.normal(size=(40, 1)) + x))

    def nats(p):
        modes, precision = np.zeros((40, 1)), np.exp(-2 * p[2])
        for _ in range(40):
            chance = special.expit(p[0] + modes + p[1] * x)
            information = (chance * (1 - chance)).sum(1, keepdims=True) + precision
            modes += np.clip(((y - chance).sum(1, keepdims=True) - precision * modes) / information, -1, 1)
        of_modes = (precision * modes**2 + np.log(information / precision)).sum() / 2
        return of_modes - stats.bernoulli.logpmf(y, chance).sum()

    def reference():
        best = optimize.minimize(nats, [0.3, 1, 0], jac="3-point").x
        errors = np.sqrt(np.diag(np.linalg.inv(approx_hess(best, nats))))
        return {"a": (best[0], errors[0], np.exp(best[2])), "b": (best[1], errors[1])}

    columns = {"g": labels_of(np.repeat(np.arange(40), 10)), "x": x.ravel(), "y": y.ravel()}
    return Case("1/(1+exp(-a-b*x))", columns, {"a": 0.3, "b": 1}, reference,
                ["--group", "g", "--random", "a", "--errors", "yes-or-no"], error_tolerance=0.15)


def mixed_references(model: str, tables: list[Path]) -> list[Reference | None]:
    """From R's nlme, in one run. None where that fails."""
    script = Path(__file__).with_name("mixed.R")
    lines = subprocess.run(["Rscript", script, model, *tables], capture_output=True, text=True, check=True).stdout
    references = []
    for line in lines.splitlines():
        numbers = [float(word) for word in line.split() if word != "NA"]
        references.append({"a": tuple(numbers[:3]), "b": tuple(numbers[3:])} if numbers else None)
    return references


KINDS = (least_squares, error_bars, yes_or_no, counts, logarithmic, relative, noticed_relative, errors_in_x,
         below_a_limit, at_a_ceiling, bounds, by_group, period, random_line, random_decay, random_yes_or_no)
