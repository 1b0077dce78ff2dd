"""Paints a picture as PNG, since mail readers show no SVG."""

import io
import math
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
from PIL import Image, ImageChops, ImageColor, ImageDraw, ImageFont

from . import colours
from .fonts import chinese_font
from .picture import Cells, Lines, Picture, Point, Symbols, Text, Texts

_SCALE = 4  # it is painted this large and then halved, which smooths the lines
_HALO_PIXELS = 1.4
_ANCHORS = {"start": "lm", "middle": "mm", "end": "rm"}
_Font = ImageFont.FreeTypeFont | ImageFont.ImageFont


def draw_png(picture: Picture) -> bytes:
    """The picture at twice its size. Chinese words are left out if the server has no font for them."""
    canvas = _Canvas(picture.width, picture.height)
    for layer in picture.layers:
        if isinstance(layer, Cells):
            canvas.paint_cells(layer)
        elif isinstance(layer, Lines):
            canvas.paint_lines(layer)
        elif layer.screen == "phone":
            continue
        elif isinstance(layer, Symbols):
            canvas.paint_symbols(layer)
        else:
            canvas.paint_texts(layer)
    png = io.BytesIO()
    canvas.image.reduce(2).quantize(256, Image.Quantize.FASTOCTREE).save(png, "png")
    return png.getvalue()


class _Canvas:
    """An image that is `_SCALE` times as large as its picture."""

    def __init__(self, width: int, height: int) -> None:
        self.image = Image.new("RGB", (width * _SCALE, height * _SCALE), colours.WHITE)
        self._pen = ImageDraw.Draw(self.image, "RGBA")

    def paint_cells(self, layer: Cells) -> None:
        (left, top), (width, height) = layer.corner, layer.size
        for run in layer.runs():
            x, y = left + run.column * width, top + run.row * height
            self._pen.rectangle(_scaled([(x, y), (x + run.length * width, y + height)]), run.colour)

    def paint_lines(self, layer: Lines) -> None:
        if layer.fill_opacity:
            self._fill(layer)
        for line in layer.lines:
            for stroke in _dashes(line, *layer.dashes) if layer.dashes else [line]:
                self._pen.line(_scaled(stroke), layer.colour, round(layer.width * _SCALE))

    def paint_symbols(self, layer: Symbols) -> None:
        fill = (*ImageColor.getrgb(layer.fill), round(255 * layer.fill_opacity)) if layer.fill else None
        width = round(layer.width * _SCALE)
        for symbol in layer.symbols:
            if symbol.shape == "circle":
                centre = symbol.x * _SCALE, symbol.y * _SCALE
                self._pen.circle(centre, symbol.radius * _SCALE + width / 2, fill, layer.outline, width)
            else:
                corners = _scaled(symbol.corners)
                self._pen.polygon(corners, fill)
                self._pen.line([*corners, *corners[:2]], layer.outline, width, joint="curve")

    def paint_texts(self, layer: Texts) -> None:
        for text in layer.texts:
            if not text.degrees:
                _write(self._pen, (text.x * _SCALE, text.y * _SCALE), text, layer.halo)
                continue
            # Pillow writes only level text, so this is written on a clear square, which is then turned.
            reach = math.ceil(_lettering(text)[1].getlength(text.text) + text.size * _SCALE)
            square = Image.new("RGBA", (2 * reach, 2 * reach), (255, 255, 255, 0))
            _write(ImageDraw.Draw(square), (reach, reach), text, layer.halo)
            turned = square.rotate(-text.degrees)
            self.image.paste(turned, (round(text.x * _SCALE) - reach, round(text.y * _SCALE) - reach), turned)

    def _fill(self, layer: Lines) -> None:
        """Tints what lies within an odd number of the rings."""
        inside = Image.new("1", self.image.size)
        for ring in layer.lines:
            corners = np.array(_scaled(ring)).round().astype(int)
            (left, top), (right, bottom) = corners.min(axis=0).tolist(), (corners.max(axis=0) + 1).tolist()
            within_ring = Image.new("1", (right - left, bottom - top))
            ImageDraw.Draw(within_ring).polygon((corners - (left, top)).ravel().tolist(), 1)
            box = left, top, right, bottom
            inside.paste(ImageChops.logical_xor(inside.crop(box), within_ring), box)
        opacity = Image.new("L", self.image.size)
        opacity.paste(round(255 * layer.fill_opacity), mask=inside)
        self.image.paste(layer.colour, mask=opacity)


def _write(pen: ImageDraw.ImageDraw, position: Point, text: Text, halo: bool) -> None:
    (words, font), anchor = _lettering(text), _ANCHORS[text.anchor]
    halo_width = round(_HALO_PIXELS * _SCALE) if halo else 0
    pen.text(position, words, text.colour, font, anchor, stroke_width=halo_width, stroke_fill=colours.WHITE)
    if text.weight > 500:  # the font has no bold
        pen.text(position, words, text.colour, font, anchor, stroke_width=1)


def _lettering(text: Text) -> tuple[str, _Font]:
    """The words as they can be written, and their font."""
    words = _in_the_font(text.text)
    if text.text and not words and (file := chinese_font()):
        return text.text, _font(text.size, file)
    return words, _font(text.size)


@cache
def _font(size: float, file: Path | None = None) -> _Font:
    """The font in a file, or else Pillow's own, which every server has."""
    if file:
        with suppress(OSError):  # a damaged font must not cost the mail
            return ImageFont.truetype(file, size * _SCALE)
    return ImageFont.load_default(size * _SCALE)


def _in_the_font(words: str) -> str:
    """The words without accents, or nothing if the font still lacks a letter."""
    letters = unicodedata.normalize("NFKD", words).replace("−", "-").replace("’", "'")
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return unaccented if unaccented.replace("°", "").isascii() else ""


def _dashes(line: Sequence[Point], dash: float, gap: float) -> Iterator[list[Point]]:
    x, y = np.array(line).T
    distances = np.concatenate([[0], np.hypot(np.diff(x), np.diff(y)).cumsum()])
    for start in np.arange(0, distances[-1], dash + gap):
        corners = distances[(distances > start) & (distances < start + dash)]
        along = [start, *corners, start + dash]
        yield list(zip(np.interp(along, distances, x).tolist(), np.interp(along, distances, y).tolist(), strict=True))


def _scaled(points: Iterable[Point]) -> list[Point]:
    return [(x * _SCALE, y * _SCALE) for x, y in points]
