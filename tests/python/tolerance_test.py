import pickle

import numpy as np
import pandas as pd

from blockfit import BlockFitRegressor


def test_meets_a_tolerance() -> None:
    X = pd.DataFrame({"x": np.linspace(0, 4, 100)})
    y = np.i0(X["x"].to_numpy())
    model = BlockFitRegressor(tolerance="1%", value_at="x=0: 1", time_limit=600, max_evaluations=100000).fit(X, y)
    assert model.tolerance_met_ and model.max_error_ is not None and model.probability_ is None
    assert np.abs(model.predict(X) / y - 1).max() <= model.max_error_ * (1 + 1e-9) <= 0.01
    assert model.front_["max_error"].is_monotonic_decreasing
    assert pickle.loads(pickle.dumps(model)).max_error_ == model.max_error_


def test_has_no_worst_error_without_a_tolerance() -> None:
    x = np.arange(1.0, 30).reshape(-1, 1)
    model = BlockFitRegressor().fit(x, 2 * x[:, 0])
    assert model.tolerance_met_ is None and model.max_error_ is None and "max_error" not in model.front_
