"""The bulletin's charts. They hold only digits and symbols: the words, in either language, are the page's."""

import io
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from matplotlib import dates, rc_context
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, MultipleLocator, PercentFormatter

Data = dict[str, Any]

# The scale is ColorBrewer's YlGnBu, and the lines are Okabe and Ito's: both are safe for colour-blind readers.
COLOURS: dict[str, Any] = {
    "ink": "#1c2733",
    "muted": "#66727f",
    "faint": "#dfe4e9",
    "blue": "#0b5c8e",
    "orange": "#d55e00",
    "purple": "#8a4f9e",
    "scale": ["#fdfde6", "#edf8b1", "#c7e9b4", "#7fcdbb", "#41b6c4", "#1d91c0", "#225ea8", "#0c2c84"],
    "scale_edges": [0.25, 0.5, 1, 2, 4, 8, 16],
    "lines": ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999"],
}
_STYLE: Any = {
    "font.size": 11,
    "axes.edgecolor": COLOURS["muted"],
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.color": COLOURS["muted"],
    "ytick.color": COLOURS["muted"],
    "svg.hashsalt": "quakecast",
    "timezone": "UTC",
}
_TOP_OF_INDEX = 3.0  # H_t has no upper bound


def for_page(data: Data) -> dict[str, bytes]:
    return {name: _draw(*chart, "svg") for name, chart in _charts(data).items()}


def for_mail(data: Data) -> dict[str, bytes]:
    return {name: _draw(*chart, "png") for name, chart in _charts(data).items() if name in ("map", "index")}


def _charts(data: Data) -> dict[str, tuple[Callable[[Axes], None], float, float]]:
    """Each chart that has something to show, with its width and height in inches."""
    charts: dict[str, tuple[Callable[[Axes], None], float, float]] = {}
    if data["map"]:
        west, south, east, north = data["map"]["bounds"]
        shape = (north - south) / (east - west) / np.cos(np.radians((north + south) / 2))
        charts["map"] = partial(_map, data["map"]), 7.2, float(np.clip(6.6 * shape, 3, 8)) + 0.45
    if any(row["value"] is not None for row in data["index_series"]):
        charts["index"] = partial(_index, data), 5.8, 2.6
    for forecast in data["forecasts"]:
        if forecast["method"] == "cycle" and "curve" in forecast["detail"]:
            charts[f"cycle:{forecast['region']}"] = partial(_cycle, forecast["detail"]), 5.8, 2.6
    if curves := [row for row in data["evidence"]["molchan"] if row["mode"] == "hindcast"]:
        charts["molchan"] = partial(_molchan, curves), 4.6, 4.3
    bins = [row for row in data["evidence"]["reliability"] if row["mode"] == "hindcast"]
    if bins:
        charts["reliability"] = partial(_reliability, bins), 4.6, 4.3
    return charts


def _draw(plot: Callable[[Axes], None], width: float, height: float, kind: str) -> bytes:
    with rc_context(_STYLE):
        figure = Figure((width, height))
        left, bottom, right, top = 0.58 / width, 0.34 / height, 0.22 / width, 0.12 / height
        plot(figure.add_axes((left, bottom, 1 - left - right, 1 - bottom - top)))
        image = io.BytesIO()
        figure.savefig(
            image,
            format=kind,
            dpi=160,
            metadata={"Date": None, "Creator": None, "Type": None} if kind == "svg" else None,
        )
    return image.getvalue()


def _map(data: Data, axes: Axes) -> None:
    west, south, east, north = data["bounds"]
    x, y, size = np.array(data["longitude"]), np.array(data["latitude"]), data["cell_degrees"]
    area = np.cos(np.radians(y))
    row, column = (np.round((values - values.min()) / size).astype(int) for values in (y, x))
    relative = np.full((row.max() + 1, column.max() + 1), np.nan)
    relative[row, column] = np.array(data["rate"]) / data["long_term_expected"] / (area / area.sum())
    axes.imshow(
        relative,
        cmap=ListedColormap(COLOURS["scale"]),
        norm=BoundaryNorm([0, *COLOURS["scale_edges"], 1e12], len(COLOURS["scale"])),
        extent=(x.min() - size / 2, x.max() + size / 2, y.min() - size / 2, y.max() + size / 2),
        origin="lower",
        interpolation="nearest",
    )
    for lines, colour, width, dashes in (
        (data["coast"], "#9aa5b0", 0.5, "solid"),
        ([line for zone in data["zones"] for line in zone["outline"]], COLOURS["muted"], 0.6, "solid"),
        (data["clusters"], COLOURS["purple"], 1.0, (0, (2.5, 1.5))),
        (data["alarm"], COLOURS["orange"], 1.0, "solid"),
    ):
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=width, linestyles=dashes))
    if data["events"]:
        longitude, latitude, ms = np.array(data["events"]).T
        axes.scatter(
            longitude,
            latitude,
            s=12 * 2.4 ** (ms - 4.5),
            color="white",
            edgecolors=COLOURS["ink"],
            linewidths=0.7,
            alpha=0.85,
            zorder=3,
        )
    for zone in data["zones"]:
        plate = {"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": "none", "alpha": 0.8}
        x, y = zone["centre"]
        axes.text(
            x, y, zone["numeral"], ha="center", va="center", weight="bold", color=COLOURS["ink"], bbox=plate, zorder=4
        )
    axes.set(xlim=(west, east), ylim=(south, north), aspect=1 / np.cos(np.radians((north + south) / 2)))
    for axis, sides in ((axes.xaxis, "EW"), (axes.yaxis, "NS")):
        axis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(FuncFormatter(partial(_degrees, sides)))
    axes.spines[:].set(visible=True, edgecolor=COLOURS["faint"])


