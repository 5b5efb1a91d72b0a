"""Warnings of what conditioning leaves in a surface, though it may be no part of its roughness."""

from collections.abc import Callable

import numpy as np

from fem.arrays import Floats
from fem.profiles.advice import longer_cutoff
from fem.profiles.filters import abrupt_points, steady_curve

FEWEST_STAIRS = 4  # a drawn shoulder or slot has fewer
# Through a cut-off c, a lone step of height q adds 2.6 q/c to K by first-order theory. Cut-offs of
# these many steps leave 2 % of a lone one, and about 1 % of a flight of them.
STEPS_PER_CUTOFF_ALONE, STEPS_PER_CUTOFF_IN_FLIGHT = 130, 40
MOST_SWING = 0.005  # of the step that the spline crosses, which is about 3 % of K
# Shares of the heights' variance. A bow of the first doubles Rq or Sq. One of the second counts
# if it also adds 1 % to K, as a sag s does on a length of 350 s.
PLAIN_BOW, LIKELY_BOW, LENGTHS_PER_SAG = 0.75, 0.5, 350
# A form stands alone, while the longest wave of a roughness comes with others nearly as high. So a
# bow must be this many times as high as the waves that the next few degrees of polynomial hold.
BOW_OVER_WAVES, WAVES_DEGREE = 4, 6
BOWED = "It is bowed"


def staircase_warnings(along_um: Floats, z_um: Floats, cutoff_um: float | None) -> list[str]:
    """Pixels and rounding put heights on terraces, whose inner corners raise the stress."""
    is_level = np.diff(z_um) == 0
    starts, ends = np.flatnonzero(np.diff(np.r_[False, is_level, False])).reshape(-1, 2).T
    rises = np.diff(z_um[starts])
    if not rises.any():
        return []
    step_um = np.abs(rises[rises != 0]).min()
    multiples = rises / step_um
    is_single = np.abs(np.abs(multiples) - 1) < 0.1
    stairs = np.count_nonzero(is_single[1:] & (rises[1:] * rises[:-1] > 0))
    if stairs < FEWEST_STAIRS or np.mean(np.abs(multiples - multiples.round()) < 0.2) < 0.9:
        return []
    # The filter removes a flight of steps once its cut-off is twice as long as their treads.
    # The longest treads count, since those lie in the valleys' bottoms.
    tread_um = np.quantile(np.abs(along_um[ends] - along_um[starts]), 0.98)
    bounds_um = step_um * np.array([STEPS_PER_CUTOFF_IN_FLIGHT, STEPS_PER_CUTOFF_ALONE])
    cure_um = float(np.clip(2 * tread_um, *bounds_um))
    # Even with no filter, the spline holds no wave of under two points.
    if cure_um <= 1.01 * max(cutoff_um or 0, 2 * np.median(np.abs(np.diff(along_um)))):
        return []
    return [
        f"Its heights rise in steps of {step_um:.3g} µm, as pixels or rounded numbers do, and the "
        "corners of those steps may set Kt. Export finer heights, or give "
        f"{longer_cutoff(cure_um, cutoff_um)}, which smooths true valleys of that size too."
    ]


def swing_warnings(x_um: Floats, z_um: Floats, cutoff_um: float | None) -> list[str]:
    """The spline carries the slope between two close points on across a long step beside them."""
    steps = np.diff(x_um)
    is_open = steps > (cutoff_um or 0)  # the filter has left the slopes at its ends unrelated
    if not (is_open.any() and abrupt_points(x_um).any()):
        return []
    from scipy.interpolate import CubicSpline

    inside = x_um[:-1] + np.c_[[0.25, 0.75]] * steps
    steady = steady_curve(x_um, z_um)(inside)
    swings = np.abs(CubicSpline(x_um, z_um)(inside) - steady).max(axis=0)
    bends = np.abs(steady - np.interp(inside, x_um, z_um)).max(axis=0)
    swings *= is_open & (swings > np.maximum(MOST_SWING * steps, bends))
    if not swings.any():
        return []
    return [
        f"The points are unevenly spaced, and the curve through them swings by {swings.max():.2g} "
        f"µm near x = {inside[:, swings.argmax()].mean():.6g} µm, which may set Kt. Measure at "
        f"even steps, or give {longer_cutoff(2 * steps[swings > 0].max(), cutoff_um)}."
    ]


def bow_warnings(
    z_um: Floats,
    fitted: Callable[[int], Floats],
    length_um: float,
    symbol: str,
    weights: Floats | None = None,
) -> list[str]:
    """``fitted`` gives the polynomial of a degree that best fits the heights."""

    def rms(heights: Floats) -> float:
        return float(abs(np.average(heights**2, weights=weights)) ** 0.5)

    line, parabola = fitted(1), fitted(2)
    whole, rest, sag_um = rms(z_um - line), rms(z_um - parabola), np.ptp(parabola - line)
    share = LIKELY_BOW if length_um < LENGTHS_PER_SAG * sag_um else PLAIN_BOW
    if rest**2 >= (1 - share) * whole**2 or sag_um < 1e-9 * length_um:
        return []
    if rms(parabola - line) < BOW_OVER_WAVES * rms(fitted(WAVES_DEGREE) - parabola):
        return []
    return [
        f"{BOWED} by {sag_um:.3g} µm, which counts as roughness, in Kt too: {symbol} is "
        f"{whole:.3g} µm with the bow, and {rest:.3g} µm without. If that is the part's form, such "
        "as a shaft's curve, give --level poly2."
    ]
