"""Projects written by release 0.1.0 open whole, and predict what they did. See fixtures/README.md."""

from __future__ import annotations

import math

from command_line import BRIEF, CommandLineCase

NAMES = ["searched", "fitted", "weighted", "typed", "steered", "merged"]
TYPED = "--expr '1.5 x^2 z + 2 sin(3 t)' --var x=-2:2 --var z=1:3 --var t=0:8"
UNWEIGHTED = "decay.csv --no-error-bars --ignore sigma"


class Projects(CommandLineCase):
    def predictions(self, project: str) -> list:
        return [[row[-2], float(row[-1]) if row[-1] else None]
                for row in self.predicted(f"{project} new_rows.csv --status")]

    def test_contents(self) -> None:
        for name in NAMES:
            with self.subTest(name):
                now, then = self.exported(f"{name}.blockfit"), self.recorded(name)["export"]
                self.check_holds(now, then)
                self.assertLessEqual(set(then["notes"]), set(now["notes"]))

    def test_predictions(self) -> None:
        for name in NAMES:
            with self.subTest(name):
                then = self.recorded(name)
                self.check_holds(self.predictions(f"{name}.blockfit"), then["predictions"])
                for number, predictions in enumerate(then["front_predictions"], 1):
                    self.check_holds(self.predictions(f"{name}.blockfit --model {number}"), predictions, f"{number}")

    def test_the_exported_expression_predicts_the_same(self) -> None:
        header, *lines = self.read("new_rows.csv").splitlines()
        for name in NAMES:
            result = self.exported(f"{name}.blockfit")
            for line, (_, then) in zip(lines, self.recorded(name)["predictions"], strict=True):
                if then is None:
                    continue
                row = dict(zip(header.split(","), line.split(","), strict=True))
                inputs = {v["symbol"]: float(row[v["column"]] or "nan") for v in result["variables"]}
                self.check_holds(eval(result["expression"].replace("^", "**"), vars(math) | inputs), then, name)

    def test_the_same_rows_are_held_out(self) -> None:
        """Stored errors could outlive the split, but those of a rounded formula have to be measured anew."""
        for name in NAMES:
            with self.subTest(name):
                self.check_holds(self.exported(f"{name}.blockfit --digits 2"), self.recorded(name)["rounded"])

    def test_rows_weights_and_typed_formula_are_whole(self) -> None:
        """A merge takes only projects that agree in those to the last bit."""
        for name, source in (("searched", "rig.csv"), ("steered", "rig.csv"), ("merged", "rig.csv"),
                             ("weighted", "decay.csv --error-bars sigma"), ("fitted", UNWEIGHTED), ("typed", TYPED)):
            with self.subTest(name):
                self.cli(f"discover {source} {BRIEF} --save new.blockfit")
                self.cli(f"merge {name}.blockfit new.blockfit --save both.blockfit")
                self.assertEqual(self.exported("both.blockfit")["rows"], self.recorded(name)["export"]["rows"])
        self.cli(f"discover {UNWEIGHTED} {BRIEF} --save new.blockfit")
        self.cli("merge weighted.blockfit new.blockfit --save both.blockfit", code=2)