def _degrees(sides: str, value: float, _: Any) -> str:
    value = value - 360 if value > 180 else value
    return f"{abs(value):g}°{sides[int(value < 0)]}"


def _index(data: Data, axes: Axes) -> None:
    rows = data["index_series"]
    time = dates.date2num(np.array([row["window_start"] for row in rows], "datetime64[s]"))
    index, alarm, quiet = (
        np.array([row[key] for row in rows], float) for key in ("value", "alarm_threshold", "quiet_threshold")
    )
    top = min(max(np.nanmax(index), np.nanmax(alarm)) * 1.2, _TOP_OF_INDEX)
    for start, row in zip(time, rows, strict=True):
        if row["verdict"] == "alarm":
            axes.axvspan(start, dates.date2num(np.datetime64(row["window_end"])), color=COLOURS["faint"], linewidth=0)
    axes.step(time, alarm, where="post", color=COLOURS["orange"], linewidth=0.9)
    axes.step(time, quiet, where="post", color=COLOURS["muted"], linewidth=0.9, linestyle=":")
    axes.plot(
        time,
        np.minimum(index, top * 0.92),
        color=COLOURS["blue"],
        linewidth=1.5,
        marker="o",
        markevery=[-1],
        markersize=5,
    )
    for target in data["index_targets"]:
        face = COLOURS["ink"] if target["outcome"] == "hit" else "white"
        moment = dates.date2num(np.datetime64(target["time"]))
        axes.plot(moment, top * 0.97, "v", color=COLOURS["ink"], markerfacecolor=face, markersize=8, clip_on=False)
    years = time[-1] - time[0] > 800
    axes.xaxis.set_major_locator(
        dates.YearLocator() if years else dates.MonthLocator(interval=int((time[-1] - time[0]) / 150) + 1)
    )
    axes.xaxis.set_major_formatter(dates.DateFormatter("%Y" if years else "%Y-%m"))
    axes.set(ylim=(0, top), xlim=(time[0] - 5, time[-1] + 40))


def _cycle(detail: Data, axes: Axes) -> None:
    curve, step = np.array(detail["curve"]), detail["step_years"]
    later = [ahead["log_energy"] for ahead in detail["outlook"]]
    year = detail["first_year"] + step * (np.arange(len(curve) + len(later)) + 0.5)
    known, nodes = len(curve), detail["node_steps"]
    for ahead in detail["outlook"]:
        if ahead["verdict"] == "alarm":
            axes.axvspan(ahead["year"], ahead["year"] + step, color=COLOURS["faint"], linewidth=0)
    axes.plot(year[:known], curve, color=COLOURS["blue"], linewidth=1.3)
    axes.plot(year[nodes], curve[nodes], "o", color=COLOURS["blue"], markersize=3)
    axes.plot(year[known - 1 :], [curve[-1], *later], color=COLOURS["orange"], linewidth=1.5)
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.margins(x=0.01)


def _molchan(rows: list[Data], axes: Axes) -> None:
    for number, key in enumerate(dict.fromkeys((row["method"], row["region"]) for row in rows)):
        curve = [(row["alarm_fraction"], row["miss_rate"]) for row in rows if (row["method"], row["region"]) == key]
        colour = COLOURS["lines"][number % len(COLOURS["lines"])]
        axes.plot(*np.array(curve).T, color=colour, linewidth=2.4 if key[0] == "gain" else 1.2)
    _unit_square(axes, (1, 0))


def _reliability(rows: list[Data], axes: Axes) -> None:
    for method, colour in zip(("gain", "continuous"), COLOURS["lines"], strict=False):
        own = [row for row in rows if row["method"] == method]
        x, y, count = (
            np.array([row[key] for row in own], float) for key in ("mean_probability", "frequency", "forecasts")
        )
        axes.scatter(x, y, s=np.sqrt(count) * 2.5 + 2, color=colour, alpha=0.6, linewidths=0, clip_on=False)
    _unit_square(axes, (0, 1))


def _unit_square(axes: Axes, diagonal: tuple[int, int]) -> None:
    axes.plot((0, 1), diagonal, color=COLOURS["muted"], linewidth=0.8, linestyle="--", zorder=0)
    axes.set(xlim=(0, 1), ylim=(0, 1))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MultipleLocator(0.25))
        axis.set_major_formatter(PercentFormatter(1))
