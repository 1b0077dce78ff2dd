"""Converts reported magnitudes to the Chinese surface-wave scale, Ms (docs/science/magnitudes.md)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..domain.events import Floats, Mask, years_of
from ..domain.geometry import Area
from ..domain.settings import Settings
from ..domain.settings.catalog import ScaleConversion
from ..domain.situation import Earthquake

_TOLD_BY_CASE = ("MS", "mB")  # the ISC's MS from Beijing's Ms, and the broadband mB from mb


def to_ms(reports: pd.DataFrame, settings: Settings) -> Floats:
    """Each report's magnitude on the Ms scale; shape (reports,). Outside the study area it stays as reported."""
    inside = Area.of("study_area", settings).holds(reports["latitude"].to_numpy(), reports["longitude"].to_numpy())
    return _converted(reports, inside, settings)


def ms_if_inside(earthquake: Earthquake, settings: Settings) -> float:
    """The Ms that an earthquake would have if it lay in the study area."""
    return float(_converted(pd.DataFrame([vars(earthquake)]), np.ones(1, bool), settings)[0])


def _converted(reports: pd.DataFrame, inside: Mask, settings: Settings) -> Floats:
    rules = settings.magnitudes
    ms = reports["magnitude"].to_numpy(float, copy=True)
    if rules.conversion == "offset":
        ms[inside & (scales_of(reports) == "mw")] += rules.mw_offset or 0
    elif rules.conversion == "china":
        is_crustal = ~(reports["depth_km"].to_numpy(float) > rules.crustal_depth_km)
        is_comcat = reports["source"].isin([settings.bundled_source_name]).to_numpy()
        chosen = inside & is_crustal
        ms[chosen] = by_table(reports[chosen], is_comcat[chosen], rules.china)
    unconverted = inside
    for row in rules.by_source:
        fits = unconverted & (reports["source"] == row.source).to_numpy() & _fits(row, reports)
        ms[fits] = _along(row.points, reports["magnitude"].to_numpy(float)[fits])
        unconverted = unconverted & ~fits
    return np.round(ms, 6)


def by_table(reports: pd.DataFrame, is_comcat: Mask, table: Sequence[ScaleConversion]) -> Floats:
    """Ms by the first row of the table that fits each report's scale and year; shape (reports,).

    The result has one decimal, as CENC's Ms has. Only ComCat's own Ms is converted: another source's is taken
    to be Chinese already.
    """
    reported = reports["magnitude"].to_numpy(float)
    ms = reported.copy()
    unconverted = is_comcat | (scales_of(reports) != "ms")
    for row in table:
        fits = unconverted & _fits(row, reports)
        ms[fits] = _along(row.points, reported[fits])
        unconverted &= ~fits
    return ms


def scales_of(reports: pd.DataFrame) -> np.ndarray:
    """Each report's family of magnitude scale: "mw" for mww and Mwc, "ms" for ms_20, and so on."""
    codes, distinct = pd.factorize(reports["magnitude_type"].astype("str"), use_na_sentinel=False)
    types = pd.Series(distinct, dtype="str")
    # mB and mb_Lg are other scales than the short-period mb.
    is_other_body_wave = (types == "mB") | types.str.lower().str.match(r"mb_?lg")
    return types.str.lower().str[:2].mask(is_other_body_wave, "").to_numpy(object)[codes]


def _fits(row: ScaleConversion, reports: pd.DataFrame) -> Mask:
    """Whether each report is of the row's years and type. A type of two letters, such as ML, is a whole family."""
    in_years = years_of(reports["time"].to_numpy("datetime64[us]")) < (row.before_year or np.inf)
    if row.type is None:
        return in_years
    if row.type in _TOLD_BY_CASE:
        return in_years & (reports["magnitude_type"] == row.type).to_numpy()
    if len(row.type) == 2:
        return in_years & (scales_of(reports) == row.type.lower())
    return in_years & (reports["magnitude_type"].astype("str").str.lower() == row.type.lower()).to_numpy()


def _along(points: Sequence[tuple[float, float]], reported: Floats) -> Floats:
    """Straight lines between the points. Beyond the first and the last, their offsets hold. To one decimal."""
    known_reported, known_ms = np.array(points).T
    ms = reported + np.interp(reported, known_reported, known_ms - known_reported)
    return np.round(ms + 1e-9, 1)  # a half rounds up


def conversion_rule(settings: Settings) -> object:
    """The settings that `to_ms` depends on, beside the study area and the sources, as plain JSON values."""
    rules = settings.magnitudes
    rule: object = rules.mw_offset or 0.0
    if rules.conversion == "china":
        rule = [rules.crustal_depth_km, [row.model_dump() for row in rules.china]]
    return [rule, [row.model_dump() for row in rules.by_source]] if rules.by_source else rule
