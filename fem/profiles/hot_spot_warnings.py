"""Warnings about a hot spot that come from the measurement, however its stress was found."""

import numpy as np

from fem.profiles.advice import longer_cutoff
from fem.profiles.conditioning import POINTS_PER_CUTOFF
from fem.profiles.outline import Outline

# A point's pull on a cubic spline at least halves with every point between.
SPLINE_REACH = 30
# In cut-offs. Beyond this the Gaussian's weight is under 1 % of its peak.
FILTER_REACH = 0.6


def hot_spot_warnings(
    surface: Outline,
    x_um: float,
    span: tuple[float, float],
    symbol: str = "Kt",
    *,
    arc_um: float | None = None,
) -> tuple[str, ...]:
    """For a hot spot at ``x_um`` that was sought over the ``span`` of x.

    A contour may pass an x several times, so give the hot spot's ``arc_um`` too.
    """
    found = (
        _deeper_valley_in_margin(surface, span),
        _in_a_gap(surface, x_um, symbol),
        _between_points(surface, x_um, arc_um, symbol),
        _at_the_filters_end(surface, x_um, symbol),
    )
    return tuple(filter(None, found))


def is_unsampled(surface: Outline, x_um: float, *, arc_um: float | None = None) -> bool:
    """Curvature that swings from one point to the next was not measured, but interpolated."""
    from scipy.interpolate import CubicSpline

    along, points = surface.along_um, np.column_stack([surface.x_um, surface.z_um])
    nearest = _nearest(surface, x_um, arc_um)
    around = along[max(0, nearest - 3) : nearest + 3]
    near = slice(max(0, nearest - SPLINE_REACH), nearest + SPLINE_REACH)
    turn = CubicSpline(along[near], points[near])(around, 2) * np.diff(around).min()
    swing = np.hypot(*np.diff(turn, 2, axis=0).T).max()
    return bool(swing >= max(0.05, 2 * np.hypot(*turn.T).max()))


def _nearest(surface: Outline, x_um: float, arc_um: float | None) -> int:
    if arc_um is None:
        return surface.point_at(x_um)
    return int(np.searchsorted(surface.along_um, arc_um))


def _deeper_valley_in_margin(surface: Outline, span: tuple[float, float]) -> str | None:
    z, inside = surface.z_um, (surface.x_um >= span[0]) & (surface.x_um <= span[1])
    if not inside.any() or z[inside].min() - z.min() <= 0.01 * np.ptp(z):
        return None
    return (
        f"The deepest valley, at x = {surface.x_um[z.argmin()]:.6g} µm, lies in the margin at the "
        "end of the trace, which is not searched. Measure past it, or give a smaller margin."
    )


def _in_a_gap(surface: Outline, x_um: float, symbol: str) -> str | None:
    reach = max(2 * surface.spacing_um, surface.short_cutoff_um or 0)
    for start, end in surface.gaps_um:
        if start - reach <= x_um <= end + reach:
            return (
                f"The hot spot lies at the bridged gap from {start:.6g} to {end:.6g} µm, so "
                f"{symbol} rests on heights that were not measured. Measure that stretch again."
            )
    return None


def _between_points(surface: Outline, x_um: float, arc_um: float | None, symbol: str) -> str | None:
    if not is_unsampled(surface, x_um, arc_um=arc_um):
        return None
    nearest = _nearest(surface, x_um, arc_um)
    step_um = np.diff(surface.along_um[max(0, nearest - 2) : nearest + 2]).max()
    advice = longer_cutoff(POINTS_PER_CUTOFF * step_um, surface.short_cutoff_um)
    return (
        f"The valley at x = {x_um:.6g} µm is only a point or two wide, so {symbol} depends on the "
        f"sampling and its noise. Give {advice}."
    )


def _at_the_filters_end(surface: Outline, x_um: float, symbol: str) -> str | None:
    if np.abs(surface.x_um[[0, -1]] - x_um).min() >= FILTER_REACH * (surface.short_cutoff_um or 0):
        return None
    return (
        f"The hot spot is so near an end that the filter reaches past the trace, so {symbol} rests "
        "on heights that were not measured. Measure past it, or give a wider margin."
    )
