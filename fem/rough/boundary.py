"""The surface as a mesh sees it: for each edge, the height as one polynomial of s.

Each polynomial meets the spline at its ends and follows its slope by least squares. A short
edge so converges on the spline, and a long one smooths it without aliasing.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial.legendre import leggauss

from fem.arrays import Floats, Ints

if TYPE_CHECKING:
    from fem.rough.body import RoughBody

MODES = 3  # beyond the chord, which makes a quartic
GAUSS_NODES, GAUSS_WEIGHTS = leggauss(3)
# The offset below is of second order in the slope. Its uncertainty is the next order, with a floor
# of this share of the first, and at most this share of the valleys' depth.
LEAST_UNCERTAINTY, MOST_UNCERTAINTY = 0.1, 0.5
# A lone scratch hardly shows in a long edge's mean slope. So the uncertainty is also at least this
# share of the offset, times the steepest slope. On the tuning profiles 0.25 was too little.
SCRATCH_UNCERTAINTY = 0.5


@dataclass(frozen=True, eq=False)
class Boundary:
    """Vertices, and for each edge the Legendre coefficients 1 to 3 of its slope."""

    body: RoughBody
    s: Floats
    h: Floats
    modes: Floats

    @cached_property
    def widths(self) -> Floats:
        return np.diff(self.s)

    @cached_property
    def centres(self) -> Floats:
        return (self.s[:-1] + self.s[1:]) / 2

    @cached_property
    def vertices(self) -> Floats:
        return self.body.points(self.s, self.h)

    def edge_at(self, s: Floats) -> Ints:
        return np.searchsorted(self.s[1:-1], s, side="right")

    def along(self, t: Floats) -> Floats:
        """s (edge, t), for t from 0 to 1 along each edge."""
        return self.s[:-1, None] + self.widths[:, None] * t

    def height_at(self, s: Floats) -> Floats:
        edges = self.edge_at(s)
        return self._height(edges, (s - self.s[edges]) / self.widths[edges], MODES + 1)

    def trace(self, order: int, t: Floats) -> Floats:
        """Points (edge, t, axis) on the polynomials of one order."""
        edges = np.arange(self.widths.size)[:, None]
        return self.body.points(self.along(t), self._height(edges, t, order))

    def bending_angles(self) -> Floats:
        """The greatest angle between each edge and its chord, in radians."""
        t = np.linspace(0, 1 - 1e-3, 7)
        ends = self.trace(MODES + 1, np.r_[t, t + 1e-3]) @ (1, 1j)
        chords = np.diff(self.vertices @ (1, 1j))[:, None]
        return np.abs(np.angle((ends[:, 7:] - ends[:, :7]) / chords)).max(axis=1)

    def missed_curvature(self) -> Floats:
        """The root mean square, over each edge, of the true surface's curvature less the edge's."""
        t = np.linspace(0, 1, 25)
        s = self.along(t)
        true, fitted = self.body.points(s, self.body.height(s)), self.trace(MODES + 1, t)
        angles = np.angle(np.diff(true @ (1, 1j)) / np.diff(fitted @ (1, 1j)))
        return np.sqrt(np.mean((np.diff(angles) / np.diff(s)[:, 1:]) ** 2, axis=1))

    def lowered(self, offsets: Floats) -> Boundary:
        """Lower the vertices so that each edge gives up the area that its offset stands for."""
        area, width = (np.convolve(v, (1, 1)) for v in (offsets * self.widths, self.widths))
        return replace(self, h=self.h - area / width)

    def cubic(self) -> Boundary:
        return replace(self, modes=self.modes * (1, 1, 0))

    def sagged(self, offsets: Floats) -> Boundary:
        """As ``lowered``, but by bending each edge between its vertices."""
        return replace(self, modes=self.modes + np.outer(6 * offsets / self.widths, (1, 0, 0)))

    def _height(self, edges: Ints, t: Floats, order: int) -> Floats:
        u = 2 * t - 1
        integrals = (1, u, (5 * u * u - 1) / 4)[: order - 1]  # of P1, P2, P3, over −t (1 − t)
        bulge = sum(self.modes[edges, k] * integral for k, integral in enumerate(integrals))
        rise = np.diff(self.h)[edges] - self.widths[edges] * (1 - t) * bulge
        return self.h[edges] + t * rise


@dataclass(frozen=True, eq=False)
class ResidualRoughness:
    """What each edge's polynomial leaves out of the true surface, by perturbation theory."""

    offset: Floats  # ridges carry little load, so a rough surface acts as a lower, smooth one
    uncertainty: Floats  # of the offset
    misfit: Floats  # the relative change in surface stress that the missing shape would make


def fit_boundary(body: RoughBody, s: Floats) -> Boundary:
    # Three Gauss points between each two knots or vertices make the integrals exact.
    cuts = np.union1d(s, body.profile.x_um)
    first_piece = np.searchsorted(cuts, s)
    edge = np.repeat(np.arange(s.size - 1), np.diff(first_piece))[:, None]
    half = np.diff(cuts)[:, None] / 2
    at = cuts[:-1, None] + half * (1 + GAUSS_NODES)
    widths = np.diff(s)
    u = 2 * (at - s[edge]) / widths[edge] - 1
    weighted = body.slope(at) * half
    legendre = (u, 1.5 * u * u - 0.5, (2.5 * u * u - 1.5) * u)
    moments = [np.add.reduceat((weighted * p) @ GAUSS_WEIGHTS, first_piece[:-1]) for p in legendre]
    modes = np.transpose(moments) * (2 * np.arange(1, MODES + 1) + 1) / widths[:, None]
    return Boundary(body, s, body.height(s), modes)


def residual_roughness(boundary: Boundary, left_out: Floats, kept: Floats) -> ResidualRoughness:
    """From the heights that the edges leave out, and those that they keep, on the even grid."""
    body, count = boundary.body, boundary.widths.size
    waves = body.waves
    edge = boundary.edge_at(waves.x_um)
    sharp_left_out, sharp_kept = waves.half_laplacian(np.stack([left_out, kept]))

    def mean(values: Floats) -> Floats:
        return np.bincount(edge, values, count) * waves.step_um / boundary.widths

    # To second order the effective surface lies at z − 2 z Hz, or in torsion at z − z Hz. Steep
    # ridges carry no load at all, so the offset levels off near the depth of the valleys.
    offset = body.sensitivity * mean(left_out * (sharp_left_out + 2 * sharp_kept))
    valleys = np.sqrt(2 * mean(left_out**2)) + 1e-300
    steepness = np.sqrt(mean(sharp_left_out**2) + mean(sharp_kept**2))
    share = np.minimum(MOST_UNCERTAINTY, steepness * (LEAST_UNCERTAINTY + steepness))
    misfit = np.zeros(count)
    np.maximum.at(misfit, edge, body.sensitivity * np.abs(sharp_left_out))
    offset = offset / np.hypot(1, offset / valleys)
    of_scratches = SCRATCH_UNCERTAINTY * steep_part(offset, misfit, body.sensitivity)
    return ResidualRoughness(offset, np.maximum(valleys * share, of_scratches), misfit)


def steep_part(offset: Floats, misfit: Floats, sensitivity: int) -> Floats:
    """The size of each offset, times the steepest slope that its edge leaves out, up to 1."""
    return np.abs(offset) * np.minimum(misfit / sensitivity, 1)
