#!/usr/bin/python3
"""Fits the posterior's free settings to generated tables, and shows how well its probabilities are calibrated.

The settings maximise the log probability of each table's true shape, or that of "a shape not met" where the search
missed it. The log posteriors are taken as linear in the settings, so rebuild and repeat until they stand still.
"""

from __future__ import annotations

import argparse
import json
import re
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp
from tables import Array, drawn

Shapes = list[dict[str, Any]]
SETTINGS_FILE = Path(__file__).resolve().parents[3] / "core/score/settings.inc"
SETTING = re.compile(r"SETTING\((\w+), (-?[\d.]+)\) *")


def posteriors(program: Path, seed: int, count: int, evaluations: int) -> list[Shapes]:
    rng = np.random.default_rng(seed)
    tables = "".join(json.dumps({**drawn(rng), "evaluations": evaluations}) + "\n" for _ in range(count))
    printed = subprocess.run([program], input=tables, stdout=subprocess.PIPE, text=True, check=True).stdout
    return [json.loads(line) for line in printed.splitlines()]


def fitted(tables: list[Shapes], present: dict[str, float]) -> dict[str, float]:
    """With a weak pull to the present values, for the settings that few tables speak of."""
    names, start = list(present), np.array(list(present.values()))
    logs = np.full((len(tables), max(map(len, tables))), -1e9)
    slopes, truths = np.zeros((*logs.shape, len(names))), np.zeros(logs.shape, bool)
    for row, shapes in enumerate(tables):
        for column, shape in enumerate(shapes):
            logs[row, column], truths[row, column] = np.log(shape["probability"]), shape["true"]
            slopes[row, column] = [shape["slopes"][name] or 0 for name in names]
    priors = np.array([shapes[0]["prior"] for shapes in tables])

    def loss(values: Array) -> float:
        moved = logs + slopes @ (values - start)
        of_truth = logsumexp(np.where(truths, moved, -1e9), axis=1) - logsumexp(moved, axis=1)
        unseen = values[names.index("unseenOdds")] + values[names.index("unseenOddsPerNat")] * priors
        scores = np.where(truths.any(axis=1), of_truth, unseen) - np.logaddexp(0, unseen)
        return float(np.sum((values - start) ** 2) / 2 - scores.sum())

    return dict(zip(names, minimize(loss, start, method="L-BFGS-B").x, strict=True))


def report(tables: list[Shapes]) -> None:
    shown = [shape for shapes in tables for shape in shapes if shape["recommended"] or shape["listed"]]
    chances, right = (np.array([shape[key] for shape in shown]) for key in ("probability", "true"))
    edges = [0, 0.05, 0.2, 0.4, 0.6, 0.8, 0.9, 1.01]
    for low, high in zip(edges, edges[1:], strict=False):
        if (within := (low <= chances) & (chances < high)).any():
            print(f"{within.sum():5} shapes given {chances[within].mean():4.0%} were right {right[within].mean():4.0%}")
    first = sum(shape["true"] and shape["recommended"] for shape in shown)
    met = sum(any(shape["true"] for shape in shapes) for shapes in tables)
    print(f"of {len(tables)} true shapes: {first} recommended, {right.sum()} shown, {met} met")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="weigh_shapes, from a build with the tests")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--tables", type=int, default=600)
    parser.add_argument("--evaluations", type=int, default=80000, help="for each search")
    parser.add_argument("--write", action="store_true", help="put the fitted values in core/score/settings.inc")
    parser.add_argument("--out", type=Path, help="write every posterior as JSON")
    args = parser.parse_args()
    text = SETTINGS_FILE.read_text()
    present = {name: float(value) for name, value in SETTING.findall(text)}
    tables = posteriors(args.program, args.seed, args.tables, args.evaluations)
    if args.out:
        args.out.write_text(json.dumps(tables))
    report(tables)
    values = fitted(tables, present)
    for name, value in values.items():
        print(f"{name:<24}{present[name]:7.2f} to {value:7.2f}")
    if args.write:
        text = SETTING.sub(lambda m: f"SETTING({m[1]}, {values[m[1]]:.2f})".ljust(38), text)
        SETTINGS_FILE.write_text(re.sub(r" +$", "", text, flags=re.MULTILINE))


if __name__ == "__main__":
    main()
