import json
import os
import signal
import threading

import pytest

from blockfit import BlockFitRegressor, _progress


def test_ctrl_c_gives_the_best_so_far_while_other_threads_run(endless):
    has_formula = threading.Event()

    def interrupt():
        has_formula.wait()
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    model = BlockFitRegressor(time_limit=300, progress=lambda line: "RMSE" in line and has_formula.set())
    model.fit(*endless)
    assert json.loads(model.export("json"))["stop_reason"] == "stopped"
    assert model.predict(endless[0]).shape == endless[1].shape


def test_another_exception_is_raised_and_leaves_no_model(endless):
    model = BlockFitRegressor(time_limit=300, progress=lambda line: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        model.fit(*endless)
    assert not hasattr(model, "expression_")


def test_the_line_of_progress_is_wiped(capsys, monkeypatch):
    monkeypatch.setattr(_progress, "_PERIOD", 0)
    with _progress.progress_handler(True) as show:
        show("1.0 of 10 s")
    shown, wiped = capsys.readouterr().err.strip("\r").split("\r")
    assert shown.rstrip() == "1.0 of 10 s" and wiped == " " * len(shown)
    with _progress.progress_handler(None) as show:
        assert show is None  # nobody watches a pipe
