"""Periodic loads: a sinusoid, or one period of any shape."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from surrogate.arrays import Floats
from surrogate.errors import InputError, require_positive

# Doh and Lee's test conditions, which stand wherever none are given.
FREQUENCY_HZ = 10.0
TEMPERATURE_K = 300.0
# No material bears more, so a greater number is in another unit.
MOST_PLAUSIBLE_MPA = 10_000
# The von Mises stress of a unit shear stress.
SHEAR_VON_MISES = math.sqrt(3)


@dataclass(frozen=True)
class CyclicLoad:
    """The stress mean + amplitude · cos ωt, or the same extremes joined by another ``shape``.

    ``shape`` holds the corners of one period, as pairs of phase (0 to 1) and level (−1 to 1).
    """

    amplitude_mpa: float
    mean_mpa: float = 0.0
    frequency_hz: float = FREQUENCY_HZ
    temperature_k: float = TEMPERATURE_K
    shape: tuple[tuple[float, float], ...] | None = None

    def __post_init__(self) -> None:
        require_positive(
            amplitude_mpa=self.amplitude_mpa,
            frequency_hz=self.frequency_hz,
            temperature_k=self.temperature_k,
        )
        if not (math.isfinite(self.mean_mpa) and self.maximum_mpa > 0):
            raise InputError(
                f"The load peaks at {self.maximum_mpa:g} MPa. The life models need tension: "
                "give a load with a finite peak above zero."
            )

    @classmethod
    def from_ratio(cls, amplitude_mpa: float, ratio: float) -> CyclicLoad:
        return cls(amplitude_mpa, amplitude_mpa * mean_per_amplitude(ratio))

    @classmethod
    def from_waveform(
        cls, time_s: ArrayLike, stress_mpa: ArrayLike, temperature_k: float = TEMPERATURE_K
    ) -> CyclicLoad:
        """One period, from its first time to its last, in straight lines between the points."""
        time, stress = np.asarray(time_s, dtype=float), np.asarray(stress_mpa, dtype=float)
        if time.ndim != 1 or time.shape != stress.shape or time.size < 2:
            raise InputError("A waveform needs two points or more, each with a time and a stress.")
        if not (np.isfinite(time).all() and np.isfinite(stress).all()):
            raise InputError("The waveform holds NaN or infinity. Remove those points.")
        if (np.diff(time) < 0).any() or time[-1] == time[0]:
            raise InputError("The waveform's time does not rise. Give one period, in order.")
        if np.ptp(stress) == 0:
            raise InputError("The waveform's stress is constant. Give a load that cycles.")
        period, amplitude = float(np.ptp(time)), float(np.ptp(stress)) / 2
        mean = float(stress.max()) - amplitude
        phases, levels = (time - time[0]) / period, (stress - mean) / amplitude
        shape = tuple(zip(phases.tolist(), levels.tolist(), strict=True))
        return cls(amplitude, mean, 1 / period, temperature_k, shape)

    @property
    def maximum_mpa(self) -> float:
        return self.mean_mpa + self.amplitude_mpa

    @property
    def ratio(self) -> float:
        """R, the least stress over the greatest."""
        return (self.mean_mpa - self.amplitude_mpa) / self.maximum_mpa

    def summary(self) -> dict[str, float]:
        names = ("amplitude_mpa", "mean_mpa", "ratio", "frequency_hz", "temperature_k")
        return {name: getattr(self, name) for name in names}

    def text(self, *, with_conditions: bool = True) -> str:
        cycle = f"{self.mean_mpa:.5g} ± {self.amplitude_mpa:.5g} MPa (R = {self.ratio:.3g})"
        conditions = f" at {self.frequency_hz:.4g} Hz and {self.temperature_k:.4g} K"
        return cycle + conditions * with_conditions

    def raised(self, factor: Floats | float, residual_mpa: Floats | float = 0.0) -> LocalCycles:
        """This load times ``factor``, on top of a steady stress."""
        return LocalCycles(
            np.asarray(factor * self.amplitude_mpa),
            np.asarray(factor * self.maximum_mpa + residual_mpa),
            self.frequency_hz,
            self.temperature_k,
            self.shape,
        )


class LocalCycles(NamedTuple):
    """A load as the material at a notch feels it, once for each draw of what is uncertain."""

    amplitude_mpa: Floats
    maximum_mpa: Floats
    frequency_hz: float
    temperature_k: float
    shape: tuple[tuple[float, float], ...] | None


def cycles_text(cycles: float) -> str:
    """Three figures, which is more than any fatigue life deserves."""
    if cycles == math.inf:
        return "unlimited"
    return f"{float(f'{cycles:.3g}'):,.0f}" if 100 <= cycles < 1e10 else f"{cycles:.3g}"


def mean_per_amplitude(ratio: float) -> float:
    """The mean stress of a cycle of unit amplitude at the stress ratio R."""
    if ratio > 1 or ratio == -math.inf:
        raise InputError(
            f"The stress ratio is {ratio:g}, so the cycle is wholly in compression, and the life "
            "models need tension. If least and greatest were swapped, give a ratio below 1."
        )
    if not (math.isfinite(ratio) and ratio < 1):
        raise InputError(f"The stress ratio is {ratio:g}. Give least over greatest, below 1.")
    return (1 + ratio) / (1 - ratio)
