"""Hidden periods, and the autoregression of what they leave (the paper's sections 3 and 4).

A curve has shape (steps,), and holds lg E.
"""

from collections.abc import Iterable
from math import comb
from typing import NamedTuple

import numpy as np
import scipy

from ...domain.events import Floats, Mask

_NO_VARIANCE = 1e-12
_TRIAL_OFFSETS = np.linspace(-0.5, 0.5, 21)  # from a harmonic, in harmonics


class PeriodicPart(NamedTuple):
    """The sum of a curve's hidden periods, s(t)."""

    values: Floats  # over the record and the steps ahead
    period_steps: list[float]  # one for each harmonic


class Extrapolation(NamedTuple):
    """A curve and its continuation, with the autoregression that continued it."""

    values: Floats
    coefficients: Floats  # shape (order,), from lag 1


def periodogram(curve: Floats) -> Floats:
    """Each harmonic's share of the variance, I(j/N) / sum(I) for j = 1 ... N/2 (Song, eqs. 4, 5 and Table 3)."""
    power = np.abs(np.fft.rfft(curve - curve.mean())[1:]) ** 2
    if len(curve) % 2 == 0:
        power[-1] /= 2  # the last harmonic has no sine term
    total = power.sum()
    return power / total if total > _NO_VARIANCE else np.zeros_like(power)


def fisher_p(share: float, rank: int, harmonics: int) -> float:
    """The probability that white noise gives its rank-th largest harmonic at least this share (Song, section 3).

    The terms of Fisher's distribution alternate and dwarf their sum, so it is taken in exact integers.
    """
    unit = 10**6
    share_units = round(share * unit)
    total = 0
    for j in range(rank, harmonics + 1):
        remainder = unit - j * share_units
        if remainder <= 0:
            break
        sign = (-1) ** (j - rank)
        total += sign * comb(j - 1, rank - 1) * comb(harmonics, j) * remainder ** (harmonics - 1)
    return total / unit ** (harmonics - 1)


def hidden_harmonics(shares: Floats, significance: float, most: int) -> dict[int, float]:
    """The strongest harmonics j of a periodogram, down to the first that fails Fisher's test, with their p-values."""
    strongest_first = np.argsort(-shares, kind="stable")[:most].tolist()
    passed = {}
    for rank, position in enumerate(strongest_first, start=1):
        p_value = fisher_p(float(shares[position]), rank, len(shares))
        if p_value > significance:
            break
        passed[position + 1] = p_value
    return passed


def yule_walker(residual: Floats, order: int) -> Floats:
    """The coefficients of an autoregression; shape (order,) (Song, eq. 10).

    Products are divided by N, not by the paper's N - lag, which can make the model explode.
    """
    centred = residual - residual.mean()
    lag_zero = len(residual) - 1
    covariance = np.correlate(centred, centred, mode="full")[lag_zero : lag_zero + order + 1]
    if covariance[0] < _NO_VARIANCE:
        return np.zeros(order)
    return np.asarray(scipy.linalg.solve_toeplitz(covariance[:-1], covariance[1:]), float)


def periodic_part(curve: Floats, harmonics: Iterable[int], ahead: int) -> PeriodicPart:
    """s(t) over the record and `ahead` more steps (Song, eq. 3).

    A harmonic alone would just repeat the record. So each, the strongest first, is moved by up to half a
    harmonic, to the wave that best fits what the earlier ones left.
    """
    count = len(curve)
    step = np.arange(count + ahead)
    periodic = np.full(count + ahead, curve.mean())
    period_steps = []
    for harmonic in harmonics:
        residual = curve - periodic[:count]
        repeats = np.clip(harmonic + _TRIAL_OFFSETS, 1, count / 2)  # of each trial wave in the record
        phase = 2 * np.pi * np.outer(repeats / count, step)
        basis = np.stack([np.ones_like(phase), np.cos(phase), np.sin(phase)], axis=2)  # (trials, steps, 3)
        amplitudes = np.linalg.pinv(basis[:, :count], rcond=1e-6) @ residual  # (trials, 3)
        waves = np.einsum("wst,wt->ws", basis, amplitudes)
        squared_error = ((residual - waves[:, :count]) ** 2).sum(axis=1)
        best = squared_error.argmin()
        periodic = periodic + waves[best]
        period_steps.append(count / float(repeats[best]))
    return PeriodicPart(values=periodic, period_steps=period_steps)


def extrapolate(curve: Floats, periodic: Floats, order: int) -> Extrapolation:
    """The curve, continued as far as `periodic` reaches by adding an autoregression of the residual (Song, eq. 9)."""
    count = len(curve)
    residual = np.zeros(len(periodic))
    residual[:count] = curve - periodic[:count]
    coefficients = yule_walker(residual[:count], order)
    for step in range(count, len(periodic)):
        latest_first = residual[step - order : step][::-1]
        residual[step] = coefficients @ latest_first
    return Extrapolation(values=periodic + residual, coefficients=coefficients)


def dangerous_steps(curve: Floats) -> Mask:
    """The peaks, and the turning points where a rise or fall levels off and then goes on. The ends are neither."""
    slope = np.diff(curve).round(9)
    # For each inner step: the slopes into it and out of it, and the slopes before and after those.
    padded = np.pad(slope, 1, constant_values=np.nan)
    before, into, out, after = padded[:-3], padded[1:-2], padded[2:-1], padded[3:]

    is_peak = (into > 0) & (out <= 0)
    one_way = (before * into > 0) & (into * out > 0) & (out * after > 0)
    steepness = np.abs(into + out)
    least_steep = (steepness < np.abs(before + into)) & (steepness <= np.abs(out + after))
    return np.pad(is_peak | (one_way & least_steep), 1)
