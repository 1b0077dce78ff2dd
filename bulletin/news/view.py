"""Picks from the news the figures that its sentences quote. The page and the mails share them."""

import math
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import chain
from typing import Any, Literal

from ...domain.events import MAGNITUDE_TOLERANCE
from ...domain.forecast import Mode
from ...domain.news import News
from ...domain.settings import Settings
from ...domain.situation import (
    ActiveSequence,
    AftershockBin,
    AftershockScore,
    AftershockWindow,
    UpdateGain,
    ZoneProbability,
)
from ..data.earthquakes import may_be_larger
from ..figures import local_map
from .newsworthy import main_window, moved_zones
from .words import NewsWords

_BATH_DIFFERENCE = 1.0  # the largest aftershock is usually about this much smaller than the main shock
_HOUR = timedelta(hours=1)
_RUNS_LOW_FROM_MS = 6.5
_RUNS_LOW_FOR = 6 * _HOUR
_MODES: tuple[Mode, ...] = ("hindcast", "prospective")


@dataclass(frozen=True)
class CountSoFar:
    """The aftershocks listed so far, beside the 95% range that the model expected by now."""

    observed: int
    count_low: int
    count_high: int
    standing: Literal["fewer", "within", "more"]
    may_lack_reports: bool  # the sequence is so young that a slow feed has not yet listed its small aftershocks


@dataclass(frozen=True)
class SequenceView:
    """A sequence with the figures that are said in words."""

    sequence: ActiveSequence
    window: AftershockWindow
    headline: AftershockBin
    other_sizes: list[AftershockBin]  # those that a headline may be of, had the main shock had another size
    smallest: AftershockBin
    larger: AftershockBin
    may_be_larger: bool  # the main shock has only a magnitude that saturates
    may_be_low: bool  # it is one of a large earthquake's first forecasts, which have run low in hindcasts
    progress: CountSoFar | None
    zone: ZoneProbability | None  # the update for the main shock's zone, or else for the study area
    scores: list[list[AftershockScore]]  # for each mode with a record: that of each size, in the main window
    poor_record: AftershockScore | None  # the headline's hindcasts, if they show no skill


@dataclass(frozen=True)
class UpdateRecord:
    """The record of the updates for the target size. The hindcasts are in order of their delay."""

    all_shocks: list[UpdateGain]
    first_shocks: list[UpdateGain]
    live: list[UpdateGain]
    min_targets: int  # a gain on fewer earthquakes says nothing


def template_values(news: News, settings: Settings, first_ms: float | None = None) -> dict[str, Any]:
    """All that the templates in news/ are given. `first_ms` is that of a `NewsMail`."""
    news = replace(news, update=news.update and news.update.as_shown)
    return {
        "news": news,
        "views": [_sequence_view(sequence, news, settings, first_ms) for sequence in news.sequences],
        "moved_zones": moved_zones(news.update),
        "update_record": _update_record(news, settings.scoring.min_targets),
        "words": NewsWords(settings),
        "map_layout": local_map,
    }


def _sequence_view(sequence: ActiveSequence, news: News, settings: Settings, first_ms: float | None) -> SequenceView:
    window, main_shock = main_window(sequence), sequence.main_shock
    *sizes, larger = window.bins
    smallest = min(sizes, key=lambda each: each.min_ms)
    # The headline keeps one size throughout a sequence. Above the target size its record is too thin to lead with.
    target_ms = settings.methods.gain.target_ms
    largest_ms = min((first_ms or main_shock.ms) - _BATH_DIFFERENCE, target_ms) + MAGNITUDE_TOLERANCE
    fitting = [each for each in sizes if each.min_ms <= largest_ms]
    headline = max(fitting, key=lambda each: each.min_ms, default=smallest)
    scores = _scores(sequence, window, news.aftershock_scores)
    return SequenceView(
        sequence=sequence,
        window=window,
        headline=headline,
        other_sizes=[each for each in sizes if each != headline and each.min_ms <= target_ms],
        smallest=smallest,
        larger=larger,
        may_be_larger=may_be_larger(main_shock.magnitude_type, main_shock.magnitude, main_shock.ms),
        may_be_low=main_shock.ms >= _RUNS_LOW_FROM_MS and sequence.as_of - main_shock.time < _RUNS_LOW_FOR,
        progress=_count_so_far(sequence, news.moment, settings),
        zone=_zone_update(news, sequence.zone or settings.study_area.name),
        scores=scores,
        poor_record=_poor_record(scores, headline, settings.scoring.min_targets),
    )


def _count_so_far(sequence: ActiveSequence, moment: datetime, settings: Settings) -> CountSoFar | None:
    expected_range = sequence.expected_range(moment)
    if expected_range is None:
        return None
    count_low, count_high = expected_range
    observed = len(sequence.aftershocks)
    standing = "fewer" if observed < count_low else "more" if observed > count_high else "within"
    is_young = moment - sequence.main_shock.time < settings.aftershocks.slow_listing_hours * _HOUR
    return CountSoFar(observed, count_low, count_high, standing, may_lack_reports=is_young)


def _zone_update(news: News, zone_name: str) -> ZoneProbability | None:
    update = news.update
    if update is None:
        return None
    return next((each for each in update.zones if (each.zone, each.min_ms) == (zone_name, update.target_ms)), None)


def _scores(
    sequence: ActiveSequence, window: AftershockWindow, scores: list[AftershockScore]
) -> list[list[AftershockScore]]:
    """For each mode, the record of the same period, from the forecasts that were issued at the most similar age."""
    age_hours = (sequence.as_of - sequence.main_shock.time) / _HOUR
    chosen = []
    for mode in _MODES:
        alike = [each for each in scores if (each.mode, each.days) == (mode, window.days)]
        if alike:
            nearest = min(alike, key=lambda each: abs(math.log1p(each.age_hours) - math.log1p(age_hours)))
            same_age = [each for each in alike if each.age_hours == nearest.age_hours]
            chosen.append(sorted(same_age, key=lambda each: each.min_ms or math.inf))
    return chosen


def _poor_record(
    scores: list[list[AftershockScore]], headline: AftershockBin, min_forecasts: int
) -> AftershockScore | None:
    for score in chain.from_iterable(scores):
        is_the_headlines = (score.mode, score.min_ms) == ("hindcast", headline.min_ms)
        has_no_skill = score.brier_skill is not None and score.brier_skill <= 0
        if is_the_headlines and has_no_skill and score.forecasts >= min_forecasts:
            return score
    return None


def _update_record(news: News, min_targets: int) -> UpdateRecord:
    target_ms = news.update.target_ms if news.update else None
    rows = [row for row in news.update_gains if row.min_ms == target_ms and row.targets]
    hindcasts = [row for row in rows if row.mode == "hindcast" and row.targets >= min_targets]
    hindcasts.sort(key=lambda row: row.latency_hours or 0)
    return UpdateRecord(
        all_shocks=[row for row in hindcasts if row.shocks == "all"],
        first_shocks=[row for row in hindcasts if row.shocks == "first"],
        live=[row for row in rows if row.mode == "prospective" and row.shocks == "all"],
        min_targets=min_targets,
    )
