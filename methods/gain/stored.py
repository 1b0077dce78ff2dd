"""What follows from a stored combined forecast: its probabilities in each cell and round each place."""

from collections.abc import Sequence

import numpy as np

from ...domain.dekads import DAY, to_day
from ...domain.details.gain import GainDetail
from ...domain.details.rate import RateModel
from ...domain.details.scored import ProbabilityRule, SizeRule
from ...domain.events import Catalog, Floats
from ...domain.issued import DekadForecasts, ForecastCells, ForecastInForce, RateMap
from ...domain.places import PlaceProbabilities
from ...domain.settings import ModelSettings
from ...domain.settings.areas import Place
from ..rate.counts import Sums, at_least_one, size_shares
from ..rate.kernel import generations
from ..rate.lattice import Circle, Lattice
from ..rate.rate import LASTING_LAYERS, Background, Rate
from ..rate.triggers import Knowledge, Triggers


def rate_map(dekad: DekadForecasts) -> RateMap | None:
    """The dekad's map. For any method but the combined forecast it is Poisson, and its own total is the usual."""
    forecast, combined = dekad.mapped, dekad.combined
    if forecast is None or forecast.cells is None or forecast.rates is None:
        return None
    rates = forecast.rates
    if combined is None or combined is not forecast:
        return RateMap(forecast, forecast.cells, rates, at_least_one(rates, 0, 1), float(rates.sum()))
    target_ms = combined.detail["chances"][0]["ms"]
    if background := _background(combined, forecast.cells):
        in_background = background.within(to_day(combined.window_start), combined.days)
        triggered = _triggered_in(rates, background, target_ms)
        sums = Sums(background.model, combined.days, in_background, triggered, background.usual_share)
        probabilities = sums.probability(target_ms)
    else:
        probabilities = _earlier_probability(combined.detail, rates, target_ms)
    return RateMap(forecast, forecast.cells, rates, probabilities, combined.detail["long_term_expected"])


def round_places(
    combined: ForecastInForce[GainDetail],
    catalog: Catalog,
    settings: ModelSettings,
    places: Sequence[Place],
    radius_km: float,
) -> list[PlaceProbabilities]:
    """The dekad's probabilities round each place, from the catalogue and the settings that it was issued with."""
    detail, cells, start = combined.detail, combined.cells, combined.window_start
    if cells is None or cells.rates is None:
        return []
    sizes = list(dict.fromkeys(each["ms"] for each in detail["chances"]))
    if background := _background(combined, cells):
        triggers = Triggers.of(catalog.before(start), settings, since=start)
        rate = Rate(background, triggers, to_day(start), Knowledge.at(to_day(start), settings.aftershocks))
        return place_probabilities(rate, places, radius_km, combined.days, sizes)

    usual_rates = detail["long_term_expected"] * cells.grid.area_share
    for name in LASTING_LAYERS:
        usual_rates = usual_rates * cells.layers.get(name, 1)
    lattice, found = Lattice(cells.grid), []
    for place, circle in circles_round(lattice, places, radius_km):
        probability, usual = (
            [float(_earlier_probability(detail, rates @ lattice.cell_shares(circle), ms)) for ms in sizes]
            for rates in (cells.rates, usual_rates)
        )
        found.append(PlaceProbabilities(place=place, ms=sizes, probability=probability, usual=usual))
    return found


def place_probabilities(
    rate: Rate, places: Sequence[Place], radius_km: float, days: float, sizes: list[float]
) -> list[PlaceProbabilities]:
    """The probabilities within `radius_km` of each place whose circle touches the grid."""
    touching = circles_round(rate.lattice, places, radius_km)
    sums, by_size = rate.in_circles([circle for _, circle in touching], [days]), np.array(sizes)[:, None]
    probability, usual = sums.probability(by_size).T.tolist(), sums.usual_probability(by_size).T.tolist()
    return [
        PlaceProbabilities(place=place, ms=sizes, probability=probability[row], usual=usual[row])
        for row, (place, _) in enumerate(touching)
    ]


def circles_round(lattice: Lattice, places: Sequence[Place], radius_km: float) -> list[tuple[Place, Circle]]:
    """The places whose circles touch the grid, each with its circle."""
    circles = ((place, lattice.circle(place.latitude, place.longitude, radius_km)) for place in places)
    return [(place, circle) for place, circle in circles if circle.shares.any()]


def _triggered_in(rates: Floats, background: Background, target_ms: float) -> Floats:
    """The part of a dekad's stored rates that earlier earthquakes trigger, as `Sums.triggered` counts it."""
    model, days = background.model, (background.end - background.start) / DAY
    of_background, of_triggered = size_shares(model, target_ms)
    in_background = background.within(to_day(background.start), days) * of_background
    return np.maximum(rates / generations(model, days) - in_background, 0) / of_triggered


def per_target(detail: GainDetail, ms: float) -> float:
    """The number of earthquakes of `ms` or more for each target, in the whole area.

    Its logarithm runs straight between the forecast's own sizes, and goes on beyond them at the nearest slope.
    """
    sizes = _rule_of(detail)["sizes"]
    magnitudes = [size["ms"] for size in sizes]
    upper_index = int(np.clip(np.searchsorted(magnitudes, ms), 1, len(sizes) - 1))
    lower, upper = sizes[upper_index - 1], sizes[upper_index]
    position = (ms - lower["ms"]) / (upper["ms"] - lower["ms"])
    return lower["per_target"] * (upper["per_target"] / lower["per_target"]) ** position


def _background(combined: ForecastInForce[GainDetail], cells: ForecastCells) -> Background | None:
    if "rate" not in combined.detail:
        return None
    model = RateModel(**combined.detail["rate"])
    return Background.of_layers(model, cells.grid, combined.window_start, combined.window_end, cells.layers)


def _earlier_probability(detail: GainDetail, targets: Floats, ms: float) -> Floats:
    """A forecast from before version 3 is shown by its own rule, in which the clusters are Poisson."""
    size = next(each for each in _rule_of(detail)["sizes"] if each["ms"] == ms)
    return at_least_one(size["per_target"] * targets, 0, size["cluster_factor"][0])


def _rule_of(detail: GainDetail) -> ProbabilityRule:
    """A forecast's rule. One of version 1 stores none: its probabilities are Poisson, for two sizes."""
    if "probability_rule" in detail:
        return detail["probability_rule"]
    targets, large = detail["chances"][0], detail["chances"][-1]
    sizes = [
        SizeRule(ms=targets["ms"], per_target=1, cluster_factor=[1]),
        SizeRule(ms=large["ms"], per_target=detail["large_share"], cluster_factor=[1]),
    ]
    return ProbabilityRule(days=targets["days"][:1], earned_weight=[1], sizes=sizes)
