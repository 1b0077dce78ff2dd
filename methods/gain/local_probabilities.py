"""A dekad's probabilities in each cell and round each place, by the rule that gave those of the zones."""

from ...domain.details.gain import GainDetail
from ...domain.events import Floats
from ...domain.issued import DekadForecasts, ForecastInForce, PlaceProbabilities, RateMap
from ...domain.places import circle_shares
from ...domain.settings.areas import Place
from .probability import at_least_one, probability_of, usual_daily_rates


def rate_map(dekad: DekadForecasts) -> RateMap | None:
    """The dekad's map. For any method but the combined forecast it is Poisson, and its own total is the usual."""
    forecast, combined = dekad.mapped, dekad.combined
    if forecast is None or forecast.cells is None or forecast.rates is None:
        return None
    rates = forecast.rates
    if combined and combined is forecast:
        detail = combined.detail
        probabilities = probability_of(detail, rates, ms=detail["chances"][0]["ms"], days=forecast.days)
        return RateMap(forecast, forecast.cells, rates, probabilities, detail["long_term_expected"])
    return RateMap(forecast, forecast.cells, rates, at_least_one(rates, 1), float(rates.sum()))


def round_places(
    combined: ForecastInForce[GainDetail], places: list[Place], radius_km: float
) -> list[PlaceProbabilities]:
    """The probabilities within `radius_km` of each place whose circle touches the grid."""
    detail, cells, days = combined.detail, combined.cells, combined.days
    if cells is None or cells.rates is None:
        return []
    usual_rates = usual_daily_rates(detail, cells.layers, cells.grid, days) * days
    sizes = list(dict.fromkeys(each["ms"] for each in detail["chances"]))

    def by_size(expected_targets: Floats) -> list[float]:
        return [float(probability_of(detail, expected_targets, ms=ms, days=days)) for ms in sizes]

    found = []
    for place in places:
        shares = circle_shares(cells.grid, place.latitude, place.longitude, radius_km)
        if shares.any():
            probability, usual = by_size(cells.rates @ shares), by_size(usual_rates @ shares)
            found.append(PlaceProbabilities(place=place, ms=sizes, probability=probability, usual=usual))
    return found
