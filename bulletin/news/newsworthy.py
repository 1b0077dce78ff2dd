"""Decides what is news: what leads the page, and which mails are due. It reads no store and no clock."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

import numpy as np

from ...domain.corrections import is_much_revised
from ...domain.events import MAGNITUDE_TOLERANCE
from ...domain.geometry import KM_PER_DEGREE, distance_km
from ...domain.issued import NOTABLE_RATIO
from ...domain.news import MailReason, News, NewsMail, Retraction, UpdateSummary, is_same_earthquake, strong_shocks
from ...domain.settings.bulletin import NewsSettings
from ...domain.situation import ActiveSequence, AftershockWindow, Earthquake, Situation, Update, ZoneProbability

_NOTABLE_DIFFERENCE = 0.005  # of two probabilities for a zone
_FRESH = timedelta(days=3)
_RETRACTION_SHOWN = timedelta(days=14)  # after the earthquake
_LONGEST_VALIDITY = timedelta(days=1)
# A mail follows when the probability has at least doubled since the last one, and has risen by this much.
_RAISED_RATIO = 2
_RAISED_DIFFERENCE = 0.1


def news_of(situation: Situation) -> News:
    """The situation as readers get it, with the most pressing sequence first and no window that has ended."""
    moment = situation.moment
    sequences = []
    for sequence in situation.sequences:
        if open_windows := [window for window in sequence.windows if window.window_end > moment]:
            sequences.append(replace(sequence, windows=open_windows))
    sequences.sort(key=lambda each: (not is_fresh(each, moment), -each.main_shock.ms))
    return News(
        moment=moment,
        is_hindcast=situation.is_hindcast,
        sequences=sequences,
        update=_summary(situation.update) if situation.update else None,
        retractions=list(_recent_retractions(situation)),
        update_gains=situation.update_gains,
        aftershock_scores=situation.aftershock_scores,
    )


def is_fresh(sequence: ActiveSequence, moment: datetime) -> bool:
    """Whether a sequence has had a strong shock in the last days. It then leads larger, older news."""
    return moment - strong_shocks(sequence)[-1].time <= _FRESH


def leads_the_page(news: News) -> bool:
    """Whether there is anything to put above the dekad's bulletin."""
    return bool(news.sequences or news.retractions or moved_zones(news.update))


def moved_zones(update: UpdateSummary | None) -> list[ZoneProbability]:
    """The zones whose probability of a target now differs notably from the dekad's, the largest change first."""
    moved = []
    for zone in update.zones if update else []:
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
    if news.update and news.update.window_end > news.moment:
        ends.append(news.update.window_end)
    return min([news.moment + _LONGEST_VALIDITY, *ends])


def main_window(sequence: ActiveSequence) -> AftershockWindow:
    """The window that the sentences speak of: the one nearest to a week."""
    return min(sequence.windows, key=lambda window: abs(window.days - 7))


@dataclass
class Told:
    """What readers know from earlier mails."""

    earthquakes: dict[str, Earthquake] = field(default_factory=dict)  # by event_id, as last told
    sequence_ids: dict[str, str] = field(default_factory=dict)  # by event_id
    probabilities: dict[str, float | None] = field(default_factory=dict)  # by sequence_id

    @classmethod
    def by(cls, mails: list[NewsMail]) -> "Told":
        """The sum of these mails, oldest first."""
        told = cls()
        for mail in mails:
            for retraction in mail.news.retractions:
                told.earthquakes.pop(retraction.was.event_id, None)
            for earthquake in mail.told:
                told.earthquakes[earthquake.event_id] = earthquake
                told.sequence_ids[earthquake.event_id] = mail.sequence_id
            told.probabilities[mail.sequence_id] = mail.probability
        return told

    def knows(self, earthquake: Earthquake) -> bool:
        """Whether readers have heard of this earthquake, under any id."""
        return any(is_same_earthquake(earthquake, known) for known in self.earthquakes.values())


