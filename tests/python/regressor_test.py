import re

import numpy as np
import pandas as pd
import pytest
import sympy
from scipy.optimize import curve_fit

from blockfit import BlockFitRegressor, BlockFitWarning


def searcher(**options):
    return BlockFitRegressor(**{"time_limit": 600, "max_evaluations": 5000, **options})


def uniform(*names, rows=60):
    return pd.DataFrame(np.random.default_rng(0).uniform(1, 3, (rows, len(names))), columns=names)


def test_finds_a_formula_in_an_array():
    X = uniform("a", "b").to_numpy()
    model = searcher().fit(X, 3 * X[:, 0] * X[:, 1] ** 2)
    assert (model.expression_, model.finding_) == ("3*x1*x2^2", "exact")
    with pytest.warns(BlockFitWarning, match="'x2' is outside the fitted range"):
        assert model.predict([[2, 5]]) == pytest.approx([150])
    assert model.sympy() == 3 * sympy.Symbol("x1") * sympy.Symbol("x2") ** 2
    assert model.front_.query("chosen")["expression"].tolist() == [model.expression_]
    assert model.rmse_ < 1e-12 and not hasattr(model, "feature_names_in_")


def test_another_member_of_the_front_has_no_verdict():
    X = uniform("a")
    model = searcher(max_evaluations=500).fit(X, 1 + 3 * X["a"] ** 2 + np.random.default_rng(1).normal(0, 0.1, 60))
    assert model.finding_ is not None and not model.front_["chosen"][0]
    model.choose(0)
    assert model.finding_ is None and model.front_["chosen"][0]
    assert model.expression_ == model.front_["expression"][0]
    with pytest.raises(ValueError, match="no row 99"):
        model.choose(99)


def test_finds_columns_by_name_and_converts_units():
    X = uniform("m", "v [m/s]")
    energy = (0.5 * X["m"] * X["v [m/s]"] ** 2).rename("E")
    model = searcher(units={"m": "kg", "E": "J"}, consistent_units=True).fit(X, energy)
    new = pd.DataFrame({"v [km/h]": [36], "other": ["text"], "m [g]": [2000]})
    with pytest.warns(BlockFitWarning, match="Took|Converted|outside"):
        assert model.predict(new) == pytest.approx([100])
    with pytest.raises(ValueError, match="cannot be converted"):
        model.predict(pd.DataFrame({"v [s]": [1], "m": [2]}))


def test_a_category_names_the_groups(rates):
    X = rates[["conc [mM]", "enzyme"]].astype({"enzyme": "category"})
    model = BlockFitRegressor(formula="V*conc/(K + conc)", shared="K").fit(X, rates["rate [mM/s]"])
    parameters = model.parameters_
    assert parameters.loc["V"].set_index("group")["value"].to_dict() == pytest.approx({"wild": 10, "mutant": 25}, 0.02)
    assert parameters.loc["K", "lower"] < 2 < parameters.loc["K", "upper"] and parameters.loc["K", "unit"] == "mM"
    assert model.sympy().free_symbols == set(sympy.symbols("V conc"))
    new = pd.DataFrame({"conc [mM]": [2.0, 2.0], "enzyme": ["wild", "other"]})
    with pytest.warns(BlockFitWarning, match="none of the fitted groups on line 2"):
        predicted = model.predict(new)
    assert predicted[0] == pytest.approx(float(model.sympy("wild").subs("conc", 2))) and np.isnan(predicted[1])


def test_a_named_law_and_its_errors_agree_with_scipy(rates):
    X, y = rates[["conc [mM]"]][:20], rates["rate [mM/s]"][:20]
    sigma = np.linspace(0.05, 0.3, 20)
    values, covariance = curve_fit(lambda x, V, K: V * x / (K + x), X["conc [mM]"], y, sigma=sigma)
    weighted = BlockFitRegressor(law="Michaelis-Menten").fit(X, y, weights=sigma**-2).parameters_
    assert weighted["value"].tolist() == pytest.approx(values, 1e-6)
    assert weighted["standard_error"].tolist() == pytest.approx(np.sqrt(np.diag(covariance)), 1e-4)
    barred = BlockFitRegressor(formula="V*conc/(K + conc)", start={"K": 1}).fit(X, y, error_bars=sigma).parameters_
    assert barred["value"].tolist() == pytest.approx(values, 1e-6)


@pytest.mark.parametrize("zone, step", [(None, "D"), (None, "7h"), ("Europe/Berlin", "7h")])
def test_dates_are_elapsed_time(zone, step):
    when = pd.Series(pd.date_range("2024-03-25", periods=40, freq=step, tz=zone))
    days = (when - when[0]).dt.total_seconds() / 86400
    model = BlockFitRegressor(formula="a + b*when", units={"when": "h"}).fit(when.to_frame("when")[:30], 1 + days[:30])
    assert model.parameters_.loc["b", "value"] == pytest.approx(1 / 24)
    with pytest.warns(BlockFitWarning, match="outside the fitted range"):
        assert model.predict(when.to_frame("when")[30:]) == pytest.approx(1 + days[30:])


