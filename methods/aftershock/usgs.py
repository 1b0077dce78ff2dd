"""USGS's model (Reasenberg and Jones, 1989; Page and others, 2016), which the forecasts are scored beside.

USGS fitted its generic values to Mw. Given Ms, they would expect about twice too many aftershocks, and be easy to beat.
From the fourth hour on it updates the productivity by Bayes's rule, with the aftershocks above Mc.
"""

import numpy as np

from ...domain.details.aftershock import Shock
from ...domain.events import Catalog, Floats
from ...domain.settings import ModelSettings
from ...domain.settings.catalog import MagnitudeSettings
from ..rate.kernel import omori_between
from ..rate.triggers import Knowledge

_FIRST_UPDATE_DAYS = 4 / 24
_A_VALUES = np.linspace(-6, 0.5, 131)  # that the productivity may take
_CUTS_DAYS = np.append(0, np.geomspace(1e-3, 1000, 61))  # Mc is taken as constant between two of these ages


def moment_magnitude(ms: Floats, rules: MagnitudeSettings) -> Floats:
    """The Mw that the settings convert to each Ms. Of a table by era, the latest row is used."""
    if rules.conversion == "offset":
        return ms - (rules.mw_offset or 0)
    rows = [row for row in rules.china if row.type == "mw"]
    if rules.conversion == "none" or not rows:
        return ms
    known_mw, known_ms = np.array(rows[-1].points).T
    return ms - np.interp(ms, known_ms, known_ms - known_mw)


class UsgsModel:
    """The model for one main shock. It counts its `aftershocks` only as far as each forecast's knowledge goes."""

    def __init__(self, main: Shock, aftershocks: Catalog, sizes_ms: Floats, settings: ModelSettings) -> None:
        self._settings, self._generic, self._main_day = settings.aftershocks, settings.aftershocks.generic, main.day
        own = np.array([main.ms, self._settings.count_ms, max(self._settings.count_ms, self._settings.slow_listing_ms)])
        self._main_mw, self._count_mw, self._fast_mw = moment_magnitude(own, settings.magnitudes).tolist()
        self._sizes_mw = moment_magnitude(sizes_ms, settings.magnitudes)
        self._ages, self._mw = aftershocks.day - main.day, moment_magnitude(aftershocks.ms, settings.magnitudes)
        self._log_prior = -(((_A_VALUES - self._generic.a) / self._generic.a_sigma) ** 2) / 2

    def probabilities(self, start_day: float, knowledge: Knowledge) -> tuple[Floats, Floats]:
        """By the generic values, and updated; each of shape (windows, sizes)."""
        age = start_day - self._main_day
        exposures = self._exposure(age, age + np.array(self._settings.windows_days)[:, None], self._sizes_mw)
        given_a = -np.expm1(-exposures[..., None] * 10**_A_VALUES)
        log_posterior = self._log_prior
        if age >= _FIRST_UPDATE_DAYS:
            count, exposure = self._count_so_far(knowledge)
            log_posterior = log_posterior + count * _A_VALUES * np.log(10) - exposure * 10**_A_VALUES
        return given_a @ _weights(self._log_prior), given_a @ _weights(log_posterior)

    def _count_so_far(self, knowledge: Knowledge) -> tuple[int, float]:
        """The aftershocks above Mc, and the number to be expected of them if the productivity were 0."""
        listed_age, small_age = np.maximum(
            np.array([knowledge.listed_to, knowledge.small_listed_to]) - self._main_day, 0
        )
        is_counted = (self._ages < listed_age) & (self._mw >= self._mc(self._ages, small_age) - 1e-6)
        cuts = np.sort(np.minimum(np.append(_CUTS_DAYS, small_age), listed_age))
        exposures = self._exposure(cuts[:-1], cuts[1:], self._mc((cuts[:-1] + cuts[1:]) / 2, small_age))
        return int(is_counted.sum()), float(exposures.sum())

    def _mc(self, age: Floats, small_listed_age: float) -> Floats:
        raised = self._main_mw / 2 - self._settings.mc_offset - np.log10(np.maximum(age, 1e-9))
        return np.maximum(raised, np.where(age < small_listed_age, self._count_mw, self._fast_mw))

    def _exposure(self, first_age: Floats | float, last_age: Floats, mw: Floats) -> Floats:
        generic = self._generic
        return 10 ** (generic.b * (self._main_mw - mw)) * omori_between(first_age, last_age, generic.c_days, generic.p)


def _weights(log_weights: Floats) -> Floats:
    weights = np.exp(log_weights - log_weights.max())
    return weights / weights.sum()
