#!/usr/bin/python3
"""Races BlockFit against Operon and RILS-ROLS: the same rows, one thread each, taking turns within one run."""

from __future__ import annotations

import argparse
import json
import statistics
from pathlib import Path

import matplotlib.pyplot as plt
from judging import judged, side_by_side

PEERS = {"Operon": "run_operon.py", "RILS-ROLS": "run_rils_rols.py"}
COLOURS = {"BlockFit": "#2563eb", "Operon": "#ea580c", "RILS-ROLS": "#16a34a"}
SHORTEST_LIMIT = 2**-9

Times = dict[str, dict[str, float | None]]  # by program, then by case: seconds to the true formula, if it came


def our_time(args: argparse.Namespace, flags: list[str]) -> float | None:
    """We count only if the full time limit ends on the true formula. Then the limit is halved while that holds."""
    limit, seconds = args.our_seconds, None
    while limit >= SHORTEST_LIMIT:
        (result,) = judged(args.suite, args.cli, f"--time={limit}", *flags).values()
        if result["verdict"] != "recovered":
            break
        seconds = min(result["solved_after"], seconds or limit * 2)
        limit = min(limit, seconds) / 2
    return seconds


def peer_time(args: argparse.Namespace, wrapper: str, flags: list[str]) -> float | None:
    """A peer counts if any formula that it reports is the true one, even if it then dropped it."""
    cli = f"{args.python} {Path(__file__).parents[1] / 'peers' / wrapper}"
    (result,) = judged(args.suite, cli, f"--time={args.peer_seconds}", "--grace=60", *flags).values()
    return result.get("solved_after")


def race(args: argparse.Namespace, noise: float) -> Times:
    def run_case(case: str) -> dict[str, float | None]:
        flags = [f"--only={case}", f"--noise={noise}"]
        times = {"BlockFit": our_time(args, flags)} | {name: peer_time(args, PEERS[name], flags) for name in PEERS}
        print(f"noise {noise:g} {case}: {times}", flush=True)
        return times

    cases = [case["id"] for case in json.loads(args.suite.read_text())][:: args.every]
    results = side_by_side(run_case, cases, args.jobs)
    return {name: {case: times[name] for case, times in zip(cases, results, strict=True)} for name in COLOURS}


def report(noise: float, times: Times) -> None:
    ours = times["BlockFit"]
    print(f"\nNoise {noise:g}, {len(ours)} cases")
    for name, own in times.items():
        line = f"  {name:<10} recovered {sum(seconds is not None for seconds in own.values())}"
        both = [case for case in ours if ours[case] is not None and own[case] is not None]
        if name in PEERS and both:
            theirs, mine = (statistics.median(of[case] for case in both) for of in (own, ours))
            line += f"; on the {len(both)} shared, median {theirs:.3f} s to {mine:.4f} s: {theirs / mine:.0f} times"
        print(line)


def plot(args: argparse.Namespace, races: dict[float, Times]) -> None:
    figure, panels = plt.subplots(1, len(races), figsize=(4.6 * len(races), 3.3), sharey=True, squeeze=False)
    for panel, (noise, times) in zip(panels[0], races.items(), strict=True):
        for name, own in times.items():
            solved = sorted(max(seconds, SHORTEST_LIMIT / 2) for seconds in own.values() if seconds is not None)
            end = max([args.peer_seconds if name in PEERS else args.our_seconds, *solved])
            panel.step([SHORTEST_LIMIT / 2, *solved, end], [*range(len(solved) + 1), len(solved)], where="post",
                       label=name, color=COLOURS[name])
        cases = len(times["BlockFit"])
        panel.set(xscale="log", xlabel="Seconds allowed, one thread", ylim=(0, cases),
                  title=f"{noise:.0%} noise" if noise else "Clean")
        panel.grid(alpha=0.25)
    panels[0, 0].set_ylabel(f"Cases recovered, of {cases}")
    figure.legend(*panels[0, 0].get_legend_handles_labels(), ncol=len(COLOURS), loc="lower center",
                  bbox_to_anchor=(0.5, 0.95), frameon=False)
    figure.savefig(args.plot, dpi=110, bbox_inches="tight")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--cli", default="build/blockfit-cli")
    parser.add_argument("--python", required=True, help="a Python that has ../peers/requirements.txt installed")
    parser.add_argument("--every", type=int, default=3, help="take every Nth case")
    parser.add_argument("--noise", type=float, nargs="+", default=[0, 0.01])
    parser.add_argument("--our-seconds", type=float, default=1)
    parser.add_argument("--peer-seconds", type=float, default=30)
    parser.add_argument("--jobs", type=int, default=2, help="cases at once; at most one for each core")
    parser.add_argument("--plot", type=Path, default="race.png")
    args = parser.parse_args()
    races = {noise: race(args, noise) for noise in args.noise}
    for noise, times in races.items():
        report(noise, times)
    plot(args, races)


if __name__ == "__main__":
    main()
