"""A printed value beside ours."""

from dataclasses import dataclass

import numpy as np

MISPRINT, NOT_REPRODUCED = "misprint", "does not reproduce"


@dataclass(frozen=True)
class Comparison:
    paper: str
    what: str
    printed: str
    ours: str
    agrees: bool
    if_not: str
    note: str

    @property
    def result(self) -> str:
        return "agrees" if self.agrees else self.if_not


@dataclass(frozen=True)
class Paper:
    name: str

    def compare(
        self, what: str, printed: str, *ours: float, within: float = 0, if_not: str = NOT_REPRODUCED, note: str = ""
    ) -> Comparison:
        """Each number in `printed` must agree within one in its last digit, or within `within`."""
        numbers = printed.split()
        digits = [len(number.partition(".")[2]) for number in numbers]
        slack = [within or 10.0**-places * bool(places) for places in digits]
        agrees = bool((np.abs(np.array(numbers, float) - ours) <= np.add(slack, 1e-9)).all())
        shown = " ".join(
            f"{value:.{places + 1}f}" if places else f"{value:.4g}" for value, places in zip(ours, digits, strict=True)
        )
        return Comparison(self.name, what, printed, shown, agrees, if_not, note)
