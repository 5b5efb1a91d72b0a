"""Stress on a free surface, recovered more accurately than the elements give it."""

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.interpolate import BSpline, make_interp_spline

from fem.arrays import Floats
from fem.elements.theories import TENSOR

_NODES, _WEIGHTS = leggauss(4)
GAUSS_POINTS = (_NODES + 1) / 2


def smooth_curve(vertices: Floats, values: Floats, degree: int = 4) -> BSpline:
    """The spline with the same mean on every edge as ``values`` (edge, GAUSS_POINTS).

    The stress at a point jumps between edges, and its error changes with the point's place on
    the edge. The means converge faster, and steadily.
    """
    means = values @ _WEIGHTS / 2
    integral = np.r_[0, np.cumsum(means * np.diff(vertices))]
    return make_interp_spline(vertices, integral, k=min(degree + 1, means.size)).derivative()


def free_of_traction(stress: Floats, normal: Floats, poisson: float) -> Floats:
    """The stress with the same strains within the surface, and no traction on it.

    Those strains are the most accurate that a cell has, and the traction is pure error.
    """
    tensor = stress[:, TENSOR]
    within = np.eye(3) - normal[:, :, None] * normal[:, None, :]
    pull = np.einsum("pi,pij,pj->p", normal, tensor, normal)[:, None, None]
    free = within @ tensor @ within - poisson / (1 - poisson) * pull * within
    return free[:, [0, 1, 2, 0, 1, 2], [0, 1, 2, 1, 2, 0]]
