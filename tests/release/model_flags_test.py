"""The released flags for steps, knowledge, intervals, validation and dynamics have their effect."""

from __future__ import annotations

import csv
import math
import re

from command_line import CommandLineCase, inputs_of

HYPERBOLA = "fit assay.csv --group strain --form 'V*substrate/(K + substrate)'"
TANKS = "dynamics tanks.csv --clock t --run run --input feed --max-evaluations 30000 --threads 1 --time 600"


class Format2Case(CommandLineCase):
    def setUp(self) -> None:
        super().setUp()
        self.folder /= "format2"
        self.write(
            "line.csv", "x,u,y\n" + "".join(f"{x},{x * 7 % 5},{3 * x + math.sin(x * x)}\n" for x in range(1, 31))
        )


class Steps(Format2Case):
    def test_derive_where_unit_and_recipe(self) -> None:
        steps = "--unit x=m --derive 'q=x^2' --where 'x <= 20' --input q"
        for result in (self.search(f"line.csv {steps} --save q.blockfit"), self.search("line.csv --recipe q.blockfit")):
            (q,) = result["variables"]
            self.assertEqual((q["column"], q["unit"], q["max"], result["rows"]), ("q", "m^2", 400, 20))
            self.assertEqual(len(result["recipe"]), 3)

    def test_dates(self) -> None:
        self.write("days.csv", "day,y\n" + "".join(f"0{month}/01/24,{month}\n" for month in range(1, 9)))
        for order, origin in (("day-first", "2024-01-01"), ("month-first", "2024-01-01"), ("year-first", "2001-01-24")):
            self.assertEqual(self.json(f"fit days.csv --form a*day --dates {order}")["variables"][0]["origin"], origin)

    def test_time_zone(self) -> None:
        fit = "fit cases.csv --form a*when --dates day-first --unit when=h"
        plain, local = (self.json(f"{fit} {flag}")["variables"][0]["max"] for flag in ("", "--time-zone Europe/Berlin"))
        self.assertEqual(plain - local, 1)  # the clocks went forward

    def test_two_way(self) -> None:
        self.write(
            "grid.csv", "speed \\ load,10,20,40\n" + "".join(f"{s},{s + 10},{s + 20},{s + 40}\n" for s in range(6))
        )
        self.assertEqual(inputs_of(self.search("grid.csv --two-way")), ["speed", "load"])
        self.assertEqual(self.search("grid.csv --no-two-way")["rows"], 6)

    def test_targets(self) -> None:
        result = self.search("pipe.csv --targets drop --targets heat --save both.blockfit")
        self.assertEqual([each["target"]["column"] for each in result["targets"]], ["drop", "heat"])
        self.assertEqual(self.exported("both.blockfit --target heat")["front"], result["targets"][1]["front"])


class Knowledge(Format2Case):
    def test_groups(self) -> None:
        for flag in ("--shared K", "--by-group V"):
            result = self.json(f"{HYPERBOLA} {flag} --save groups.blockfit")
            self.assertTrue(result["parameters"]["V"]["by_group"])
            self.assertEqual([list(group["parameters"]) for group in result["groups"]], [["V"], ["V"]])
        rows = self.predicted("groups.blockfit - --status", "strain,substrate [mM]\nother,1\n")
        self.assertEqual(rows[0][-2], "unknown group")
        self.assertIn("groups", self.search("assay.csv --group strain --error-bars wobble"))

    def test_laws(self) -> None:
        self.assertIn("Michaelis-Menten", self.cli("laws"))
        self.assertIn("Our sensor's curve", self.cli("laws --laws ../own_laws.txt"))
        fit = self.json("""fit assay.csv --laws ../own_laws.txt --law "Our sensor's curve" --input substrate""")
        self.assertEqual((fit["law"], fit["parameters"]["K"]["meaning"]), ("Our sensor's curve", "the knee"))

    def test_bound(self) -> None:
        self.assertEqual(self.json("fit line.csv --form k*x --bound k=:2")["parameters"]["k"]["value"], 2)

    def test_constraints(self) -> None:
        flags = (
            "--increasing x --decreasing u --within 0: --no-poles --require x --consistent-units --unit x=m --unit y=m"
        )
        self.assertEqual(self.search(f"line.csv {flags}")["unmet"], [])
        self.assertLessEqual(self.search("line.csv --max-size 1")["size"], 1)
        self.assertGreater(self.search("line.csv --decreasing x")["all_rows"]["relative"], 0.9)

    def test_partial_guess_and_from(self) -> None:
        self.assertIn("x", self.search("line.csv --partial 'y = k*x + f(u)'")["expression"])
        table = "x,y\n" + "".join(f"{x},{math.sin(x + 1.3 * math.exp(math.cos(x))) / (x + 2)}\n" for x in range(40))
        self.write("odd.csv", table)
        for flags in ("--guess 'sin(x + 1.3*exp(cos(x)))/(x + 2)' --save odd.blockfit", "--from odd.blockfit"):
            self.assertEqual(self.search(f"odd.csv {flags}")["finding"], "exact")

    def test_errors(self) -> None:
        self.write(
            "hits.csv", "x,n,hit\n" + "".join(f"{x},{x + x * 7 % 5},{int(x * 7 % 30 < x)}\n" for x in range(1, 31))
        )
        for word, target, kind in (
            ("absolute", "n", "gaussian"),
            ("relative", "n", "gaussian"),
            ("counts", "n", "counts"),
            ("logarithmic", "n", "logarithmic"),
            ("yes-or-no", "hit", "yes_or_no"),
        ):
            result = self.search(f"hits.csv --input x --target {target} --errors {word}")
            self.assertEqual(result["noise"]["kind"], kind)

    def test_functions_that_must_be_named(self) -> None:
        self.assertTrue(self.search("line.csv --functions erf,gamma,floor,mod")["front"])


