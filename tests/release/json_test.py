"""Every released JSON key is still there, with its type. Further keys are allowed."""

from __future__ import annotations

from command_line import CommandLineCase

# A shape is a type, None, a set of words, [the shape of each item] or {key: shape}.
ERRORS = {"rows": int, "rmse": float, "max_error": float, "relative": float, "r2": float}
VARIABLE = {"symbol": str, "column": str, "min": float, "max": float}
MODEL = {"expression": str, "size": int, "training": ERRORS, "held_out": ERRORS, "source": str}
RESULT = MODEL | {"latex": str, "variables": [VARIABLE], "target": VARIABLE, "rows": int, "notes": [str]}
PART = {"kind": {"sum", "block", "factor"}, "expression": str, "variables": [str], "shared": [str]}
PART["children"] = [PART]
SEARCH = RESULT | {
    "blocks": [[[str]]], "tree": PART, "idle": [str], "front": [MODEL], "recommended": int, "evaluations": int,
    "finding": {"exact", "within_noise", "approximate", "no_relation"},
    "noise": {"absolute": float, "relative": float, "outliers": int},
    "stop_reason": {"finished", "time_limit", "evaluation_limit", "stopped"},
    "seconds": {"detect": float, "model": float, "assemble": float, "total": float},
}
CHOSEN = SEARCH | {"finding": None, "noise": None}
PARAMETER = {"value": float, "stderr": float}
FIT = RESULT | {"held_out": None, "rss": float, "degrees_of_freedom": int, "converged": bool}


class JsonKeys(CommandLineCase):
    def check(self, value: object, shape: object, path: str = "") -> None:
        if isinstance(shape, dict):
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

    def test_a_number_that_is_not_finite_is_null(self) -> None:
        self.check(self.json("fit decay.csv --form a*b*t")["parameters"]["a"], PARAMETER | {"stderr": None})
