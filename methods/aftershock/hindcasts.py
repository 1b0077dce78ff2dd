"""The forecasts that a past sequence would have had, by the rule and the timetable of the live ones."""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta

from ...domain.dekads import to_day
from ...domain.settings import ModelSettings
from ..rate.rate import Background, Circles, Rate
from ..rate.triggers import Knowledge, Triggers
from .forecaster import AftershockForecaster
from .sequences import Sequence, Sequences
from .timetable import Standing


def hindcasts(
    sequence: Sequence,
    sequences: Sequences,
    triggers: Triggers,
    background_at: Callable[[datetime], Background],
    settings: ModelSettings,
    last: datetime,
) -> Iterator[Standing]:
    """Its forecasts up to `last`: when each strong shock is listed, at the steps after it, and at `hindcast_hours`.

    The live forecasts that are issued only to keep a page up to date are left out.
    """
    own, main = settings.aftershocks, sequence.main_shock
    delay = timedelta(minutes=own.hindcast_delay_minutes)
    times = [shock.time + delay for shock in sequence.strong_shocks if shock.day >= main.day]
    times += [main.time + timedelta(hours=hours) for hours in own.hindcast_hours]
    last_day = to_day(max(times)) + own.max_days
    forecaster = AftershockForecaster(sequence, sequences.events, settings)
    as_of, model, circles = min(times), None, None
    while as_of and as_of <= last:
        listing = sequences.hindcast_listing(as_of)
        known = sequence.known_before(to_day(listing.known_to))
        if known.overtaken_by:
            return
        rate = Rate(background_at(as_of), triggers, to_day(as_of), Knowledge.of(listing))
        if rate.model != model:
            model, rows = rate.model, triggers.acting(rate.model, rate.start_day, last_day)
            circles = Circles(rate.lattice, model, triggers, rows, [forecaster.circle(rate.lattice)])
        standing = Standing(as_of, forecaster.forecast(known, as_of, rate, listing, None, circles))
        yield standing
        as_of = min((each for each in [*times, standing.next_step(own)] if each and each > as_of), default=None)
