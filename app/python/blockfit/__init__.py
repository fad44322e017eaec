"""Finds the formula behind a table, a function or a log against time."""

from __future__ import annotations

from os import PathLike
from pathlib import Path

from blockfit import _core
from blockfit._estimator import BlockFitWarning
from blockfit.dynamics import BlockFitDynamics
from blockfit.regressor import BlockFitRegressor

__all__ = ["BlockFitDynamics", "BlockFitRegressor", "BlockFitWarning", "load"]
__version__: str = _core.version

_core.use_unit_database(str(Path(_core.__file__).with_name("units") / "udunits2.xml"))


def load(file: str | PathLike[str], target: str | None = None) -> BlockFitRegressor | BlockFitDynamics:
    """Opens a project of the window, the command line or `save`, as a fitted estimator with default options.

    `target` chooses one of several targets, or one state's rate.
    """
    project = _core.open_project(file, target or "", [])
    return BlockFitDynamics()._holding(project) if project.is_system() else BlockFitRegressor()._loaded(project)
