"""The news as the lead of a page. Its figures are inline SVG, so that it is rendered in milliseconds."""

import re
from datetime import datetime

from ...domain.news import News
from ...domain.settings import Settings
from ...domain.situation import Earthquake, Update
from ..figures import count_chart, local_map
from ..figures.earlier_templates import LocalMapInParts
from ..figures.local_map import Basemap
from ..templating import Templates
from .newsworthy import is_fresh, is_news_in_itself
from .view import template_values
from .words import NewsWords


def lead(news: News, update: Update | None, basemap: Basemap, settings: Settings) -> str:
    """The HTML that stands above the dekad's bulletin. `update` gives the rate grid behind the maps."""
    update_map = None
    if update and is_news_in_itself(update, news):
        update_map = LocalMapInParts(local_map.of_update(update, basemap), settings.language)
    sequence_maps = [local_map.of_sequence(sequence, update, basemap) for sequence in news.sequences]
    has_fresh_sequence = any(is_fresh(sequence, news.moment) for sequence in news.sequences)
    return Templates(settings, settings.language).render(
        "news/lead.html.j2",
        **template_values(news, settings),
        maps=[LocalMapInParts(each, settings.language) for each in sequence_maps],
        counts=[count_chart.of_sequence(sequence, news.moment) for sequence in news.sequences],
        update_map=update_map,
        update_leads=update_map is not None and not has_fresh_sequence,
        usgs_file=usgs_file,
        chart_layout=count_chart,
    )


def preview_note(moment: datetime, settings: Settings) -> str:
    """The HTML that marks a page as a hindcast of that moment."""
    return Templates(settings, settings.language).render(
        "news/preview.html.j2", moment=moment, words=NewsWords(settings)
    )


def usgs_file(main_shock: Earthquake) -> str:
    """The path, in the folder of bulletins, of a sequence's forecast in USGS's layout.

    An event's id comes from a source, so anything in it that is not safe in a file's name is replaced.
    """
    name = re.sub(r"[^A-Za-z0-9_-]", "_", main_shock.event_id)
    return f"aftershocks/{name[-100:]}.json"
