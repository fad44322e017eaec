"""Operon's evaluator beside ours, on the formulas and in the same run as `evaluator_bench`, whose path is the argument.

Operon's wheel computes in single precision and ours in double, so the comparison leans Operon's way.
"""

from __future__ import annotations

import re
import subprocess
import sys
import timeit
from pathlib import Path

import numpy as np
import pyoperon

sys.path.append(str(Path(__file__).parents[1] / "recovery"))
from formula import Formula  # noqa: E402

ROW_COUNTS = [1000, 10_000, 100_000]  # Operon gets its best, so that the cost of a call from Python does not count


def speed_of_operon(formula: str, rows: int) -> float:
    """Millions of rows a second."""
    table = np.asfortranarray(np.random.default_rng(1).uniform(0.1, 3, (rows, 6)), dtype=np.float32)
    dataset = pyoperon.Dataset(table)
    # Its parser silently stops at an operator that has no spaces around it, and it has a quicker node for a square.
    spaced = re.sub(r"[-+*/^]", r" \g<0> ", re.sub(r"(x\d)\^2", r"square(\1)", formula))
    tree = pyoperon.InfixParser.Parse(spaced, {f"x{v.Index + 1}": v.Hash for v in dataset.Variables})
    dispatch, everything = pyoperon.DispatchTable(), pyoperon.Range(0, rows)
    expected = Formula(formula, [f"x{i + 1}" for i in range(6)])(table.T.astype(float))
    if not np.allclose(pyoperon.Evaluate(dispatch, tree, dataset, everything), expected, rtol=1e-3, atol=1e-2):
        sys.exit(f"Operon's values of {formula} differ.")
    passes = max(1, 20_000 // rows)
    bursts = timeit.repeat(lambda: pyoperon.Evaluate(dispatch, tree, dataset, everything), number=passes, repeat=30)
    return rows * passes / min(bursts) / 1e6


def main() -> None:
    lines = subprocess.run(sys.argv[1], capture_output=True, text=True, check=True).stdout.splitlines()
    cases = [line.split() for line in lines if line.split()[0].isdigit()]
    print("Millions of rows a second\ncase  BlockFit  Operon  ratio")
    seconds = np.zeros(2)
    for number, ours, *_, formula in cases:
        speeds = np.array([float(ours), max(speed_of_operon(formula, rows) for rows in ROW_COUNTS)])
        seconds += 1 / speeds
        print(f"{number:>4} {speeds[0]:9.1f} {speeds[1]:7.1f} {speeds[0] / speeds[1]:6.2f}")
    print(f"All ten: {seconds[1] / seconds[0]:.2f} times Operon")


if __name__ == "__main__":
    main()
