import math
import pickle
import threading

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

    model = searcher().fit_function(simulator, RANGES, vectorized=vectorized, rows=200)
    a, b, c = sympy.symbols("a b c")
    assert model.sympy() == a * sympy.sin(2 * b) + c**2 and model.finding_ == "exact"
    assert threads == {threading.get_ident()} and sum(points) > 200 and (max(points) > 1) == vectorized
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


def test_says_where_the_function_is_undefined():
    with pytest.warns(BlockFitWarning, match="undefined at"):
        model = searcher().fit_function(lambda x: 2 * x if x > 0 else math.nan, {"x": (-1, 1)}, rows=50)
    assert model.expression_ == "2*x"


@pytest.mark.parametrize(
    "function, ranges, message",
    [
        (lambda x: [x, x], {"x": (0, 1)}, "one real number for each point"),
        (lambda x: None, {"x": (0, 1)}, "one real number for each point"),
        (lambda x: math.inf, {"x": (0, 1)}, "finite value nowhere"),
        (lambda x: x, {"x": (1, 0)}, "its end must be above its start"),
        (lambda x: x, {"x": 3}, "not a range"),
        (lambda: 1, {}, "no variable"),
    ],
)
def test_refuses_what_it_cannot_search(function, ranges, message):
    with pytest.raises(ValueError, match=message):
        searcher().fit_function(function, ranges, rows=50)
