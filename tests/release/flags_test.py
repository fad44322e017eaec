"""Every released command and flag of blockfit-cli has its effect. The other *_flags_test files have the rest."""

from __future__ import annotations

import json
import re
import shlex

from command_line import BRIEF, CommandLineCase, inputs_of

FUNCTIONS = "sin cos tan asin acos atan sinh cosh tanh exp log log10 sqrt cbrt abs".split()
COMMANDS = ["discover", "fit", "predict", "export", "merge", "examples", "validate", "laws", "dynamics", "forecast"]
EXAMPLES = ["ramp", "spring", "enzyme", "wing", "waves", "blocks"]
# Each format's extension, and what any text in it holds.
FORMATS = {"latex": (".tex", "\\"), "text": (".txt", "flow_rate"), "python": (".py", "def model("),
           "c": (".c", "double model("), "matlab": (".m", "= model("), "excel": (".csv", "B2"),
           "json": (".json", '"expression"'), "report": (".html", "<html")}


def functions_in(result: dict) -> set[str]:
    return {name for model in result["front"] for name in re.findall(r"(\w+)\(", model["expression"])}


class Program(CommandLineCase):
    def test_version(self) -> None:
        self.assertRegex(self.cli("--version"), r"^BlockFit \d+\.\d+\.\d+")

    def test_help(self) -> None:
        for flag in ("--help", "-h"):
            for command in COMMANDS:
                self.assertIn(command, self.cli(flag))
                self.assertIn("--help", self.cli(f"{command} {flag}"))

    def test_examples(self) -> None:
        listed = re.findall(r"^\S+", self.cli("examples"), re.MULTILINE)
        for name in EXAMPLES:
            with self.subTest(name):
                self.assertIn(name, listed)
                text = self.cli(f"examples {name}")
                printed = self.search(shlex.join(shlex.split(text))) if text[:2] == "--" else self.search("-", text)
                self.assertEqual(self.search(f"--example {name}")["variables"], printed["variables"])


class Columns(CommandLineCase):
    def test_target(self) -> None:
        for flag, target in (("", "power [W]"), ("--target room", "room"), ("--target=3", "angle")):
            self.assertEqual(self.search(f"rig.csv {flag}")["target"]["column"], target)
            self.assertEqual(self.json(f"fit rig.csv --form a*load {flag}")["target"]["column"], target)

    def test_input_and_ignore(self) -> None:
        self.assertEqual(inputs_of(self.search("rig.csv --input 'flow rate' --input 3")), ["flow rate", "angle"])
        self.assertEqual(inputs_of(self.search("rig.csv --ignore room --ignore 1")), ["flow rate", "angle"])

    def test_error_bars_and_weights_of_a_fit(self) -> None:
        self.write("bars.csv", "x,y_err,u,y\n1,1,4,1\n2,2,1,4\n3,4,2,9\n4,1,1,16\n")
        for flag, weights in (("", (1, 1 / 4, 1 / 16, 1)), ("--no-error-bars", (1, 1, 1, 1)),
                              ("--weights u", (4, 1, 2, 1)), ("--error-bars u", (1 / 16, 1, 1 / 4, 1))):
            with self.subTest(flag):
                rows = list(enumerate(weights, 1))
                slope = sum(w * x**3 for x, w in rows) / sum(w * x**2 for x, w in rows)
                self.assertAlmostEqual(self.json(f"fit bars.csv --form a*x {flag}")["parameters"]["a"]["value"], slope)

    def test_error_bars_and_weights_are_no_inputs(self) -> None:
        table = self.read("decay.csv").replace("sigma", "counts_err")
        self.assertEqual(inputs_of(self.search("-", table)), ["t"])
        self.assertEqual(inputs_of(self.search("- --no-error-bars", table)), ["t", "counts_err"])
        for flag in ("--error-bars", "--weights"):
            self.assertEqual(inputs_of(self.search(f"rig.csv {flag} room")), ["load [kN]", "flow rate", "angle"])


