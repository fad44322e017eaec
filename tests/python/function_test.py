import math
import os
import pickle
import threading
from functools import partial

import numpy as np
import pytest
import sympy

from blockfit import BlockFitRegressor, BlockFitWarning

RANGES = {"a": (-3, 3), "b": (-3, 3), "c": (-3, 3)}


def searcher():
    return BlockFitRegressor(time_limit=600, max_evaluations=100000, threads=2)


@pytest.mark.parametrize("vectorized", [False, True])
def test_asks_a_function_on_the_calling_thread(vectorized):
    threads, points = set(), []

    def simulator(a, b, c):
        threads.add(threading.get_ident())
        points.append(np.size(a))
        return a * (np if vectorized else math).sin(2 * b) + c**2

    model = searcher().fit_function(simulator, RANGES, vectorized=vectorized, max_calls=60)
    a, b, c = sympy.symbols("a b c")
    assert model.sympy() == a * sympy.sin(2 * b) + c**2 and model.finding_ == "exact"
    assert threads == {threading.get_ident()} and sum(points) <= 60 and (max(points) > 1) == vectorized
    assert pickle.loads(pickle.dumps(model)).predict([[0, 1, 2]]) == pytest.approx([4])


def failing_in_the_search(error):
    calls = []

    def simulator(a, b, c):
        calls.append(a)
        if len(calls) > 1:
            raise error
        return a * np.sin(2 * b) + c**2

    return simulator, calls


def test_what_the_function_raises_ends_the_search():
    simulator, calls = failing_in_the_search(ZeroDivisionError("in the solver"))
    with pytest.raises(ZeroDivisionError, match="in the solver"):
        searcher().fit_function(simulator, RANGES, vectorized=True, rows=200)
    assert len(calls) == 2


def test_an_interrupt_within_the_function_keeps_the_best_so_far():
    simulator, calls = failing_in_the_search(KeyboardInterrupt())
    model = searcher().fit_function(simulator, RANGES, vectorized=True, rows=200)
    assert '"stopped"' in model.export("json") and len(calls) == 2


def test_goes_on_after_an_exception(tmp_path):
    calls = []

    def simulator(a, b, c):
        calls.append((a, b, c))
        if len(calls) == 11:
            raise MemoryError
        return a * b + c

    with pytest.raises(MemoryError, match=f"kept in {tmp_path}"):
        searcher().fit_function(simulator, RANGES, max_calls=25, runs=tmp_path)
    assert searcher().fit_function(simulator, RANGES, max_calls=25, runs=tmp_path).expression_ == "a*b + c"
    assert len(set(calls)) == len(calls) <= 25


class Solver:
    def __init__(self, gain):
        self.settings = {"gain": gain, "calls": 0}

    def __call__(self, x):
        self.settings["calls"] += 1
        return self.settings["gain"] * x


def scaled(x, gain=2):
    return gain * x


def calling(inner):
    return lambda x: inner(x)


@pytest.mark.parametrize(
    "first, second",
    [
        (lambda x: 2 * x, lambda x: 3 * x),
        (Solver(2), Solver(3)),
        (partial(scaled, gain=2), partial(scaled, gain=3)),
        (calling(np.poly1d([2, 0])), calling(np.poly1d([3, 0]))),
        (calling(np.vectorize(lambda x: 2 * x)), calling(np.vectorize(lambda x: 3 * x))),
    ],
)
def test_a_log_answers_only_for_the_same_function(first, second, capsys):
    model = searcher().set_params(progress=True)
    assert model.fit_function(first, {"x": (1, 2)}).expression_ == "2*x"
    assert model.fit_function(second, {"x": (1, 2)}).expression_ == "3*x"
    assert "the function has changed in" in capsys.readouterr().err
    assert model.fit_function(first, {"x": (1, 2)}).expression_ == "2*x"
    assert "Going on from" in capsys.readouterr().err


def test_notices_a_change_in_what_a_function_reads(monkeypatch):
    for gain in "23":
        monkeypatch.setenv("GAIN", gain)
        model = searcher().fit_function(lambda x: int(os.environ["GAIN"]) * x, {"x": (1, 2)}, max_calls=11)
        assert model.expression_ == f"{gain}*x"


def test_says_where_the_function_is_undefined():
    with pytest.warns(BlockFitWarning, match="undefined at"):
        model = searcher().fit_function(lambda x: 2 * x if x > 0 else math.nan, {"x": (-1, 1)}, rows=50)
    assert model.expression_ == "2*x"


@pytest.mark.parametrize(
    "function, ranges, message",
    [
        (lambda x: [x, x], {"x": (0, 1)}, "one real number for each point"),
        (lambda x: None, {"x": (0, 1)}, "one real number for each point"),
        (lambda x: math.inf, {"x": (0, 1)}, "no finite value in its first"),
        (lambda x: x, {"x": (1, 0)}, "its end must be above its start"),
        (lambda x: x, {"x": 3}, "not a range"),
        (lambda: 1, {}, "no variable"),
    ],
)
def test_refuses_what_it_cannot_search(function, ranges, message):
    with pytest.raises(ValueError, match=message):
        searcher().fit_function(function, ranges, rows=50)
