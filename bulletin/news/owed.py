"""Decides which mails a reader is owed, from what that reader has been told. It reads no store and no clock."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from datetime import timedelta

from ...domain.corrections import is_much_revised
from ...domain.events import MAGNITUDE_TOLERANCE
from ...domain.news import MailReason, News, NewsMail, Retraction, is_same_earthquake, strong_shocks
from ...domain.settings.bulletin import NewsSettings
from ...domain.situation import ActiveSequence, Earthquake
from .newsworthy import main_window

# A mail follows when the probability has at least doubled since the last one, and has risen by this much.
_RAISED_RATIO = 2
_RAISED_DIFFERENCE = 0.1


@dataclass
class Told:
    """What a reader knows from earlier mails."""

    earthquakes: dict[str, Earthquake] = field(default_factory=dict)  # by event_id, as last told
    sequence_ids: dict[str, str] = field(default_factory=dict)  # by event_id
    last_mails: dict[str, NewsMail] = field(default_factory=dict)  # by sequence_id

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
            told.last_mails[mail.sequence_id] = mail
        return told


def due_mails(
    news: News,
    told: Told,
    listed: Mapping[str, Earthquake],
    limits: NewsSettings,
    is_doubtful: Callable[[Retraction], bool] = lambda retraction: False,
    size_of: Callable[[Earthquake], float] = lambda earthquake: earthquake.ms,
) -> list[NewsMail]:
    """The mails that a reader is owed, at most one for each sequence.

    `listed` holds the present version of each earthquake in `told` that the catalogue still has. A correction that
    `is_doubtful` waits, because the catalogue may know less of that earthquake than the reader does.
    `size_of` gives the Ms by which a sequence's shock is held against `mail_ms`.
    """
    present = _present_versions(news, told, listed)
    # By the present id of each earthquake that the reader knows, the id that its sequence had in their first mail.
    known = {now.event_id: told.sequence_ids[event_id] for event_id, now in present.items()}
    retractions: dict[str, list[Retraction]] = {}
    for was in sorted(told.earthquakes.values(), key=lambda earthquake: -earthquake.ms):
        now = present.get(was.event_id)
        if (now is None or is_much_revised(was, now, limits)) and not is_doubtful(Retraction(was, now)):
            retractions.setdefault(told.sequence_ids[was.event_id], []).append(Retraction(was, now))

    mails = []
    for sequence in news.sequences:
        known_as = (known[shock.event_id] for shock in strong_shocks(sequence) if shock.event_id in known)
        sequence_id = next(known_as, sequence.sequence_id)
        own_news = replace(news, sequences=[sequence], felt=[], retractions=retractions.pop(sequence_id, []))
        if mail := _sequence_mail(sequence_id, own_news, known, told.last_mails.get(sequence_id), limits, size_of):
            mails.append(mail)
    unforecast = replace(news, sequences=[], felt=[], retractions=[])
    for earthquake in news.felt:
        if earthquake.event_id not in known and _is_mailed(earthquake, news, limits):
            own_news = replace(unforecast, felt=[earthquake])
            mails.append(NewsMail(earthquake.event_id, "felt", earthquake, own_news, told=[earthquake]))
    for sequence_id, ended in retractions.items():
        own_news = replace(unforecast, update=None, retractions=ended)
        revised = [each.now for each in ended if each.now]
        mails.append(NewsMail(sequence_id, "correction", ended[0].now or ended[0].was, own_news, told=revised))
    return mails


def says_the_same(one: NewsMail, other: NewsMail) -> bool:
    """Whether two mails tell the same of the same earthquakes, even if their forecasts were issued at other times."""

    def facts(mail: NewsMail) -> object:
        quakes = [mail.subject, *mail.told, *(each.was for each in mail.news.retractions)]
        values = [(each.event_id, each.ms, each.latitude, each.longitude, each.is_automatic) for each in quakes]
        return mail.sequence_id, mail.reason, len(mail.told), values

    return facts(one) == facts(other)


def _present_versions(news: News, told: Told, listed: Mapping[str, Earthquake]) -> dict[str, Earthquake]:
    """By the id that it was told under, each earthquake that still exists, perhaps under a new id.

    An earthquake stands for only one that was told, so that the two shocks of a doublet stay two.
    """
    present = {event_id: listed[event_id] for event_id in told.earthquakes if event_id in listed}
    shocks = [*news.felt, *(shock for sequence in news.sequences for shock in strong_shocks(sequence))]
    unclaimed = [shock for shock in shocks if shock.event_id not in present]
    for event_id, was in told.earthquakes.items():
        alike = [shock for shock in unclaimed if event_id not in present and is_same_earthquake(shock, was)]
        if alike:
            present[event_id] = min(alike, key=lambda shock: abs(shock.time - was.time))
            unclaimed.remove(present[event_id])
    return present


def _sequence_mail(
    sequence_id: str,
    news: News,
    known: Collection[str],
    last: NewsMail | None,
    limits: NewsSettings,
    size_of: Callable[[Earthquake], float],
) -> NewsMail | None:
    (sequence,) = news.sequences
    mail_ms = float("inf") if limits.mail_ms is None else limits.mail_ms - MAGNITUDE_TOLERANCE
    large = [shock for shock in strong_shocks(sequence) if size_of(shock) >= mail_ms]
    # An earthquake that the reader knows keeps the values that were told, so that small revisions can add up.
    untold = [shock for shock in large if shock.event_id not in known]
    fresh = [shock for shock in untold if _is_mailed(replace(shock, ms=size_of(shock)), news, limits)]
    probability = _watched_probability(sequence, mail_ms)
    is_recent = news.moment - sequence.as_of <= timedelta(hours=limits.max_age_hours)
    reason: MailReason
    if fresh:
        subject = max(fresh, key=lambda shock: (shock.ms, shock == sequence.main_shock))
        if subject.time > sequence.main_shock.time:
            reason = "aftershock"
        elif subject != sequence.main_shock:  # a foreshock whose report has come late
            reason = "first"
        else:
            reason = "overtaken" if any(shock.event_id in known for shock in sequence.foreshocks) else "first"
    elif news.retractions:
        subject, reason = news.retractions[0].now or news.retractions[0].was, "correction"
    elif large and is_recent and last and _is_raised(last.probability, probability):
        subject, reason = sequence.main_shock, "raised"
    else:
        return None
    revised = [each.now for each in news.retractions if each.now]
    first_ms = sequence.main_shock.ms
    if last and last.news.sequences:
        first_ms = last.first_ms or last.news.sequences[0].main_shock.ms
    return NewsMail(sequence_id, reason, subject, news, untold + revised, probability, first_ms)


def _is_mailed(earthquake: Earthquake, news: News, limits: NewsSettings) -> bool:
    """Whether an earthquake is large and recent enough for a first mail."""
    is_large = limits.mail_ms is not None and earthquake.ms >= limits.mail_ms - MAGNITUDE_TOLERANCE
    return is_large and news.moment - earthquake.time <= timedelta(hours=limits.max_age_hours)


def _watched_probability(sequence: ActiveSequence, mail_ms: float) -> float:
    """The probability, in the main window, of the forecast size that is nearest to the size that is mailed."""
    sizes = [each for each in main_window(sequence).bins if not each.larger]
    return min(sizes, key=lambda each: abs(each.min_ms - mail_ms)).probability


def _is_raised(told: float | None, now: float) -> bool:
    return told is not None and now >= _RAISED_RATIO * told and now - told >= _RAISED_DIFFERENCE
