"""From the generating function E[z^T] of a count T to its distribution function."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.polynomial.polynomial import polyval

from .._base.types import Complexes, Floats

# Takes 1 - z, which keeps its digits when z is near 1.
Transform = Callable[[Complexes], Complexes]

_DAMPING = 16.0  # mass from one period later comes back weighted by e^-16
_MAX_TERMS = 8192


class Inversion:
    """A bell-shaped T needs one short Fourier series. Any other gets a series for each scale.

    A short series misses the ripple of a chain that moves in cycles. So a scale with no more terms
    than `affordable` gets them all.
    """

    def __init__(
        self,
        transform: Transform,
        mean: float,
        std: float,
        levels: int,
        tolerance: float,
        shift: int = 0,
        affordable: float = 0,
    ) -> None:
        self._shift = shift
        self._affordable = min(affordable, _MAX_TERMS)
        self._transform = transform
        self.mean = mean
        self._std = std
        self._levels = levels
        self._tolerance = tolerance
        self._scales: dict[int, Complexes] = {}
        self._end = mean + 1000 * std  # by Chebyshev, at most 1e-6 lies past it

    def cdf(self, counts: Floats) -> Floats:
        """P(T <= count), for a flat array of whole numbers."""
        counts = counts - self._shift
        values = (counts >= self._end).astype(np.float64)
        open_ = (counts >= 0) & (counts < self._end)
        if open_.any():
            bell = self._bell
            values[open_] = self._by_scale(counts[open_]) if bell is None else bell(counts[open_])
        return np.clip(values, 0, 1)

    @cached_property
    def _bell(self) -> Callable[[Floats], Floats] | None:
        if self._levels < 16 or self._std > self.mean / 2:
            return None
        first = float(math.floor(max(self.mean - 9 * self._std, 0)))
        period = float(math.ceil(self.mean + 20 * self._std)) - first
        series = np.empty(0, dtype=np.complex128)
        while len(series) < 8 or np.abs(series[-4:]).max() > self._tolerance:
            if len(series) + 8 > min(192, period / 2 - 1):
                return None
            angles = 2j * np.pi * (len(series) + np.arange(1, 9)) / period
            series = np.append(series, self._transform(-np.expm1(angles)) * np.exp(-angles * first))
        series /= -np.expm1(-2j * np.pi * np.arange(1, len(series) + 1) / period)
        # Mass outside the period would wrap around, and move the mean.
        mean = first + (period - 1) / 2 - 2 * series.sum().real
        if abs(mean - self.mean) > 10 * self._tolerance * period:
            return None

        def cdf(counts: Floats) -> Floats:
            part = np.clip((counts - first + 1) / period, 0, 1)
            waves = series.sum() - polyval(np.exp(-2j * np.pi * part), np.append(0, series))
            return np.asarray(part + 2 * waves.real / period)

        return cdf

    def _by_scale(self, counts: Floats) -> Floats:
        """Scale j has the period 4^j, and serves counts from a 16th to a quarter of it."""
        scales = np.maximum(np.floor(np.log2(np.maximum(counts, 1)) / 2) + 2, 4)
        values = np.empty(len(counts))
        for scale in np.unique(scales).astype(int).tolist():
            if scale not in self._scales:
                self._scales[scale] = self._damped_series(4.0**scale)
            chosen = scales == scale
            values[chosen] = _sum_damped(self._scales[scale], counts[chosen] / 4.0**scale)
        return values

    def _damped_series(self, period: float) -> Complexes:
        terms = np.empty(0, dtype=np.complex128)
        probes = np.ceil(np.linspace(period / 16, period / 4, 400)) / period
        count = int(period / 2) if period / 2 <= self._affordable else 128
        while count <= _MAX_TERMS:
            w = -np.expm1((2j * np.pi * np.arange(len(terms), count + 1) - _DAMPING) / period)
            terms = np.append(terms, self._transform(w) / (w * period))
            if 2 * count == period:  # all the terms there are
                return np.append(terms[:-1], terms[-1] / 2)
            series, shorter = _tapered(terms), _tapered(terms[: count * 3 // 4])
            change = _sum_damped(series, probes) - _sum_damped(shorter, probes)
            if np.abs(change).max() < 10 * self._tolerance:
                return series
            count *= 2
        raise ValueError("this distribution function has too sharp a step to be computed")


def _tapered(terms: Complexes) -> Complexes:
    return np.asarray(terms * [math.erfc(x) / 2 for x in np.linspace(-4, 4, len(terms))])


def _sum_damped(series: Complexes, parts: Floats) -> Floats:
    waves = 2 * polyval(np.exp(-2j * np.pi * parts), series).real - series[0].real
    return np.asarray(waves * np.exp(_DAMPING * parts))
