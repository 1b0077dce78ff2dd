"""Gives the store's rows their labels in one language, and puts them in the bulletin's order."""

import json
from collections import Counter
from collections.abc import Iterable
from datetime import datetime
from typing import Any, TypeVar

from ...domain.forecast import MethodRegion
from ...domain.score_rows import OfRegion, key_of
from ...domain.settings import ModelSettings
from .bulletin_json import ZoneName
from .record_json import Labelled

Row = TypeVar("Row", bound=OfRegion)

_ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]


def plain(values: object) -> Any:
    """Values of the store as JSON values, with their times as text."""
    return json.loads(json.dumps(values, default=datetime.isoformat, allow_nan=False))


def numeral(position: int) -> str:
    """The mark on the map of the zone at this position in the settings, counted from 0."""
    return _ROMAN[position] if position < len(_ROMAN) else str(position + 1)


class Labels:
    """The labels of the study area, its zones, and each method's regions."""

    def __init__(self, issued_under: ModelSettings, regions: list[MethodRegion], language: str) -> None:
        self.area = issued_under.study_area.title(language)
        self.zones = {
            zone.name: ZoneName(numeral=numeral(position), label=zone.title(language))
            for position, zone in enumerate(issued_under.zones)
        }
        self._study_area_name = issued_under.study_area.name
        self._region_labels = {(each.method, each.region.name): each.region.title(language) for each in regions}
        self._positions = {key: position for position, key in enumerate(self._region_labels)}
        self._region_counts = Counter(each.method for each in regions)

    def of(self, method: str, region: str) -> Labelled:
        """A method and region with the region's label. One that no settings know any more keeps its name."""
        return Labelled(
            method=method,
            region=region,
            region_label=self._region_labels.get((method, region), region),
            shows_region=region != self._study_area_name or self._region_counts[method] > 1,
        )

    def ordered(self, rows: Iterable[Row]) -> list[Row]:
        """The rows in the order of the methods and regions."""
        return sorted(rows, key=lambda row: self._positions.get(key_of(row), len(self._positions)))

    def labelled(self, row: OfRegion) -> Any:
        """A row as the JSON has it: with its labels, and with its times as text."""
        return plain({**row, **self.of(*key_of(row))})

    def shown(self, rows: Iterable[OfRegion]) -> list[Any]:
        """The rows in order, each as the JSON has it."""
        return [self.labelled(row) for row in self.ordered(rows)]
