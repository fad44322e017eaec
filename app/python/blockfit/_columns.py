"""Arrays and DataFrames as the columns of a table."""

from __future__ import annotations

from collections.abc import Container, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api import types

Numbers: TypeAlias = NDArray[np.float64]
Column: TypeAlias = tuple[str, str, Numbers | list[str]]  # its name, its unit and its cells

_NUMERIC = {"boolean", "decimal", "empty", "floating", "integer", "mixed-integer-float"}


def has_names(table: Any) -> bool:
    """Whether it is a data frame whose columns are named in text, as scikit-learn has it."""
    return hasattr(table, "columns") and len(table.columns) > 0 and all(isinstance(name, str) for name in table.columns)


def as_frame(table: Any) -> pd.DataFrame:
    """Another library's data frame, or a mapping from names to columns, as one of pandas."""
    if isinstance(table, pd.DataFrame):
        return table
    names = table.columns if hasattr(table, "columns") else table
    return pd.DataFrame({name: np.asarray(table[name]) for name in names})


def frame_columns(frame: pd.DataFrame) -> list[Column]:
    return [_series_column(str(name), series) for name, series in frame.items()]


def array_columns(array: Numbers, names: Sequence[str]) -> list[Column]:
    return [(name, "", np.ascontiguousarray(values)) for name, values in zip(names, array.T, strict=True)]


def number_column(name: str, values: Any) -> Column:
    return name, "", np.ascontiguousarray(values, dtype=np.float64)


def unused_name(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "_"
    return name


def _series_column(name: str, series: pd.Series) -> Column:
    if isinstance(series.dtype, pd.CategoricalDtype):
        series = series.astype(object)
    content = types.infer_dtype(series)
    if content == "complex":
        raise ValueError(f"Complex data not supported: the column {name!r} has some.")
    if content in _NUMERIC:
        return number_column(name, series.to_numpy(dtype=np.float64, na_value=np.nan))
    if content in ("timedelta", "timedelta64"):
        return name, "s", np.ascontiguousarray(pd.to_timedelta(series).dt.total_seconds(), dtype=np.float64)
    if isinstance(series.dtype, pd.PeriodDtype):
        series = series.dt.start_time
    texts = _date_texts(series) if types.is_datetime64_any_dtype(series) else map(str, series.tolist())
    return name, "", ["" if missing else text for text, missing in zip(texts, series.isna().tolist(), strict=True)]


def _date_texts(series: pd.Series) -> Any:
    if series.dt.tz is None:
        return np.datetime_as_string(series.to_numpy(), unit="auto").tolist()
    return np.datetime_as_string(series.dt.tz_convert(None).to_numpy(), unit="us", timezone="UTC").tolist()
