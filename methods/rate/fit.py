"""The yearly fit of the rate, to the times, places and sizes of the earthquakes of earlier years.

Converted magnitudes are lumpy, so sizes count in classes of half a unit. A weak prior holds each value near the
generic one, so that a short catalogue still gives a usable fit. Each year's fit starts from the year before.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...domain.details.rate import REFERENCE_MS, RateModel
from ...domain.events import MAGNITUDE_TOLERANCE, Catalog, Floats, Ints
from ...domain.geometry import arc_km, unit_vectors
from ...domain.neighbours import near_pairs
from ...domain.settings import ModelSettings
from .kernel import TAPER_FROM_MS, capped_rupture_km, omori_between, reach_km, share_above, strength
from .triggers import Knowledge, Triggers

# The values that are fitted, each by its logarithm, with the bounds that keep a wrong catalogue from doing harm.
_BOUNDS = {
    "daily_background": (1e-6, 100),
    "productivity": (1e-5, 1),
    "alpha": (0.1, 1.3),
    "c_days": (1e-4, 2),
    "p": (0.6, 2),
    "width_km": (2, 100),
    "rupture_share": (0.01, 2),
    "b": (0.4, 2.5),
    "b_triggered": (0.4, 2.5),
    "taper": (1e-3, 2),
    "sequence_weight": (0.01, 1),
}
_GENERIC_MS = 4.5  # the setting updates.generic gives the productivity of an earthquake of this size
_GENERIC_TAPER = 0.1
_GENERIC_SEQUENCE_WEIGHT = 0.5  # half way between ignoring a sequence's count and believing it in full
_GENERIC_BACKGROUND_SHARE = 0.5
_CLASS_MS = 0.5
_STEPS = 3  # for each year; the optimum moves little from one to the next
_FIRST_STEPS = 12
_LONGEST_STEP = 0.5
_NUDGE = 1e-5
_SMALL_UNSEEN_DAYS = 3


def generic_model(settings: ModelSettings, daily_count: float, sizes_ms: Sequence[float]) -> RateModel:
    """The model before anything is learned, where `daily_count` earthquakes of the reference size strike a day."""
    generic, gain = settings.updates.generic, settings.methods.gain
    to_reference = 10 ** (gain.b_value * (settings.updates.learn_ms - REFERENCE_MS))
    productivity = generic.productivity * 10 ** (generic.alpha * (REFERENCE_MS - _GENERIC_MS)) * to_reference
    return RateModel(
        **generic.model_dump() | {"productivity": productivity},
        daily_background=daily_count * _GENERIC_BACKGROUND_SHARE,
        daily_triggered=daily_count * (1 - _GENERIC_BACKGROUND_SHARE),
        b=gain.b_value,
        b_triggered=gain.b_value,
        taper=_GENERIC_TAPER,
        sequence_weight=_GENERIC_SEQUENCE_WEIGHT,
        mean_productivity=productivity,
        sizes_ms=list(sizes_ms),
        size_factors=[1.0] * len(sizes_ms),
        cluster_factors=[1.0] * len(sizes_ms),
        min_ms=gain.recent.min_ms,
        memory_days=gain.recent.memory_days,
    )


class Pairs(NamedTuple):
    """Each earthquake that struck, with each earlier one that could have triggered it. Shapes: (pairs,)."""

    struck: Ints
    trigger: Ints  # a row of the triggers
    km: Floats

    @classmethod
    def of(cls, triggers: Triggers, model: RateModel, struck: Catalog, beyond_reach_km: float = 0) -> "Pairs":
        """The pairs, in the order of the earthquakes that struck."""
        rows = triggers.acting(model, struck.first_day, float(struck.day.max(initial=-np.inf)))
        events = triggers.events[rows]
        trigger, later = near_pairs(events, struck, (1e-9, model.memory_days), reach_km(events.ms) + beyond_reach_km)
        order = np.lexsort((trigger, later))
        trigger, later = trigger[order], later[order]
        here, there = unit_vectors(events.latitude, events.longitude), unit_vectors(struck.latitude, struck.longitude)
        return cls(struck=later, trigger=rows[trigger], km=arc_km(here[trigger], there[later]))


@dataclass(frozen=True, eq=False)
class Training:
    """The earthquakes of the study area from `min_ms` on, in a time for which the catalogue has them all."""

    first_day: float
    last_day: float
    min_ms: float
    struck: Catalog
    background_density: Floats  # (struck,) the share of the background for each km², as forecast for its year
    pairs: Pairs
    shares_inside: Floats  # (triggers,) of each one's triggering, in the study area


def fit(triggers: Triggers, training: Training, prior: RateModel, spread: float, before: RateModel | None) -> RateModel:
    """The likeliest model, by scoring steps (Berndt and others, 1974). `before` is the fit of the year before."""
    start = before or prior
    likelihood = _Likelihood(triggers, training, start)
    low, high = np.log(np.array(list(_BOUNDS.values()))).T
    centre = _logarithms(prior, low, high)

    def posterior(values: Floats) -> tuple[float, Floats, Floats]:
        log_likelihood, gradient, curvature = likelihood.at(_with_values(start, values))
        distance = (values - centre) / spread
        return (
            log_likelihood - float(distance @ distance) / 2,
            gradient - distance / spread,
            curvature + np.eye(len(low)) / spread**2,
        )

    values = _logarithms(start, low, high)
    height, gradient, curvature = posterior(values)
    caution = 1.0
    for _ in range(_STEPS if before else _FIRST_STEPS):
        step = np.linalg.solve(curvature, gradient)
        tried = np.clip(values + caution * step / max(np.abs(step).max() / _LONGEST_STEP, 1), low, high)
        result = posterior(tried)
        if result[0] > height:
            values, (height, gradient, curvature) = tried, result
        else:
            caution /= 2
    return likelihood.with_means(_with_values(start, values.round(6)))


def _logarithms(model: RateModel, low: Floats, high: Floats) -> Floats:
    return np.clip(np.log(np.maximum([getattr(model, name) for name in _BOUNDS], 1e-300)), low, high)


def _with_values(model: RateModel, logarithms: Floats) -> RateModel:
    return replace(model, **dict(zip(_BOUNDS, np.exp(logarithms).tolist(), strict=True)))


class _Likelihood:
    """The log-likelihood of a point process: the sum of log(rate) where earthquakes struck, less the rate's integral.

    Each sequence's productivity is that under the model which the fit starts from.
    """

    def __init__(self, triggers: Triggers, training: Training, start: RateModel) -> None:
        self._training = training
        events, pairs, struck = triggers.events, training.pairs, training.struck
        is_seen = struck.day[pairs.struck] - events.day[pairs.trigger] > _unseen_days(events.ms[pairs.trigger])
        pairs = Pairs(pairs.struck[is_seen], pairs.trigger[is_seen], pairs.km[is_seen])
        self._struck_of_pair, struck_day = pairs.struck, struck.day[pairs.struck]
        self._age = struck_day - events.day[pairs.trigger]
        self._excess_ms = events.ms[pairs.trigger] - REFERENCE_MS
        self._km2, self._rupture_km2 = pairs.km**2, capped_rupture_km(events.ms)[pairs.trigger] ** 2
        knowledge = Knowledge.at(struck_day, triggers.settings)
        self._log_u = np.log(triggers.productivity(start, pairs.trigger, knowledge))
        segments = triggers.segments(start, training.first_day, training.last_day)
        unseen_days = _unseen_days(events.ms[segments.rows])
        self._segments = segments = segments._replace(
            first_age=np.clip(unseen_days, segments.first_age, segments.last_age)
        )
        self._segment_ms, self._segment_log_u = events.ms[segments.rows], np.log(segments.productivity)
        self._segment_inside = training.shares_inside[segments.rows]
        classes = np.floor((struck.ms - training.min_ms) / _CLASS_MS + MAGNITUDE_TOLERANCE)
        self._class_ms = training.min_ms + _CLASS_MS * classes
        own = slice(*events.day.searchsorted([training.first_day, training.last_day]))
        self._own_ms, self._own_inside = events.ms[own], training.shares_inside[own]

    def at(self, model: RateModel) -> tuple[float, Floats, Floats]:
        """Its value, its gradient, and the sum of the outer products of each earthquake's own gradient."""
        rates, slopes = self._rates_where_struck(model)
        total, total_slopes = self._integral(model)
        scores = np.array([slopes[name] for name in _BOUNDS]) / rates
        gradient = scores.sum(axis=1) - np.array([total_slopes[name] for name in _BOUNDS])
        return float(np.log(rates).sum() - total), gradient, scores @ scores.T

    def with_means(self, model: RateModel) -> RateModel:
        """The model with the long-term means that follow from it."""
        days = self._training.last_day - self._training.first_day
        daily_triggered = float(self._by_segment(model).sum() / days)
        count = (model.daily_background + daily_triggered) * days
        mean_productivity = float(strength(model, self._own_ms) @ self._own_inside / count)
        return replace(model, daily_triggered=daily_triggered, mean_productivity=mean_productivity)

    def _rates_where_struck(self, model: RateModel) -> tuple[Floats, dict[str, Floats]]:
        """The rate for each earthquake's class, and its slope by the logarithm of each value."""
        training, since = self._training, self._age + model.c_days
        rupture_part = model.rupture_share**2 * self._rupture_km2
        d2 = model.width_km**2 + rupture_part
        log_since, by_size = np.log(since), model.alpha * np.log(10) * self._excess_ms
        in_time = np.exp(by_size + model.sequence_weight * self._log_u - model.p * log_since)
        terms = model.productivity * in_time * d2 / (np.pi * (d2 + self._km2) ** 2)
        by_d2 = 2 * (1 / d2 - 2 / (d2 + self._km2))
        log_slopes = {
            "productivity": 1,
            "alpha": by_size,
            "c_days": -model.p * model.c_days / since,
            "p": -model.p * log_since,
            "width_km": by_d2 * model.width_km**2,
            "rupture_share": by_d2 * rupture_part,
            "sequence_weight": model.sequence_weight * self._log_u,
        }
        sums = {
            name: np.bincount(self._struck_of_pair, terms * slope, minlength=len(training.struck)).astype(float)
            for name, slope in log_slopes.items()
        }
        of_background = _size_terms(self._class_ms, model.b, model) - _size_terms(
            self._class_ms + _CLASS_MS, model.b, model
        )
        of_triggered = _size_terms(self._class_ms, model.b_triggered, model)
        of_triggered -= _size_terms(self._class_ms + _CLASS_MS, model.b_triggered, model)
        slopes = _slopes(model.daily_background * training.background_density, sums, of_background, of_triggered)
        return slopes["daily_background"] + slopes["productivity"], slopes

    def _integral(self, model: RateModel) -> tuple[float, dict[str, Floats]]:
        """The expected number in the whole time, and its slopes. That by the widths is small, and is left out."""
        training, by_segment = self._training, self._by_segment(model)
        triggered = by_segment.sum()
        sums = {
            "productivity": triggered,
            "alpha": by_segment @ (self._segment_ms - REFERENCE_MS) * model.alpha * np.log(10),
            "sequence_weight": by_segment @ self._segment_log_u * model.sequence_weight,
            "width_km": 0 * triggered,
            "rupture_share": 0 * triggered,
        }
        for name in ("c_days", "p"):
            nudged = replace(model, **{name: getattr(model, name) * (1 + _NUDGE)})
            sums[name] = (self._by_segment(nudged).sum() - triggered) / _NUDGE
        background = np.array(model.daily_background * (training.last_day - training.first_day))
        least_ms = np.array(training.min_ms)
        slopes = _slopes(
            background, sums, _size_terms(least_ms, model.b, model), _size_terms(least_ms, model.b_triggered, model)
        )
        return float(slopes["daily_background"] + slopes["productivity"]), slopes

    def _by_segment(self, model: RateModel) -> Floats:
        by_size = model.alpha * np.log(10) * (self._segment_ms - REFERENCE_MS)
        strengths = model.productivity * np.exp(by_size + model.sequence_weight * self._segment_log_u)
        decay = omori_between(self._segments.first_age, self._segments.last_age, model.c_days, model.p)
        return strengths * decay * self._segment_inside