def due_mails(news: News, told: Told, listed: Mapping[str, Earthquake], limits: NewsSettings) -> list[NewsMail]:
    """The mails that readers are owed, at most one for each sequence.

    `listed` holds the present version of each earthquake in `told` that the catalogue still has.
    """
    retractions = _retractions(news, told, listed, limits)
    mails = []
    for sequence in news.sequences:
        # Readers know a sequence by the id that it had in their first mail.
        shocks = strong_shocks(sequence)
        known = [each for each in told.earthquakes.values() if any(is_same_earthquake(each, one) for one in shocks)]
        sequence_id = told.sequence_ids[known[0].event_id] if known else sequence.sequence_id
        own_news = replace(news, sequences=[sequence], retractions=retractions.pop(sequence_id, []))
        if mail := _sequence_mail(sequence_id, own_news, told, limits):
            mails.append(mail)
    for sequence_id, ended in retractions.items():
        own_news = replace(news, sequences=[], update=None, retractions=ended)
        revised = [each.now for each in ended if each.now]
        mails.append(NewsMail(sequence_id, "correction", subject=ended[0].was, news=own_news, told=revised))
    return mails


def _sequence_mail(sequence_id: str, news: News, told: Told, limits: NewsSettings) -> NewsMail | None:
    (sequence,) = news.sequences
    mail_ms = float("inf") if limits.mail_ms is None else limits.mail_ms - MAGNITUDE_TOLERANCE
    oldest = news.moment - timedelta(hours=limits.max_age_hours)
    large = [shock for shock in strong_shocks(sequence) if shock.ms >= mail_ms]
    fresh = [shock for shock in large if shock.time >= oldest and not told.knows(shock)]
    probability = _watched_probability(sequence, mail_ms)
    reason: MailReason
    if fresh:
        subject = max(fresh, key=lambda shock: shock.ms)
        if subject.time > sequence.main_shock.time:
            reason = "aftershock"
        else:
            subject = sequence.main_shock
            reason = "overtaken" if any(map(told.knows, sequence.foreshocks)) else "first"
    elif news.retractions:
        subject, reason = news.retractions[0].was, "correction"
    elif large and sequence.as_of >= oldest and _is_raised(told.probabilities.get(sequence_id), probability):
        subject, reason = sequence.main_shock, "raised"
    else:
        return None
    revised = [each.now for each in news.retractions if each.now]
    # An earthquake that readers know keeps the values that they were told, so that small revisions can add up.
    newly_told = [shock for shock in large if not told.knows(shock)]
    return NewsMail(sequence_id, reason, subject, news, told=newly_told + revised, probability=probability)


def _retractions(
    news: News, told: Told, listed: Mapping[str, Earthquake], limits: NewsSettings
) -> dict[str, list[Retraction]]:
    """For each sequence, the earthquakes in earlier mails that were withdrawn or much revised, largest first."""
    active = [shock for sequence in news.sequences for shock in strong_shocks(sequence)]
    found: dict[str, list[Retraction]] = {}
    for was in sorted(told.earthquakes.values(), key=lambda earthquake: -earthquake.ms):
        now = listed.get(was.event_id) or next((shock for shock in active if is_same_earthquake(shock, was)), None)
        if now is None or is_much_revised(was, now, limits):
            found.setdefault(told.sequence_ids[was.event_id], []).append(Retraction(was, now))
    return found


def _watched_probability(sequence: ActiveSequence, mail_ms: float) -> float:
    """The probability, in the main window, of the forecast size that is nearest to the size that is mailed."""
    sizes = [each for each in main_window(sequence).bins if not each.larger]
    return min(sizes, key=lambda each: abs(each.min_ms - mail_ms)).probability


def _is_raised(told: float | None, now: float) -> bool:
    return told is not None and now >= _RAISED_RATIO * told and now - told >= _RAISED_DIFFERENCE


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
