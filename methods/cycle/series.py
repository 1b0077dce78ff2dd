"""Turns earthquakes into an evenly sampled curve of energy release (the paper's section 2)."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...domain.events import Floats, Ints

EMPTY = -np.inf  # a step with no earthquake


def log_energy(ms: Floats) -> Floats:
    return 11.8 + 1.5 * ms


def step_peaks(step: Ints, ms: Floats, steps: int) -> Floats:
    """log E of the largest earthquake in each of the first `steps` steps."""
    peaks = np.full(steps, EMPTY)
    inside = (step >= 0) & (step < steps)
    np.maximum.at(peaks, step[inside], log_energy(ms[inside]))
    return peaks


def pick_nodes(peaks: Floats, radius_steps: int) -> Floats:
    """Empties every step that has a larger earthquake within the radius."""
    edge = np.full(radius_steps, EMPTY)
    largest_near = sliding_window_view(np.concatenate([edge, peaks, edge]), 2 * radius_steps + 1).max(axis=1)
    return np.where(peaks == largest_near, peaks, EMPTY)


def hermite(knots: Floats, values: Floats, at: Floats) -> Floats:
    """Cubic pieces with zero slope at every knot; level beyond the ends."""
    position = np.interp(at, knots, np.arange(len(knots)))
    piece = np.minimum(position.astype(int), len(knots) - 2)
    s = position - piece
    return values[piece] + (values[piece + 1] - values[piece]) * s * s * (3 - 2 * s)


def energy_curve(nodes: Floats, dip_per_step: float) -> Floats:
    """The curve through the nodes, of which there must be two, and a trough between each pair.

    The paper's record ends on a node. Ours ends on the least dip that a later node could give.
    """
    step = np.flatnonzero(nodes > EMPTY)
    energy, gap = nodes[step], np.diff(step)
    knots, values = np.empty(2 * len(step) - 1), np.empty(2 * len(step) - 1)
    knots[::2], values[::2] = step, energy
    knots[1::2], values[1::2] = step[:-1] + gap / 2, np.maximum(energy[:-1], energy[1:]) - dip_per_step * gap
    if idle := len(nodes) - 1 - step[-1]:
        knots, values = np.append(knots, len(nodes) - 1), np.append(values, energy[-1] - dip_per_step * idle)
    return hermite(knots, values, np.arange(len(nodes), dtype=float))
