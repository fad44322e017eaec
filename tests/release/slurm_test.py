"""The released options, files and exit codes of blockfit-slurm, with an sbatch that runs each job on the spot."""

from __future__ import annotations

import json
import os
import shlex
import sys
from pathlib import Path

from command_line import CLI, CommandLineCase, inputs_of

HERE = Path(__file__).resolve().parent
SLURM = HERE.parent.parent / "packaging" / "blockfit-slurm"
TABLE = "rig.csv --max-evaluations 300"


class Slurm(CommandLineCase):
    def setUp(self) -> None:
        super().setUp()
        self.write("sbatch", f'#!/bin/sh\nexec {shlex.join([sys.executable, str(HERE / "local_sbatch.py")])} "$@"\n')
        for other in ("scontrol", "scancel"):  # the real ones would look for a cluster
            self.write(other, "#!/bin/sh\n")
        for command in ("sbatch", "scontrol", "scancel"):
            (self.folder / command).chmod(0o755)

    def slurm(self, arguments: str, code: int = 0, cli: str = CLI) -> str:
        path = f"{self.folder}{os.pathsep}{os.environ['PATH']}"
        return self.run_program([str(SLURM), *shlex.split(arguments)], code, PATH=path, BLOCKFIT_CLI=cli)

    def jobs(self) -> list[dict]:
        return [json.loads(line) for line in self.read("jobs.jsonl").splitlines()]

    def check_search(self, job: dict, array: str, cpus: str, seconds: str) -> None:
        self.assertEqual((job["array"], job["cpus_per_task"]), (array, cpus))
        for flag, value in (("--threads", cpus), ("--time", seconds)):
            self.assertIn(f" {flag} {value} ", f" {' '.join(job['command'])} ".replace("=", " "))

    def test_help(self) -> None:
        for flag in ("-h", "--help"):
            self.assertIn("--searches", self.slurm(flag))

    def test_defaults(self) -> None:
        self.slurm(f"study {TABLE}")
        self.check_search(self.jobs()[0], "1-8", "1", "300")
        self.assertEqual(self.exported("study/result.blockfit")["target"]["column"], "power [W]")

    def test_options(self) -> None:
        self.slurm("--searches 2 --time=77 --cpus 2 --target room --target=angle --sbatch --partition=short "
                   f"--sbatch=--mem=4G study {TABLE} --ignore 1")
        jobs = self.jobs()
        self.assertEqual([(job["partition"], job["mem"]) for job in jobs], [("short", "4G")] * 4)
        self.check_search(jobs[0], "1-2", "2", "77")
        self.assertEqual(jobs[1]["dependency"], "afterany:1")
        for target in ("room", "angle"):
            for stem in (target, f"{target}/1", f"{target}/2"):
                result = self.exported(f"study/{stem}.blockfit")
                self.assertEqual((result["target"]["column"], inputs_of(result)), (target, ["flow rate", "power [W]"]))
                self.assertTrue(self.read(f"study/{stem}.log"))

    def test_mistakes_submit_nothing(self) -> None:
        for arguments in ("", "study", "--searches", f"--no-such-option 1 study {TABLE}", f"--cpus 0 study {TABLE}",
                          f"--searches many study {TABLE}", f"--time 1.5 study {TABLE}", f"study {TABLE} --seed 3",
                          f". {TABLE}", "study absent.csv", f"--target absent study {TABLE}"):
            with self.subTest(arguments):
                self.slurm(arguments, 2)
        self.slurm(f"study {TABLE}", 2, cli="/absent/blockfit-cli")
        self.assertFalse((self.folder / "jobs.jsonl").exists())
