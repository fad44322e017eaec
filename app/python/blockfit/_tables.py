"""The core's tables, and what a fit must remember of its times so that later ones are read alike."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

import pandas as pd

from blockfit import _core
from blockfit._columns import Column


@dataclass
class Times:
    """Pickles name this class."""

    duration_units: dict[str, str] = field(default_factory=dict)
    need_zone: list[str] = field(default_factory=list)  # the columns whose zone the project cannot name

    def later_table(self, columns: list[Column], frame: pd.DataFrame | None) -> _core.Table:
        """The rows to predict at, or the inputs of a forecast."""
        for name, zone in _zones_of(frame).items():
            if zone is None and name in self.need_zone:
                raise ValueError(
                    f"The column {name!r} was fitted with a time zone, and these times have none. Give them one, "
                    "with tz_localize()."
                )
        units = [(name, self.duration_units[name]) for name, unit, _ in columns if unit and name in self.duration_units]
        return _core.table(columns, units, "")


def fitted_table(
    columns: list[Column], frame: pd.DataFrame | None, units: Mapping[str, str] | None
) -> tuple[_core.Table, Times]:
    """If its dates share a named zone, the project keeps that, as it keeps --time-zone."""
    zones = _zones_of(frame)
    shared = set(zones.values())
    zone = (shared.pop() if len(shared) == 1 else None) or ""
    # An offset or an abbreviation does not say what the clocks show at another time of year.
    if not (("/" in zone or zone == "UTC") and _core.is_known_zone(zone)):
        zone = ""
    asked = {} if units is None else units
    table = _core.table(columns, [(str(name), str(unit)) for name, unit in asked.items()], zone)
    durations = {name: unit for (name, _, _), unit in zip(columns, table.units(), strict=True) if unit}
    return table, Times(durations, [name for name, own in zones.items() if own not in (None, zone, "UTC")])


def _zones_of(frame: pd.DataFrame | None) -> dict[str, str | None]:
    """For each column of dates, the name of its zone, if it has one."""
    zones = {}
    for name, series in () if frame is None else frame.items():
        first = next(iter(series.dropna()), None) if series.dtype.kind in "MO" else None
        if isinstance(first, datetime):
            zones[str(name)] = None if first.tzinfo is None else str(first.tzinfo)
    return zones
