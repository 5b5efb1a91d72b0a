"""The paths of the theory of critical distances, as quadrature rules in depth."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from fem.arrays import Floats
from fem.errors import InputError, require_positive

DEPTH_PER_DISTANCE = {"point": 0.5, "line": 2.0}
# Two solutions are compared on paths of all these lengths: one difference may vanish by luck.
PATH_SCALES = np.array([1, 0.75, 1.3])


class CriticalPath(NamedTuple):
    """The effective stress is the weighted sum of the stresses at these depths, in µm."""

    depths: Floats
    weights: Floats

    @property
    def mean_depth(self) -> float:
        return float(self.depths @ self.weights)


def critical_path(method: str, critical_distance_um: float, finest_um: float) -> CriticalPath:
    """The point at L/2, or the mean over 2L of a stress that varies over ``finest_um`` or more."""
    if method not in DEPTH_PER_DISTANCE:
        raise InputError(f"The method is {method!r}. Choose point or line.")
    require_positive(critical_distance_um=critical_distance_um)
    reach = DEPTH_PER_DISTANCE[method] * critical_distance_um
    if method == "point":
        return CriticalPath(np.array([reach]), np.ones(1))
    # Stress changes fastest at the surface, so the Gauss panels grow from there.
    panels = max(int(np.ceil(np.log(reach / finest_um) / np.log(3))), 1)
    ends = np.r_[0, 3.0 ** np.arange(-panels, 1)]
    nodes, weights = leggauss(4)
    widths = np.diff(ends)[:, None]
    shares = ends[:-1, None] + widths * (nodes + 1) / 2
    return CriticalPath(reach * shares.ravel(), (widths * weights / 2).ravel())
