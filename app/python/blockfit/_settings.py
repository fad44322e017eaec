"""An estimator's options as the words that the core reads, which are those of the command line."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from sklearn.utils import check_random_state

from blockfit import _core

Names: TypeAlias = str | Sequence[str] | None
Range: TypeAlias = tuple[float | None, float | None]
Seed: TypeAlias = int | np.random.RandomState | None

MOST_DIGITS = 17


def _text(value: object) -> list[str]:
    return [str(value)]


def _texts(value: str | Iterable[object]) -> list[str]:
    return [value] if isinstance(value, str) else [str(each) for each in value]


def _flag(value: object) -> list[str]:
    return [""] if value else []


def _range(value: Range) -> str:
    low, high = value
    ends = [(low, -math.inf), (high, math.inf)]
    return ":".join("" if end is None or end == unbounded else repr(float(end)) for end, unbounded in ends)


def _pairs(spelled: Callable[[Any], str]) -> Callable[[Mapping[str, Any]], list[str]]:
    return lambda mapping: [f"{name}={spelled(value)}" for name, value in mapping.items()]


# For each option: its word, and the texts that follow that.
_WORDS: dict[str, tuple[str, Callable[[Any], list[str]]]] = {
    "bounds": ("bound", _pairs(_range)),
    "by_group": ("by-group", _texts),
    "ceiling": ("ceiling", lambda value: ["none" if value == math.inf else repr(float(value))]),
    "clock": ("clock", _text),
    "consistent_units": ("consistent-units", _flag),
    "decreasing": ("decreasing", _texts),
    "errors": ("errors", _text),
    "functions": ("functions", lambda names: [",".join(_texts(names))]),
    "group": ("group", _text),
    "guesses": ("guess", _texts),
    "increasing": ("increasing", _texts),
    "inputs": ("input", _texts),
    "law": ("law", _text),
    "laws": ("laws", _text),
    "max_size": ("max-size", _text),
    "no_poles": ("no-poles", _flag),
    "order": ("order", _text),
    "partial": ("partial", _text),
    "random": ("random", _texts),
    "require": ("require", _texts),
    "run": ("run", _text),
    "shared": ("shared", _texts),
    "start": ("start", _pairs(lambda value: repr(float(value)))),
    "states": ("state", _texts),
    "templates": ("template", _texts),
    "units": ("unit", _pairs(str)),
    "within": ("within", lambda ends: [_range(ends)]),
}


def words_of(estimator: object) -> list[tuple[str, str]]:
    words = []
    for option, (word, texts_of) in _WORDS.items():
        if (value := getattr(estimator, option, None)) is None:
            continue
        try:
            words += [(word, text) for text in texts_of(value)]
        except (AttributeError, TypeError, ValueError) as error:
            raise ValueError(f"{option}: {value!r} cannot be used. See help({type(estimator).__name__}).") from error
    return words


def number(option: str, value: object) -> float:
    if not isinstance(value, Real):
        raise ValueError(f"{option}: {value!r} is not a number.")
    return float(value)


def range_ends(name: str, pair: Any) -> tuple[float, float]:
    if np.shape(pair) != (2,):
        raise ValueError(f"{name}: {pair!r} is not a range such as (0, 1).")
    return number(name, pair[0]), number(name, pair[1])


def count(option: str, value: Any, most: int = 2**64 - 1) -> int:
    """A whole number from 0 to `most`. 1e6 is one too."""
    if not (number(option, value).is_integer() and value >= 0):
        raise ValueError(f"{option}: {value!r} is not a whole number of 0 or more.")
    if value > most:
        raise ValueError(f"{option}: {value!r} is more than {most}.")
    return int(value)


def search_options(estimator: Any) -> _core.SearchOptions:
    seed = estimator.random_state
    if seed is None or isinstance(seed, np.random.RandomState):
        seed = check_random_state(seed).randint(2**31 - 1)
    return _core.SearchOptions(
        number("time_limit", estimator.time_limit),
        count("threads", estimator.threads or 0, 2**31 - 1),
        count("random_state", seed),
        count("max_evaluations", estimator.max_evaluations or 0),
        number("hold_out", getattr(estimator, "hold_out", 0.2)),
    )
