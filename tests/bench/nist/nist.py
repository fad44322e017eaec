#!/usr/bin/env python3
"""Runs `blockfit-cli fit` on NIST's nonlinear regression problems and counts the digits that agree.

The list is a JSON array. Each entry has `id`, `csv` (relative to the list), `target`, `response` (the target, or
`log(target)`), `formula` in the parameters b1, b2, ..., and `start1`, `start2`, `certified` and `certified_sd`.
The problems are NIST's Statistical Reference Datasets.
"""

from __future__ import annotations

import argparse
import csv
import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

VALUE_DIGITS = 6
ERROR_DIGITS = 4
CERTIFIED_DIGITS = 11.0
STARTS = {"start1": "first start", "start2": "second start"}
REQUIRED = {"start1": 25 / 27, "start2": 26 / 27}


def agreeing_digits(found: list[float | None], certified: list[float]) -> float:
    """The log relative error of the worst number."""
    worst = max(math.inf if a is None else abs(a - b) / abs(b) for a, b in zip(found, certified, strict=True))
    return max(0.0, -math.log10(max(worst, 10**-CERTIFIED_DIGITS)))


def table_for(problem: dict[str, Any], folder: Path, scratch: Path) -> Path:
    """The problem's table, with the target's logarithm in its place where that is what the formula predicts."""
    source: Path = folder / problem["csv"]
    target = problem["target"]
    if problem["response"] == target:
        return source
    if problem["response"] != f"log({target})":
        sys.exit(f"{problem['id']}: unknown response {problem['response']}")
    rows = list(csv.DictReader(source.read_text().splitlines()))
    with (scratch / source.name).open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows({**row, target: math.log(float(row[target]))} for row in rows)
    return scratch / source.name


def fit(cli: Path, table: Path, problem: dict[str, Any], start: str) -> tuple[float, float]:
    """The digits that agree in the parameters, and in their standard errors."""
    names = [f"b{number + 1}" for number in range(len(problem["certified"]))]
    command = [str(cli), "fit", str(table), "--target", problem["target"], f"--form={problem['formula']}", "--json"]
    command += [f"--start={name}={value!r}" for name, value in zip(names, problem[start], strict=True)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        print(f"{problem['id']}: {done.stderr.strip()}", file=sys.stderr)
        return 0.0, 0.0
    parameters = json.loads(done.stdout)["parameters"]
    return (
        agreeing_digits([parameters[name]["value"] for name in names], problem["certified"]),
        agreeing_digits([parameters[name]["stderr"] for name in names], problem["certified_sd"]),
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("problems", type=Path, help="the JSON list")
    parser.add_argument("--cli", type=Path, default=Path("build/blockfit-cli"))
    args = parser.parse_args()
    problems = json.loads(args.problems.read_text())
    passed = dict.fromkeys(REQUIRED, 0)
    print("Digits that agree in the parameters / in their standard errors")
    print(f"{'':12}" + "".join(f"{STARTS[start]:<20}" for start in REQUIRED))
    with tempfile.TemporaryDirectory() as scratch:
        for problem in problems:
            table = table_for(problem, args.problems.parent, Path(scratch))
            line = f"{problem['id']:12}"
            for start in REQUIRED:
                values, errors = fit(args.cli, table, problem, start)
                good = values >= VALUE_DIGITS and errors >= ERROR_DIGITS
                passed[start] += good
                line += f"{values:4.1f} / {errors:4.1f} {'' if good else 'MISS':8}"
            print(line.rstrip(), flush=True)
    for start, count in passed.items():
        print(f"From the {STARTS[start]}: {count} of {len(problems)}")
    return 0 if all(passed[start] / len(problems) >= share for start, share in REQUIRED.items()) else 1


if __name__ == "__main__":
    sys.exit(main())
