"""Runs the judge many times over, for the benchmarks that compare searches."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

JUDGE = Path(__file__).with_name("judge")


def judged(suite: Path, cli: str, *flags: object) -> dict[str, dict]:
    """Each case's result by its id, on one thread."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "results.json")
        command = [sys.executable, JUDGE, suite, "--cli", cli, "--threads=1", "--out", out, *map(str, flags)]
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        results = json.loads(out.read_text())
    for result in results:
        if result["verdict"] == "failed":
            print(f"{cli} failed on {result['id']}: {result['expression']}", file=sys.stderr)
    return {result["id"]: result for result in results}


def side_by_side(work, items: Iterable, jobs: int) -> list:
    with ThreadPoolExecutor(jobs) as pool:
        return list(pool.map(work, items))
