"""The effective stress under the hot spot of a hole, by the theory of critical distances."""

import numpy as np

from fem.arrays import Floats
from fem.elements.crack_paths import SHARE_OF_DIFFERENCE
from fem.elements.paths import PATH_SCALES, CriticalPath
from fem.elements.theories import greatest_principal
from fem.shafts.bore import BORE, Bore
from fem.shafts.notch import PathStress, SampledNotch

# The stress is noisy from cell to cell, so its peak is taken from a fitted polynomial.
DEGREE = 4
FITTED_REACH = 2.0  # The fit reaches this many of the finest cells' sizes from the peak.
STEPS = 200  # The polynomial is searched on a grid of this many steps each way.


def under_hole(bore: Bore, notches: list[SampledNotch], path: CriticalPath) -> PathStress:
    """Each order has its own hot spot, which brings the error of that place into their gap."""
    spots = [_hot_spot(bore, notch) for notch in notches]
    depths = np.outer(PATH_SCALES, path.depths)[..., None]
    values = []
    for notch, spot in zip(notches, spots, strict=True):
        points = spot + depths * BORE.normal(spot[None])
        # The shaft's surface falls away beside the mouth. A path that meets it goes on along it.
        points[..., 1] = points[..., 1].clip(max=np.sqrt(bore.radius**2 - points[..., 2] ** 2))
        below = greatest_principal(notch.field.stress_at(points)) @ path.weights
        values.append(np.minimum(below, notch.k[1].max()))
    coarse, fine = values
    error = SHARE_OF_DIFFERENCE * np.abs(fine - coarse).max() / fine[0]
    return PathStress(float(fine[0]), float(error), spots[-1])


def _hot_spot(bore: Bore, notch: SampledNotch) -> Floats:
    """Where the principal stress on the bore is greatest."""
    x, y, z = notch.points.T
    # The bore is unrolled, to the angle from its side and the depth under its mouth.
    unrolled = np.c_[np.arctan2(x, z), np.sqrt(bore.radius**2 - z**2) - y]
    centre, reach = unrolled[notch.k[1].argmax()], FITTED_REACH * bore.peak_size
    near = np.linalg.norm(unrolled - centre, axis=1) < reach

    def terms(places: Floats) -> Floats:
        angle, depth = ((places - centre) / reach).T
        powers = [(i, j) for i in range(DEGREE + 1) for j in range(DEGREE + 1 - i)]
        return np.transpose([angle**i * depth**j for i, j in powers])

    coefficients = np.linalg.lstsq(terms(unrolled[near]), notch.k[1, near])[0]
    axes = np.linspace((centre - reach / 2).clip(0), centre + reach / 2, STEPS + 1).T
    grid = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
    angle, depth = grid[(terms(grid) @ coefficients).argmax()]
    mouth = np.sqrt(bore.radius**2 - np.cos(angle) ** 2)
    return np.array([np.sin(angle), mouth - depth, np.cos(angle)])
