"""Stands in for Slurm's sbatch: adds the job to jobs.jsonl, runs its tasks one by one, and prints its number."""

from __future__ import annotations

import argparse
import json
import os
import subprocess
from pathlib import Path


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--parsable", action="store_true")
    for option in ("job-name", "array", "cpus-per-task", "time", "output", "error", "dependency", "partition", "mem"):
        parser.add_argument(f"--{option}")
    parser.add_argument("command", nargs=argparse.REMAINDER)
    job = parser.parse_args()
    record = Path("jobs.jsonl")
    with record.open("a") as file:
        print(json.dumps(vars(job)), file=file)
    first, last = map(int, (job.array or "0-0").split("-"))
    for task in map(str, range(first, last + 1)):
        with open(job.output.replace("%a", task), "w") as log:
            subprocess.run(job.command, stdout=log, stderr=log, env=os.environ | {"SLURM_ARRAY_TASK_ID": task},
                           check=True)
    print(len(record.read_text().splitlines()))


if __name__ == "__main__":
    main()
