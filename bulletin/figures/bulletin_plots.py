"""The bulletin's charts, other than its maps."""

import math
from collections.abc import Sequence
from typing import cast

from ...domain.details.cycle import EnergyCycleDetail
from ...domain.issued import had_enough_data
from ...domain.score_rows import key_of
from ..data.bulletin_json import BulletinJson, IndexPoint, ShownTarget
from ..data.record_json import ShownMolchanPoint, ShownReliabilityBin
from ..wording import Wording
from . import colours
from .plot import Line, Plot, PlotMark, decimal_year, number_axis, percent_axis, steps, time_axis

_TOP_OF_INDEX = 3.0  # an index has no upper bound, so higher values are drawn here
_SQUARE_WIDTH, _SQUARE_HEIGHT = 440, 400


def plots_of(bulletin_json: BulletinJson, words: Wording) -> dict[str, Plot]:
    """Each chart that has something to show, by the name that the templates know it by."""
    plots = {}
    if index := index_plot(bulletin_json, words):
        plots["index"] = index
    for forecast in bulletin_json["forecasts"]:
        if forecast["method"] == "cycle" and had_enough_data(forecast["detail"]):
            name = f"{forecast['method']}:{forecast['region']}"
            plots[name] = _energy_plot(cast(EnergyCycleDetail, forecast["detail"]), words)
    if curves := [row for row in bulletin_json["evidence"]["molchan"] if row["mode"] == "hindcast"]:
        plots["molchan"] = _molchan_plot(curves, words)
    if bins := [row for row in bulletin_json["evidence"]["reliability"] if row["mode"] == "hindcast"]:
        plots["reliability"] = _reliability_plot(bins, words)
    return plots


def index_plot(bulletin_json: BulletinJson, words: Wording) -> Plot | None:
    """The index over the last years, with its thresholds, alarms and targets. None if it has no values."""
    series = bulletin_json["index_series"]
    known = [value for row in series for value in (row["value"], row["alarm_threshold"]) if value is not None]
    if not known:
        return None
    top = min(max(known) * 1.2, _TOP_OF_INDEX)
    years = [decimal_year(row["window_start"]) for row in series]
    end = years[-1] + 0.1
    values = [min(_or_nan(row["value"]), top * 0.92) for row in series]
    alarm_thresholds = [_or_nan(row["alarm_threshold"]) for row in series]
    quiet_thresholds = [_or_nan(row["quiet_threshold"]) for row in series]
    marks = [_target_mark(target, top * 0.97, words) for target in bulletin_json["index_targets"]]
    if not math.isnan(values[-1]):
        marks.append(PlotMark(years[-1], values[-1], colours.BLUE))
    return Plot(
        description=words.say("continuous.chart_alt"),
        x=time_axis(words.say("axes.year"), years[0] - 0.02, end),
        y=number_axis(words.say("axes.index"), 0, top),
        bands=_alarm_bands(series),
        lines=[
            Line(steps(years, alarm_thresholds, end), colours.ORANGE, width=1),
            Line(steps(years, quiet_thresholds, end), colours.MUTED, width=1, dashed=True),
            Line(list(zip(years, values, strict=True)), colours.BLUE, width=1.8),
        ],
        marks=marks,
    )


def _or_nan(value: float | None) -> float:
    return math.nan if value is None else value


def _alarm_bands(series: list[IndexPoint]) -> list[tuple[float, float]]:
    alarms = [row for row in series if row["verdict"] == "alarm"]
    return [(decimal_year(row["window_start"]), decimal_year(row["window_end"])) for row in alarms]


def _target_mark(target: ShownTarget, height: float, words: Wording) -> PlotMark:
    return PlotMark(
        x=decimal_year(target["time"]),
        y=height,
        colour=colours.INK,
        radius=5,
        filled=target["outcome"] == "hit",
        shape="triangle",
        title=f"Ms {target['ms']:.1f} · {words.local_date(target['time'])}",
    )


def _energy_plot(detail: EnergyCycleDetail, words: Wording) -> Plot:
    step_years, outlook = detail["step_years"], detail["outlook"]
    energies = [*detail["curve"], *(ahead["log_energy"] for ahead in outlook)]
    points = [(detail["first_year"] + step_years * (step + 0.5), energy) for step, energy in enumerate(energies)]
    known_steps = len(detail["curve"])
    return Plot(
        description=words.say("cycle.chart_alt"),
        x=time_axis(words.say("axes.year"), detail["first_year"], points[-1][0] + step_years),
        y=number_axis(words.say("axes.energy"), min(energies) - 0.3, max(energies) + 0.3),
        bands=[(ahead["year"], ahead["year"] + step_years) for ahead in outlook if ahead["verdict"] == "alarm"],
        lines=[Line(points[:known_steps], colours.BLUE), Line(points[known_steps - 1 :], colours.ORANGE, width=1.8)],
        marks=[PlotMark(*points[step], colours.BLUE, radius=2) for step in detail["node_steps"]],
    )


def _molchan_plot(rows: list[ShownMolchanPoint], words: Wording) -> Plot:
    """One curve for each method and region, in the order of the rows. The first, the headline's, is heavier."""
    lines = [Line([(0, 1), (1, 0)], colours.MUTED, width=1, dashed=True)]
    for number, key in enumerate(dict.fromkeys(map(key_of, rows))):
        curve = [(row["alarm_fraction"], row["miss_rate"]) for row in rows if key_of(row) == key]
        lines.append(Line(curve, _series_colour(number), width=2.8 if number == 0 else 1.3))
    return Plot(
        description=words.say("record.molchan"),
        x=percent_axis(words.say("axes.under_alarm")),
        y=percent_axis(words.say("axes.missed")),
        lines=lines,
        width=_SQUARE_WIDTH,
        height=_SQUARE_HEIGHT,
    )


def _reliability_plot(rows: Sequence[ShownReliabilityBin], words: Wording) -> Plot:
    """One colour for each method, in the order of the rows. A larger dot holds more forecasts."""
    methods = list(dict.fromkeys(row["method"] for row in rows))
    marks = [
        PlotMark(
            x=row["mean_probability"],
            y=row["frequency"],
            colour=_series_colour(methods.index(row["method"])),
            radius=round(1 + row["forecasts"] ** 0.25, 1),
            opacity=0.55,
        )
        for row in rows
    ]
    return Plot(
        description=words.say("record.probabilities"),
        x=percent_axis(words.say("axes.forecast")),
        y=percent_axis(words.say("axes.observed")),
        lines=[Line([(0, 0), (1, 1)], colours.MUTED, width=1, dashed=True)],
        marks=marks,
        width=_SQUARE_WIDTH,
        height=_SQUARE_HEIGHT,
    )


def _series_colour(number: int) -> str:
    return colours.LINES[number % len(colours.LINES)]
