"""Runs the program that BLOCKFIT_CLI names, in a scratch folder that holds the fixtures."""

from __future__ import annotations

import csv
import json
import math
import os
import shlex
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

CLI = str(Path(os.environ["BLOCKFIT_CLI"]).resolve())
FIXTURES = Path(__file__).resolve().with_name("fixtures")
BRIEF = "--max-evaluations 300 --threads 1 --time 600"
SPELLING = {"expression", "latex", "notes"}  # the same formula may be written otherwise, and notes may be added


class CommandLineCase(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copytree(FIXTURES, self.folder, dirs_exist_ok=True)

    def write(self, name: str, text: str, encoding: str = "utf-8") -> None:
        (self.folder / name).write_text(text, encoding)

    def read(self, name: str) -> str:
        return (self.folder / name).read_text("utf-8")

    def run_program(self, command: list[str], code: int = 0, stdin: str = "", **environment: str) -> str:
        """What it prints. It must exit with `code`, and give a reason if that is not 0."""
        done = subprocess.run(command, cwd=self.folder, input=stdin, capture_output=True, encoding="utf-8",
                              env=os.environ | environment, check=False)
        self.assertEqual(done.returncode, code, f"{shlex.join(command)}\n{done.stderr}")
        self.assertTrue(code == 0 or done.stderr, "a failure says why, on standard error")
        return done.stdout

    def cli(self, arguments: str, code: int = 0, stdin: str = "") -> str:
        return self.run_program([CLI, *shlex.split(arguments)], code, stdin)

    def json(self, arguments: str, stdin: str = "") -> dict:
        return json.loads(self.cli(f"{arguments} --json", stdin=stdin))

    def search(self, arguments: str, stdin: str = "") -> dict:
        return self.json(f"discover {arguments} {BRIEF}", stdin)

    def exported(self, arguments: str) -> dict:
        return json.loads(self.cli(f"export {arguments} --format json"))

    def predicted(self, arguments: str, stdin: str = "") -> list[list[str]]:
        """The rows under the header."""
        return list(csv.reader(self.cli(f"predict {arguments}", stdin=stdin).splitlines()))[1:]

    def recorded(self, name: str) -> dict:
        return json.loads(self.read(f"{name}.json"))

    def check_holds(self, now: object, then: object, path: str = "", tolerance: float = 1e-11) -> None:
        """All that was recorded is there still, with numbers equal but for rounding error."""
        if isinstance(then, dict):
            for key in then.keys() - SPELLING:
                self.check_holds(now[key], then[key], f"{path}.{key}", tolerance)
        elif isinstance(then, list):
            self.assertEqual(len(now), len(then), path)
            for index, pair in enumerate(zip(now, then, strict=True)):
                self.check_holds(*pair, f"{path}[{index}]", tolerance)
        elif isinstance(then, float):
            self.assertTrue(math.isclose(now, then, rel_tol=tolerance, abs_tol=1e-13), f"{path}: {now}, not {then}")
        else:
            self.assertEqual(now, then, path)


def inputs_of(result: dict) -> list[str]:
    return [variable["column"] for variable in result["variables"]]
