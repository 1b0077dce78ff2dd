"""The tables that agencies publish, each known by its headers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ....domain.errors import QuakecastError
from ..raw_rows import BEIJING_HOURS, Layout, standard_layout
from .titles import read_title

PLAIN = Layout("plain table", "table")
ISC_CSV = standard_layout("ISC CSV", "isc")
_COMCAT = standard_layout("ComCat CSV", "usgs")
_FDSN = standard_layout("FDSN text", "fdsn")
_CENC = Layout("CENC table", "cenc", BEIJING_HOURS, "Ms")

# A table has the first layout whose words are all among its titles.
_SIGNATURES = [
    ({"time", "mag", "magtype", "net", "id"}, _COMCAT),
    ({"time", "mag", "magtype", "updated", "id"}, _COMCAT),
    ({"datetime", "magtype", "nbstations", "eventid"}, _COMCAT),
    ({"eventid", "time", "magauthor"}, _FDSN),
    ({"eventid", "time", "contributor", "eventlocationname"}, _FDSN),
    ({"date", "smajax", "sminax", "mw", "eventid"}, standard_layout("ISC-GEM CSV", "isc-gem")),
    ({"timestring", "catalogid", "eventid"}, standard_layout("pyCSEP CSV", "csep")),
    ({"发震时刻"}, _CENC),
    ({"发震日期"}, _CENC),
    ({"otime", "epilat", "epilon"}, _CENC),
    ({"oritime", "epilat", "epilon"}, _CENC),
]
_ISC_WORDS = {"eventid", "author", "date", "time", "lat", "lon", "depth", "mag"}


def recognise(cells: Sequence[str], columns: Mapping[str, int]) -> Layout:
    """The layout of a table with this header. A zone that it names replaces the usual one."""
    titles = [read_title(cell) for cell in cells]
    words = {title.word for title in titles}
    layout = next((layout for signature, layout in _SIGNATURES if signature <= words), PLAIN)
    zones = {titles[columns[name]].utc_offset_hours for name in ("date", "time") if name in columns} - {None}
    if len(zones) > 1:
        raise QuakecastError(
            "its date and its time are headed by different zones. "
            "Name two columns of one zone, with --column date=HEADER --column time=HEADER."
        )
    if zones and zones != {layout.utc_offset_hours}:
        return replace(layout, utc_offset_hours=zones.pop(), standard=False)
    return layout


def is_isc_header(cells: Sequence[str]) -> bool:
    """Whether a header is the ISC's, in which an origin is followed by AUTHOR, TYPE, MAG."""
    words = [read_title(cell).word for cell in cells]
    if not _ISC_WORDS.issubset(words):
        return False
    magnitude = words.index("mag")
    # A program that has saved the table again may have numbered the repeated headers.
    before_magnitude = [word.rstrip("0123456789") for word in words[magnitude - 2 : magnitude]]
    return before_magnitude == ["author", "type"] and words.index("depth") < magnitude
