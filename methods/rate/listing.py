"""How far the catalogue is believed. Neither a slow feed nor a silent one means that a sequence is quiet."""

from datetime import datetime, timedelta

from ...domain.details.rate import Listing
from ...domain.settings.updates import AftershockSettings

_HOUR = timedelta(hours=1)
_INSTANT = timedelta(seconds=1)
_COMCAT_HOURS = 72  # for small aftershocks in China


def live_listing(
    now: datetime,
    heard: datetime | None,
    rapid_heard: datetime | None,
    has_rapid_feed: bool,
    settings: AftershockSettings,
) -> Listing:
    """`heard` is when any feed last answered, and `rapid_heard` when one did that lists small aftershocks at once."""
    slow_hours = settings.slow_listing_hours
    if has_rapid_feed and slow_hours <= settings.listing_hours:
        slow_hours = _COMCAT_HOURS  # so short a time was meant for the rapid feed, which may be down
    never = datetime(1970, 1, 1)
    heard, rapid_heard = min(now, heard or never), min(now, rapid_heard or never)
    listed_to = heard - settings.listing_hours * _HOUR
    small_listed_to = max(heard - slow_hours * _HOUR, rapid_heard - settings.listing_hours * _HOUR)
    return Listing(known_to=now, listed_to=listed_to, small_listed_to=min(small_listed_to, listed_to))


def hindcast_listing(moment: datetime, latest_main_shock: datetime | None, settings: AftershockSettings) -> Listing:
    """Each earthquake is listed after `hindcast_delay_minutes`. All up to a main shock is known at once."""
    delayed = moment - timedelta(minutes=settings.hindcast_delay_minutes)
    known_to = min(max(delayed, latest_main_shock or delayed) + _INSTANT, moment)
    listed_to = min(moment - settings.listing_hours * _HOUR, known_to)
    return Listing(known_to, listed_to, small_listed_to=min(moment - settings.slow_listing_hours * _HOUR, listed_to))
