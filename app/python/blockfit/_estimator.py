"""What an estimator that holds a project can do, whatever the project is of."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, Self

from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted

from blockfit import _core
from blockfit._progress import Progress
from blockfit._settings import MOST_DIGITS, count
from blockfit._tables import Times


class BlockFitWarning(UserWarning):
    """Something was left out, converted or guessed, has no value, or may mislead."""


def warn(notes: Iterable[str]) -> None:
    """Call it from a public method, whose caller's line it names."""
    for note in notes:
        warnings.warn(note, BlockFitWarning, stacklevel=3)


def checked_digits(digits: int | None) -> int | None:
    return None if digits is None else count("digits", digits, MOST_DIGITS)


class ProjectEstimator(BaseEstimator):
    _project: _core.Project
    _times = Times()  # a loaded project remembers none

    # with_keywords() makes __init__, which sets these among others.
    progress: Progress
    units: Mapping[str, str] | None
    if TYPE_CHECKING:

        def __init__(self, **options: Any) -> None: ...

    @property
    def finding_(self) -> str | None:
        """The search's verdict: "exact", "within_noise", "approximate" or "no_relation". Other formulas have None."""
        return self._fitted().finding()

    @property
    def notes_(self) -> list[str]:
        """Sentences on what was left out, the prediction error, the verdict and its grounds, and the rivals."""
        return list(dict.fromkeys(self._fitted().table_notes() + self._fitted().sentences()))

    def save(self, file: str | PathLike[str]) -> None:
        """Writes a project, with its rows, for the window, the command line or `blockfit.load`."""
        self._fitted().save(file)

    def export(self, format: str, digits: int | None = None) -> str:
        """The text of one of the command line's exports, such as "json", "python", "latex" or "report"."""
        text, notes = self._fitted().export(format, checked_digits(digits))
        if format in ("text", "excel"):  # the others hold their own notes
            warn(notes)
        return text

    def _holding(self, project: _core.Project) -> Self:
        self._project = project
        return self

    def _fitted(self) -> _core.Project:
        check_is_fitted(self)
        return self._project

    def __sklearn_is_fitted__(self) -> bool:
        return "_project" in vars(self)

    def _repr_mimebundle_(self, **options: Any) -> Any:
        if not self.__sklearn_is_fitted__():
            return super()._repr_mimebundle_(**options)
        return {"text/html": self._project.html(), "text/plain": repr(self)}

    @property
    def _repr_html_(self) -> Any:
        return self._project.html if self.__sklearn_is_fitted__() else super()._repr_html_

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the project's file, which later releases keep opening."""
        state = dict(vars(self))
        if self.__sklearn_is_fitted__():
            with TemporaryDirectory() as folder:
                self._project.save(file := Path(folder, "pickle"))
                state["_project"] = (file.read_bytes(), self._project.table_notes())
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(vars(type(self)()), **state)  # an option that came later gets its default
        if "_project" in state:
            contents, table_notes = state["_project"]
            with TemporaryDirectory() as folder:
                (file := Path(folder, "pickle")).write_bytes(contents)
                self._project = _core.open_project(file, "", table_notes)
