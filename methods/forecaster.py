"""What every method offers to the cycle. docs/developing/extending.md has a worked example."""

import hashlib
import json
from abc import ABC, abstractmethod
from collections.abc import Sequence
from datetime import datetime
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from ..domain.dekads import Schedule
from ..domain.events import Catalog, Ints, Mask
from ..domain.forecast import Forecast, forecaster_name
from ..domain.geometry import Area
from ..domain.grid import Grid
from ..domain.settings import ModelSettings
from ..domain.settings.areas import AreaSetting
from ..domain.settings.base import Named

# A forecaster's state in each cell, as the combined forecast weighs it.
STATES = ("quiet", "alarm", "undecided")
SILENT = -1


class Forecaster(ABC):
    """One method in one region.

    It holds the entire catalogue, so that a replay can share work between dekads. `forecast(start)` must give
    what it would give if the catalogue ended at `start`; tests/test_no_lookahead.py checks that.
    Constructors do no work, so that an error in one method cannot stop another.

    Attributes:
        method: The method's name, which is also the name of its block in the settings.
        version: Raised whenever the same settings and catalogue would give another forecast.
        provisional: Whether it issues outlooks, which are stored and shown but never scored.
        uses: The forecasters whose results it builds on.
        world_covered_to: Up to when the catalogue is complete outside the study area too. A method that needs
            distant earthquakes must be undecided after that time.
    """

    method: ClassVar[str]
    version: ClassVar[int] = 1
    provisional: ClassVar[bool] = False
    uses: Sequence["Forecaster"] = ()
    world_covered_to: datetime = datetime.max

    def __init__(self, catalog: Catalog, model_settings: ModelSettings, region: str) -> None:
        self.catalog = catalog
        self.model_settings = model_settings
        self.region = region
        self.schedule = Schedule.of(model_settings.schedule)

    @classmethod
    def is_enabled(cls, model_settings: ModelSettings) -> bool:
        """Whether the method is switched on."""
        return cls._block(model_settings).enabled

    @classmethod
    def regions(cls, model_settings: ModelSettings) -> Sequence[Named]:
        """Where the method forecasts, with labels: the `regions` of its settings, or else the study area."""
        return getattr(cls._block(model_settings), "regions", [model_settings.study_area])

    @classmethod
    def for_each_region(cls, catalog: Catalog, model_settings: ModelSettings) -> list["Forecaster"]:
        """The method's forecasters.

        The constructor is given the catalogue and the settings. A method whose settings list `regions` is
        also given one of them.
        """
        constructor: Any = cls
        if hasattr(cls._block(model_settings), "regions"):
            return [constructor(catalog, model_settings, region) for region in cls.regions(model_settings)]
        return [constructor(catalog, model_settings)]

    @property
    def name(self) -> str:
        """The method and region, as messages and the store give them."""
        return forecaster_name(self.method, self.region, self.provisional)

    @property
    def full_version(self) -> str:
        """The version that is stored with each forecast. It includes the versions of what it `uses`."""
        return version_label(self.version, self.uses)

    @cached_property
    def targets(self) -> Catalog:
        """The earthquakes that it sets out to forecast, over the entire catalogue."""
        return self._find_targets()

    @cached_property
    def target_rule(self) -> str:
        """A digest of what counts as a target. A forecast is scored under the rule that it was issued with.

        The conversion to Ms is no part of the rule: a better estimate of Ms is a revision of the catalogue.
        """
        rule = [self.model_settings.magnitudes.crustal_depth_km, self._target_settings()]
        return hashlib.sha256(json.dumps(rule, default=_as_json).encode()).hexdigest()[:16]

    def starts(self, first: datetime, last: datetime) -> list[datetime]:
        """The times at which it issues forecasts, from `first` to `last`. By default they are the dekads."""
        return self.schedule.between(first, last)

    @abstractmethod
    def forecast(self, start: datetime) -> Forecast:
        """The forecast that is issued at `start`, from the earthquakes before that time."""

    def in_training(self, until: datetime) -> list[Forecast]:
        """What the model that is fitted at `until` says of the years that it was fitted on.

        These are never scored as forecasts. A method that fits nothing has none.
        """
        return []

    @abstractmethod
    def _find_targets(self) -> Catalog:
        """The targets. Released settings must keep their targets, so a new definition needs a new setting."""

    @abstractmethod
    def _target_settings(self) -> Any:
        """Every setting that changes the targets or the grid, and no other, in values that JSON can hold."""

    @classmethod
    def _block(cls, model_settings: ModelSettings) -> Any:
        return getattr(model_settings.methods, cls.method)

    def _area(self, setting: AreaSetting) -> Area:
        return Area.of(setting, self.model_settings)

    def _corners(self, setting: AreaSetting) -> Any:
        return self.model_settings.study_area.outline if setting == "study_area" else setting

    def _crustal(self, min_ms: float) -> Catalog:
        return self.catalog.at_least(min_ms).crustal(self.model_settings.magnitudes.crustal_depth_km)


class LayerForecaster(Forecaster):
    """A forecaster whose state is a layer of the combined forecast."""

    def __init__(self, catalog: Catalog, model_settings: ModelSettings, region: str) -> None:
        super().__init__(catalog, model_settings, region)
        self._cells_inside: dict[Grid, Mask] = {}

    def states(self, moment: datetime, grid: Grid) -> Ints:
        """Its state at `moment` in each cell, shape (cells,): an index into STATES, or SILENT outside its area."""
        if grid not in self._cells_inside:
            self._cells_inside[grid] = self.area.holds(grid.latitude, grid.longitude)
        return np.where(self._cells_inside[grid], self._state(moment, grid), SILENT)

    @property
    @abstractmethod
    def area(self) -> Area:
        """The area that its state applies to."""

    @abstractmethod
    def _state(self, moment: datetime, grid: Grid) -> int | Ints:
        """An index into STATES for all cells, or one for each, from the earthquakes before `moment`."""


def version_label(version: int, uses: Sequence[Forecaster]) -> str:
    """A version, followed by that of each method that it builds on, such as `2 (cluster 3)`.

    Those at version 1 are left out, so that every forecast of the first release has the label `1`.
    """
    used = sorted({f"{each.method} {each.full_version}" for each in uses if each.full_version != "1"})
    return f"{version} ({', '.join(used)})" if used else str(version)


def _as_json(setting: Any) -> Any:
    return setting.model_dump(mode="json") if hasattr(setting, "model_dump") else str(setting)
