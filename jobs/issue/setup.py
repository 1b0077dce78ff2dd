"""What a forecast is made with, beside the catalogue: settings, geological maps and the program itself."""

import hashlib
import json
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path

from ... import __version__
from ...catalog import bundled, geology
from ...domain.configuration.load import stored_model_settings
from ...domain.forecast import GeologicalMap
from ...domain.geometry import Area
from ...domain.grid import Grid
from ...domain.settings import ModelSettings

_PACKAGES = ("bulletin", "catalog", "daemon", "domain", "jobs", "methods", "scoring", "store")


@cache
def program() -> str:
    """The version of quakecast, with a digest of its defaults and of all its code, so that no change escapes it."""
    root = Path(__file__).parents[2]
    digest = hashlib.sha256((root / "config.yaml").read_bytes())
    for package in _PACKAGES:
        for file in sorted((root / package).rglob("*.py")):
            digest.update(file.read_bytes())
    return f"{__version__}+{digest.hexdigest()[:8]}"


@dataclass(frozen=True)
class Setup:
    """The settings and geological maps behind a forecast. They are stored with it."""

    model_settings: ModelSettings
    maps: list[GeologicalMap]

    @classmethod
    def read(cls, model_settings: ModelSettings) -> "Setup":
        """The settings, with the geological maps read from the files that they name."""
        gain = model_settings.methods.gain
        maps = []
        if gain.enabled:
            grid = Grid.over(Area.of("study_area", model_settings), gain.cell_degrees)
            if gain.faults.file:
                file = bundled.FAULTS_FILE if gain.faults.file == "bundled" else Path(gain.faults.file)
                maps.append(geology.fault_map(file, grid, gain.faults))
            if gain.deformation.file:
                maps.append(geology.deformation_map(gain.deformation.file, grid, gain.deformation))
        return cls(model_settings, maps)

    def dumps(self) -> tuple[str, str]:
        """The settings and the maps as JSON, as they are stored."""
        maps = json.dumps([asdict(each) for each in self.maps], separators=(",", ":"))
        return self.model_settings.stored_json(), maps

    @classmethod
    def loads(cls, settings: str, maps: str) -> "Setup":
        """A stored setup, from what `dumps` gave in this or an earlier release."""
        return cls(stored_model_settings(settings), [GeologicalMap(**each) for each in json.loads(maps)])
