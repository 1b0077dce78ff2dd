"""The types of `map` in the bulletin's JSON. Longitudes run past 180 where the study area crosses the date line."""

from typing_extensions import TypedDict

# Lines, each a list of [longitude, latitude].
MapLines = list[list[list[float]]]


class MapZone(TypedDict):
    """A zone's outline, and where its numeral stands."""

    numeral: str
    centre: list[float]
    outline: MapLines


class MapName(TypedDict):
    """A name at a point of the map."""

    label: str  # in the bulletin's language
    english: str  # for the mail's picture, since the server may have no Chinese font
    latitude: float
    longitude: float


class MapPlace(MapName):
    """A town."""

    capital: bool


class MapFault(MapName):
    """A point on a main fault."""

    strike: float  # degrees east of north


class MarkedArea(TypedDict):
    """The outline of the cells that one forecast has under alarm."""

    method: str
    region: str
    outline: MapLines


class MapData(TypedDict):
    """A forecast's rate grid, with what is drawn over it."""

    bounds: list[float]  # west, south, east and north
    cell_degrees: float
    longitude: list[float]  # of each cell's centre
    latitude: list[float]
    rate: list[float]  # expected targets in each cell during the window
    probability: list[float]  # of at least one target in each cell
    long_term_expected: float  # targets in all cells at the long-term rate
    alarm: MapLines  # the outline of the most probable cells
    clusters: MapLines
    areas: list[MarkedArea]  # of the other forecasts that mark cells
    zones: list[MapZone]
    coast: MapLines
    faults: MapLines
    schematic_faults: MapLines  # the rough course of main faults that the file of faults lacks
    fault_names: list[MapFault]
    places: list[MapPlace]
    min_ms: float  # of the earthquakes
    events: list[list[float]]  # [longitude, latitude, Ms] of each earthquake in the 90 days before the dekad
