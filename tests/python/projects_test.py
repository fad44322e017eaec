import io
import json
import pickle

import numpy as np
import pandas as pd
import pytest

import blockfit
from blockfit import BlockFitRegressor


@pytest.fixture
def table(rates, tmp_path):
    rates.to_csv(tmp_path / "rates.csv", index=False)
    return tmp_path / "rates.csv"


def fitted(rates):
    return BlockFitRegressor(formula="V*conc/(K + conc)", group="enzyme").fit(rates.iloc[:, :2], rates.iloc[:, 2])


def test_searches_as_the_command_line_does(rates, table, cli):
    done = cli("discover", table, "--group", "enzyme", "--max-evaluations", 1500, "--time", 600, "--seed", 3, "--json")
    model = BlockFitRegressor(group="enzyme", max_evaluations=1500, time_limit=600, random_state=3)
    model.fit(rates.iloc[:, :2], rates.iloc[:, 2])
    assert model.front_["expression"].tolist() == [each["expression"] for each in json.loads(done.stdout)["front"]]
    assert model.latex(0) == json.loads(done.stdout)["latex"]


@pytest.mark.parametrize("confidence", [False, True])
def test_the_command_line_predicts_the_same_from_a_saved_project(rates, tmp_path, cli, confidence):
    model = fitted(rates)
    model.save(tmp_path / "saved.blockfit")
    new = pd.DataFrame({"conc [uM]": [500, 90000], "enzyme": ["wild", "mutant"]}, index=["near", "far"])
    new.to_csv(tmp_path / "new.csv", index=False)
    done = cli("predict", tmp_path / "saved.blockfit", tmp_path / "new.csv", "--interval", 0.95, "--status",
               *["--confidence"] * confidence)
    theirs = pd.read_csv(io.StringIO(done.stdout))
    with pytest.warns(blockfit.BlockFitWarning, match="Took|Converted|[Oo]utside the fitted range"):
        ours = model.predict(new, interval=0.95, confidence=confidence)
    assert ours[["status", "lower", "upper", "predicted"]].to_numpy().tolist() == theirs.iloc[:, 2:].to_numpy().tolist()
    assert ours["status"].to_dict() == {"near": "ok", "far": "outside fitted range"}
    assert ours.attrs["notes"] == done.stderr.replace("line 3", "line 2").splitlines()  # a file has a header


def test_a_pickle_keeps_the_short_list_and_its_intervals():
    X = pd.DataFrame({"x": [0.1, 0.3, 0.6, 0.9, 1.2, 1.5, 1.8, 2]})
    model = BlockFitRegressor(max_evaluations=3000, time_limit=600).fit(X, [0.3, 0.6, 1.1, 1.25, 1.55, 1.6, 1.7, 1.85])
    shapes = model.short_list_
    assert (shapes["expression"][0], shapes["probability"][0]) == (model.expression_, model.probability_)
    assert shapes["probability"].sum() + shapes.attrs["probability_of_others"] == pytest.approx(1)
    assert list(shapes["measure_at"][1]) == ["x"]
    again = pickle.loads(pickle.dumps(model))
    pd.testing.assert_frame_equal(again.short_list_, shapes)
    assert again.rmse_standard_error_ == model.rmse_standard_error_ > 0
    bounds = again.predict(X, interval=0.9)
    pd.testing.assert_frame_equal(bounds, model.predict(X, interval=0.9))
    assert any("includes doubt about the shape" in note for note in bounds.attrs["notes"])


def test_a_fit_has_no_probability(rates):
    assert fitted(rates).probability_ is None
    assert fitted(rates).short_list_.empty


def test_opens_a_project_with_a_derived_column(rates, table, tmp_path, cli):
    project = tmp_path / "theirs.blockfit"
    cli("fit", table, "--derive", "inverse=1/conc", "--form", "rate = 1/(a + b*inverse)", "--save", project)
    theirs = pd.read_csv(io.StringIO(cli("predict", project, table).stdout))
    model = blockfit.load(project)
    assert model.predict(rates).tolist() == theirs.iloc[:, -1].tolist()
    assert model.export("c") == cli("export", project, "--format", "c").stdout


def test_a_pickle_holds_a_project(rates, tmp_path):
    model = fitted(rates)
    again = pickle.loads(pickle.dumps(model))
    assert np.array_equal(again.predict(rates), model.predict(rates))
    assert (again.get_params(), again.notes_) == (model.get_params(), model.notes_)
    (tmp_path / "inner").write_bytes(model.__getstate__()["_project"][0])
    assert blockfit.load(tmp_path / "inner").expression_ == model.expression_


def test_errors_have_the_words_of_the_command_line(rates, table, cli):
    with pytest.raises(ValueError) as raised:
        BlockFitRegressor(formula="V*conc/(K + ").fit(rates.iloc[:, :1], rates.iloc[:, 2])
    assert f"Error: {raised.value}\n" == cli("fit", table, "--form", "V*conc/(K + ").stderr
    with pytest.raises(ValueError) as raised:
        blockfit.load(table)
    assert f"Error: {raised.value}\n" == cli("export", table, "--format", "c").stderr


def test_saving_spares_a_file_that_is_no_project(rates, table):
    before = table.read_bytes()
    with pytest.raises(OSError, match="not a BlockFit project"):
        fitted(rates).save(table)
    assert table.read_bytes() == before
