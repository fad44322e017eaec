"""The part of `blockfit-cli` that the judges drive, for wrappers around other programs."""

from __future__ import annotations

import argparse
from pathlib import Path

import numpy as np


def read_request(
    command: str = "discover", column: str = "target"
) -> tuple[argparse.Namespace, list[str], np.ndarray, np.ndarray]:
    """The flags, the inputs' names, the inputs by row, and the column that the option `column` names."""
    parser = argparse.ArgumentParser()
    parser.add_argument("command", choices=[command])
    parser.add_argument("file", type=Path)
    parser.add_argument(f"--{column}", required=True)
    parser.add_argument("--time", type=float, default=10)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--json", action="store_true")
    args = parser.parse_args()
    with args.file.open() as file:
        names = file.readline().strip().split(",")
        table = np.loadtxt(file, delimiter=",", ndmin=2)
    target = names.index(getattr(args, column))
    return args, names[:target] + names[target + 1 :], np.delete(table, target, axis=1), table[:, target]
