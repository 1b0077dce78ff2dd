"""Converts reported magnitudes to the Chinese surface-wave scale, Ms (docs/science/magnitudes.md)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..domain.events import Floats, Mask, years_of
from ..domain.geometry import Area
from ..domain.settings import Settings
from ..domain.settings.catalog import ScaleConversion


def to_ms(reports: pd.DataFrame, settings: Settings) -> Floats:
    """Each report's magnitude on the Ms scale; shape (reports,). Outside the study area it stays as reported."""
    rules = settings.magnitudes
    ms = reports["magnitude"].to_numpy(float, copy=True)
    inside = Area.of("study_area", settings).holds(reports["latitude"].to_numpy(), reports["longitude"].to_numpy())
    if rules.conversion == "offset":
        ms[inside & (scales_of(reports) == "mw")] += rules.mw_offset or 0
    elif rules.conversion == "china":
        is_crustal = ~(reports["depth_km"].to_numpy(float) > rules.crustal_depth_km)
        is_comcat = reports["source"].isin([settings.bundled_source_name]).to_numpy()
        chosen = inside & is_crustal
        ms[chosen] = by_table(reports[chosen], is_comcat[chosen], rules.china)
    return np.round(ms, 6)


def by_table(reports: pd.DataFrame, is_comcat: Mask, table: Sequence[ScaleConversion]) -> Floats:
    """Ms by the first row of the table that fits each report's scale and year; shape (reports,).

    The result has one decimal, as CENC's Ms has. Only ComCat's own Ms is converted: another source's is taken
    to be Chinese already.
    """
    reported = reports["magnitude"].to_numpy(float)
    scales = scales_of(reports)
    years = years_of(reports["time"].to_numpy("datetime64[us]"))
    ms = reported.copy()
    unconverted = is_comcat | (scales != "ms")
    for row in table:
        fits = unconverted & (scales == row.type) & (years < (row.before_year or np.inf))
        ms[fits] = np.round(_along(row.points, reported[fits]) + 1e-9, 1)  # a half rounds up
        unconverted &= ~fits
    return ms


def scales_of(reports: pd.DataFrame) -> np.ndarray:
    """Each report's family of magnitude scale: "mw" for mww and Mwc, "ms" for ms_20, and so on."""
    types = reports["magnitude_type"].astype("str")
    # mB and mb_Lg are other scales than the short-period mb.
    is_other_body_wave = (types == "mB") | types.str.lower().str.match(r"mb_?lg")
    return types.str.lower().str[:2].mask(is_other_body_wave, "").to_numpy(object)


def _along(points: Sequence[tuple[float, float]], reported: Floats) -> Floats:
    """Straight lines between the points. Beyond the first and the last, their offsets hold."""
    known_reported, known_ms = np.array(points).T
    return reported + np.interp(reported, known_reported, known_ms - known_reported)


def conversion_rule(settings: Settings) -> object:
    """The settings that `to_ms` depends on, beside the study area and the sources, as plain JSON values."""
    rules = settings.magnitudes
    if rules.conversion == "china":
        return [rules.crustal_depth_km, [row.model_dump() for row in rules.china]]
    return rules.mw_offset or 0.0
