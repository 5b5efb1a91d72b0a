"""The Gaussian filter of ISO 16610-21: a wave of length λ keeps 2^−(cutoff/λ)² of its height.

The standard leaves the ends open. Both filters here continue them by a slope, plus a mirror image
of what lies about that slope. So a straight line passes unbent, and an end point weighs no more
than another.
"""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from fem.arrays import Flags, Floats

if TYPE_CHECKING:
    from scipy.interpolate import PPoly

MAX_GRID = 4_000_000
ABRUPT = 2.0  # times the step beside it: up to this, a spline does not magnify noise
CONFIRMED = 0.25  # of the gap between two slopes: noise seldom puts a third this near to one

EndSlope = Callable[[Floats, float], float]


def low_pass(x_um: Floats, z_um: Floats, cutoff_um: float) -> Floats:
    """The heights without their short waves. No valley is deepened, even at an end."""
    return _filtered(x_um, z_um, cutoff_um, _overall_slope)


def waviness(x_um: Floats, z_um: Floats, cutoff_um: float) -> Floats:
    """The mean line to subtract. It follows the slope at an end, and so leaves no hook there."""
    return _filtered(x_um, z_um, cutoff_um, _local_slope)


def abrupt_points(x_um: Floats) -> Flags:
    """The points that have a short step on one side and a long one on the other."""
    steps = np.diff(x_um)
    return np.r_[False, np.abs(np.log(steps[1:] / steps[:-1])) > math.log(1.01 * ABRUPT), False]


def steady_curve(x_um: Floats, z_um: Floats) -> "PPoly":
    """The cubic spline, but with its slope held in check wherever the step changes abruptly.

    The slope between two close points is mostly their noise. A spline would carry that slope
    across the long step beside them, and make a wave too long for the filter to remove.
    """
    from scipy.interpolate import CubicHermiteSpline, CubicSpline, PchipInterpolator
    from scipy.linalg import solve_banded

    spline = CubicSpline(x_um, z_um)
    if not (is_held := abrupt_points(x_um)).any():
        return spline
    # A monotone cubic never overshoots, but it bends a round valley out of shape. So the spline's
    # own slope stands wherever points further off confirm it.
    own, monotone = spline(x_um, 1), PchipInterpolator(x_um, z_um)(x_um, 1)
    is_confirmed = np.abs(own - _wide_slopes(x_um, z_um)) < CONFIRMED * np.abs(own - monotone)
    is_held[[0, -1]] = True
    steps, free = np.diff(x_um), np.flatnonzero(~is_held)
    chords, before, after = np.diff(z_um) / steps, steps[free - 1], steps[free]
    # A held point has its slope given. At a free one, the curvature is the same on both sides.
    bands, given = np.zeros((3, x_um.size)), np.where(is_confirmed, own, monotone)
    bands[1] = is_held
    share = before / (before + after)
    bands[0, free + 1], bands[1, free], bands[2, free - 1] = share, 2, 1 - share
    given[free] = 3 * ((1 - share) * chords[free - 1] + share * chords[free])
    return CubicHermiteSpline(x_um, z_um, solve_banded((1, 1), bands, given))


def _wide_slopes(x_um: Floats, z_um: Floats) -> Floats:
    """Of the parabola through each point and one on each side, at least half its longer step off.

    Near an end, where one side has no such point, it is the slope of the chord between the two.
    """
    steps = np.pad(np.diff(x_um), 1, "edge")
    reach = np.maximum(steps[:-1], steps[1:]) / 2
    left = (np.searchsorted(x_um, x_um - reach, "right") - 1).clip(min=0)
    right = np.searchsorted(x_um, x_um + reach).clip(max=x_um.size - 1)
    before, after = x_um - x_um[left], x_um[right] - x_um
    chord = (z_um[right] - z_um[left]) / (before + after)
    is_inner = np.minimum(before, after) >= reach
    with np.errstate(divide="ignore", invalid="ignore"):
        parabola = (z_um - z_um[left]) / before + (z_um[right] - z_um) / after - chord
    return np.where(is_inner, parabola, chord)


def _overall_slope(z: Floats, cutoff_steps: float) -> float:
    centred = np.arange(z.size) - (z.size - 1) / 2
    return float(centred @ (z - z[0]) / (centred @ centred))


def _local_slope(z: Floats, cutoff_steps: float) -> float:
    near = np.arange(min(z.size, math.ceil(cutoff_steps) + 2))
    weight = 0.5 ** ((np.pi * near / max(cutoff_steps, 4) / math.log(2)) ** 2)
    return float(np.polyfit(near, z[near] - z[0], 1, w=np.sqrt(weight))[0])


def _filtered(x_um: Floats, z_um: Floats, cutoff_um: float, slope: EndSlope) -> Floats:
    steps = np.diff(x_um)
    if np.ptp(steps) <= 1e-3 * steps.mean():
        return _evenly(z_um, cutoff_um / steps.mean(), slope)
    from scipy.interpolate import CubicSpline

    count = min(2 * steps.sum() / np.quantile(steps, 0.25), max(MAX_GRID, x_um.size))
    grid = np.linspace(x_um[0], x_um[-1], int(count) + 1)
    smooth = _evenly(steady_curve(x_um, z_um)(grid), cutoff_um / (grid[1] - grid[0]), slope)
    return CubicSpline(grid, smooth)(x_um)


def _evenly(z: Floats, cutoff_steps: float, slope: EndSlope) -> Floats:
    """Multiplies the spectrum, since a sampled kernel misses 50 % where the steps are coarse."""
    pad = min(math.ceil(1.5 * cutoff_steps) + 64, 4 * z.size)
    size = _fast_size(z.size + 2 * pad)
    before = _continuation(z, pad, slope(z, cutoff_steps))[::-1]
    after = _continuation(z[::-1], size - z.size - pad, slope(z[::-1], cutoff_steps))
    padded = np.r_[before, z, after]
    chord = np.linspace(padded[0], padded[-1], size)  # so that the ends meet when wrapped round
    gain = 0.5 ** ((np.fft.rfftfreq(size) * cutoff_steps) ** 2)
    return (np.fft.irfft(np.fft.rfft(padded - chord) * gain, size) + chord)[pad : pad + z.size]


def _continuation(z: Floats, count: int, slope: float) -> Floats:
    """Heights beyond ``z[0]``, from the nearest outwards."""
    level = z - slope * np.arange(z.size)
    return np.pad(level, (count, 0), "reflect")[:count][::-1] - slope * np.arange(1, count + 1)


def _fast_size(least: int) -> int:
    """A length with small factors only, on which the FFT is quick."""
    return min(odd << math.ceil(math.log2(least / odd)) for odd in (1, 3, 5, 9, 15))