class Projects(Format2Case):
    def test_interval_and_confidence(self) -> None:
        self.cli("fit line.csv --form a+b*x --save line.blockfit")
        wide, narrow = (
            next(csv.DictReader(self.cli(f"predict line.blockfit line.csv --interval 0.9 {flag}").splitlines()))
            for flag in ("", "--confidence")
        )
        ends = [float(end) for end in (wide["lower"], narrow["lower"], narrow["upper"], wide["upper"])]
        self.assertEqual(ends, sorted(set(ends)))

    def test_validate(self) -> None:
        self.search("line.csv --save line.blockfit")
        for flag, scheme, folds in (("--folds 2", "folds", 2), ("--by u", "groups", 5), ("--last 5", "last_rows", 1)):
            result = self.json(f"validate line.blockfit {flag} --time 500 --threads 1 --save checked.blockfit")
            self.assertEqual((result["scheme"], len(result["folds"]), result["seconds"]), (scheme, folds, 500))
            self.assertEqual(self.exported("checked.blockfit")["validation"], result)

    def test_figure(self) -> None:
        self.cli("export grouped.blockfit --width 120 --height 70 -o figure.svg")
        self.assertEqual(
            self.read("figure.svg"), self.cli("export grouped.blockfit --format figure --width 120 --height 70")
        )
        self.assertRegex(self.read("figure.svg"), r'width="120(\.0*)?mm" height="70(\.0*)?mm"')

    def test_symbolic(self) -> None:
        self.assertIn("tabular", self.cli("export grouped.blockfit --format latex --symbolic"))


class Dynamics(Format2Case):
    def states(self, arguments: str) -> list[str]:
        return [equation["state"] for equation in self.json(arguments)["equations"]]

    def test_columns(self) -> None:
        self.assertEqual(self.states(TANKS), ["upper", "lower"])
        self.assertEqual(self.states(f"{TANKS} --state upper --order 2"), ["upper", "v_upper"])
        steps = "--derive 'both=upper + lower' --unit both=m --where 't < 6' --ignore upper --ignore lower"
        self.assertEqual(self.states(f"{TANKS} {steps}"), ["both"])

    def test_constraints_and_search_options(self) -> None:
        result = self.json(
            f"{TANKS} --increasing feed --decreasing lower:lower --require upper --within=-99:99 "
            "--no-poles --max-size 9 --seed 2 --hold-out 0.3 --functions none --template 'x/(k + x)'"
        )
        for equation in result["equations"]:
            self.assertIn("upper", equation["expression"])
            self.assertFalse(re.search(r"\w\(", equation["expression"]))
        self.assertTrue(self.states(f"{TANKS} --consistent-units"))

    def test_forecast_from_a_file(self) -> None:
        self.cli(f"{TANKS} --save new.blockfit")
        self.write("feed.csv", "t [s],feed\n" + "".join(f"{t},1\n" for t in range(7)))
        span = "--from 0 --until 6 --rows 3 --start upper=2 --start lower=2"
        tabled, constant = (
            [float(cell) for cell in self.cli(f"forecast new.blockfit {feed} {span}").split()[-1].split(",")]
            for feed in ("feed.csv", "--start feed=1")
        )
        self.check_holds(tabled, constant, tolerance=1e-5)

    def test_exports(self) -> None:
        for name, mark in (("latex", "align"), ("text", "upper"), ("python", "def "), ("matlab", "function")):
            self.assertIn(mark, self.cli(f"export system.blockfit --format {name}"))
        self.assertEqual(len(self.predicted("system.blockfit tanks.csv --target upper")), 60)
