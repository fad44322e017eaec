import pickle
import warnings
from datetime import timedelta, timezone

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import blockfit
from blockfit import BlockFitDynamics, BlockFitRegressor, BlockFitWarning

A, B = np.random.default_rng(0).uniform(1, 3, (2, 30))
HOURS = np.arange(48.0)
BERLIN = pd.Series(pd.date_range("2024-03-30", periods=48, freq="h", tz="Europe/Berlin"))

LIBRARIES = {
    "pandas": lambda frame: frame,
    "pandas on Arrow": lambda frame: pa.Table.from_pandas(frame).to_pandas(types_mapper=pd.ArrowDtype),
    "Arrow table": pa.Table.from_pandas,
    "Arrow batch": pa.RecordBatch.from_pandas,
    "Polars": pl.from_pandas,
    "mapping": lambda frame: dict(frame.items()),
}
each_library = pytest.mark.parametrize("table_of", LIBRARIES.values(), ids=LIBRARIES)


@pytest.mark.parametrize("table_of", [*LIBRARIES.values(), lambda frame: frame.to_records(index=False)])
def test_columns_are_found_by_name(table_of):
    model = BlockFitRegressor(formula="k*a/b").fit(table_of(pd.DataFrame({"a": A, "b": B})), 3 * A / B)
    assert model.feature_names_in_.tolist() == ["a", "b"]
    assert model.predict(table_of(pd.DataFrame({"b": B, "a": A}))) == pytest.approx(3 * A / B)


def test_one_name_in_text_is_enough():
    model = BlockFitRegressor(formula="k*a").fit(pd.DataFrame({"a": A, 7: B}), 3 * A)
    assert model.predict(pd.DataFrame({7: B, "a": A})) == pytest.approx(3 * A)


@pytest.mark.parametrize("place", ["array", "rows", "mapping", "records", "y", "error_bars", "Arrow"])
def test_masked_values_are_missing(place):
    def masked(values):
        return np.ma.masked_equal(np.where(np.arange(30) == 4, 999, values), 999)

    X = {
        "array": masked(A)[:, None],
        "rows": list(masked(A)[:, None]),
        "mapping": {"x1": masked(A)},
        "records": masked(A).view([("x1", float)]),
        "Arrow": pa.table({"x1": masked(A)}),
    }.get(place, A[:, None])
    bars = masked(B) if place == "error_bars" else None
    with pytest.warns(BlockFitWarning, match="Left out line 5"):
        model = BlockFitRegressor(formula="k*x1").fit(X, masked(2 * A) if place == "y" else 2 * A, error_bars=bars)
    assert model.parameters_.loc["k", "value"] == pytest.approx(2)
    with pytest.warns(BlockFitWarning, match="no value on line 2"):
        assert np.isnan(model.predict(np.ma.array([[2], [2]], mask=[[0], [1]]))).tolist() == [False, True]


def by_the_hour(when, table_of=lambda frame: frame):
    return BlockFitRegressor(formula="a + b*t", units={"t": "h"}).fit(table_of(pd.DataFrame({"t": when})), HOURS)


@each_library
def test_naive_times_are_in_the_fitted_zone(table_of, tmp_path):
    by_the_hour(BERLIN, table_of).save(tmp_path / "zoned.blockfit")
    model = blockfit.load(tmp_path / "zoned.blockfit")
    assert model.predict(table_of(BERLIN.dt.tz_convert("Asia/Kolkata").to_frame("t"))) == pytest.approx(HOURS, abs=1e-6)
    with pytest.warns(BlockFitWarning, match="Europe/Berlin"):
        assert model.predict(table_of(BERLIN.dt.tz_localize(None).to_frame("t"))) == pytest.approx(HOURS, abs=1e-6)


def test_zoned_times_are_read_as_their_clock_showed_them_after_a_naive_fit():
    naive = pd.Series(pd.date_range("2024-06-01", periods=48, freq="h"))
    with pytest.warns(BlockFitWarning, match="as the clock showed them"):
        predicted = by_the_hour(naive).predict(naive.dt.tz_localize("America/St_Johns").to_frame("t"))
    assert predicted == pytest.approx(HOURS, abs=1e-6)


