#!/usr/bin/python3
"""Repeats the experiments of Chen, Luo and Jiang on their ten cases, typed: every engine, with and without blocks."""

from __future__ import annotations

import argparse
import itertools
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

import matplotlib.pyplot as plt
import numpy as np
from judging import judged, side_by_side

TREE_ENGINES = ["gp", "pme", "abcp"]
ENGINES = ["auto", "ldse", *TREE_ENGINES]
PHASES = ["detect", "model", "assemble"]
# From the paper's tables: detection's share of the time with LDSE, and the speed-up of GPTIPS. Only case 2's speed-up
# is more than a lower bound, and cases 8 and 9 were not solved.
PAPER_DETECTION_PERCENT = [4.35, 2.38, 4.7, 2.51, 3.32, 1.98, 4.42, 1.68, 2.86, 3.38]
PAPER_SPEED_UP = [4.12, 82.2, 2.03, 6.8, 250.65, 1.67, 736.39, None, None, 708.26]


@dataclass
class Runs:
    """One engine on one case, over all the seeds."""

    results: list[dict]

    def solved(self) -> int:
        return sum(result["verdict"] == "recovered" for result in self.results)

    def seconds(self, phase: str = "total") -> float:
        return mean(result["phases"][phase] for result in self.results)

    def capped(self) -> bool:
        return any(result["stop_reason"] == "time_limit" for result in self.results)


Table = dict[str, list[Runs]]  # by engine, then by case


def measure(args: argparse.Namespace, engines: list[str], flag: str) -> Table:
    def run(task: tuple[str, int]) -> list[dict]:
        engine, seed = task
        flags = ["--typed", f"--seed={seed}", f"--time={args.cap}", f"--extra=--engine {engine} {flag}"]
        return list(judged(args.suite, args.cli, *flags).values())

    results = iter(side_by_side(run, itertools.product(engines, range(1, args.seeds + 1)), args.jobs))
    return {engine: [Runs(list(case)) for case in zip(*itertools.islice(results, args.seeds), strict=True)]
            for engine in engines}


def print_table(heads: list[str], rows: list[list[object]]) -> None:
    for row in [heads, ["---"] * len(heads), *rows]:
        print("| " + " | ".join(map(str, row)) + " |")
    print()


def report(split: Table, whole: Table) -> None:
    rows = []
    for engine, cases in split.items():
        total = sum(runs.seconds() for runs in cases)
        shares = [f"{sum(runs.seconds(phase) for runs in cases) / total:.0%}" for phase in PHASES]
        alone = sum(runs.solved() for runs in whole[engine]) if engine in whole else ""
        rows.append([f"`{engine}`", sum(runs.solved() for runs in cases), f"{1000 * total / len(cases):.0f}", *shares,
                     alone])
    print_table(["Engine", "Solved", "Mean ms", "Detection", "Modelling", "Assembly", "Solved without blocks"], rows)

    rows = []
    for case, (percent, paper) in enumerate(zip(PAPER_DETECTION_PERCENT, PAPER_SPEED_UP, strict=True)):
        ldse = split["ldse"][case]
        row = [case + 1, ldse.solved(), f"{ldse.seconds('detect') / ldse.seconds():.0%}", f"{percent:.1f}%"]
        for engine in TREE_ENGINES:
            with_blocks, alone = split[engine][case], whole[engine][case]
            ratio = f"{'> ' * alone.capped()}{alone.seconds() / with_blocks.seconds():.0f}"
            row.append(f"{ratio} ({with_blocks.solved()}, {alone.solved()})")
        rows.append([*row, "unsolved" if paper is None else f"{'> ' * (case != 1)}{paper:.3g}"])
    print_table(["Case", "LDSE solved", "Its detection", "The paper's", *(f"`{e}`" for e in TREE_ENGINES),
                 "The paper's GPTIPS"], rows)


def plot(split: Table, whole: Table, path: Path) -> None:
    figure, panel = plt.subplots(figsize=(9.2, 3.3))
    series = {engine: [(alone.seconds() / runs.seconds(), alone.capped())
                       for runs, alone in zip(split[engine], whole[engine], strict=True)] for engine in TREE_ENGINES}
    series["the paper's GPTIPS"] = [(ratio or np.nan, case != 1) for case, ratio in enumerate(PAPER_SPEED_UP)]
    cases = np.arange(1, len(PAPER_SPEED_UP) + 1)
    for place, (name, colour) in enumerate(zip(series, ["#2563eb", "#16a34a", "#ea580c", "#9ca3af"], strict=True)):
        ratios, bounds = map(np.array, zip(*series[name], strict=True))
        positions = cases + 0.2 * (place - 1.5)
        panel.bar(positions, ratios, 0.19, color=colour, label=name)
        panel.plot(positions[bounds], 1.2 * ratios[bounds], "^", color=colour, markersize=4)
    panel.set(yscale="log", xticks=cases, xlabel="Case (▲ marks a lower bound)", ylabel="Speed-up from blocks")
    panel.set_ylim(bottom=1)
    panel.legend(ncol=4, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)
    figure.savefig(path, dpi=110, bbox_inches="tight")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path, help="the ten cases, in the paper's order")
    parser.add_argument("--cli", default="build/blockfit-cli")
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--cap", type=float, default=2, help="seconds a run")
    parser.add_argument("--jobs", type=int, default=2, help="runs at once; at most one for each core")
    parser.add_argument("--plot", type=Path, default="paper.png")
    args = parser.parse_args()
    split, whole = measure(args, ENGINES, ""), measure(args, TREE_ENGINES, "--no-decompose")
    report(split, whole)
    plot(split, whole, args.plot)


if __name__ == "__main__":
    main()
