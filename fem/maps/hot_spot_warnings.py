"""Warnings about a hot spot that come from the map itself, however its stress was found."""

import numpy as np

from fem.arrays import Flags
from fem.maps.height_map import HeightMap
from fem.profiles.advice import longer_cutoff
from fem.profiles.conditioning import POINTS_PER_CUTOFF


def hot_spot_warnings(
    surface: HeightMap, x_um: float, y_um: float, margin: float, symbol: str = "Kt"
) -> tuple[str, ...]:
    """For a hot spot that was sought over the map less a share ``margin`` at each edge."""
    hot_spot = f"The hot spot at x = {x_um:.6g}, y = {y_um:.6g} µm"
    warnings = _deeper_pit_in_margin(surface, margin)
    if _is_near(surface, surface.filled, x_um, y_um):
        warnings.append(
            f"{hot_spot} lies beside filled drop-outs, so {symbol} rests on heights that were "
            "not measured. Look at that place, and measure it again if it matters."
        )
    if _is_near(surface, surface.spikes, x_um, y_um):
        warnings.append(
            f"{hot_spot} lies at a spike, which may set {symbol}. If that is an artefact, "
            "remove the spikes (--remove-spikes)."
        )
    if _is_unsampled(surface, x_um, y_um):
        advice = longer_cutoff(POINTS_PER_CUTOFF * surface.spacing_um, surface.short_cutoff_um)
        warnings.append(
            f"{hot_spot} is only a pixel or two wide, so {symbol} depends on the sampling and its "
            f"noise. Give {advice}."
        )
    to_edge_um = min(x_um, y_um, surface.length_um - x_um, surface.width_um - y_um)
    if to_edge_um < 0.6 * (surface.short_cutoff_um or 0):
        warnings.append(
            f"{hot_spot} is so near an edge that the filter reaches past the map, so {symbol} "
            "rests on heights that were not measured. Measure past it, or give a wider margin."
        )
    return tuple(warnings)


def _deeper_pit_in_margin(surface: HeightMap, margin: float) -> list[str]:
    z = surface.z_um
    rows, columns = (int(np.ceil(margin * (count - 1))) for count in z.shape)
    inside = z[rows : len(z) - rows, columns : z.shape[1] - columns]
    if not inside.size or inside.min() - z.min() <= 0.01 * np.ptp(z):
        return []
    row, column = np.unravel_index(z.argmin(), z.shape)
    return [
        f"The deepest valley, at x = {surface.x_um[column]:.6g}, y = {surface.y_um[row]:.6g} µm, "
        "lies in the margin at the edge of the map, which is not searched. Measure past it, or "
        "give a smaller margin."
    ]


def _is_near(surface: HeightMap, flags: Flags | None, x_um: float, y_um: float) -> bool:
    if flags is None:
        return False
    rows, columns = np.nonzero(flags)
    distances = np.hypot(surface.x_um[columns] - x_um, surface.y_um[rows] - y_um)
    return bool(
        (distances <= max(2 * surface.spacing_um, 0.6 * (surface.short_cutoff_um or 0))).any()
    )


def _is_unsampled(surface: HeightMap, x_um: float, y_um: float) -> bool:
    """Curvature that swings from one pixel to the next was not measured, but interpolated."""
    row, column = round(y_um / surface.dy_um), round(x_um / surface.dx_um)
    lines = (
        (surface.z_um[row], column, surface.dx_um),
        (surface.z_um[:, column], row, surface.dy_um),
    )
    for z, middle, step_um in lines:
        turn = np.diff(z[max(0, middle - 3) : middle + 4], 2) / step_um
        if np.abs(np.diff(turn, 2)).max(initial=0) >= max(0.05, 1.5 * np.abs(turn).max()):
            return True
    return False
