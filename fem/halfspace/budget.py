"""Which grids a map can be solved on, as first-order theory tells before any is solved."""

import numpy as np
from scipy.ndimage import find_objects, gaussian_filter, label, maximum_filter

from fem.arrays import Flags
from fem.display import percent
from fem.errors import InputError
from fem.halfspace.layers import Resolution
from fem.halfspace.peaks import searched
from fem.halfspace.surface import Surface
from fem.profiles.advice import advised_cutoff_um

RATIO = 1.4  # of one cut-off to the last, which doubles the work
MOST_NODES = 6_000_000  # cells times the layers' order: about 3 GB
MOST_WORK = 60e6  # cells times steps, for one load on one grid: about two minutes of one core
QUICK_CELLS = 400_000  # any map may have this many, which take some ten seconds
MOST_CELLS_PER_PIXEL = 16  # a Kt that needs more comes of the interpolation, not of the heights
LEADING = 0.9  # of the greatest K: these pixels must be resolved

MOST_WINDOWS, WINDOW_PIXELS = 3, 32
CONTENDING = 0.75  # of the greatest K − 1: theory overrates a steep valley by about as much

CUTOFFS_IN_PIXELS = 4, 6, 8, 12, 16, 24, 32, 48, 64
SIGMA_PER_CUTOFF = np.sqrt(np.log(2) / 2) / np.pi  # of the Gaussian filter
PATCH = 96  # pixels each way from a spot, on which a cut-off is tried


def most_cells(surface: Surface, order: int) -> float:
    """As many as memory and time allow. The steps were fitted at slopes up to 4."""
    steps = 10 + 5 * surface.steepest * (1 + surface.steepest)
    return min(MOST_NODES / order, MOST_WORK / steps)


def affordable_resolutions(surface: Surface, order: int, most: float = np.inf) -> list[Resolution]:
    """From the surface's first resolution to the finest that is of use and fits: at least two."""
    useful = max(QUICK_CELLS, MOST_CELLS_PER_PIXEL * surface.z.size)
    most, first = min(most, useful, most_cells(surface, order)), surface.first_resolution(order)
    steps = [s for s in range(-16, 16) if first.scaled(RATIO**s).cells(surface.lengths) <= most]
    return [first.scaled(RATIO**step) for step in steps if step >= min(0, steps[-2])]


def planned_resolutions(
    surface: Surface, order: int, tol: float, margin: float, cutoff_um: float | None
) -> list[Resolution]:
    """Those for Kt. ``cutoff_um`` is the short cut-off that the map has been through.

    Where no grid would resolve the hot spots, a few such are left to windows of tetrahedra, and
    the series stops early. A map with more is refused.
    """
    series = affordable_resolutions(surface, order)
    k, cells = np.zeros(surface.shape, np.float32), searched(surface.shape, margin)
    k[cells] = 1 + surface.first_order()[cells]
    missed = surface.unresolved(series[-1]) * (k >= LEADING * k.max())
    if missed.max() <= tol:
        return series

    short = affordable_resolutions(surface, order, QUICK_CELLS)
    error = surface.unresolved(short[-1])
    unresolved = (error > tol) & (k * (1 + 2 * error) - 1 > CONTENDING * (k.max() - 1))
    if _windows_over(unresolved) <= MOST_WINDOWS:
        return short
    spot = np.unravel_index(missed.argmax(), missed.shape)
    more_um = _resolving_cutoff(surface, series[-1], spot, tol)
    enough_um = advised_cutoff_um(float(np.hypot(cutoff_um or 0, more_um)), cutoff_um)
    raise InputError(
        "The map is too coarsely sampled, or too steep or detailed for its size: the finest grid "
        f"that fits would miss about {percent(float(missed.max()))} of the stress at its hot "
        f"spots, and the tolerance is {percent(tol)}. Smooth it more (--short-cutoff "
        f"{enough_um:g} should do), remove any spikes, or solve a part of it."
    )


def _windows_over(pixels: Flags) -> int:
    """About how many would cover them. Pixels within a few of each other share one."""
    patches = find_objects(label(maximum_filter(pixels, 5))[0])
    spans = np.reshape([[side.stop - side.start for side in patch] for patch in patches], (-1, 2))
    return int(np.ceil(spans / WINDOW_PIXELS).prod(axis=1).sum())


def _resolving_cutoff(surface: Surface, finest: Resolution, spot: tuple, tol: float) -> float:
    """That of a further filter, after which the grid would resolve the spot with room to spare."""
    around = tuple(slice(max(0, at - PATCH), at + PATCH + 1) for at in spot)
    near = tuple(slice(max(0, min(at, PATCH) - 8), min(at, PATCH) + 9) for at in spot)
    for pixels in CUTOFFS_IN_PIXELS:
        cutoff_um = pixels * max(surface.steps)
        sigmas = SIGMA_PER_CUTOFF * cutoff_um / np.array(surface.steps)
        patch = Surface(gaussian_filter(surface.z[around], sigmas, mode="mirror"), surface.steps)
        if patch.unresolved(finest.scaled(1 / RATIO))[near].max() <= tol:
            break
    return cutoff_um
