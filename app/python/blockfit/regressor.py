"""One formula for one target. Pickles name this module."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any, Self, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import RegressorMixin
from sklearn.utils import check_array, check_consistent_length, column_or_1d

from blockfit import _core
from blockfit._columns import (
    Column,
    Numbers,
    array_columns,
    as_frame,
    as_series,
    frame_columns,
    has_names,
    holds_times,
    names_of,
    number_column,
    series_column,
    unmasked,
    unused_name,
)
from blockfit._estimator import ProjectEstimator, checked_digits, warn
from blockfit._function import Simulator
from blockfit._progress import progress_handler
from blockfit._settings import number, range_ends, with_keywords, words_of
from blockfit._tables import Times, fitted_table

if TYPE_CHECKING:
    import sympy

__all__ = ["BlockFitRegressor"]


@with_keywords(_core.options(dynamics=False))
class BlockFitRegressor(RegressorMixin, ProjectEstimator):
    """Finds the formula behind a table or a function. With `formula` or `law`, it fits that and does not search.

    The options are those of the command line. Without `group`, a lone column of dtype category names the groups. A
    column's name may give its unit, as in "v [m/s]". `ceiling=math.inf` says that the detector has none.
    """

    formula: str | None
    law: str | None
    group: str | None

    def fit(
        self, X: Any, y: ArrayLike, *, weights: ArrayLike | None = None, error_bars: ArrayLike | None = None
    ) -> Self:
        """Searches, or fits the given formula or law. Ctrl-C ends it early, with the best so far.

        The columns of an array are called x1, x2 and so on. A row with a missing or masked value is left out.
        `error_bars` are the standard deviations of y, and `weights` are in proportion to 1/sigma^2. Neither is
        scikit-learn's `sample_weight`, which counts copies of a row: a precise row is still one row of evidence.
        A column such as `x_err` gives the error bars of `x`, and a value of y such as "<0.5" is a censored row.
        """
        frame = as_frame(X) if has_names(X) else _frame_of_times(X)
        if frame is None:
            array = self._checked_array(X, ensure_min_samples=2)
            columns = array_columns(array, _array_names(array.shape[1]))
        else:
            columns = frame_columns(frame)
        names = [name for name, _, _ in columns]
        if frame is not None and isinstance(y, pd.Series) and y.name in names and y.equals(frame[y.name]):
            raise ValueError(f"The target, {y.name!r}, is a column of X too. Drop it from X.")
        parts = _further_columns(names, y, weights, error_bars)
        check_consistent_length(*(cells for _, _, cells in [columns[0], *parts.values()]))

        searching = self.formula is None and self.law is None
        words = words_of(self, searching=searching)
        words += [(word, name) for word, (name, _, _) in parts.items()] + [("no-error-bars", "")]
        table, times = fitted_table(columns + list(parts.values()), frame, self.units)
        categories = [] if frame is None else [name for name in names if frame[name].dtype == "category"]
        if self.group is None and frame is not None and len(categories) == 1 and frame[categories[0]].nunique() > 1:
            words.append(("group", categories[0]))
        for name, kind, measured in zip(names, table.kinds(), table.measured(), strict=False):
            if name in categories:
                words.append(("ignore", name))
            elif 0 <= measured < len(names):
                words.append(("input-error-bars", f"{names[measured]}={name}"))
            elif kind in ("number", "date") and name != self.group:
                words.append(("input", name))

        if searching:
            with progress_handler(self.progress) as progress:
                project = _core.search_table(table, words, progress)
        else:
            project = _core.fit_table(table, words)
        self._holding(project)._name_features(names, given=has_names(X))
        self._times = times
        warn(self._project.table_warnings())
        return self

    def fit_function(
        self,
        function: Callable[..., Any],
        ranges: Mapping[str, tuple[float, float]],
        *,
        vectorized: bool = False,
        max_calls: int | None = None,
        rows: int | None = None,
        runs: str | PathLike[str] | None = None,
        resume: str | PathLike[str] | None = None,
    ) -> Self:
        """Searches for the formula of a simulator, which it calls in rounds, at points of its own choice.

        `function` takes a number for each of `ranges`, in their order; or an array for each, if it is `vectorized`.
        It returns NaN where it has no value. It runs on this thread alone, and what it raises ends the search.
        The time limit does not count its time. It is asked at no more than `max_calls` points, 200 unless given.
        `rows` sets the size of the space-filling start, and without `max_calls` the 200 come on top of that.

        Each value is logged in the folder `runs`, or nowhere if that is "none". A later search of the same, unchanged
        function goes on from there. `resume` names a log to trust in spite of a change, or is "none" to start afresh.
        """
        if self.formula is not None:
            raise ValueError("A given formula is fitted to a table, with fit().")
        ends = {str(name): range_ends(name, pair) for name, pair in ranges.items()}
        given = {"max-calls": max_calls, "rows": rows, "runs": runs, "resume": resume}
        words = words_of(self) + [(word, str(value)) for word, value in given.items() if value is not None]
        with progress_handler(self.progress) as progress:
            prints_notes = progress is not None and not callable(self.progress)
            simulator = Simulator(function, vectorized=bool(vectorized), prints_notes=prints_notes)
            try:
                project = _core.search_function(simulator, ends, words, progress)
            except BaseException as error:
                if simulator.notes:
                    error.add_note(simulator.notes[-1])
                raise
        self._holding(project)._name_features(list(ends), given=True)
        self._times = Times()
        warn(self._project.table_warnings())
        return self

    @overload
    def predict(self, X: Any) -> Numbers: ...
    @overload
    def predict(self, X: Any, *, interval: float, confidence: bool = False) -> pd.DataFrame: ...

    def predict(self, X: Any, *, interval: float | None = None, confidence: bool = False) -> Any:
        """The formula's values, with NaN where there is none. It warns of that, of a conversion and of extrapolation.

        After a fit with names, a data frame's columns are found by name, and converted if they have another unit.
        With an `interval` such as 0.95, it gives a DataFrame of `predicted`, `lower`, `upper` and `status`. That is
        where a new measurement will lie or, with `confidence`, the mean. Those of a search's recommended formula
        include doubt about its shape, as `attrs["notes"]` says.
        """
        project = self._fitted()
        if confidence and interval is None:
            raise ValueError("confidence needs an interval, such as interval=0.95.")
        level = None if interval is None else number("interval", interval)
        columns, notes, cautions = project.predict(self._table_to_predict(X), level, bool(confidence))
        warn(cautions)
        if interval is None:
            return columns["predicted"]
        frame = pd.DataFrame(columns, index=X.index if isinstance(X, pd.DataFrame) else None)
        frame.attrs["notes"] = notes
        return frame

    @property
    def expression_(self) -> str:
        """The formula as plain text at full precision, as in the command line's JSON."""
        return self._fitted().expressions()[0]

    @property
    def rmse_(self) -> float:
        """The cross-validated, held-out or leave-one-out RMSE, or else that on all rows. `notes_` says which."""
        return self._fitted().rmse()

    @property
    def rmse_standard_error_(self) -> float:
        """The standard error of `rmse_`, or NaN if that was not measured on unseen rows."""
        return self._fitted().rmse_standard_error() or np.nan

    @property
    def tolerance_met_(self) -> bool | None:
        """Whether the formula is shown to keep within `tolerance`. None without one. `notes_` says how."""
        worst = self._described()["tolerance"]
        return None if worst is None else bool(worst["met"])

    @property
    def max_error_(self) -> float | None:
        """The worst error, on the rows and off them: a share of the value if `tolerance` has a %. None without one."""
        return _worst_error(self._described())

    @property
    def probability_(self) -> float | None:
        """That of the formula's shape, among those that the search tried. None unless it is in `short_list_`."""
        return self._fitted().probability()

    @property
    def short_list_(self) -> pd.DataFrame:
        """The recommended shape, and then its rivals from the likeliest, with their errors on the same rows.

        A new row at `measure_at` would best tell a rival from the first. There they differ by `deviations` times the
        noise. `attrs["probability_of_others"]` is what lies with all other shapes.
        """
        project = self._fitted()
        columns = ["probability", "expression", "law", "size", "rmse", "measure_at", "deviations"]
        frame = pd.DataFrame(project.short_list(), columns=columns)
        frame["measure_at"] = frame["measure_at"].map(dict)
        frame.attrs["probability_of_others"] = project.probability_of_others()
        return frame

    @property
    def front_(self) -> pd.DataFrame:
        """The formulas from short to accurate, with their errors on the same rows: the held-out ones, if any.

        With a `tolerance`, the column `max_error` has the worst errors.
        """
        frame = pd.DataFrame(self._fitted().front(), columns=["size", "rmse", "r2", "expression", "chosen"])
        errors = [_worst_error(model) for model in self._described()["front"]]
        if errors and None not in errors:
            frame.insert(1, "max_error", errors)
        return frame

    @property
    def parameters_(self) -> pd.DataFrame:
        """A row for each parameter, and for each group of one that is by group. `lower` to `upper` holds 95%.

        A random one also has a row without a group: the population's mean, with its spread as `between_sd`.
        """
        columns = ["name", "group", "value", "standard_error", "lower", "upper", "unit", "meaning", "state"]
        return pd.DataFrame(self._fitted().parameters(), columns=[*columns, "between_sd"]).set_index("name")

    def choose(self, index: int) -> Self:
        """Takes that row of `front_` as the formula from now on."""
        rows = len(self._fitted().front())
        if not -rows <= index < rows:
            raise ValueError(f"The front has no row {index}: it has {rows}.")
        return self._holding(self._project.with_choice(index % rows))

    def sympy(self, group: object = None) -> sympy.Expr:
        """The formula, in a plain Symbol for each column's name without its unit.

        A parameter by group is a Symbol too, unless `group` gives the label whose values are to be filled in.
        """
        from blockfit._sympy import from_postfix

        if isinstance(group, (bool, np.bool_, float)) and float(group).is_integer():
            group = int(group)
        return from_postfix(self._fitted().postfix(None if group is None else str(group))[0])

    def latex(self, digits: int | None = None) -> str:
        """The formula for math mode. By default its constants have the digits that its accuracy needs; 0 keeps all."""
        return self._fitted().latex(checked_digits(digits))[0]

    def _described(self) -> dict[str, Any]:
        return dict(json.loads(self._fitted().export("json", None)[0]))

    def _loaded(self, project: _core.Project) -> Self:
        self._name_features(project.inputs(), given=True)
        return self._holding(project)

    def _name_features(self, names: list[str], given: bool) -> None:
        self._names = names
        self.n_features_in_ = len(names)
        if given:
            self.feature_names_in_ = np.array(names, dtype=object)
        else:
            self.__dict__.pop("feature_names_in_", None)

    def _checked_array(self, X: Any, **checks: Any) -> Numbers:
        cells = as_frame(X) if has_names(X) else unmasked(X)
        return np.asarray(check_array(cells, dtype=np.float64, ensure_all_finite=False, estimator=self, **checks))

    def _table_to_predict(self, X: Any) -> _core.Table:
        if has_names(X) and hasattr(self, "feature_names_in_"):
            named = as_frame(X)
            return self._times.later_table(frame_columns(named), named)
        frame = _frame_of_times(X)
        cells = self._checked_array(X) if frame is None else frame
        if cells.shape[1] != self.n_features_in_:
            raise ValueError(
                f"X has {cells.shape[1]} features, but {type(self).__name__} is expecting {self.n_features_in_} "
                "features as input."
            )
        if frame is None:
            return self._times.later_table(array_columns(np.asarray(cells), self._names), None)
        frame.columns = pd.Index(self._names)
        return self._times.later_table(frame_columns(frame), frame)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags


