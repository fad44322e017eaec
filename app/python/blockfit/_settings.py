"""An estimator's keywords, made from the core's table of options, and their values as the text that the core reads."""

from __future__ import annotations

import dataclasses
import inspect
import math
from collections.abc import Callable, Iterable, Sequence
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np
from sklearn.utils import check_random_state

from blockfit import _core

MOST_DIGITS = 17

_Estimator = TypeVar("_Estimator", bound=type[Any])


def with_keywords(options: Sequence[_core.Option]) -> Callable[[_Estimator], _Estimator]:
    """Gives a class the `__init__` that scikit-learn asks for, with a keyword for each option, and documents them."""

    def decorate(estimator: _Estimator) -> _Estimator:
        fields = [(option.keyword, _type_of(option), _default_of(option)) for option in options]
        fields.append(("progress", "bool or callable", None))
        helps = [option.help for option in options]
        helps.append("None shows a line in a terminal or a notebook. A function is called with each line")
        lines = [f"{name} : {kind}\n    {text}." for (name, kind, _), text in zip(fields, helps, strict=True)]
        estimator.__init__ = dataclasses.make_dataclass(estimator.__name__, fields, kw_only=True).__dict__["__init__"]
        estimator.__doc__ = "\n".join([inspect.cleandoc(estimator.__doc__ or ""), "", "Parameters", "-" * 10, *lines])
        estimator._options = options
        return estimator

    return decorate


def words_of(estimator: Any, *, searching: bool = True) -> list[tuple[str, str]]:
    """The options that are set. Those that tune a search have defaults, so a fit passes over them."""
    words = []
    for option in estimator._options:
        if option.tunes_search and not searching:
            continue
        value = getattr(estimator, option.keyword)
        if option.keyword == "random_state" and (value is None or isinstance(value, np.random.RandomState)):
            value = check_random_state(value).randint(2**31 - 1)
        try:
            words += [] if value is None else [(option.name, text) for text in _texts(option, value)]
        except (AttributeError, TypeError, ValueError) as error:
            name = type(estimator).__name__
            raise ValueError(f"{option.keyword}: {value!r} cannot be used. See help({name}).") from error
    return words


def _default_of(option: _core.Option) -> Any:
    if option.default_number:
        return int(option.default_number) if option.is_count else float(option.default_number)
    return False if option.is_flag else None


def _type_of(option: _core.Option) -> str:
    if option.is_flag:
        return "bool"
    one = "(low, high), with None for an open end" if option.is_range else "int" if option.is_count else "value"
    if option.per_name:
        return f"mapping from name to {one}"
    return "str or list of str" if option.repeats or option.is_subset else one


def _texts(option: _core.Option, value: Any) -> list[str]:
    text = _range_text if option.is_range else _text
    if option.is_flag:
        return [""] if value else []
    if option.per_name:
        return [f"{name}={text(each)}" for name, each in value.items()]
    if not (option.repeats or option.is_subset):
        return [text(value)]
    texts = [text(each) for each in (value if isinstance(value, Iterable) and not isinstance(value, str) else [value])]
    return [",".join(texts)] if option.is_subset else texts


def _text(value: object) -> str:
    return repr(float(value)) if isinstance(value, Real) and not isinstance(value, Integral) else str(value)


def _range_text(value: Any) -> str:
    low, high = value
    ends = [(low, -math.inf), (high, math.inf)]
    return ":".join("" if end is None or end == unbounded else repr(float(end)) for end, unbounded in ends)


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
