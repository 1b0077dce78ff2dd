"""Places, times and periods as the news words them. Each result is plain text, which the templates escape."""

from datetime import datetime, timedelta

from ...domain.county_seats import nearest_town
from ...domain.geometry import km_between
from ...domain.news import NewsMail, Retraction, UpdateSummary
from ...domain.settings import Settings
from ...domain.situation import AftershockBin, AftershockScore, Earthquake, ZoneProbability
from ..wording import Wording, is_chinese, one_line, percent
from .newsworthy import moved_zones

_AT_PLACE_KM = 10  # an epicentre this close is "near" the place, with no distance
_FAR_KM = 150


class NewsWords:
    """The object `words` of the templates in news/."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.wording = Wording(settings.language, settings.bulletin.templates)
        self._say = self.wording.say

    def where(self, earthquake: Earthquake) -> str:
        """An epicentre by CENC's own words in Chinese, and else by the nearest county seat or known place.

        Far from any of them, a source's words that the reader can read say more.
        """
        text, is_english = one_line(earthquake.place), self._settings.language == "en"
        if self.wording.is_place_name(text):
            return text
        nearby = nearest_town(earthquake.latitude, earthquake.longitude, self._settings.places)
        if nearby is None or (nearby.distance_km > _FAR_KM and is_english and text and not is_chinese(text)):
            return text or self.position(earthquake)
        place = nearby.place.title(self._settings.language)
        if nearby.distance_km < _AT_PLACE_KM:
            return self._say("news.near", place=place)
        direction = self._say(f"news.compass.{nearby.direction}")
        return self._say("news.from_place", km=f"{round(nearby.distance_km, -1):.0f}", direction=direction, place=place)

    def source(self, earthquake: Earthquake) -> str:
        """Who reported an earthquake."""
        settings, name = self._settings, earthquake.source
        name = "cenc" if name in settings.rapid_source_names else "usgs" if name == settings.comcat_name else name
        return self._say(f"source_names.{name}")

    def caution(self, earthquake: Earthquake) -> str:
        """The sentence that marks an automatic report, or one that the preferred source has not confirmed."""
        settings = self._settings
        names = [source.name for source in settings.sources]
        if earthquake.is_automatic:
            return self._say("news.automatic")
        is_rapid = earthquake.source in settings.rapid_source_names
        is_outranked = is_rapid and settings.comcat_name in names[: names.index(earthquake.source)]
        return self._say("news.unconfirmed") if is_outranked else ""

    @property
    def has_rapid_feed(self) -> bool:
        """Whether CENC's rapid list is among the sources."""
        return bool(self._settings.rapid_source_names)

    def position(self, earthquake: Earthquake) -> str:
        """An epicentre's coordinates."""
        longitude = (earthquake.longitude + 180) % 360 - 180
        north_south = "S" if earthquake.latitude < 0 else "N"
        east_west = "W" if longitude < 0 else "E"
        return f"{abs(earthquake.latitude):.2f}°{north_south} {abs(longitude):.2f}°{east_west}"

    def when(self, moment: datetime) -> str:
        """A date and a time of day, in the readers' time."""
        return self.wording.when(moment)

    def origin_time(self, earthquake: Earthquake) -> str:
        """When an earthquake struck. In Chinese, UTC follows Beijing time."""
        moment = earthquake.time
        if self._settings.language != "zh":
            return self.when(moment)
        in_utc = self._say("news.when", date=self.wording.date(moment), time=f"{moment:%H:%M}")
        return self.when(moment) + self._say("region_suffix", region=in_utc)

    def period(self, hours: float) -> str:
        """A length of time, in hours up to a day and in days above."""
        if hours <= 24:
            return self._say("news.hours", n=_tidy(hours))
        return self._say("news.days", n=_tidy(hours / 24))

    def window(self, update: UpdateSummary) -> str:
        """The length of an update's window."""
        return self.period((update.window_end - update.window_start) / timedelta(hours=1))

    def place(self, name: str) -> str:
        """The label of one of the settings' places."""
        known = next((each for each in self._settings.places if each.name == name), None)
        return known.title(self._settings.language) if known else name

    def zone(self, name: str) -> str:
        """The label of a zone or of the study area."""
        settings = self._settings
        known = next((each for each in (settings.study_area, *settings.zones) if each.name == name), None)
        return known.title(settings.language) if known else name

    def title(self, earthquake: Earthquake) -> str:
        """An earthquake's size and place, as a heading."""
        return self._say("news.title", ms=f"{earthquake.ms:.1f}", place=self.where(earthquake))

    def size(self, forecast: AftershockBin) -> str:
        """The heading of a row of the aftershock table."""
        if forecast.larger:
            return self._say("news.table.larger", ms=f"{forecast.min_ms:.1f}")
        return f"Ms≥{forecast.min_ms:g}"

    def number(self, forecast: AftershockBin) -> str:
        """An expected number of aftershocks, to two digits, with its 95% range."""
        expected = "<0.01" if forecast.expected < 0.01 else f"{float(f'{forecast.expected:.2g}'):g}"
        low, high = forecast.count_low, forecast.count_high
        return self._say("news.table.number", expected=expected, range=f"{low}–{high}" if high > low else low)

    def score_caption(self, score: AftershockScore) -> str:
        """The sentence that introduces the record of one mode of aftershock forecasts."""
        age = self._say("news.record.after", age=self.period(score.age_hours))
        when = age if score.age_hours else self._say("news.record.at_once")
        period = self.period(score.days * 24)
        is_too_few = score.forecasts < self._settings.scoring.min_targets
        caption = self._say(f"news.record.aftershocks_{score.mode}", n=score.forecasts, when=when, period=period)
        return caption + self._say("news.record.too_few" if is_too_few else "colon").rstrip()

    def score_size(self, score: AftershockScore) -> str:
        """The heading of a row of the record."""
        return self._say("news.record.larger") if score.min_ms is None else f"Ms≥{score.min_ms:g}"

    def zone_change(self, zone: ZoneProbability, update: UpdateSummary, after: ZoneProbability | None = None) -> str:
        """Sets a zone's updated probability beside the dekad's, and names the earthquake that has raised it.

        It is not named again `after` the sentence of a zone that it has raised too.
        """
        change = self._say(
            "news.zone_change",
            zone=self.zone(zone.zone),
            ms=f"{zone.min_ms:g}",
            period=self.window(update),
            start=self.when(update.window_start),
            end=self.wording.last_day(update.window_end.isoformat()),
            now=percent(zone.probability),
            dekad=percent(zone.dekad_probability),
        )
        cause = update.causes.get(zone.cause or "")
        raised = [each for each in moved_zones(update) if each.probability > each.dekad_probability]
        is_named_already = after is not None and after in raised and after.cause == zone.cause
        if cause and zone in raised and not is_named_already:
            return change + self._say("space") + self.struck(cause, "news.cause")
        return change

    def subject(self, mail: NewsMail) -> str:
        """A mail's subject line, with the present magnitude. It is marked if the mail corrects an earlier one."""
        retractions, kind, earthquake, was = mail.news.retractions, mail.reason, mail.subject, ""
        if kind == "correction":
            first = retractions[0]
            earthquake, was = first.now or first.was, f"{first.was.ms:.1f}"
            kind = "withdrawn" if first.now is None else "revised" if was == f"{earthquake.ms:.1f}" else "resized"
        marks = {
            "mail.correction_prefix": bool(retractions),
            "mail.repeat_prefix": mail.may_repeat,
            "mail.automatic_prefix": earthquake.is_automatic and kind != "withdrawn",
        }
        line = self._say(f"news.subject.{kind}", ms=f"{earthquake.ms:.1f}", was=was, place=self.where(earthquake))
        return "".join(self._say(key) for key, applies in marks.items() if applies) + line

    def struck(self, earthquake: Earthquake, key: str = "news.struck") -> str:
        """A sentence with an earthquake's size, time and place."""
        return self._say(key, ms=f"{earthquake.ms:.1f}", time=self.when(earthquake.time), place=self.where(earthquake))

    def reason(self, mail: NewsMail) -> str:
        """The sentence that says why a further mail about a sequence is sent."""
        return self.struck(mail.subject, f"news.reason.{mail.reason}")

    def retraction(self, retraction: Retraction) -> str:
        """The sentence that withdraws or revises an earthquake."""
        was, now = retraction.was, retraction.now
        known = {"date": self.wording.local_date(was.time), "place": self.where(was), "was": f"{was.ms:.1f}"}
        if now is None:
            return self._say("correction.withdrawn", **known)
        distance_km = km_between(was, now)
        if distance_km >= self._settings.news.revision_km:
            return self._say("correction.moved", **known, ms=f"{now.ms:.1f}", km=f"{distance_km:.0f}")
        if f"{now.ms:.1f}" == known["was"]:
            return self._say("news.revised_otherwise", **known)
        return self._say("correction.resized", **known, ms=f"{now.ms:.1f}")


def _tidy(number: float) -> float:
    """The number as an integer if it is one, so that it prints without a decimal point."""
    return int(number) if number == int(number) else round(number, 1)
