"""What every map shows behind the forecast."""

import logging
from pathlib import Path

from ...bulletin.figures.local_map import Basemap
from ...catalog import bundled, geology
from ...domain.errors import QuakecastError
from ...domain.settings import Settings

log = logging.getLogger(__name__)


def basemap(settings: Settings) -> Basemap:
    """The faults, coasts and places. A file of faults that cannot be read costs the map only its faults."""
    file, faults = settings.methods.gain.faults.file, []
    try:
        if file:
            faults = geology.fault_lines(bundled.FAULTS_FILE if file == "bundled" else Path(file))
    except QuakecastError as error:
        log.warning("The map has no faults: %s", error)
    return Basemap(faults=faults, coast=bundled.coast(), places=settings.places)
