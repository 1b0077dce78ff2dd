"""A sequence's expected course, for its chart, and its forecast's values in USGS's form."""

from datetime import datetime

import numpy as np

from ...domain.dekads import from_day, to_day
from ...domain.details.aftershock import AftershockDetail
from ...domain.settings.updates import AftershockSettings
from ...domain.situation import ExpectedCount, SequenceParameters
from ..rate.counts import Sums
from ..rate.kernel import omori_between, strength, width_km
from .forecaster import count_quantiles

_CURVE_POINTS = 40
_A_SIGMA = 0.42  # of the log10 of a gamma variable of shape 1.5, which a sequence's productivity is


def parameters_of(detail: AftershockDetail, as_of: datetime, settings: AftershockSettings) -> SequenceParameters:
    """The values with which 10^(a + b (Mm - M)) (t + c)^-p gives the forecast's longest window and smallest size."""
    main, window, model = detail.main_shock, detail.windows[-1], detail.rate
    b, p, c_days = settings.generic.b, settings.generic.p, settings.generic.c_days
    if model:
        b, p, c_days = model.b_triggered, model.p, model.c_days
    age, smallest = to_day(as_of) - main.day, window.bins[0]
    exposure = 10 ** (b * (main.ms - smallest.min_ms)) * omori_between(age, age + window.days, c_days, p)
    a = float(np.log10(smallest.expected / exposure))
    return SequenceParameters(a, _A_SIGMA, b, p, c_days, main.latitude, main.longitude)


def expected_counts(detail: AftershockDetail, count_ms: float, until: datetime) -> list[ExpectedCount]:
    """The running count of aftershocks, in all generations, that the main shock alone leads one to expect."""
    main, model = detail.main_shock, detail.rate
    if model is None:
        return []
    # The count rises fastest at first, so the points lie closest there.
    ages = (to_day(until) - main.day) * np.linspace(0, 1, _CURVE_POINTS) ** 3
    ms = np.array(main.ms)
    in_circle = 1 / (1 + (width_km(model, ms) / detail.radius_km) ** 2)
    triggered = strength(model, ms) * in_circle * omori_between(0, ages, model.c_days, model.p)
    sums = Sums(model, ages, background=0 * ages, triggered=triggered, usual_share=0 * ages)
    expected = sums.expected(count_ms)
    (low,), _, (high,) = count_quantiles(expected[None], sums.probability(count_ms)[None])
    return [
        ExpectedCount(from_day(main.day + age), float(expected[row]), count_low=low[row], count_high=high[row])
        for row, age in enumerate(ages.tolist())
    ]
