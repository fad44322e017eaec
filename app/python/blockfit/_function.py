"""A Python function as the simulator that the core runs."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from blockfit._columns import Numbers, unmasked
from blockfit._estimator import BlockFitWarning
from blockfit._fingerprint import fingerprint, name_of


class Simulator:
    def __init__(self, function: Callable[..., Any], *, vectorized: bool, prints_notes: bool) -> None:
        self.name = name_of(function)
        self.vectorized = vectorized
        self.notes: list[str] = []
        self._function = function
        self._prints_notes = prints_notes

    def fingerprint(self) -> dict[str, str]:
        return fingerprint(self._function)

    def values_at(self, points: list[Numbers]) -> Numbers:
        if self.vectorized:
            values = np.asarray(unmasked(self._function(*points)))
        else:
            each_point = zip(*(each.tolist() for each in points), strict=True)
            values = np.array(unmasked([self._function(*point) for point in each_point]))
        if values.shape != points[0].shape or values.dtype.kind not in "biuf":
            raise ValueError(
                f"The function must return one real number for each point. For {len(points[0])} points it gave "
                f"the shape {values.shape} and the type {values.dtype}."
            )
        return np.ascontiguousarray(values, dtype=np.float64)

    def tell(self, note: str, is_warning: bool) -> None:
        """A note on the log. It comes before the runs, while the user can still stop them."""
        self.notes.append(note)
        if is_warning:
            warnings.warn(note, BlockFitWarning, stacklevel=3)
        elif self._prints_notes:
            print(note, file=sys.stderr)
