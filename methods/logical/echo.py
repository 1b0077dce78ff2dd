"""How well one region's strong years echo in the study area (the paper's section 2)."""

from dataclasses import dataclass

import numpy as np

from ...domain.events import Mask


def longest_lag(years: int, active_years: int) -> int:
    """Eq. 5."""
    return years // active_years + 1


@dataclass(frozen=True)
class Echo:
    """A 2x2 table of years. The first digit is X, the second Y. A rate over no years is None."""

    n00: int
    n01: int
    n10: int
    n11: int

    @classmethod
    def of(cls, x: Mask, y: Mask) -> "Echo":
        return cls(*np.bincount(2 * x + y, minlength=4).tolist())

    @property
    def alpha(self) -> float | None:
        return self.n11 / (self.n10 + self.n11) if self.n10 + self.n11 else None

    @property
    def beta(self) -> float | None:
        return self.n00 / (self.n00 + self.n01) if self.n00 + self.n01 else None

    @property
    def gamma(self) -> float:
        return (self.n00 + self.n11) / (self.n00 + self.n01 + self.n10 + self.n11)

    @property
    def opposite(self) -> "Echo":
        """The echo of X in not-Y, whose rates are the paper's primed ones (eqs. 12-14)."""
        return Echo(self.n01, self.n00, self.n11, self.n10)

    @property
    def chi_squared(self) -> float | None:
        """Eq. 6. As printed, Yates's correction may overshoot: it is not clamped."""
        observed = np.array([[self.n00, self.n01], [self.n10, self.n11]])
        expected = np.outer(observed.sum(1), observed.sum(0)) / observed.sum()
        return float(((np.abs(observed - expected) - 0.5) ** 2 / expected).sum()) if expected.all() else None

    def rates(self) -> dict[str, float | None]:
        return {"alpha": self.alpha, "beta": self.beta, "gamma": self.gamma}
