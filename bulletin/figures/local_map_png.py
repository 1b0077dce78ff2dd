"""The local map as PNG, since mail readers show no SVG. Pillow draws it in a tenth of matplotlib's time."""

import io
from collections.abc import Iterable

from PIL import Image, ImageDraw, ImageFont

from .local_map import HEIGHT, WIDTH, LocalMap, Point

_SCALE = 4  # it is drawn this large and then halved, which smooths the lines
_INK, _MUTED, _FAULT, _COAST, _ORANGE = "#1c2733", "#56626f", "#a8683c", "#7f8c99", "#d55e00"


def draw_png(local_map: LocalMap) -> bytes:
    """The map at twice its size. Towns have their English names, since the server may have no Chinese font."""
    image = Image.new("RGB", (WIDTH * _SCALE, HEIGHT * _SCALE), "white")
    pen = ImageDraw.Draw(image)

    def line(points: Iterable[Point], colour: str, width: float) -> None:
        pen.line(_scaled(points), colour, round(width * _SCALE))

    def circle(centre: Point, radius: float, fill: str | None, outline: str, width: float) -> None:
        pen.circle(_scaled([centre])[0], radius * _SCALE, fill, outline, round(width * _SCALE))

    def text(position: Point, words: str, anchor: str, colour: str, size: int) -> None:
        font = ImageFont.load_default(size * _SCALE)
        pen.text(_scaled([position])[0], words, colour, font, anchor, stroke_width=6, stroke_fill="white")

    for cell in local_map.cells:
        pen.rectangle(_scaled([(cell.left, cell.top), (cell.right, cell.bottom)]), cell.colour)
    for shore in local_map.coast:
        line(shore, _COAST, 1)
    for fault in local_map.faults:
        line(fault, _FAULT, 0.8)
    if local_map.circle_radius:
        circle((WIDTH / 2, HEIGHT / 2), local_map.circle_radius, None, _ORANGE, 1.6)
    for epicentre in local_map.epicentres:
        circle((epicentre.x, epicentre.y), epicentre.radius, "white", _INK, 0.8)
    if local_map.star:
        pen.polygon(_scaled(local_map.star), _ORANGE, "white", _SCALE)
    for town in local_map.towns:
        pen.rectangle(_scaled([(town.x - 3, town.y - 3), (town.x + 3, town.y + 3)]), _INK, "white", _SCALE)
        offset, anchor = (-7, "rm") if town.name_to_left else (7, "lm")
        if (name := town.place.title("en")).isascii():
            text((town.x + offset, town.y), name, anchor, _INK, 14)
    for x, label in local_map.meridians:
        line([(x, HEIGHT - 5), (x, HEIGHT)], _MUTED, 1)
        text((x, HEIGHT - 8), label, "ms", _MUTED, 12)
    for y, label in local_map.parallels:
        line([(0, y), (5, y)], _MUTED, 1)
        text((8, y), label, "lm", _MUTED, 12)
    line([(WIDTH - 14 - local_map.scale_pixels, 26), (WIDTH - 14, 26)], _INK, 2)
    text((WIDTH - 14, 20), f"{local_map.scale_km} km", "rs", _INK, 12)
    pen.rectangle([(0, 0), (image.width - 1, image.height - 1)], None, "#c5ccd3", _SCALE)

    png = io.BytesIO()
    image.reduce(2).quantize(128, Image.Quantize.FASTOCTREE).save(png, "png")
    return png.getvalue()


def _scaled(points: Iterable[Point]) -> list[Point]:
    return [(x * _SCALE, y * _SCALE) for x, y in points]
