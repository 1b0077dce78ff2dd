"""The mail's charts as PNG, since mail readers show no SVG.

Their words are English in either language, because the server may have no Chinese font.
"""

import io
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from ..data.bulletin_json import Twin
from ..data.map_json import Lines
from ..wording import Wording
from . import colours
from .area_map import AreaMap
from .bulletin_plots import index_plot
from .lazy import LazyMapping
from .map_names import Name
from .plot import Axis, Plot

_DPI = 72  # so that a point, matplotlib's unit for fonts and lines, is one pixel of the layout
_SHARPNESS = 1.7  # the picture has this many pixels for each of the layout
_FONT_SIZE = 12
_LAST_LATIN_LETTER = "\u024f"  # matplotlib's own font has every letter up to here


def for_mail(twin: Twin) -> Mapping[str, bytes]:
    """The pictures that a mail may show, by name. `map` is `rates` with the outline of the clusters."""
    english = Wording("en")
    makers: dict[str, Callable[[], bytes]] = {}
    if twin["map"]:
        area_map = AreaMap(twin["map"])
        makers["rates"] = partial(_map_png, area_map, english, clusters=[])
        makers["map"] = partial(_map_png, area_map, english, clusters=twin["map"]["clusters"])
    if plot := index_plot(twin, english):
        makers["index"] = partial(_plot_png, plot)
    return LazyMapping(makers)


def _plot_png(plot: Plot) -> bytes:
    axes = _axes(plot, plot.x, plot.y)
    axes.spines[["top", "right"]].set_visible(False)
    for start, end in plot.bands:
        axes.axvspan(start, end, color=colours.FAINT, linewidth=0)
    for line in plot.lines:
        x, y = np.array(line.points).T
        axes.plot(x, y, color=line.colour, linewidth=line.width, linestyle="--" if line.dashed else "-")
    for mark in plot.marks:
        axes.plot(
            mark.x,
            mark.y,
            marker="v" if mark.shape == "triangle" else "o",
            markersize=2 * mark.radius,
            color=mark.colour,
            markerfacecolor=mark.colour if mark.filled else "white",
            clip_on=False,
        )
    return _png(axes)


def _map_png(area_map: AreaMap, english: Wording, clusters: Lines) -> bytes:
    """The map's axes count in the pixels of its layout."""
    axes = _axes(
        area_map,
        Axis(english.say("axes.longitude"), area_map.left, area_map.right, area_map.meridians),
        Axis(english.say("axes.latitude"), area_map.bottom, area_map.top, area_map.parallels),
    )
    axes.tick_params(labelsize=10, length=2, pad=2)
    _draw_cells(axes, area_map)
    data = area_map.data
    for lines, colour, width, style in (
        (data["coast"], colours.COAST, 0.7, "solid"),
        (area_map.zone_outlines, colours.MUTED, 0.6, "solid"),
        (data["faults"], colours.FAULT, 0.5, "solid"),
        (data["schematic_faults"], colours.FAULT, 0.8, "dashed"),
        (clusters, colours.PURPLE, 1.1, "dashed"),
        (data["alarm"], colours.ORANGE, 1.2, "solid"),
    ):
        axes.add_collection(LineCollection(area_map.pixels(lines), colors=colour, linewidths=width, linestyles=style))
    if area_map.epicentres:
        x, y, radius, _ = np.array(area_map.epicentres).T
        axes.scatter(x, y, s=(2 * radius) ** 2, color="white", edgecolors=colours.INK, linewidths=0.8, zorder=3)
    _draw_names(axes, area_map.names(10.5, spelling="english"))
    return _png(axes)


def _draw_cells(axes: Axes, area_map: AreaMap) -> None:
    rows, columns = area_map.rows_and_columns
    raster = np.full((rows.max() + 1, columns.max() + 1), np.nan)
    raster[rows, columns] = area_map.classes
    (left, top), (width, height) = area_map.grid_corner, area_map.cell_size
    x_edges = left + width * np.arange(raster.shape[1] + 1)
    y_edges = top + height * np.arange(raster.shape[0] + 1)
    axes.pcolormesh(x_edges, y_edges, raster, cmap=ListedColormap(colours.SCALE), vmin=0, vmax=len(colours.SCALE) - 1)


def _draw_names(axes: Axes, names: list[Name]) -> None:
    halo = withStroke(linewidth=2.2, foreground="white")
    drawable = [name for name in names if max(name.text, default="") <= _LAST_LATIN_LETTER]
    for name in drawable:
        axes.text(
            name.x,
            name.y,
            name.text,
            size=name.size,
            color=colours.FAULT if name.kind == "fault" else colours.INK,
            weight="bold" if name.kind == "mark" else "normal",
            rotation=-name.degrees,
            horizontalalignment="center",
            verticalalignment="center",
            parse_math=False,
            path_effects=[halo],
            zorder=5,
        )
    if dots := [name.dot for name in drawable if name.dot]:
        x, y = np.array(dots).T
        axes.scatter(x, y, s=20, marker="s", color=colours.INK, edgecolors="white", linewidths=0.8, zorder=4)


def _axes(layout: Plot | AreaMap, x: Axis, y: Axis) -> Axes:
    """Labelled axes at the place that the layout gives them."""
    width, height = layout.width, layout.height
    figure = Figure((width / _DPI, height / _DPI))
    left, bottom = layout.left / width, 1 - layout.bottom / height
    axes = figure.add_axes((left, bottom, (layout.right - layout.left) / width, (layout.bottom - layout.top) / height))
    axes.set(xlim=(x.low, x.high), ylim=(y.low, y.high))
    for drawn, axis in ((axes.xaxis, x), (axes.yaxis, y)):
        drawn.set_ticks([value for value, _ in axis.ticks], [text for _, text in axis.ticks])
        drawn.set_label_text(axis.label, size=_FONT_SIZE, color=colours.MUTED)
    axes.tick_params(colors=colours.MUTED, labelsize=_FONT_SIZE)
    axes.spines[:].set_edgecolor(colours.COAST)
    return axes


def _png(axes: Axes) -> bytes:
    image = io.BytesIO()
    figure = axes.get_figure(root=True)
    assert figure is not None
    figure.savefig(image, format="png", dpi=_DPI * _SHARPNESS)
    return image.getvalue()
