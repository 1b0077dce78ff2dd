"""Fits the defaults, which describe all of continental China, to a study area of the user's own."""

from collections.abc import Sequence
from typing import TypeVar

from ..geometry import Area
from ..settings.areas import Region
from ..settings.base import Translations
from ..settings.models import Settings

_RegionT = TypeVar("_RegionT", bound=Region)

_UNNAMED_AREA = Translations(en="The study area", zh="研究区")
_LEAST_OVERLAP = 0.1  # of the smaller of the two areas; a region that merely grazes the study area is outside it


def fitted_to_own_area(settings: Settings, defaults: Settings, conversion_was_automatic: bool) -> Settings:
    """The settings without China's name, and without the default zones and regions that lie elsewhere.

    What the user has written is kept as it is. `notes` says what was left out.
    """
    settings = _with_own_label(settings, defaults)
    notes = list(settings.notes)

    zones = _regions_inside("zones", settings.zones, defaults.zones, settings, notes)
    if not zones:
        name = "all" if settings.study_area.name != "all" else "everywhere"
        zones = [Region(name=name, label=settings.study_area.label, area="study_area")]

    blocks = {}
    for method, block in settings.methods:
        if block.enabled and hasattr(block, "regions"):
            default_regions = getattr(defaults.methods, method).regions
            regions = _regions_inside(f"methods.{method}.regions", block.regions, default_regions, settings, notes)
            blocks[method] = block.model_copy(update={"regions": regions})

    is_in_china = _overlaps(Area.of("study_area", settings), Area.of("study_area", defaults))
    if conversion_was_automatic and settings.magnitudes.conversion == "none" and is_in_china:
        notes.append(
            "magnitudes: Mw and mb are not converted to Ms in a study area of your own. "
            "Set magnitudes.conversion to china, or to none to end this note."
        )

    fitted = settings.model_copy(update={"zones": zones, "methods": settings.methods.model_copy(update=blocks)})
    fitted._notes = tuple(notes)
    return fitted


def _with_own_label(settings: Settings, defaults: Settings) -> Settings:
    study_area = settings.study_area
    if study_area.label != defaults.study_area.label or _is_most_of_china(settings, defaults):
        return settings
    has_own_name = study_area.name != defaults.study_area.name
    label = Translations(en=study_area.name, zh=study_area.name) if has_own_name else _UNNAMED_AREA
    return settings.model_copy(update={"study_area": study_area.model_copy(update={"label": label})})


def _is_most_of_china(settings: Settings, defaults: Settings) -> bool:
    own = Area.of("study_area", settings)
    china = Area.of("study_area", defaults)
    return own.overlap(china).area > 0.8 * max(own.shape.area, china.shape.area)


def _regions_inside(
    key: str, regions: Sequence[_RegionT], default_regions: Sequence[Region], settings: Settings, notes: list[str]
) -> list[_RegionT]:
    study_area = Area.of("study_area", settings)
    kept = []
    left_out = []
    for region in regions:
        if region not in default_regions:
            kept.append(region)
        elif region.area == "study_area":
            kept.append(region.model_copy(update={"label": settings.study_area.label}))
        elif _overlaps(study_area, Area.of(region.area, settings)):
            kept.append(region)
        else:
            left_out.append(region.title("en"))
    if left_out:
        notes.append(f"{key}: these defaults lie outside the study area, and are left out: {'; '.join(left_out)}.")
    return kept


def _overlaps(one: Area, other: Area) -> bool:
    return one.overlap(other).area >= _LEAST_OVERLAP * min(one.shape.area, other.shape.area)
