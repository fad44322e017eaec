#!/usr/bin/env python3
"""Measures how loading, memory, the time limit and stopping hold up as a table of 10 columns grows. Linux only.

The table has no exact law, so every search uses all its time. Run it on a quiet machine.
"""

from __future__ import annotations

import argparse
import contextlib
import json
import math
import os
import pty
import random
import re
import signal
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

MOST_MEGABYTES = 1000
MOST_OVERRUN = 1.10
MOST_STOP_SECONDS = 0.2
GROWTH_SLACK = 1.5  # for timing noise and cache misses, in the test of linear growth
EARLY_MOMENTS = [0.0, 0.02, 0.1, 0.3]  # seconds, to catch the short first phases
LATE_MOMENTS = [0.1, 0.25, 0.5, 0.8, 0.9, 0.95]  # shares of the time limit


@dataclass
class Run:
    loading: float  # from the start of the program to the start of the search
    searching: float  # from then to its exit, with the result printed and saved
    megabytes: float
    answer: float | None  # from SIGINT to its exit; None if it had ended by itself
    phase: str  # what the progress line last said before that


def write_table(path: Path, rows: int) -> None:
    draw = random.Random(1)
    with path.open("w") as file:
        file.write(",".join(f"x{i}" for i in range(1, 10)) + ",y\n")
        for _ in range(rows):
            x = [draw.uniform(1, 3) for _ in range(9)]
            y = math.gamma(x[0] + x[1] / x[2]) * math.erf(x[3] - x[4]) + max(x[5], x[6] * x[7] / 2)
            y += draw.gauss(0, 0.01)
            file.write(",".join(f"{value:.8g}" for value in (*x, y)) + "\n")


def searching(pid: int) -> bool:
    """The program has one thread until the table is loaded, and then one more that watches for signals."""
    return int(Path(f"/proc/{pid}/status").read_text().split("Threads:")[1].split()[0]) > 1


def follow_phases(terminal: int, phases: list[str]) -> None:
    with contextlib.suppress(OSError), open(terminal, "rb", buffering=0) as screen:
        while chunk := screen.read(4096):
            phases += re.findall(r" s, (\w+ing)", chunk.decode(errors="replace"))


def search(command: list[str], stop_after: float | None = None) -> Run:
    terminal, errors = pty.openpty()
    phases = ["starting"]
    threading.Thread(target=follow_phases, args=(terminal, phases), daemon=True).start()
    with tempfile.TemporaryFile() as output:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors)
        os.close(errors)
        while not searching(process.pid):
            if process.poll() is not None:
                sys.exit(f"{' '.join(command)} ended before its search began")
            time.sleep(0.002)
        loaded = time.perf_counter()
        time.sleep(stop_after or 0)
        phase, signalled = phases[-1], time.perf_counter()
        if stop_after is not None:
            os.kill(process.pid, signal.SIGINT)
        _, process.returncode, usage = os.wait4(process.pid, 0)
        ended = time.perf_counter()
        if process.returncode:
            sys.exit(f"{' '.join(command)} failed")
        output.seek(0)
        reached = json.load(output)["seconds"]["total"] > signalled - loaded
    answer = ended - signalled if stop_after is not None and reached else None
    return Run(loaded - started, ended - loaded, usage.ru_maxrss / 1000, answer, phase)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cli", default="build/blockfit-cli")
    parser.add_argument("--rows", type=int, nargs="+", default=[10_000, 100_000, 1_000_000])
    parser.add_argument("--time", type=float, default=10)
    args = parser.parse_args()
    misses = []
    previous: tuple[int, Run] | None = None
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "table.csv")
        command = [args.cli, "discover", str(table), f"--time={args.time}", "--json"]
        for rows in sorted(args.rows):
            write_table(table, rows)
            run = search([*command, f"--save={folder}/table.blockfit"])
            print(f"{rows} rows: loading {run.loading:.2f} s, peak memory {run.megabytes:.0f} MB, "
                  f"search and save {run.searching:.2f} s ({run.searching / args.time:.0%} of --time)", flush=True)
            kept = {"memory": run.megabytes < MOST_MEGABYTES, "--time": run.searching <= MOST_OVERRUN * args.time}
            if previous:
                growth = rows / previous[0]
                kept["linear loading"] = run.loading <= GROWTH_SLACK * growth * previous[1].loading
                kept["linear memory"] = run.megabytes <= growth * previous[1].megabytes
            for moment in sorted({*EARLY_MOMENTS, *(share * args.time for share in LATE_MOMENTS)}):
                stopped = search(command, moment)
                answer = "had ended" if stopped.answer is None else f"answered in {1000 * stopped.answer:.0f} ms"
                print(f"  stop at {moment:5.2f} s, {stopped.phase}: {answer}", flush=True)
                kept[f"stop at {moment:.2f} s"] = (stopped.answer or 0) <= MOST_STOP_SECONDS
            misses += [f"{name} at {rows} rows" for name, good in kept.items() if not good]
            previous = rows, run
    print("Missed: " + "; ".join(misses) if misses else "Every bound was kept.")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
