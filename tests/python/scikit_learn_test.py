import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.utils.estimator_checks import check_estimator

from blockfit import BlockFitRegressor


@pytest.mark.filterwarnings("ignore::blockfit.BlockFitWarning")
def test_passes_every_check_of_an_estimator():
    results = check_estimator(BlockFitRegressor(max_evaluations=200, time_limit=600, threads=1), on_fail=None)
    assert [(each["check_name"], each["exception"]) for each in results if each["status"] != "passed"] == []
    assert {"check_regressors_train", "check_estimators_pickle"} <= {each["check_name"] for each in results}


@pytest.mark.filterwarnings("ignore:.* is outside the fitted range")
def test_is_tuned_inside_a_pipeline():
    X = pd.DataFrame({"t": np.random.default_rng(0).uniform(1, 4, 30)})
    pipeline = make_pipeline(FunctionTransformer(np.sqrt), BlockFitRegressor())
    search = GridSearchCV(pipeline, {"blockfitregressor__formula": ["a*t", "a*t^4"]}, cv=2)
    search.fit(X, 5 * X["t"] ** 2, blockfitregressor__weights=np.linspace(1, 2, 30))
    assert search.best_params_ == {"blockfitregressor__formula": "a*t^4"}
    assert search.best_score_ == pytest.approx(1)
