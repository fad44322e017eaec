import io
import pickle

import numpy as np
import pandas as pd
import pytest
import sympy

import blockfit
from blockfit import BlockFitDynamics, BlockFitWarning

TIMES = np.arange(60) / 10


@pytest.fixture(scope="module")
def cooling():
    log = pd.DataFrame({"heat": 20 + 70 * np.exp(-0.7 * TIMES)}, index=pd.Index(TIMES, name="t"))
    return BlockFitDynamics(clock="t", time_limit=600, decreasing="heat", progress=len).fit(log)


def test_finds_the_equation(cooling):
    assert cooling.expressions_ == {"heat": "14 - 0.7*heat"} and cooling.finding_ == "exact"
    assert float(sympy.solve(cooling.sympy()["heat"])[0]) == pytest.approx(20)
    assert "0.7" in cooling.latex()["heat"] and "<mfrac>" in cooling._repr_html_()


def test_forecasts_from_any_start(cooling):
    forecast = cooling.forecast({"heat": 50}, since=0, until=2, rows=5)
    assert forecast["heat"].tolist() == pytest.approx(20 + 30 * np.exp(-0.7 * forecast.index))
    with pytest.warns(BlockFitWarning, match="range"):
        cooling.forecast({"heat": 500})


def test_is_saved_and_pickled(cooling, tmp_path, cli):
    cooling.save(project := tmp_path / "cooling.blockfit")
    done = cli("forecast", project, "--from", 0, "--until", 2, "--start", "heat=50")
    theirs = pd.read_csv(io.StringIO(done.stdout), index_col="t")
    for model in blockfit.load(project), pickle.loads(pickle.dumps(cooling)):
        assert model.forecast({"heat": 50}, since=0, until=2).equals(theirs)
    assert blockfit.load(project, target="heat").predict([[30]]) == pytest.approx([-7])


def test_names_the_line_where_time_runs_backwards():
    with pytest.raises(ValueError, match="backwards on line 31"):
        BlockFitDynamics(clock="t").fit({"t": np.where(TIMES == 3, 0, TIMES), "x": np.exp(-TIMES)})
