"""Fits random tables of each kind, and compares with SciPy, statsmodels and R's nlme.

A table agrees if the fit converged, and every estimate, standard error and spread between groups is the reference's,
within its kind's tolerance. Coverage is the share of 95% intervals that hold the true value.
"""

from __future__ import annotations

import argparse
import csv
import json
import shutil
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
from kinds import KINDS, Case, Reference, mixed_references


def write_table(path: Path, columns: dict) -> Path:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([list(columns), *zip(*(each.tolist() for each in columns.values()), strict=True)])
    return path


def fit_command(cli: Path, table: Path, case: Case) -> list[str]:
    return [str(cli), "fit", str(table), f"--form=y={case.form}", *case.flags]


def estimates_of(answer: dict) -> dict[str, dict]:
    """By name, and for a group's own value by name and label."""
    found = dict(answer["parameters"])
    for group in answer.get("groups", []):
        found |= {f"{name} {group['label']}": each for name, each in group["parameters"].items()}
    return found


def differences(ours: dict[str, dict], reference: Reference) -> tuple[float, float]:
    """The worst difference of a value, in standard errors, and of a standard error, in proportion."""
    of_values, of_errors = [], []
    for name, (value, error, *spread) in reference.items():
        own = ours[name]
        of_values.append(abs(own["value"] - value) / (error or 1e-7))
        if spread:
            of_values.append(abs(own["between_sd"] - spread[0]) / error / 5)  # the likelihood is flatter in it
        if error:
            of_errors.append(abs((own["stderr"] or np.inf) / error - 1))
    return max(of_values), max(of_errors, default=0)


def judge(kind, args: argparse.Namespace, folder: Path) -> float:
    """Prints a line, and returns the share of the tables that agree."""
    cases = [kind(np.random.default_rng([args.seed, number])) for number in range(args.tables)]
    tables = [write_table(folder / f"{kind.__name__}_{i}.csv", case.columns) for i, case in enumerate(cases)]
    if isinstance(model := cases[0].reference, str) and not shutil.which("Rscript"):
        print(f"{kind.__name__:<18}skipped: it needs R with nlme")
        return 1
    references = mixed_references(model, tables) if isinstance(model, str) else [case.reference() for case in cases]
    agree, gaps, covered = [], [], []
    for case, table, reference in zip(cases, tables, references, strict=True):
        done = subprocess.run([*fit_command(args.cli, table, case), "--json"], capture_output=True, check=True)
        answer = json.loads(done.stdout)
        ours = estimates_of(answer)
        for name, value in case.truth.items():
            low, high = ours[name].get("interval") or (np.nan, np.nan)
            covered.append(low <= value <= high)
        if reference is None:
            continue
        gaps.append(differences(ours, reference))
        is_close = gaps[-1][0] <= case.value_tolerance and gaps[-1][1] <= case.error_tolerance
        agree.append(answer["converged"] and is_close)
        if args.keep and not agree[-1]:
            print(f"  {shutil.copy(table, args.keep)}: {gaps[-1][0]:.2g}, {gaps[-1][1]:.2g}, {answer['converged']}")
    values, errors = np.median(gaps, axis=0)
    coverage = f"{np.mean(covered):.1%}" if covered else ""
    print(f"{kind.__name__:<18}{sum(agree):>5}/{len(agree):<5}{values:>10.1e}{errors:>10.1e}{coverage:>10}", flush=True)
    return float(np.mean(agree))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cli", type=Path, default=Path("build/blockfit-cli"))
    parser.add_argument("--tables", type=int, default=200, help="of each kind")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", help="comma-separated kinds")
    parser.add_argument("--need", type=float, default=0.97, help="the share of each kind that must agree")
    parser.add_argument("--keep", type=Path, help="a folder for the tables that do not")
    args = parser.parse_args()
    warnings.simplefilter("ignore")  # the references try points where a model is undefined
    print(f"{'':<18}{'Agree':>8}   {'Median difference':>20}{'Coverage':>10}\n{'':<29}{'Value':>10}{'Error':>10}")
    with tempfile.TemporaryDirectory() as folder:
        chosen = [kind for kind in KINDS if not args.only or kind.__name__ in args.only.split(",")]
        shares = [judge(kind, args, Path(folder)) for kind in chosen]
    return 0 if min(shares) >= args.need else 1


if __name__ == "__main__":
    sys.exit(main())