def test_constraints_and_partial_formulas_hold():
    X = uniform("h", "v")
    model = searcher(partial="g*h + f(v)", max_evaluations=50000).fit(X, 9.81 * X["h"] + X["v"] ** 2)
    assert model.finding_ == "exact" and model.parameters_.loc["g", "value"] == pytest.approx(9.81)
    model = searcher(increasing="v", within=(0, None), max_evaluations=500).fit(X[["v"]], 2 + np.sin(X["v"]))
    assert np.all(np.diff(model.predict(X[["v"]].sort_values("v"))) >= 0)
    model = BlockFitRegressor(formula="k*v", bounds={"k": (None, 1.5)}).fit(X[["v"]], 2 * X["v"])
    assert model.parameters_.loc["k", ["value", "state"]].tolist() == [1.5, "at its bound"]


def test_says_what_it_leaves_out():
    X = uniform("a").assign(remark="none", same=1)
    y = 2 * X["a"].to_numpy()
    X["a"] = X["a"].astype("Float64").mask(X.index == 4)
    with pytest.warns(BlockFitWarning) as caught:
        model = searcher(units={"a": "blorps"}).fit(X, y)
    said = " ".join(str(each.message) for each in caught)
    assert all(part in said for part in ["line 5", "'remark': text", "'same': constant", "'blorps'"])
    assert model.expression_ == "2*a" and {each.filename for each in caught} == {__file__}


def test_refuses_a_target_that_is_among_the_inputs():
    table = uniform("a", "b")
    with pytest.raises(ValueError, match="'b', is a column of X too"):
        searcher().fit(table, table["b"])


def test_sympy_takes_any_name_as_a_name(tmp_path):
    names = ["E", "I", "lambda", "[H+]", f"open('{tmp_path}/x', 'w').name"]
    X = uniform(*names)
    model = searcher().fit(X, X.prod(axis=1))
    assert model.sympy() == sympy.prod(map(sympy.Symbol, names))
    assert not list(tmp_path.iterdir())


def test_sympy_has_every_function():
    X = uniform("x", rows=20) / 2 - 1
    calls = [f"{name}(x)" for name in "sin cos tan asin acos atan sinh cosh tanh exp cbrt abs erf floor step".split()]
    calls += [f"{name}(x + 1)" for name in "log log10 sqrt gamma".split()] + ["min(x, 0.1)", "max(x, 0)", "mod(x, 0.3)"]
    formula = "-a*pi/x^2 + (x + 1)^1.5 + " + " + ".join(f"{weight}*{call}" for weight, call in enumerate(calls, 2))
    model = BlockFitRegressor(formula=formula).fit(X, 2 * X["x"])
    expression = model.sympy()
    with pytest.warns(BlockFitWarning, match="has a pole"):
        assert [float(expression.subs("x", x)) for x in X["x"][:4]] == pytest.approx(model.predict(X[:4]))


def test_a_notebook_gets_mathematics_and_the_tree_with_text_as_text():
    X = uniform("<img src=x>", "b", "c")
    model = searcher()
    assert "<math" not in model._repr_mimebundle_()["text/html"]
    model.fit(X, (X.iloc[:, 0] * X["b"] + X["c"]).rename("<script>$y$"))
    html = model._repr_mimebundle_()["text/html"]
    assert "<math" in html and "Block in c" in html and "&lt;img src=x&gt;" in html and html == model._repr_html_()
    assert "<img" not in html and "<script" not in html


@pytest.mark.parametrize(
    "options, message",
    [
        ({"time_limit": -1}, "The time limit must be"),
        ({"time_limit": "long"}, "time_limit: 'long' is not a number"),
        ({"max_evaluations": -5}, "not a whole number of 0 or more"),
        ({"functions": ["sine"]}, "'sine' is not one of"),
        ({"within": 3}, "within: 3 cannot be used"),
        ({"increasing": "nothing"}, "'nothing' is no input"),
        ({"formula": "k*a", "increasing": "a"}, "'increasing' does not apply to a fit"),
        ({"formula": "k*a", "law": "Hill"}, "either a formula or a law"),
        ({"start": {"k": 1}}, "'start' does not apply to a search"),
    ],
)
def test_bad_options_are_value_errors(options, message):
    X = uniform("a")
    with pytest.raises(ValueError, match=re.escape(message)):
        BlockFitRegressor(**options).fit(X, X["a"].to_numpy())
