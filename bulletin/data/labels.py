"""Gives the store's rows their labels in one language, and puts them in the bulletin's order."""

from collections import Counter

from ...domain.forecast import MethodRegion
from ...domain.settings import ModelSettings
from .bulletin_json import ZoneName
from .facts import Row, key_of
from .record_json import Labelled

_ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]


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

    def ordered(self, rows: list[Row]) -> list[Row]:
        """The rows with their labels, in the order of the methods and regions."""
        labelled = [{**row, **self.of(*key_of(row))} for row in rows]
        return sorted(labelled, key=lambda row: self._positions.get(key_of(row), len(self._positions)))
