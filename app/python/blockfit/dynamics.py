"""Differential equations from a log against time. Pickles name this module."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Self

import pandas as pd

from blockfit import _core
from blockfit._columns import as_frame, frame_columns, names_of
from blockfit._estimator import ProjectEstimator, checked_digits, warn
from blockfit._progress import progress_handler
from blockfit._settings import count, number, with_keywords, words_of
from blockfit._tables import fitted_table

if TYPE_CHECKING:
    import sympy

__all__ = ["BlockFitDynamics"]


@with_keywords(_core.options(dynamics=True))
class BlockFitDynamics(ProjectEstimator):
    """Finds a differential equation for each state of a log. It needs no derivatives, and no list of terms.

    With `order=2`, the velocity of a state x is v_x. A constraint holds for every rate; "hares:lynx" names one state's
    alone.
    """

    clock: str | None
    run: str | None

    def fit(self, log: Any) -> Self:
        """Searches a data frame, or a mapping from names to columns. Ctrl-C ends it early, with the best so far."""
        words = words_of(self)
        frame = _frame_of(log, [self.clock, self.run])
        table, times = fitted_table(frame_columns(frame), frame, self.units)
        with progress_handler(self.progress) as progress:
            project = _core.search_log(table, words, progress)
        self._holding(project)._times = times
        warn(self._project.table_warnings())
        return self

    def forecast(
        self,
        start: Mapping[str, float] | None = None,
        *,
        since: float | None = None,
        until: float | None = None,
        rows: int = 201,
        inputs: Any = None,
    ) -> pd.DataFrame:
        """Integrates the system, and warns where it leaves the fitted ranges or blows up. The index is the time.

        By default it goes on from the end of the last run, for as long again. With `since`, it starts from the state
        at that time. `start` has other starting values, and constant values of driving inputs. `inputs` is a table of
        the clock and the driving inputs, which are converted if they have another unit.
        """
        drives = None if inputs is None else _frame_of(inputs, None)
        clock, times, columns, notes = self._fitted().forecast(
            [(name, number(name, value)) for name, value in dict({} if start is None else start).items()],
            None if since is None else number("since", since),
            None if until is None else number("until", until),
            count("rows", rows),
            None if drives is None else self._times.later_table(frame_columns(drives), drives),
        )
        warn(notes)
        return pd.DataFrame(columns, index=pd.Index(times, name=clock))

    @property
    def expressions_(self) -> dict[str, str]:
        """Each state's rate, and then each velocity's, as plain text at full precision."""
        return self._by_state(self._fitted().expressions())

    def sympy(self) -> dict[str, sympy.Expr]:
        """Each rate, in a plain Symbol for each column's name without its unit."""
        from blockfit._sympy import from_postfix

        return self._by_state([from_postfix(nodes) for nodes in self._fitted().postfix(None)])

    def latex(self, digits: int = 6) -> dict[str, str]:
        """Each rate for math mode. With 0 digits, the constants keep all of theirs."""
        return self._by_state(self._fitted().latex(checked_digits(digits)))

    def _by_state(self, rates: list[Any]) -> dict[str, Any]:
        return dict(zip(self._project.shown_names(), rates, strict=False))


def _frame_of(log: Any, levels: list[str | None] | None) -> pd.DataFrame:
    """The levels of the index become columns: those in `levels`, or with None all that have a name."""
    if not names_of(log):
        raise ValueError("A log needs names for its columns: give a DataFrame, or a mapping from names to columns.")
    frame = as_frame(log)
    named = [name for name in frame.index.names if name is not None and name not in frame]
    indexed = [name for name in named if levels is None or name in levels]
    return frame.reset_index(indexed) if indexed else frame
