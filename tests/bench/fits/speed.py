"""Times `blockfit-cli fit` beside SciPy, statsmodels and R's nlme, from the file to the standard errors.

The references start at the truth, and BlockFit is given no start. Each is timed as a whole program, and the references
also from within, without their interpreter's start and imports. Times are the least of several runs, taken in turn.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from accuracy import fit_command, write_table
from kinds import Case, labels_of, random_decay, random_line

PYTHON = """import sys, time, numpy as np, pandas as pd
{imports}
start = time.perf_counter()
rows = pd.read_csv(sys.argv[1])
x, y = rows.x.to_numpy(), rows.y.to_numpy()
{fit}
print(time.perf_counter() - start)
"""
SCIPY, STATSMODELS = "from scipy.optimize import curve_fit", "import statsmodels.api as sm"
DECAY = "curve_fit(lambda x, a, k, c: a * np.exp(-k * x) + c, {}, [5, 0.7, 1])"


def decay(rng, rows):
    x = rng.uniform(0, 8, rows)
    y = 5 * np.exp(-0.7 * x) + 1 + 0.1 * rng.normal(size=rows)
    return Case("a*exp(-k*x)+c", {"x": x, "y": y}, {}, PYTHON.format(imports=SCIPY, fit=DECAY.format("x, y")))


def logistic(rng, rows):
    x = rng.uniform(-3, 3, rows)
    y = 1 * (rng.uniform(size=rows) < 1 / (1 + np.exp(-0.3 - x)))
    fit = "sm.Logit(y, sm.add_constant(x)).fit(disp=0).bse"
    return Case("1/(1+exp(-a-b*x))", {"x": x, "y": y}, {}, PYTHON.format(imports=STATSMODELS, fit=fit),
                ["--errors", "yes-or-no"])


def counts(rng, rows):
    x = rng.uniform(0, 4, rows)
    fit = "sm.GLM(y, sm.add_constant(x), family=sm.families.Poisson()).fit().bse"
    return Case("exp(a+b*x)", {"x": x, "y": rng.poisson(np.exp(3 - 0.5 * x))}, {},
                PYTHON.format(imports=STATSMODELS, fit=fit), ["--errors", "counts"])


def errors_in_x(rng, rows):
    true, bars = rng.uniform(0, 10, rows), np.round(rng.uniform(0.2, 0.5, rows), 2)
    columns = {"x": true + bars * rng.normal(size=rows), "x_err": bars,
               "y": 1 + 2 * true + bars * rng.normal(size=rows), "y_err": bars}
    fit = "odr.ODR(odr.RealData(x, y, rows.x_err.to_numpy(), rows.y_err.to_numpy()), odr.unilinear, [2, 1]).run()"
    return Case("a+b*x", columns, {}, PYTHON.format(imports="from scipy import odr", fit=fit))


def by_group(rng, groups):
    group, x = np.repeat(np.arange(groups), 20), np.tile(np.linspace(0, 8, 20), groups)
    a, k, c = (rng.uniform(low, 1.5 * low, groups)[group] for low in (4, 0.6, 0.8))
    fit = f"[{DECAY.format('own.x.to_numpy(), own.y.to_numpy()')} for _, own in rows.groupby('g')]"
    y = a * np.exp(-k * x) + c + 0.05 * rng.normal(size=len(x))
    return Case("a*exp(-k*x)+c", {"g": labels_of(group), "x": x, "y": y},
                {}, PYTHON.format(imports=SCIPY, fit=fit), ["--group", "g", *(f"--by-group={name}" for name in "akc")])


def seconds_of(command: list) -> tuple[float, str]:
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return time.perf_counter() - start, done.stdout


def reference_times(case: Case, table: Path) -> tuple[float, float]:
    """As a whole program, and from within."""
    if "\n" in case.reference:
        whole, printed = seconds_of([sys.executable, "-c", case.reference, table])
        return whole, float(printed)
    script = ["Rscript", Path(__file__).with_name("mixed.R"), case.reference]
    whole = seconds_of([*script, table])[0]
    return whole, whole - seconds_of(script)[0]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cli", type=Path, default=Path("build/blockfit-cli"))
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--keep", type=Path, help="a folder for the tables")
    args = parser.parse_args()
    jobs = [(kind, rows) for rows in (10_000, 1_000_000) for kind in (decay, logistic, counts, errors_in_x)]
    jobs += [(kind, 1000) for kind in (by_group, random_line, random_decay)]
    print(f"{'':<24}{'BlockFit, s':>12}{'Reference':>12}{'Ratio':>8}{'From within':>14}{'Ratio':>8}")
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        for kind, size in jobs:
            case = kind(np.random.default_rng(1), size)
            table = write_table((args.keep or Path(folder)) / f"{kind.__name__}_{size}.csv", case.columns)
            runs = [(seconds_of(fit_command(args.cli, table, case))[0], *reference_times(case, table))
                    for _ in range(args.runs)]
            ours, whole, within = np.min(runs, axis=0)
            ratios.append(whole / ours)
            print(f"{table.stem:<24}{ours:>12.3f}{whole:>12.3f}{whole / ours:>8.1f}"
                  f"{within:>14.3f}{within / ours:>8.1f}", flush=True)
    return 0 if min(ratios) >= 2 else 1


if __name__ == "__main__":
    sys.exit(main())
