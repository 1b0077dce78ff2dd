"""Events in, forecasts out. No database, clock, file or network."""

from collections.abc import Sequence

from ..domain.events import Catalog
from ..domain.forecast import CellMap
from ..domain.settings import Science
from .cluster import Cluster
from .continuous import Continuous
from .cycle import Cycle
from .forecaster import Adviser, Forecaster
from .gain import Gain, Lessons
from .logical import Logical, LogicalOutlook

__all__ = ["Forecaster", "Lessons", "forecasters"]


def forecasters(
    catalog: Catalog, science: Science, maps: Sequence[CellMap] = (), lessons: Lessons | None = None
) -> list[Forecaster]:
    """Every enabled method in each of its regions. The combined forecast comes last."""
    settings = science.methods
    advisers: list[Adviser] = []
    others: list[Forecaster] = []
    if settings.continuous.enabled:
        advisers.append(Continuous(catalog, science))
    if settings.logical.enabled:
        logical = Logical(catalog, science)
        advisers.append(logical)
        others.append(LogicalOutlook(logical))
    if settings.cycle.enabled:
        advisers += [Cycle(catalog, science, region) for region in settings.cycle.regions]
    if settings.cluster.enabled:
        advisers += [Cluster(catalog, science, region) for region in settings.cluster.regions]
    if settings.gain.enabled:
        others.append(Gain(catalog, science, advisers, maps, {} if lessons is None else lessons))
    return [*advisers, *others]
