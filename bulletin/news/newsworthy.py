"""Decides what is news, and what leads the page. It reads no store and no clock."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from ...domain.events import MAGNITUDE_TOLERANCE
from ...domain.geometry import KM_PER_DEGREE, distance_km
from ...domain.issued import NOTABLE_RATIO
from ...domain.news import News, PlaceOutlook, Retraction, UpdateSummary, is_same_earthquake, strong_shocks
from ...domain.situation import ActiveSequence, AftershockWindow, Earthquake, Situation, Update, ZoneProbability

_NOTABLE_DIFFERENCE = 0.005  # of two probabilities for a zone
FRESH = timedelta(days=3)
_RETRACTION_SHOWN = timedelta(days=14)  # after the earthquake
_LONGEST_VALIDITY = timedelta(days=1)


def news_of(situation: Situation, great: Sequence[Earthquake] = ()) -> News:
    """The situation as readers get it, with the most pressing sequence first and no window that has ended.

    `great` are the last days' earthquakes that are news for their size alone.
    """
    moment = situation.moment
    sequences = []
    for sequence in situation.sequences:
        if open_windows := [window for window in sequence.windows if window.window_end > moment]:
            sequences.append(replace(sequence, windows=open_windows))
    sequences.sort(key=lambda each: (not is_fresh(each, moment), -each.main_shock.ms))
    forecast = {shock.event_id for sequence in sequences for shock in strong_shocks(sequence)}
    return News(
        moment=moment,
        is_hindcast=situation.is_hindcast,
        sequences=sequences,
        update=_summary(situation.update) if situation.update else None,
        retractions=list(_recent_retractions(situation)),
        update_gains=situation.update_gains,
        aftershock_scores=situation.aftershock_scores,
        felt=[earthquake for earthquake in great if earthquake.event_id not in forecast],
    )


def with_places(news: News, update: Update | None, radius_km: float) -> News:
    """The news with the present probabilities round the places."""
    places = [
        PlaceOutlook(each.place.name, radius_km, each.ms, each.probability, each.usual)
        for each in (update.near_places() if update else [])
    ]
    return replace(news, places=sorted(places, key=lambda each: -each.probability[0]))


def is_fresh(sequence: ActiveSequence, moment: datetime) -> bool:
    """Whether a sequence has had a strong shock in the last days. It then leads larger, older news."""
    return moment - strong_shocks(sequence)[-1].time <= FRESH


def leads_the_page(news: News) -> bool:
    """Whether there is anything to put above the dekad's bulletin."""
    return bool(news.sequences or news.felt or news.retractions or moved_zones(news.update))


def above_bulletin(news: News, mail_ms: float | None) -> News | None:
    """The part of the news that leads a bulletin's mail: the last days' large earthquakes, and the moved zones."""
    least_ms = (mail_ms or 0) - MAGNITUDE_TOLERANCE
    sequences = [each for each in news.sequences if is_fresh(each, news.moment) and each.main_shock.ms >= least_ms]
    leading = replace(news, sequences=sequences, retractions=[])
    return leading if leads_the_page(leading) else None


def moved_zones(update: UpdateSummary | None) -> list[ZoneProbability]:
    """The zones whose probability of a target now differs notably from the dekad's, the largest change first."""
    moved = []
    for zone in update.as_shown.zones if update else []:
        lower, higher = sorted((zone.probability, zone.dekad_probability))
        is_notable = higher > lower * NOTABLE_RATIO and higher - lower >= _NOTABLE_DIFFERENCE
        if is_notable and update and zone.min_ms == update.target_ms:
            moved.append(zone)
    return sorted(moved, key=lambda zone: -abs(zone.probability - zone.dekad_probability))


def most_changed_place(update: Update) -> tuple[float, float]:
    """The latitude and longitude of the cell where an update differs most from the dekad's map."""
    cell = int(np.abs(update.rates - update.dekad_rates).argmax())
    return float(update.grid.latitude[cell]), float(update.grid.longitude[cell])


def is_news_in_itself(update: Update, news: News) -> bool:
    """Whether an update moves a zone for a reason that no active sequence shows, such as an earthquake abroad."""
    latitude, longitude = most_changed_place(update)
    for sequence in news.sequences:
        centre = np.array(sequence.parameters.latitude), np.array(sequence.parameters.longitude)
        if distance_km(latitude, longitude, *centre) <= sequence.radius_km + update.grid.degrees * KM_PER_DEGREE:
            return False
    return bool(moved_zones(news.update))


def valid_until(news: News) -> datetime:
    """When the page must be written again even if nothing happens, because something on it has ended."""
    ends = [window.window_end for sequence in news.sequences for window in sequence.windows]
    ends += [earthquake.time + FRESH for earthquake in news.felt]
    if news.update and news.update.window_end > news.moment:
        ends.append(news.update.window_end)
    return min([news.moment + _LONGEST_VALIDITY, *ends])


def main_window(sequence: ActiveSequence) -> AftershockWindow:
    """The window that the sentences speak of: the one nearest to a week."""
    return min(sequence.windows, key=lambda window: abs(window.days - 7))


def _summary(update: Update) -> UpdateSummary:
    return UpdateSummary(
        forecast_id=update.forecast_id,
        mode=update.mode,
        as_of=update.as_of,
        window_start=update.window_start,
        window_end=update.window_end,
        prompted_by=update.prompted_by,
        target_ms=update.target_ms,
        zones=update.zones,
        causes=update.causes,
        outlook=update.outlook,
    )


def _recent_retractions(situation: Situation) -> Iterator[Retraction]:
    """The main shocks that led the page, and have since been withdrawn or revised so that they lead it no longer."""
    active = [shock for sequence in situation.sequences for shock in strong_shocks(sequence)]
    for ended in situation.ended:
        shock = ended.main_shock
        is_recent = situation.moment - shock.time <= _RETRACTION_SHOWN
        if is_recent and ended.reason != "overtaken" and not any(is_same_earthquake(shock, each) for each in active):
            yield Retraction(
                was=replace(shock, ms=ended.forecast_ms), now=None if ended.reason == "withdrawn" else shock
            )
