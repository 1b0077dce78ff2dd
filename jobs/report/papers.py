"""Sets each paper's values and predictions beside ours, on the user's catalogue if it will do."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import pandas as pd

from ...catalog import bundled, magnitudes
from ...domain.configuration.load import load_settings
from ...domain.events import Catalog, days_of
from ...domain.settings import Settings
from ...methods.published import PAPERS, Comparison, Paper, Predictions
from ...store import events
from ...store.folder import DataFolder
from ...store.opening import open_history


@dataclass(frozen=True)
class PaperCheck:
    """All that `papers` says of one paper."""

    title: str
    values: list[Comparison]
    predictions: Predictions | None = None
    catalog_used: str = ""  # in words, for the predictions


def check_papers(folder: DataFolder) -> Iterator[PaperCheck]:
    """One check for each paper. The methods run with the default settings, since those are the papers' own."""
    settings = load_settings()
    own_catalog = None
    if folder.history.exists():
        with open_history(folder) as store:
            own_catalog = events.catalog(store)
    load_bundled = cache(lambda: bundled_catalog(settings))

    for paper in PAPERS:
        values = list(paper.values(settings))
        if paper.predictions is None:
            yield PaperCheck(paper.title, values)
            continue
        if own_catalog is not None and paper.can_use(own_catalog, settings):
            catalog, catalog_used = own_catalog, f"the catalogue in {folder.root}"
        elif own_catalog is not None:
            catalog, catalog_used = load_bundled(), f"the bundled catalogue, since {_lack(paper, folder)}"
        else:
            catalog, catalog_used = load_bundled(), "the bundled catalogue"
        yield PaperCheck(paper.title, values, paper.predictions(catalog, settings), catalog_used)


def bundled_catalog(settings: Settings) -> Catalog:
    """The earthquakes that ship with the package, read without a store."""
    comcat = bundled.comcat_reports().assign(source=settings.bundled_source_name)
    parts = [bundled.song_reports().assign(source="song"), comcat]
    reports = pd.concat(parts, ignore_index=True).sort_values(["time", "source_id"])
    return Catalog(
        event_id=reports["source_id"].to_numpy(object),
        day=days_of(reports["time"]),
        latitude=reports["latitude"].to_numpy(float),
        longitude=reports["longitude"].to_numpy(float),
        depth_km=reports["depth_km"].to_numpy(float),
        magnitude=reports["magnitude"].to_numpy(float),
        ms=magnitudes.to_ms(reports, settings),
    )


def _lack(paper: Paper, folder: DataFolder) -> str:
    where = "China and the world" if paper.needs_world else "China"
    return f"the one in {folder.root} does not hold {paper.years[0]}-{paper.years[-1]} for {where}"
