"""The bulletin's page and the archive's index. Each is one file that loads nothing."""

from base64 import b64encode
from typing import Any

from ..domain.settings import Settings
from . import charts
from .templating import Templates


def bulletin(data: dict[str, Any], settings: Settings) -> str:
    images = {
        name: f"data:image/svg+xml;base64,{b64encode(svg).decode()}" for name, svg in charts.for_page(data).items()
    }
    return Templates(settings, data["language"]).render("page.html.j2", b=data, charts=images, colours=charts.COLOURS)


def index(issued: list[dict[str, Any]], settings: Settings) -> str:
    area = settings.study_area.title(settings.language)
    return Templates(settings, settings.language).render("index.html.j2", bulletins=issued, area=area)
