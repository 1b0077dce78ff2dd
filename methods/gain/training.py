"""The earthquakes of the study area that the rate is fitted to, and the first guess at its level."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...domain.dekads import YEAR_DAYS, new_year, to_day
from ...domain.details.rate import REFERENCE_MS, RateModel
from ...domain.events import MAGNITUDE_TOLERANCE, Catalog, Floats
from ...domain.settings import ModelSettings
from ...domain.settings.methods import GainSettings
from ..rate.fit import Pairs, Training, fit, generic_model
from ..rate.kernel import omori_between, strength
from ..rate.lattice import Lattice
from ..rate.triggers import Triggers
from .year_statistics import YearStatistics

_MOST_TRIGGERED_SHARE = 0.7
_WIDE_MS = 6.0  # below this size an earthquake triggers too near to itself for the fitted width to matter at the edge


def sizes_ms(settings: GainSettings) -> list[float]:
    """The sizes that get probabilities, from small to large. `small_ms` is one only if it is below the targets."""
    sizes = [settings.target_ms, settings.large_ms]
    if settings.small_ms is not None and settings.small_ms < settings.target_ms:
        return [settings.small_ms, *sizes]
    return sizes


class RateTraining:
    """`events` are the crustal earthquakes in the grid. The catalogue begins on `first_day`."""

    def __init__(
        self,
        events: Catalog,
        first_day: float,
        yearly_mc: dict[int, float],
        triggers: Triggers,
        lattice: Lattice,
        settings: ModelSettings,
    ) -> None:
        self.events = events
        self._first_day, self._yearly_mc = first_day, yearly_mc
        self._triggers, self._lattice = triggers, lattice
        self._settings, self._gain = settings, settings.methods.gain
        self._learned_from = events.at_least(settings.updates.learn_ms)
        self._pairs: dict[int, Pairs] = {}

    def of_year(self, year: int) -> Catalog:
        """The year's earthquakes that the rate may be fitted to."""
        return self._learned_from.between(new_year(year), new_year(year + 1))

    def is_complete(self, ms: float, year: int) -> bool:
        """Whether the catalogue holds all of a year's earthquakes of this size. It is taken to hold all targets."""
        is_recorded = self._first_day < to_day(new_year(year))
        return is_recorded and ms >= self._mc(year) - MAGNITUDE_TOLERANCE

    def past_targets(self, year: int) -> int:
        """The targets in the `rate_years` before 1 January of `year`."""
        first = new_year(max(year - self._gain.rate_years, 1))
        return int(self.events.between(first, new_year(year)).reaches(self._gain.target_ms).sum())

    def unfitted(self, year: int) -> RateModel:
        """The generic model, with the background that its triggering leaves of the long-term rate."""
        model, days, last_day = self.generic(year), self._past_days(year), to_day(new_year(year))
        daily_count = model.daily_background + model.daily_triggered
        events = self._triggers.events
        past = slice(*events.day.searchsorted([last_day - days, last_day]))
        daily_strength = float(strength(model, events.ms[past]) @ self._generic_shares_inside[past] / days)
        in_all = daily_strength * float(omori_between(0, model.memory_days, model.c_days, model.p))
        daily_triggered = min(in_all, _MOST_TRIGGERED_SHARE * daily_count)
        return replace(
            model,
            daily_background=daily_count - daily_triggered,
            daily_triggered=daily_triggered,
            mean_productivity=daily_strength / daily_count,
        )

    def generic(self, year: int) -> RateModel:
        """The generic model, at the level of the past targets. The fit starts from it."""
        gain, days = self._gain, self._past_days(year)
        daily_count = max(self.past_targets(year), 1) / days * 10 ** (gain.b_value * (gain.target_ms - REFERENCE_MS))
        return generic_model(self._settings, daily_count, sizes_ms(gain))

    def fitted(self, years: Sequence[YearStatistics], before: RateModel | None) -> RateModel | None:
        """The fit at the end of these years, on those since the catalogue was last incomplete. None without any."""
        last_year = years[-1].year
        min_ms = max(self._settings.updates.learn_ms, self._mc(last_year))
        first_year = max((each.year + 1 for each in years if not self.is_complete(min_ms, each.year)), default=0)
        years = [each for each in years if each.year >= first_year]
        if not years:
            return before
        first, last = new_year(years[0].year), new_year(last_year + 1)
        struck, prior = self._learned_from.between(first, last), self.generic(last_year + 1)
        is_used = struck.reaches(min_ms)
        if not is_used.any():
            return before
        pairs = self._joined_pairs([each.year for each in years], prior)
        has_used = is_used[pairs.struck]
        training = Training(
            first_day=to_day(first),
            last_day=to_day(last),
            min_ms=min_ms,
            struck=struck[is_used],
            background_density=np.concatenate([each.background_densities for each in years])[is_used],
            pairs=Pairs((is_used.cumsum() - 1)[pairs.struck[has_used]], pairs.trigger[has_used], pairs.km[has_used]),
            shares_inside=self._shares_inside(before or prior, to_day(last)),
        )
        return fit(self._triggers, training, prior, self._settings.updates.prior_spread, before)

    def _past_days(self, year: int) -> float:
        """The length of the `rate_years` before a year. Time before the catalogue is not quiet, but unknown."""
        recorded_days = to_day(new_year(year)) - self._first_day
        return max(min(self._gain.rate_years * YEAR_DAYS, recorded_days), YEAR_DAYS)

    def _mc(self, year: int) -> float:
        return min(self._yearly_mc.get(year, np.inf), self._gain.target_ms)

    def _joined_pairs(self, years: list[int], model: RateModel) -> Pairs:
        parts, earlier = [], 0
        for year in years:
            struck = self.of_year(year)
            if year not in self._pairs:
                self._pairs[year] = Pairs.of(self._triggers, model, struck)
            parts.append(self._pairs[year]._replace(struck=self._pairs[year].struck + earlier))
            earlier += len(struck)
        return Pairs(*(np.concatenate(column) for column in zip(*parts, strict=True)))

    def _shares_inside(self, model: RateModel, last_day: float) -> Floats:
        """Each trigger's share in the grid. That of a large one abroad goes with the square of its fitted width."""
        events, shares = self._triggers.events, self._generic_shares_inside.copy()
        is_large = events.reaches(_WIDE_MS) & (events.day < last_day) & (shares > 0)
        shares[is_large] = self._lattice.shares_inside(model, events[is_large])
        return shares

    @cached_property
    def _generic_shares_inside(self) -> Floats:
        return self._lattice.shares_inside(generic_model(self._settings, 1, []), self._triggers.events)
