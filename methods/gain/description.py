"""The layers of the combined forecast, as its `detail` gives them."""

import numpy as np

from ...domain.details.gain import LayerDetail
from ...domain.events import Floats, Ints
from ..rate.rate import RECENT
from .gains import indicator_skill
from .indicators import Indicator
from .model import Model
from .year_statistics import Weights

_LEADING_PARTS = 4  # of a mixture, that are named


class LayerDescriptions:
    """Describes the layers under one year's weights. What holds for the whole year is worked out once."""

    def __init__(self, model: Model, weights: Weights) -> None:
        self._state_names = {indicator.name: indicator.states for indicator in model.indicators}
        rate = weights.rate
        layers = [
            _describe_mixture("smoothed", model.smoothed.names, weights.candidate_weights),
            _describe_mixture(
                RECENT, ["background", "triggered"], np.array([rate.daily_background, rate.daily_triggered])
            ),
            *(_describe_indicator(indicator, weights) for indicator in model.indicators),
        ]
        self._layers = {layer["name"]: layer for layer in layers}

    def of_dekad(self, uniform: Floats, layer_gains: dict[str, Floats], states: dict[str, Ints]) -> list[LayerDetail]:
        """Each layer of one forecast, with the total after it. Every array has one value for each cell."""
        described = []
        rates = uniform
        for name, gains in layer_gains.items():
            rates = rates * gains
            layer = self._layers.get(name, LayerDetail(name=name, expected=0)).copy()
            layer["expected"] = float(rates.sum())
            if name in states:
                cells_in_state = np.bincount(states[name] + 1)[1:]
                occupied = np.flatnonzero(cells_in_state).tolist()
                layer["states_now"] = [self._state_names[name][state] for state in occupied]
            described.append(layer)
        return described


def _describe_mixture(name: str, parts: list[str], weights: Floats) -> LayerDetail:
    leading = np.argsort(-weights, kind="stable")[:_LEADING_PARTS]
    leading_shares = {parts[part]: round(float(weights[part] / weights.sum()), 3) for part in leading}
    return LayerDetail(name=name, expected=0, leading_shares=leading_shares)


def _describe_indicator(indicator: Indicator, weights: Weights) -> LayerDetail:
    gains = weights.state_gains[indicator.name][: len(indicator.states)]
    skill = indicator_skill(*weights.state_counts[indicator.name])
    return LayerDetail(
        name=indicator.name,
        expected=0,
        gains=dict(zip(indicator.states, gains.round(3).tolist(), strict=True)),
        r_score=round(skill.r_score, 3) if skill else None,
        r_critical=round(skill.r_critical, 3) if skill else None,
    )
