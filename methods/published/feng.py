"""Feng Deyi and others' Table 2 and eq. 3."""

from collections.abc import Iterator

import numpy as np

from ...domain.settings.methods import ClusterSettings
from ..cluster.network import link_strength
from ..cluster.shape import estimate_ms
from .comparison import Comparison, Paper

PAPER = Paper("cluster: Feng Deyi and others")

# Table 2 without Longling, which the paper brackets: Ms, T (years), L (km), S (km2).
TABLE_2 = np.array(
    [
        *[(6.9, 6, 405, 57226), (7.9, 24, 702, 198385), (7.7, 18, 495, 105127), (6.5, 4, 198, 13988)],
        *[(6.5, 7, 315, 33030), (7.2, 8, 252, 41146), (6.7, 8, 225, 19160), (7.2, 11, 360, 50868)],
        *[(7.3, 8, 263, 36474), (7.2, 14, 396, 95123), (7.4, 17, 540, 122083), (7.8, 24, 648, 192281)],
    ]
)


def comparisons(settings: ClusterSettings) -> Iterator[Comparison]:
    ms, *sizes = TABLE_2.T
    for (name, line), size in zip(settings.magnitude_lines, sizes, strict=True):
        printed = f"{line.slope:.2f} {line.intercept:.2f}"
        yield PAPER.compare(f"Eq. 3 from Table 2: {name}", printed, *np.polyfit(np.log10(size), ms, 1), within=0.015)
        what = f"Table 2: Tangshan's Ms from its {name}"
        yield PAPER.compare(what, f"{ms[-1]:.1f}", estimate_ms(size[-1], line) or 0, within=0.15)
    what, note = "Eq. 1: one time and place", "the English abstract has time in both exponents"
    yield PAPER.compare(what, "1.00", link_strength(np.zeros(1), np.zeros(1), settings)[0], note=note)
