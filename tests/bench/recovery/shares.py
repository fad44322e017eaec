#!/usr/bin/python3
"""Measures what each strategy earns on a suite, and tunes the scheduler's shares. See docs/benchmarks.md."""

from __future__ import annotations

import argparse
import math
import re
import shlex
from pathlib import Path

import numpy as np
from judging import judged, side_by_side

ROOT = Path(__file__).resolve().parents[3]
TABLES = [ROOT / "core/search/strategies/table.inc", ROOT / "core/dynamics/system_search.cpp"]
REGIMES = ["computed", "measured", "noise"]
# A line of either table: its name, and then its three shares.
LINE = re.compile(r"^(?:STRATEGY\(| *PassKind\{)(\w+),.*[,{]( *\d+),( *\d+),( *\d+)[)}]+,?$", re.MULTILINE)
MISS = math.log(10)  # a miss counts as ten times the time that it took
SPREAD = math.log(2)  # of the factors that are tried, either way


def run(args: argparse.Namespace, factors: dict[str, float], seed: int, only: list[str] | None = None) -> dict:
    shares = " ".join(f"{name}={factor:.3g}" for name, factor in factors.items())
    return judged(args.suite, f"env BLOCKFIT_SHARES={shlex.quote(shares)} {args.cli}", "--processor-time", "--time=600",
                  f"--extra=--max-evaluations {args.evaluations}", f"--seed={seed}", f"--noise={args.noise}",
                  *([f"--only={','.join(only)}"] if only else []))


def loss(result: dict) -> float:
    return math.log(result["seconds"]) + MISS * (result["verdict"] != "recovered")


def ablate(args: argparse.Namespace) -> None:
    """Switches each strategy off in turn."""
    whole, *others = side_by_side(lambda off: run(args, dict.fromkeys(off, 0), args.seed),
                                  [[], *([name] for name in args.strategies)], args.jobs)
    solved = {case for case, result in whole.items() if result["verdict"] == "recovered"}
    print(f"with all: {len(solved)} of {len(whole)}\n{'without':<20}lost  won  time")
    for name, results in zip(args.strategies, others, strict=True):
        now = {case for case, result in results.items() if result["verdict"] == "recovered"}
        ratio = np.exp(np.mean([math.log(results[case]["seconds"] / whole[case]["seconds"]) for case in whole]))
        print(f"{name:<20}{len(solved - now):4}{len(now - solved):5}{ratio:6.2f}")


def tune(args: argparse.Namespace) -> None:
    """One step of stochastic gradient descent on the mean log time to solution, with the slopes from a randomised
    factorial experiment. Each case has its own intercept, and a slope within two standard errors of 0 moves nothing."""
    rng = np.random.default_rng(args.seed)
    # Cases that end before the shares matter, or that are out of reach, tell nothing.
    cases = [case for case, result in run(args, {}, args.seed).items()
             if result["verdict"] == "recovered" and result["evaluations"] > args.evaluations / 50]
    batches = [list(batch) for _ in range(args.repeats) for batch in np.array_split(rng.permutation(cases), 4)]
    signs = rng.choice([-1.0, 1.0], (len(batches), len(args.strategies)))
    runs = side_by_side(lambda i: run(args, dict(zip(args.strategies, np.exp(SPREAD * signs[i]), strict=True)),
                                      args.seed + 1 + i, batches[i]), range(len(batches)), args.jobs)
    design = np.array([[*signs[i], *(case == other for other in cases)]
                       for i, each in enumerate(runs) for case in each])
    losses = np.array([loss(result) for each in runs for result in each.values()])
    fit, *_ = np.linalg.lstsq(design, losses, rcond=None)
    variance = np.sum((losses - design @ fit) ** 2) / (len(losses) - design.shape[1])
    errors = np.sqrt(variance * np.diag(np.linalg.pinv(design.T @ design)))
    print(f"{len(losses)} runs of {len(cases)} cases\n{'strategy':<20}change in log time when doubled")
    for name, slope, error in zip(args.strategies, fit, errors, strict=False):
        factor = math.exp(-math.copysign(SPREAD / 2, slope)) if abs(slope) > 2 * error else 1.0
        print(f"{name:<20}{slope:+.3f} ± {error:.3f}   share × {factor:.2f}")
        rescale(name, REGIMES.index(args.regime), factor)


def rescale(name: str, column: int, factor: float) -> None:
    for table in TABLES:
        text = table.read_text()
        for line in LINE.finditer(text):
            if line[1] == name and factor != 1:
                start, end = line.span(2 + column)
                share = int(float(f"{int(line[2 + column]) * factor:.2g}"))
                table.write_text(f"{text[:start]}{share:{end - start}}{text[end:]}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    parser.add_argument("action", choices=["ablate", "tune"])
    parser.add_argument("suite", type=Path, help="from generate.py, or any other suite of the judge")
    parser.add_argument("strategies", nargs="+", help="names from the tables of shares")
    parser.add_argument("--cli", default=str(ROOT / "build/blockfit-cli"))
    parser.add_argument("--regime", choices=REGIMES, default=REGIMES[0], help="the column of shares that tune rewrites")
    parser.add_argument("--evaluations", type=int, default=150_000, help="the limit for a case")
    parser.add_argument("--repeats", type=int, default=12, help="runs of each case, to tune")
    parser.add_argument("--noise", type=float, default=0.0, help="in place of the cases' own")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=2)
    args = parser.parse_args()
    {"ablate": ablate, "tune": tune}[args.action](args)


if __name__ == "__main__":
    main()
