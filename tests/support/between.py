"""A plain rate, for the tests of the rate itself, of updates and of aftershock forecasts."""

from dataclasses import asdict
from datetime import datetime, timedelta

from quakecast.domain.dekads import to_day
from quakecast.domain.details.rate import RateModel
from quakecast.domain.geometry import Area
from quakecast.domain.grid import Grid
from quakecast.methods.aftershock.forecaster import AftershockForecaster
from quakecast.methods.aftershock.sequences import Sequences
from quakecast.methods.rate.listing import live_listing
from quakecast.methods.rate.rate import Background, Rate
from quakecast.methods.rate.triggers import Knowledge, Triggers
from quakecast.methods.update.dekad import DekadMap, StoredDekad

from .worlds import SMALL, catalog_of, settings_with

SETTINGS = settings_with(SMALL)
GRID = Grid.over(Area.of("study_area", SETTINGS), 0.5)
START = datetime(2020, 1, 11)

# Round values. An Ms 7 triggers one Ms>=5 for each e-fold of (age + 0.01), half of them within 2 km. Each unit of Ms
# has a tenth of the earthquakes of the last. There are no later generations, and all sequences are alike.
ROUND = RateModel(
    daily_background=0.1,
    daily_triggered=0.05,
    productivity=0.01,
    alpha=1,
    c_days=0.01,
    p=1,
    width_km=2,
    rupture_share=0,
    b=1,
    b_triggered=1,
    taper=0,
    sequence_weight=0,
    mean_productivity=0,
    sizes_ms=[5, 6, 7],
    size_factors=[1, 1, 1],
    cluster_factors=[1, 1, 1],
    min_ms=3.6,
    memory_days=3652.5,
)
# Like a fit to China, with every part at work.
LIFELIKE = RateModel(
    daily_background=0.03,
    daily_triggered=0.025,
    productivity=0.008,
    alpha=0.7,
    c_days=0.02,
    p=1.05,
    width_km=9,
    rupture_share=0.2,
    b=0.75,
    b_triggered=0.9,
    taper=0.2,
    sequence_weight=0.35,
    mean_productivity=0.04,
    sizes_ms=[5, 6, 7],
    size_factors=[0.95, 0.9, 0.7],
    cluster_factors=[0.85, 1.05, 1.0],
    min_ms=3.6,
    memory_days=3652.5,
)


def flat_background(start=START, model=ROUND, grid=GRID):
    """Ten days of a background that is even by area."""
    return Background.of_layers(model, grid, start, start + timedelta(days=10), {})


def rate_of(quakes, moment, model=ROUND, settings=SETTINGS):
    """The rate from a moment on, over a flat background."""
    triggers, day = Triggers.of(catalog_of(quakes), settings), to_day(moment)
    return Rate(flat_background(model=model), triggers, day, Knowledge.at(day, settings.aftershocks))


def aftershock_forecast(quakes, as_of, model=ROUND, settings=SETTINGS):
    """The live forecast of the one open sequence."""
    sequences = Sequences(catalog_of(quakes), settings)
    (sequence,) = sequences.open_at(as_of)
    rate, listing = (
        rate_of(quakes, as_of, model, settings),
        live_listing(as_of, as_of, None, False, settings.aftershocks),
    )
    return AftershockForecaster(sequence, sequences.events, settings).forecast(sequence, as_of, rate, listing, None)


def flat_map(start=START, model=ROUND, grid=GRID):
    """A flat background, issued with 0.02 targets a day. Its stored rule for the sizes is a fifth for each unit."""
    background = flat_background(start, model, grid)
    chances = [{"ms": 6.0, "days": [10]}, {"ms": 7.0, "days": [10]}]
    detail = {"large_share": 0.2, "chances": chances, "rate": asdict(model)}
    dekad = StoredDekad("flat", "hindcast", start, start, background.end, 0.2, detail, grid)
    return DekadMap(dekad, background)


def map_of(forecast):
    """A combined forecast, as the updates find it in the store."""
    start, end = forecast.window_start, forecast.window_end
    dekad = StoredDekad(f"{start:%F}", "hindcast", start, start, end, forecast.value, forecast.detail, forecast.grid)
    return DekadMap(dekad, dekad.background(forecast.layers))
