"""Projects of format 2 open whole, and give what they gave when they were written. See fixtures/README.md."""

from __future__ import annotations

import csv
import json
import zipfile

from command_line import BRIEF, CommandLineCase

TABLES = {"grouped": "assay.csv", "derived": "pipe.csv", "dated": "cases.csv"}


def number_or_text(cell: str) -> float | str:
    try:
        return float(cell)
    except ValueError:
        return cell


class Format2(CommandLineCase):
    def setUp(self) -> None:
        super().setUp()
        self.folder /= "format2"

    def stored(self, project: str) -> tuple[dict, dict[str, bytes]]:
        """project.json, and the entries that hold the rows."""
        with zipfile.ZipFile(self.folder / project) as archive:
            rows = {name: archive.read(name) for name in archive.namelist() if name.endswith(".f64")}
            return json.loads(archive.read("project.json")), rows

    def test_contents(self) -> None:
        for name in [*TABLES, "targets", "system"]:
            with self.subTest(name):
                self.check_holds(self.exported(f"{name}.blockfit"), self.recorded(name)["export"], name, 1e-8)

    def test_predictions_and_forecasts(self) -> None:
        for name in [*TABLES, "targets", "system"]:
            for command, then in self.recorded(name)["printed"].items():
                with self.subTest(command):
                    now = [list(map(number_or_text, row)) for row in csv.reader(self.cli(command).splitlines())]
                    self.check_holds(now, then, name, 1e-6 if name == "system" else 1e-11)

    def test_saving_again_loses_nothing(self) -> None:
        for name in TABLES:
            with self.subTest(name):
                self.cli(f"merge {name}.blockfit --save again.blockfit")
                (now, rows), (then, rows_then) = self.stored("again.blockfit"), self.stored(f"{name}.blockfit")
                for key in ("inputs", "target", "error_bars", "labels", "knowledge", "recipe", "options"):
                    self.check_holds(now[key], then[key], key)
                self.assertEqual(rows, rows_then)

    def test_the_recipe_gives_the_same_rows_again(self) -> None:
        for name, table in TABLES.items():
            with self.subTest(name):
                self.cli(f"discover {table} --recipe {name}.blockfit {BRIEF} --save again.blockfit")
                self.assertEqual(self.stored("again.blockfit")[1], self.stored(f"{name}.blockfit")[1])