def _worst_error(model: Mapping[str, Any]) -> float | None:
    """Of a model in the JSON, which has null for an infinite number."""
    if model["tolerance"] is None:
        return None
    return np.inf if model["tolerance"]["max_error"] is None else float(model["tolerance"]["max_error"])


def _array_names(columns: int) -> list[str]:
    return [f"x{place}" for place in range(1, columns + 1)]


def _frame_of_times(X: Any) -> pd.DataFrame | None:
    """An array of dates or durations, with the names of an array's columns. None for any other."""
    if not (holds_times(X) and X.ndim == 2):
        return None
    return pd.DataFrame(unmasked(X), columns=_array_names(X.shape[1]))


def _holds_limits(values: Any) -> bool:
    """Whether it is a column with a censored value, such as "<0.5"."""
    cells = np.asarray(values)
    if cells.ndim != 1 or cells.dtype.kind not in "OU":
        return False
    return any(isinstance(cell, str) and cell.lstrip().startswith(tuple("<>≤≥")) for cell in cells)


def _further_columns(names: list[str], y: Any, weights: Any, error_bars: Any) -> dict[str, Column]:
    """The target and its weights or error bars, each under the word that gives it its part."""
    if y is None:
        raise ValueError("BlockFitRegressor requires y to be passed, but the target y is None.")
    own_name = names_of(y)[0] if has_names(y) else getattr(y, "name", None)
    # Arithmetic on a column of X keeps that column's name.
    target = own_name if isinstance(own_name, str) and own_name not in ["", *names] else unused_name("y", names)
    parts = {}
    for word, name, values in [
        ("target", target, y),
        ("weights", unused_name("weights", [*names, target]), weights),
        ("error-bars", unused_name("error_bars", [*names, target]), error_bars),
    ]:
        if values is None:
            continue
        if has_names(values):
            values = as_frame(values).squeeze(axis="columns")
        elif hasattr(values, "to_pandas"):
            values = as_series(values)
        if holds_times(values):
            if word != "target" or values.dtype.kind != "m":
                raise ValueError(f"{name!r} holds times. Give it as numbers.")
            parts[word] = series_column(name, as_series(values))
            continue
        cells = unmasked(values)
        if word == "target" and _holds_limits(cells):
            parts[word] = series_column(name, as_series(cells))
            continue
        array = check_array(cells, dtype=np.float64, ensure_2d=False, ensure_all_finite=False, input_name=name)
        parts[word] = number_column(name, column_or_1d(array, warn=True))
    return parts
