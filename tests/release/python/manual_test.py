"""The examples, names and keywords of the released Python manual, and the pickles that a release wrote."""

import inspect
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import blockfit
from blockfit import BlockFitDynamics, BlockFitRegressor, BlockFitWarning

pytestmark = pytest.mark.filterwarnings("ignore::blockfit.BlockFitWarning")

BRIEF = {"max_evaluations": 2000, "threads": 1, "time_limit": 600}
SHARED = dict.fromkeys("max_evaluations threads progress functions templates units increasing decreasing require "
                       "within max_size".split())
SHARED |= {"time_limit": 10, "random_state": 1, "no_poles": False, "consistent_units": False}
REGRESSOR = SHARED | {"hold_out": 0.2}
REGRESSOR |= dict.fromkeys("formula law start bounds laws errors group shared by_group partial guesses".split())
DYNAMICS = SHARED | dict.fromkeys("clock run states inputs order".split())

RANDOM = np.random.default_rng(0)
X = pd.DataFrame({"m [kg]": RANDOM.uniform(1, 5, 200), "v [m/s]": RANDOM.uniform(1, 9, 200)})
Y = (0.5 * X["m [kg]"] * X["v [m/s]"] ** 2 + RANDOM.normal(0, 0.5, 200)).rename("E [J]")


@pytest.mark.parametrize("estimator, defaults", [(BlockFitRegressor, REGRESSOR), (BlockFitDynamics, DYNAMICS)])
def test_keywords_keep_their_defaults_and_their_help(estimator, defaults):
    assert defaults.items() <= estimator().get_params().items()
    assert all(f"\n{keyword} : " in inspect.getdoc(estimator) for keyword in defaults)


def test_find_a_formula_predict_and_save(tmp_path):
    model = BlockFitRegressor(**BRIEF).fit(X, Y)
    assert {str(symbol) for symbol in model.sympy().free_symbols} == {"m", "v"}
    assert model.finding_ in ("within_noise", "approximate") and model.rmse_ == pytest.approx(0.5, rel=0.3)
    assert model.notes_ and "v" in model.latex() and "double model(" in model.export("c")

    new = pd.DataFrame({"m [g]": [2000, 2000], "v [m/s]": [3, 30]})
    assert model.predict(new) == pytest.approx([9, 900], rel=0.05)
    wide, narrow = (model.predict(new, interval=0.95, confidence=confidence) for confidence in (False, True))
    assert list(wide) == ["predicted", "lower", "upper", "status"] and (wide.lower < narrow.lower).all()

    model.save(tmp_path / "energy.blockfit")
    assert blockfit.load(tmp_path / "energy.blockfit", target="E").expression_ == model.expression_
    assert model.choose(0).expression_ == model.front_["expression"][0]


def test_use_what_you_know():
    model = BlockFitRegressor(partial="m*f(v)", increasing="v", within=(0, None), **BRIEF).fit(X, Y)
    assert model.rmse_ < 1
    fit = BlockFitRegressor(formula="a*m*v^n", start={"n": 1}, bounds={"a": (0, None)}, time_limit=2)
    for given in ({"error_bars": np.full(200, 0.5)}, {"weights": np.full(200, 4)}):
        assert fit.fit(X, Y, **given).parameters_.loc["n", "value"] == pytest.approx(2, abs=0.02)


def test_what_is_left_out_is_a_warning():
    with pytest.warns(BlockFitWarning, match="who"):
        BlockFitRegressor(**BRIEF).fit(X.assign(who=[f"run {row}" for row in range(200)]), Y)


def test_a_simulator():
    model = BlockFitRegressor(time_limit=600).fit_function(
        lambda x1, x2: 1.2 - 3 * x1 * x2**2, {"x1": (-3, 3), "x2": (-3, 3)}, vectorized=True, rows=300
    )
    assert float(model.sympy().subs({"x1": 1, "x2": 2})) == pytest.approx(-10.8)


def test_differential_equations(tmp_path):
    t = np.linspace(0, 6, 60)
    system = BlockFitDynamics(clock="t", time_limit=600).fit(pd.DataFrame({"t": t, "heat": 20 + 70 * np.exp(-0.7 * t)}))
    assert (system.expressions_, system.finding_) == ({"heat": "14 - 0.7*heat"}, "exact")
    assert system.forecast({"heat": 50}, since=0, until=2)["heat"].iloc[-1] == pytest.approx(20 + 30 * np.exp(-1.4))
    assert list(system.sympy()) == list(system.latex()) == ["heat"] and system.notes_ and system.export("python")
    system.save(tmp_path / "cooling.blockfit")
    assert blockfit.load(tmp_path / "cooling.blockfit").expressions_ == system.expressions_


def test_pickles_of_format_2_predict_as_they_did():
    fixtures = Path(__file__).parents[1] / "fixtures" / "format2"
    stored = pickle.loads((fixtures / "estimators.pickle").read_bytes())
    model, then = stored["grouped"]
    assert model.predict(pd.read_csv(fixtures / "assay.csv")) == pytest.approx(then, rel=1e-12)
    assert model.get_params()["random"] is None and model.parameters_.loc["K_m", "standard_error"] > 0
    model, then = stored["timed"]
    when = pd.date_range("2024-03-29", periods=12, freq="9h", tz="Europe/Berlin")
    wait = pd.to_timedelta([5, 1, 9, 2, 7, 3, 8, 4, 6, 12, 10, 11], unit="min")
    assert model.predict(pd.DataFrame({"when": when, "wait": wait})) == pytest.approx(then, rel=1e-12)
    system, then = stored["system"]
    assert system.forecast({"heat": 50}, since=0, until=2)["heat"].iloc[-1] == pytest.approx(then, rel=1e-6)