def _unseen_days(ms: Floats) -> Floats:
    """For how long the fit does not see each earthquake trigger.

    ComCat lists small earthquakes only after days. A fit that saw them at once would credit them with much of a
    young sequence, and the forecasts, which lack them, would come out too low.
    """
    return np.where(ms < REFERENCE_MS - MAGNITUDE_TOLERANCE, _SMALL_UNSEEN_DAYS, 0)


def _size_terms(ms: Floats, b: float, model: RateModel) -> Floats:
    """The share above each size, then its slopes by the logarithms of b and of the taper; shape (3, ...)."""
    share = share_above(ms, b, model.taper)
    by_b = -np.log(10) * b * (ms - REFERENCE_MS)
    by_taper = -model.taper * np.maximum(ms - TAPER_FROM_MS, 0) ** 2
    return np.array([share, share * by_b, share * by_taper])


def _slopes(
    background: Floats, triggered: dict[str, Floats], of_background: Floats, of_triggered: Floats
) -> dict[str, Floats]:
    """The slopes of background × its size's share + triggered × its size's share, from those of the factors."""
    slopes = {name: each * of_triggered[0] for name, each in triggered.items()}
    return slopes | {
        "daily_background": background * of_background[0],
        "b": background * of_background[1],
        "b_triggered": triggered["productivity"] * of_triggered[1],
        "taper": background * of_background[2] + triggered["productivity"] * of_triggered[2],
    }
