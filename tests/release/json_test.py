"""Every released JSON key is still there, with its type. Further keys are allowed."""

from __future__ import annotations

from command_line import BRIEF, CommandLineCase

# A shape is a type, None, a set of words, (a shape, None) for either, [the shape of each item] or {key: shape}.
TEXT = (str, None)
ERRORS = {"rows": int, "rmse": float, "max_error": float, "relative": float, "r2": float}
EXPECTED = ERRORS | {"basis": {"held_out", "folds", "constants", "exact"}}
VARIABLE = {"symbol": str, "column": str, "min": float, "max": float, "unit": TEXT, "origin": TEXT}
MODEL = {"expression": str, "size": int, "expected_error": (EXPECTED, None), "all_rows": ERRORS, "training": ERRORS,
         "held_out": ERRORS, "source": str}
RESULT = MODEL | {"latex": str, "variables": [VARIABLE], "target": VARIABLE, "rows": int, "notes": [str], "law": TEXT,
                  "unmet": [str], "hazard": TEXT, "outliers": [int], "parameters": {}, "recipe": [str]}
PART = {"kind": {"sum", "block", "factor"}, "expression": str, "variables": [str], "shared": [str]}
PART["children"] = [PART]
FINDING = {"exact", "within_noise", "approximate", "no_relation"}
STOP = {"finished", "time_limit", "evaluation_limit", "stopped"}
RIVAL = MODEL | {"held_out": (ERRORS, None), "nats_behind": float, "measure_at": {}, "deviations": float}
VALIDATION = {
    "errors": ERRORS, "same_shape": int, "scheme": {"folds", "groups", "last_rows"}, "column": TEXT, "planned": int,
    "stopped": bool, "seconds": float, "folds": [{"groups": [str], "expression": str, "errors": ERRORS, "shape": int}],
}
SEARCH = RESULT | {
    "blocks": [[[str]]], "tree": PART, "idle": [str], "front": [MODEL], "recommended": int, "evaluations": int,
    "finding": FINDING, "grounds": TEXT, "rivals": [RIVAL], "validation": None, "stop_reason": STOP,
    "noise": {"absolute": float, "relative": float, "outliers": int,
              "kind": {"gaussian", "logarithmic", "counts", "yes_or_no"}},
    "seconds": {"detect": float, "model": float, "assemble": float, "total": float},
}
CHOSEN = SEARCH | {"finding": None, "grounds": None, "noise": None}
PARAMETER = {"value": float, "stderr": float}
FIT = RESULT | {"held_out": None, "rss": float, "degrees_of_freedom": int, "converged": bool}
EQUATION = {"state": str, "expression": str, "latex": str, "finding": FINDING, "expected_error": EXPECTED,
            "next_row": ERRORS, "simulated": ERRORS, "noise": {"absolute": float, "relative": float, "drift": float}}
SYSTEM = {"equations": [EQUATION], "finding": FINDING, "notes": [str], "starts": [[float]], "order": int, "rows": int,
          "variables": [{"symbol": str, "column": str}], "clock": {"symbol": str, "column": str}, "stop_reason": STOP,
          "evaluations": int, "seconds": {"total": float}}


class JsonKeys(CommandLineCase):
    def check(self, value: object, shape: object, path: str = "") -> None:
        if isinstance(shape, tuple):
            self.check(value, None if value is None else shape[0], path)
        elif isinstance(shape, dict):
            self.assertIsInstance(value, dict, path)
            for key, inner in shape.items():
                self.assertIn(key, list(value), path)
                self.check(value[key], inner, f"{path}.{key}")
        elif isinstance(shape, list):
            self.assertIsInstance(value, list, path)
            for index, item in enumerate(value):
                self.check(item, shape[0], f"{path}[{index}]")
        elif isinstance(shape, set):
            self.assertIn(value, shape, path)
        elif shape is None:
            self.assertIsNone(value, path)
        else:
            self.assertIn(type(value), (int, float) if shape is float else (shape,), path)

    def test_discover(self) -> None:
        self.check(self.search("rig.csv"), SEARCH)
        self.check(self.search("--expr 'x*y + sin(x)' --var x=1:2 --var y=1:2"), SEARCH)

    def test_discover_with_no_rows_held_out(self) -> None:
        none = {"held_out": None}
        self.check(self.search("rig.csv --hold-out 0"), SEARCH | none | {"front": [MODEL | none]})

    def test_merge(self) -> None:
        self.check(self.json("merge searched.blockfit merged.blockfit --save new.blockfit"), SEARCH)

    def test_export(self) -> None:
        for name in ("searched", "weighted", "typed", "merged"):
            with self.subTest(name):
                self.check(self.exported(f"{name}.blockfit"), SEARCH)

    def test_export_of_a_chosen_or_edited_model(self) -> None:
        self.check(self.exported("searched.blockfit --model 1"), CHOSEN)
        self.check(self.exported("steered.blockfit"), CHOSEN)

    def test_export_of_a_fit(self) -> None:
        self.cli("fit decay.csv --form a*t+b --save new.blockfit")
        for name in ("fitted", "new"):
            self.check(self.exported(f"{name}.blockfit"), CHOSEN | {"held_out": None, "recommended": None})

    def test_fit(self) -> None:
        result = self.json("fit decay.csv --form 'counts = a*exp(-k*t) + c'")
        self.check(result, FIT | {"parameters": dict.fromkeys("akc", PARAMETER)})
        self.assertEqual((result["rows"], result["degrees_of_freedom"]), (30, 27))

    def test_groups_laws_and_validation(self) -> None:
        described = {"unit": str, "meaning": str}
        self.check(self.exported("format2/grouped.blockfit"), {
            "law": str, "grounds": str, "expected_error": EXPECTED, "validation": VALIDATION,
            "parameters": {"K_m": PARAMETER | described, "V_max": described | {"by_group": bool}},
            "groups": [{"label": str, "expression": str, "parameters": {"V_max": PARAMETER}}]})

    def test_rivals(self) -> None:
        self.write("few.csv", "x,y\n" + "".join(f"{10 + x},{(10 + x) ** 1.5 + x * 7 % 5 / 3}\n" for x in range(9)))
        rivals = self.json("discover few.csv --max-evaluations 3000 --threads 1 --time 600")["rivals"]
        self.assertTrue(rivals)
        self.check(rivals, [RIVAL | {"measure_at": {"x": float}}])

    def test_dynamics(self) -> None:
        self.check(self.json(f"dynamics format2/tanks.csv --clock t --run run --input feed {BRIEF}"), SYSTEM)
        self.check(self.exported("format2/system.blockfit"), SYSTEM)

    def test_a_number_that_is_not_finite_is_null(self) -> None:
        self.check(self.json("fit decay.csv --form a*b*t")["parameters"]["a"], PARAMETER | {"stderr": None})