class Discover(CommandLineCase):
    def test_standard_input(self) -> None:
        self.assertEqual(self.search("-", self.read("rig.csv"))["rows"], 60)

    def test_expr_and_var(self) -> None:
        result = self.search("--expr='2 u v^2' --var u=1:2 --var=v=-pi:4")
        ranges = [(v["symbol"], round(v["min"], 4), v["max"]) for v in result["variables"]]
        self.assertEqual(ranges, [("u", 1, 2), ("v", -3.1416, 4)])

    def test_limits(self) -> None:
        self.assertEqual(self.json("discover rig.csv --time 1e-6")["stop_reason"], "time_limit")
        self.assertEqual(self.json("discover rig.csv --time 600 --max-evaluations 1e2")["stop_reason"],
                         "evaluation_limit")

    def test_seed(self) -> None:
        default, first, second = (self.search(f"rig.csv {flag}") for flag in ("", "--seed 1", "--seed 2"))
        self.assertEqual(default["front"], first["front"])
        self.assertNotEqual(first["front"], second["front"])

    def test_threads(self) -> None:
        for threads in (0, 2):
            self.assertTrue(self.json(f"discover rig.csv --max-evaluations 300 --threads {threads}")["front"])

    def test_hold_out(self) -> None:
        self.assertEqual(self.search("rig.csv")["held_out"]["rows"], 12)
        self.assertEqual(self.search("rig.csv --hold-out 0.5")["held_out"]["rows"], 30)
        self.assertIsNone(self.search("rig.csv --hold-out 0")["held_out"])

    def test_functions(self) -> None:
        wave = "discover --expr 'sin(3 x)' --var x=0:4 --max-evaluations 3000 --threads 1 --time 600"
        for allowed in ("all", ",".join(FUNCTIONS), "sin,log"):
            self.assertTrue(functions_in(self.json(f"{wave} --functions {allowed}")) & {"sin", "cos"})
        self.assertLessEqual(functions_in(self.json(f"{wave} --functions exp,tanh")), {"exp", "tanh"})
        self.assertFalse(functions_in(self.json(f"{wave} --functions none")))

    def test_ways_to_search(self) -> None:
        engines = [f"--engine {name}" for name in ("auto", "closed", "ldse", "gp", "pme", "abcp")]
        for flags in (*engines, "--no-decompose", "--template 'x/(k + x)' --template 'exp(-x*y)'"):
            with self.subTest(flags):
                self.assertTrue(self.search(f"rig.csv {flags}")["front"])

    def test_save(self) -> None:
        result = self.search("rig.csv --save new.blockfit")
        self.assertEqual(self.exported("new.blockfit")["front"], result["front"])

    def test_text_unless_json(self) -> None:
        self.assertRegex(self.cli(f"discover rig.csv {BRIEF}"), r"^[^{]")


class Fit(CommandLineCase):
    def test_start(self) -> None:
        self.write("line.csv", "x,y\n1,13\n2,17\n3,21\n4,25\n")
        for a, b in ((2, -3), (-2, 3)):
            fit = self.json(f"fit line.csv --form 'a^2*x + b^2' --start a={a * 1.1} --start=b={b * 1.1}")
            self.assertAlmostEqual(fit["parameters"]["a"]["value"], a)
            self.assertAlmostEqual(fit["parameters"]["b"]["value"], b)

    def test_left_side_and_quoted_column(self) -> None:
        fit = self.json("""fit rig.csv --form 'log(room) = a + b*"flow rate"'""")
        self.assertEqual((fit["target"]["column"], inputs_of(fit)), ("log(room)", ["flow rate"]))

    def test_save(self) -> None:
        fit = self.json("fit - --form a*t+b --save new.blockfit", self.read("decay.csv"))
        self.assertEqual(self.exported("new.blockfit")["training"], fit["training"])


class Predict(CommandLineCase):
    def test_status(self) -> None:
        self.write("law.csv", "x,y\n1,2\n4,4\n6.25,5\n9,6\n")
        self.cli("fit law.csv --form 'a*sqrt(x)' --save law.blockfit")
        rows = self.predicted("law.blockfit - --status", "id,x\n1,4\n2,16\n3,\n4,-1\n")
        self.assertEqual([row[-2] for row in rows], ["ok", "outside fitted range", "missing input", "undefined"])
        self.assertAlmostEqual(float(rows[1][-1]), 8)

    def test_output(self) -> None:
        command = "predict searched.blockfit new_rows.csv"
        for flag, file in (("-o", "short.csv"), ("--output", "long.csv")):
            self.assertEqual(self.cli(f"{command} {flag} {file}"), "")
            self.assertEqual(self.read(file), self.cli(command))


class Export(CommandLineCase):
    def test_format_or_extension(self) -> None:
        for name, (extension, mark) in FORMATS.items():
            with self.subTest(name):
                self.assertIn(mark, self.cli(f"export searched.blockfit --format {name}"))
                self.cli(f"export searched.blockfit -o model{extension}")
                self.assertIn(mark, self.read(f"model{extension}"))

    def test_name(self) -> None:
        self.assertIn("def power(", self.cli("export searched.blockfit --format python --name power"))
        self.cli("export searched.blockfit --output pump.py")
        self.assertIn("def pump(", self.read("pump.py"))

    def test_digits(self) -> None:
        def longest(flag: str) -> int:
            text = self.cli(f"export fitted.blockfit --format text {flag}")
            return max(len(number.replace(".", "").lstrip("0")) for number in re.findall(r"[\d.]+", text))

        self.assertEqual(longest("--digits 3"), 3)
        self.assertGreater(min(longest("--digits 0"), longest("")), 14)

    def test_document_and_blocks(self) -> None:
        latex, excel = (f"export searched.blockfit --format {name}" for name in ("latex", "excel"))
        self.assertNotIn("\\documentclass", self.cli(latex))
        self.assertIn("\\documentclass", self.cli(f"{latex} --document"))
        self.assertGreater(self.cli(f"{latex} --blocks").count("="), self.cli(latex).count("="))
        self.assertTrue(self.cli(excel).startswith("="))
        self.assertIn("flow rate", self.cli(f"{excel} --document").splitlines()[0])

    def test_model(self) -> None:
        front = json.loads(self.read("searched.json"))["export"]["front"]
        for number, model in enumerate(front, 1):
            self.assertEqual(self.exported(f"searched.blockfit --model {number}")["size"], model["size"])


class Merge(CommandLineCase):
    def test_save(self) -> None:
        result = self.json("merge searched.blockfit merged.blockfit --save new.blockfit")
        self.assertEqual(self.exported("new.blockfit")["front"], result["front"])
