import json
import math

import numpy as np
import pandas as pd
import pytest

from blockfit import BlockFitRegressor, BlockFitWarning

pytestmark = pytest.mark.filterwarnings("ignore::blockfit.BlockFitWarning")


def test_a_fit_is_that_of_the_command_line(cli, tmp_path):
    random = np.random.default_rng(0)
    x = np.linspace(0, 10, 60)
    y = 1 + 2 * x + random.normal(0, 0.5, 60)
    X = pd.DataFrame({"x": x + random.normal(0, 0.4, 60), "x_err": 0.4})
    cells = ["<3" if value < 3 else value for value in y]
    model = BlockFitRegressor(formula="a + b*x").fit(X, cells, error_bars=np.full(60, 0.5))
    assert any("orthogonal" in note for note in model.notes_) and any("censored" in note for note in model.notes_)
    X.assign(y=cells, y_err=0.5).to_csv(file := tmp_path / "rows.csv", index=False)
    printed = json.loads(cli("fit", file, "--form", "a + b*x", "--json").stdout)["parameters"]["b"]
    assert model.parameters_.loc["b", ["value", "standard_error"]].tolist() == pytest.approx(
        [printed["value"], printed["stderr"]]
    )


def test_random_effects_are_those_of_a_mixed_model():
    random = np.random.default_rng(1)
    rows = pd.DataFrame({"who": np.repeat([f"s{i}" for i in range(30)], 6), "x": np.tile(np.arange(6.0), 30)})
    rows["y"] = np.repeat(random.normal(10, 2, 30), 6) + 0.5 * rows.x + random.normal(0, 0.3, 180)
    table = BlockFitRegressor(formula="a + b*x", group="who", random="a").fit(rows[["who", "x"]], rows.y).parameters_
    mean = table[table.between_sd.notna()].loc["a"]
    # In a balanced design, the maximum of the likelihood has a closed form.
    left = rows.y - np.polyfit(rows.x, rows.y, 1)[0] * rows.x
    own = left.groupby(rows.who).transform("mean")
    within = ((left - own) ** 2).sum() / (180 - 30)
    assert mean.value == pytest.approx(left.mean(), rel=1e-5)
    assert mean.between_sd == pytest.approx(math.sqrt(own.var(ddof=0) - within / 6), rel=1e-3)
    assert table.loc["a"].group.notna().sum() == 30


def test_a_ceiling_can_be_stated_or_ruled_out():
    x = np.linspace(0, 10, 80)
    y = np.minimum(15, 2 * x + np.random.default_rng(2).normal(0, 0.3, 80))

    def slope(ceiling):
        model = BlockFitRegressor(formula="k*x", ceiling=ceiling, errors="absolute").fit(pd.DataFrame({"x": x}), y)
        return model.parameters_.loc["k", "value"]

    assert slope(15) == pytest.approx(2, abs=0.03)
    assert slope(math.inf) == pytest.approx(x @ y / (x @ x))


def test_it_warns_of_parameters_that_the_rows_leave_open():
    x = np.linspace(1, 2, 20)
    with pytest.warns(BlockFitWarning, match="determine"):
        BlockFitRegressor(formula="a*b*x").fit(pd.DataFrame({"x": x}), 3 * x + np.sin(40 * x) / 10)
