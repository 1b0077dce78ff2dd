"""Hidden periods and the autoregression of what they leave (the paper's sections 3 and 4)."""

from collections.abc import Iterable
from math import comb

import numpy as np
from scipy.linalg import solve_toeplitz

from ...domain.events import Floats, Mask


def periodogram(curve: Floats) -> Floats:
    """I(j/N) / sum(I) for j = 1 ... N/2, as in the paper's Table 3."""
    power = np.abs(np.fft.rfft(curve - curve.mean())[1:]) ** 2
    if len(curve) % 2 == 0:
        power[-1] /= 2
    return power / power.sum() if power.sum() > 1e-12 else np.zeros_like(power)


def fisher_p(share: float, rank: int, harmonics: int) -> float:
    """Chance that white noise gives its rank-th largest harmonic at least this share (Fisher, 1940).

    The terms alternate and dwarf their sum, so it is taken in whole numbers.
    """
    unit = 10**6
    parts = round(share * unit)
    total = sum(
        (-1) ** (j - rank) * comb(j - 1, rank - 1) * comb(harmonics, j) * (unit - j * parts) ** (harmonics - 1)
        for j in range(rank, harmonics + 1)
        if j * parts < unit
    )
    return total / unit ** (harmonics - 1)


def hidden_harmonics(shares: Floats, significance: float, most: int) -> dict[int, float]:
    """The strongest harmonics j, down to the first that fails Fisher's test, with their p-values."""
    passed = {}
    for rank, index in enumerate(np.argsort(-shares, kind="stable")[:most].tolist(), start=1):
        p_value = fisher_p(float(shares[index]), rank, len(shares))
        if p_value > significance:
            break
        passed[index + 1] = p_value
    return passed


def yule_walker(rest: Floats, order: int) -> Floats:
    """Eq. 10. Products are divided by N, not by the paper's N - lag, which can make the model explode."""
    centred = rest - rest.mean()
    covariance = np.correlate(centred, centred, "full")[len(rest) - 1 :][: order + 1]
    if covariance[0] < 1e-12:
        return np.zeros(order)
    return np.asarray(solve_toeplitz(covariance[:-1], covariance[1:]), float)


def periodic_part(curve: Floats, harmonics: Iterable[int], ahead: int) -> tuple[Floats, list[float]]:
    """Eq. 3 over the record and `ahead` more steps, and the period in steps that each harmonic stands for.

    A harmonic alone would just repeat the record. So each, the strongest first, is moved by up to half a
    harmonic, to the wave that best fits what the earlier ones left.
    """
    count, periods = len(curve), []
    step, periodic = np.arange(count + ahead), np.full(count + ahead, curve.mean())
    for j in harmonics:
        rest = curve - periodic[:count]
        cycles = np.clip(j + np.linspace(-0.5, 0.5, 21), 1, count / 2)
        phase = 2 * np.pi * np.outer(cycles / count, step)
        terms = np.stack([np.ones_like(phase), np.cos(phase), np.sin(phase)], axis=2)
        waves = np.einsum("wst,wt->ws", terms, np.linalg.pinv(terms[:, :count], rcond=1e-6) @ rest)
        best = ((rest - waves[:, :count]) ** 2).sum(axis=1).argmin()
        periodic = periodic + waves[best]
        periods.append(count / float(cycles[best]))
    return periodic, periods


def extrapolate(curve: Floats, periodic: Floats, order: int) -> tuple[Floats, Floats]:
    """The curve and its continuation, as far as `periodic` reaches, and the autoregression's coefficients (eq. 9)."""
    count, ahead = len(curve), len(periodic) - len(curve)
    rest = np.concatenate([curve - periodic[:count], np.zeros(ahead)])
    coefficients = yule_walker(rest[:count], order)
    for step in range(count, count + ahead):
        rest[step] = coefficients @ rest[step - order : step][::-1]
    return periodic + rest, coefficients


def dangerous_steps(curve: Floats) -> Mask:
    """Peaks, and turning points where a rise or fall levels off and then goes on. The ends are neither."""
    slope = np.diff(curve).round(9)
    peak = (slope[:-1] > 0) & (slope[1:] <= 0)
    before, into, out, after = (np.pad(slope, 1, constant_values=np.nan)[i:][: len(peak)] for i in range(4))
    one_way = (before * into > 0) & (into * out > 0) & (out * after > 0)
    steepness = np.abs(into + out)
    levels_off = one_way & (steepness < np.abs(before + into)) & (steepness <= np.abs(out + after))
    return np.pad(peak | levels_off, 1)
