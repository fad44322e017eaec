"""Arrays and DataFrames as the columns of a table."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api import types

Numbers: TypeAlias = NDArray[np.float64]
Column: TypeAlias = tuple[str, str, Numbers | list[str]]  # its name, its unit and its cells

_NUMERIC = {"boolean", "decimal", "empty", "floating", "integer", "mixed-integer-float"}


def has_names(table: Any) -> bool:
    """Whether it is a data frame of any library, a record array or a mapping, with a column that is named in text."""
    return any(isinstance(name, str) for name in names_of(table))


def names_of(table: Any) -> list[Any]:
    """The names of its columns. An array has none."""
    if isinstance(table, np.ndarray):
        return list(table.dtype.names or ())
    if isinstance(table, pd.Series):  # its labels are attributes too
        return []
    if isinstance(table, (pd.DataFrame, Mapping)):
        return list(table)
    # Arrow's `columns` are the arrays themselves.
    return list(table.column_names if hasattr(table, "column_names") else getattr(table, "columns", ()))


def as_frame(table: Any) -> pd.DataFrame:
    """A table with names as a DataFrame, whose names are all text."""
    if not isinstance(table, pd.DataFrame):
        columns = {name: as_series(table[name]) for name in names_of(table)}
        if len({len(series) for series in columns.values()}) > 1:
            raise ValueError("All the columns must be of the same length.")
        table = pd.DataFrame(columns)
    return table.rename(columns=str)


def as_series(values: Any) -> pd.Series:
    """One column of any library, with its time zone, its categories and its missing or masked values."""
    if hasattr(values, "to_pandas"):
        try:
            values = values.to_pandas()
        except ImportError:  # Polars without PyArrow
            values = values.to_list()
    elif not isinstance(values, (pd.Series, pd.Index, pd.api.extensions.ExtensionArray, list)):
        values = unmasked(values) if np.ma.isMaskedArray(values) else np.asarray(values)
    return pd.Series(values).reset_index(drop=True)


def unmasked(values: Any) -> Any:
    """A masked array, or a list of them, with a missing value at each masked place. Anything else is left as it is."""
    if isinstance(values, (list, tuple)) and any(map(np.ma.isMaskedArray, values)):
        return [unmasked(each) for each in values]
    if not np.ma.isMaskedArray(values):
        return values
    kind = values.dtype.kind
    missing: Any = values.dtype.type("NaT") if kind in "mM" else np.nan if kind in "biufc" else None
    return np.where(np.ma.getmaskarray(values), missing, np.ma.getdata(values))


def holds_times(values: Any) -> bool:
    """Whether it is an array or a column of dates or durations, whose bare counts would mean nothing."""
    return getattr(getattr(values, "dtype", None), "kind", "") in ("m", "M")


def frame_columns(frame: pd.DataFrame) -> list[Column]:
    return [series_column(str(name), series) for name, series in frame.items()]


def array_columns(array: Numbers, names: Sequence[str]) -> list[Column]:
    return [(name, "", np.ascontiguousarray(values)) for name, values in zip(names, array.T, strict=True)]


def number_column(name: str, values: Any) -> Column:
    return name, "", np.ascontiguousarray(values, dtype=np.float64)


def unused_name(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "_"
    return name


def series_column(name: str, series: pd.Series) -> Column:
    if isinstance(series.dtype, pd.CategoricalDtype):
        series = series.astype(object)
    content = types.infer_dtype(series)
    if content == "complex":
        raise ValueError(f"Complex data not supported: the column {name!r} has some.")
    if content in _NUMERIC:
        return number_column(name, series.to_numpy(dtype=np.float64, na_value=np.nan))
    if content in ("timedelta", "timedelta64") or series.dtype.kind == "m":
        return name, "s", np.ascontiguousarray(pd.to_timedelta(series).dt.total_seconds(), dtype=np.float64)
    if isinstance(series.dtype, pd.PeriodDtype):
        series = series.dt.start_time
    texts = _date_texts(series) if types.is_datetime64_any_dtype(series) else map(str, series.tolist())
    return name, "", ["" if missing else text for text, missing in zip(texts, series.isna().tolist(), strict=True)]


def _date_texts(series: pd.Series) -> Any:
    """As in a file: each time as its clock showed it, with its offset from UTC if it has a zone."""
    times = pd.DatetimeIndex(series)
    if times.tz is None:
        return np.datetime_as_string(times.to_numpy(), unit="auto").tolist()
    instants = times.tz_convert(None)
    offsets = (times.tz_localize(None) - instants).round("min")
    clocks = np.datetime_as_string((instants + offsets).to_numpy(), unit="us").tolist()
    minutes = np.nan_to_num(offsets.total_seconds() / 60).astype(int).tolist()
    return [
        f"{clock}{'-' if offset < 0 else '+'}{abs(offset) // 60:02}:{abs(offset) % 60:02}"
        for clock, offset in zip(clocks, minutes, strict=True)
    ]
