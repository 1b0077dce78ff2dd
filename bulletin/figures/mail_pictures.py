"""The pictures of the bulletin's mail. Their words are English if the server has no Chinese font."""

from collections.abc import Callable, Mapping

from ..data.bulletin_json import BulletinJson
from ..wording import Wording
from . import colours
from .area_map import AreaMap
from .bulletin_plots import index_plot
from .fonts import drawn_language
from .lazy import LazyMapping
from .picture import Layer, Lines, Picture, Point, Symbol, Symbols, Text, Texts
from .plot import Plot
from .png import draw_png

_FONT_SIZE = 12


def for_mail(bulletin_json: BulletinJson) -> Mapping[str, bytes]:
    """The PNGs that a mail may show, by name. `map` is `rates` with the outline of the clusters."""
    words = Wording(drawn_language(bulletin_json["language"]))
    makers: dict[str, Callable[[], bytes]] = {}
    if bulletin_json["map"]:
        area_map = AreaMap(bulletin_json["map"], words, for_mail=True)
        makers["rates"] = lambda: draw_png(area_map.rates())
        makers["map"] = lambda: draw_png(area_map.rates(clusters=True))
    if plot := index_plot(bulletin_json, words):
        makers["index"] = lambda: draw_png(plot_picture(plot))
    return LazyMapping(makers)


def plot_picture(plot: Plot) -> Picture:
    """A chart as layers, laid out as the page has it."""
    layers = [_bands(plot), *_axes(plot)]
    for line in plot.lines:
        layers.append(Lines(plot.pieces(line), line.colour, line.width, dashes=(4, 3) if line.dashed else None))
    for mark in plot.marks:
        symbol = Symbol(plot.across(mark.x), plot.down(mark.y), mark.radius, mark.shape)
        fill = mark.colour if mark.filled else colours.WHITE
        layers.append(Symbols([symbol], fill, outline=mark.colour, fill_opacity=mark.opacity))
    return Picture(plot.width, plot.height, layers)


def _bands(plot: Plot) -> Layer:
    """Each band is a line as thick as the chart is high, so that two which overlap leave no hole."""
    middle = (plot.top + plot.bottom) / 2
    bands = [[(plot.across(start), middle), (plot.across(end), middle)] for start, end in plot.bands]
    return Lines(bands, colours.FAINT, width=plot.bottom - plot.top)


def _axes(plot: Plot) -> list[Layer]:
    left, top, right, bottom = plot.left, plot.top, plot.right, plot.bottom
    lines: list[list[Point]] = [[(left, top), (left, bottom), (right, bottom)]]
    texts = [
        Text(plot.x.label, (left + right) / 2, plot.height - 10, _FONT_SIZE, colours.MUTED),
        Text(plot.y.label, 13, (top + bottom) / 2, _FONT_SIZE, colours.MUTED, degrees=-90),
    ]
    for value, words in plot.x.ticks:
        lines.append([(plot.across(value), bottom), (plot.across(value), bottom + 4)])
        texts.append(Text(words, plot.across(value), bottom + 14, _FONT_SIZE, colours.MUTED))
    for value, words in plot.y.ticks:
        lines.append([(left - 4, plot.down(value)), (left, plot.down(value))])
        texts.append(Text(words, left - 7, plot.down(value), _FONT_SIZE, colours.MUTED, anchor="end"))
    return [Lines(lines, colours.MUTED, width=0.8), Texts(texts, halo=False)]