def test_naive_times_are_refused_after_a_fit_with_a_bare_offset():
    model = pickle.loads(pickle.dumps(by_the_hour(BERLIN.dt.tz_convert(timezone(timedelta(hours=5.5))))))
    assert model.predict(BERLIN.to_frame("t")) == pytest.approx(HOURS, abs=1e-6)
    with pytest.raises(ValueError, match="tz_localize"):
        model.predict(BERLIN.dt.tz_localize(None).to_frame("t"))


@each_library
def test_durations_take_the_unit_that_is_asked_for(table_of):
    durations = pd.to_timedelta(HOURS, unit="h")
    model = by_the_hour(durations, table_of)
    assert model.parameters_.loc["b", "value"] == pytest.approx(1)
    assert model.predict(table_of(pd.DataFrame({"t": durations}))) == pytest.approx(HOURS, abs=1e-6)
    assert model.predict(pd.DataFrame({"t": [2.5]})) == pytest.approx([2.5])


def test_durations_in_names_arrays_and_targets():
    durations = pd.to_timedelta(HOURS, unit="h")
    line = BlockFitRegressor(formula="k*t").fit(pd.DataFrame({"t [min]": durations}), HOURS)
    assert line.parameters_.loc["k", "value"] == pytest.approx(1 / 60)
    line = BlockFitRegressor(formula="k*x1", units={"x1": "h", "y": "min"})
    line.fit(durations.to_numpy()[:, None], pl.Series(durations.to_numpy().astype("m8[ms]")))
    assert line.predict(np.array([[120]], dtype="m8[m]")) == pytest.approx([120])
    with pytest.raises(ValueError, match="'kg' is no unit of time"):
        BlockFitRegressor(formula="k*t", units={"t": "kg"}).fit(pd.DataFrame({"t": durations}), HOURS)


def test_a_log_has_durations_and_its_forecast_converts():
    power = np.where(HOURS < 20, 4.0, 0.0)
    heat = 40 * (1 - np.exp(-np.minimum(HOURS, 20) / 10)) * np.exp(-np.maximum(HOURS - 20, 0) / 10)
    log = pa.table({"t": pd.to_timedelta(HOURS, unit="h"), "P [W]": power, "heat": heat})
    system = BlockFitDynamics(clock="t", inputs="P", units={"t": "h"}, time_limit=600).fit(log)
    later = pd.DataFrame({"P [kW]": [0.004, 0.004]}, index=pd.to_timedelta([0, 20], unit="h").rename("t"))
    with pytest.warns(BlockFitWarning) as caught:
        forecast = system.forecast(since=10, until=20, rows=11, inputs=later)
    assert any("from kW to W" in str(each.message) for each in caught)
    assert forecast["heat"].tolist() == pytest.approx(heat[10:21])


def test_warns_of_all_that_the_command_line_notes(cli, tmp_path):
    old = pd.DataFrame({"when": pd.date_range("2024-01-01", periods=30), "m [kg]": A, "y": A * np.arange(30)})
    new = pd.DataFrame({"when": pd.to_datetime(["2024-01-05"]), "m [g]": [9000]})
    old.to_csv(tmp_path / "old.csv", index=False)
    new.to_csv(tmp_path / "new.csv", index=False)
    project = tmp_path / "fit.blockfit"
    notes = cli("fit", tmp_path / "old.csv", "--form", "k*m*when", "--target", "y", "--save", project).stderr
    notes += cli("predict", project, tmp_path / "new.csv").stderr
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        BlockFitRegressor(formula="k*m*when").fit(old.drop(columns="y"), old["y"]).predict(new)
    assert [str(each.message) for each in caught] == notes.replace("line 2", "line 1").splitlines()  # no header
    assert all(part in notes for part in ["Counted 'when'", "from g to kg", "outside the fitted range"])


def test_points_out_a_column_that_may_name_groups(rates):
    with pytest.warns(BlockFitWarning) as caught:
        BlockFitRegressor(formula="V*conc/(K + conc)").fit(rates[["conc [mM]", "enzyme"]], rates["rate [mM/s]"])
    assert any("group='enzyme'" in str(each.message) for each in caught)
