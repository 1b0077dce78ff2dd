"""The bulletin's page and the archive's front page. Each is one file that loads nothing and runs no script."""

from base64 import b64encode
from functools import partial
from typing import Any

from jinja2.utils import Namespace

from ..domain.history_rows import ListedEdition
from ..domain.settings import Settings
from .data import records
from .data.bulletin_json import BulletinJson
from .data.facts import History
from .data.labels import Labels
from .figures import archive_plots
from .figures.bulletin_plots import plots_of
from .figures.earlier_templates import AreaMapInParts
from .figures.lazy import LazyMapping
from .templating import Templates, cache_folder

_WIDE_PIXELS, _NARROW_PIXELS = 1160, 400  # the archive's timeline is drawn for a desktop and for a phone


def bulletin(bulletin_json: BulletinJson, settings: Settings, in_archive: bool = True) -> str:
    """The page of one edition. One that is not `in_archive` links to no other file, and writes no cache."""
    templates = Templates(settings, bulletin_json["language"], cache=cache_folder(settings) if in_archive else None)
    plots = plots_of(bulletin_json, templates.wording)
    area_map = AreaMapInParts(bulletin_json["map"], templates.wording) if bulletin_json["map"] else None

    def as_address(**figure: Any) -> str:
        svg = templates.render("figures/file.svg.j2", **figure)
        return f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"

    # The built-in templates draw inline. A user's may show the same figures as images.
    images = {name: partial(as_address, plot=plot) for name, plot in plots.items()}
    if area_map:
        images["map"] = partial(as_address, area_map=area_map)
    return templates.render(
        "page.html.j2",
        b=bulletin_json,
        plots=plots,
        area_map=area_map,
        charts=LazyMapping(images),
        in_archive=in_archive,
        drawn=Namespace(map=False),
    )


def index(editions: list[ListedEdition], settings: Settings, history: History) -> str:
    """The archive's front page: the record at a glance, and every edition."""
    templates = Templates(settings, settings.language, cache=cache_folder(settings))
    labels = Labels(history.issued_under, history.regions, settings.language)
    cards = records.cards(history.scorecards, labels)
    return templates.render(
        "index.html.j2",
        bulletins=editions,
        area=labels.area,
        target_ms=history.target_ms,
        wide_timeline=archive_plots.timeline(history, templates.wording, _WIDE_PIXELS),
        narrow_timeline=archive_plots.timeline(history, templates.wording, _NARROW_PIXELS),
        scores=archive_plots.running_scores(history, cards, templates.wording),
    )
