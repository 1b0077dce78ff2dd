"""The tables that agencies publish, each known by its headers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from .draft import BEIJING_HOURS, Layout, standard_layout
from .headers import understand
from .vocabulary import SCALES

_COMCAT = standard_layout("ComCat CSV", "usgs")
_FDSN = standard_layout("FDSN text", "fdsn")
_CENC = Layout("CENC table", "cenc", BEIJING_HOURS, "Ms")
_PLAIN = Layout("plain table", "table")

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


def recognise(cells: Sequence[str], columns: Mapping[str, int]) -> Layout:
    """The layout of a table with this header. A zone that it names replaces the usual one."""
    titles = [understand(cell) for cell in cells]
    words = {title.word for title in titles}
    layout = next((layout for signature, layout in _SIGNATURES if signature <= words), _PLAIN)
    for name in ("date", "time"):
        hours = titles[columns[name]].utc_offset_hours if name in columns else None
        if hours not in (None, layout.utc_offset_hours):
            layout = replace(layout, utc_offset_hours=hours, standard=False)
    return layout


def stated_scale(header: str) -> str:
    """The scale in a header such as `Mw` or `震级(ML)`."""
    title = understand(header)
    return SCALES.get(title.word) or SCALES.get(title.unit, "")
