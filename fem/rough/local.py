"""One solution on one mesh, which resolves the chosen intervals and smooths the rest."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fem.arrays import Flags, Floats
from fem.elements.crack_paths import SAMPLES
from fem.elements.field import Field
from fem.rough.boundary import Boundary, ResidualRoughness
from fem.rough.meshing import curved_meshes, gentle_boundary
from fem.rough.spacing import Intervals, graded_vertices, halved

if TYPE_CHECKING:
    from fem.rough.body import RoughBody

ORDERS = (3, 4)
POLLUTION_SHARE = 0.4  # of the tolerance, for the roughness that is smoothed away
# A long edge may reach from an interval across a sharp feature beside it. It is taken to smooth
# that feature away where the stress that it misses is over this many tolerances.
HIDING = 10
# The coarse mesh round the intervals errs too, and in the difference of the two orders that error
# can cancel the hot spot's own. On 63 tuning profiles it reached about this share of the tolerance.
COARSE_MESH_SHARE = 0.2
# How fast edges grow away from an interval at a tolerance of 0.001, and at most.
GROWTH, MOST_GROWTH = 0.33, 0.45
# How much faster triangles grow with depth, at tolerances of 0.001 and 0.0025. At the first, 2
# saved no time, for more meshes had to be refined. At the second it saved a fifth.
DEPTH_GROWTH = (1e-3, 2.5e-3), (1.6, 2.0)


@dataclass(frozen=True, eq=False)
class LocalSolution:
    boundary: Boundary
    fields: list[Field]  # one for each of ORDERS, on the same triangles
    resolved: Flags  # by edge
    unseen_error: Floats  # by edge, relative: what the difference of the orders does not show

    @property
    def bordering(self) -> Flags:
        """The edges next to the resolved ones. They are about as fine, but are not relied on."""
        return np.convolve(self.resolved, (1, 1, 1), "same").astype(bool) & ~self.resolved

    @cached_property
    def surface_stresses(self) -> list[Floats]:
        """For each order, von Mises and principal K as (2, edge, SAMPLES)."""
        section, edges = self.boundary.body.section, self.resolved.size
        return [section.surface_stress(field, edges, SAMPLES).k for field in self.fields]


def solve_locally(body: RoughBody, intervals: Intervals, tol: float) -> LocalSolution:
    fitted = smoothed_boundary(body, vertices_for(body, intervals, tol), intervals, tol)
    depth_growth = float(np.interp(tol, *DEPTH_GROWTH)) * _growth(tol)
    boundary, residual, meshes = curved_meshes(*fitted, depth_growth, ORDERS)
    resolved = intervals.overlap(boundary.s)
    error = residual.misfit + COARSE_MESH_SHARE * tol
    error[resolved] += pollution(boundary, residual, resolved, tol)[1].sum(axis=1)
    return LocalSolution(boundary, [body.section.solve(mesh) for mesh in meshes], resolved, error)


def vertices_for(body: RoughBody, intervals: Intervals, tol: float) -> Floats:
    """Vertices that keep each interval's size over it, and a little beyond."""
    return graded(body, body.ends, *intervals.samples(), _growth(tol), tol)


def graded(
    body: RoughBody, ends: tuple[float, float], s: Floats, size: Floats, growth: float, tol: float
) -> Floats:
    """Vertices ``size`` apart at each s, and nowhere further apart than the mean line allows."""
    own_s, own_size = body.mean_line_sizes(tol)
    own_size = own_size + growth * np.abs(own_s - own_s.clip(*ends))
    s, size = np.r_[s, own_s].clip(*ends), np.r_[size, own_size]
    vertices = graded_vertices(ends, s, size, growth, body.profile.length_um / 4)
    for kink in body.curvature_jumps:
        nearest = np.abs(vertices - kink).argmin()
        if 0 < nearest < vertices.size - 1:
            vertices[nearest] = kink
    return vertices


def smoothed_boundary(
    body: RoughBody, vertices: Floats, intervals: Intervals, tol: float
) -> tuple[Boundary, ResidualRoughness]:
    """Add vertices until what the edges smooth away hardly changes the stress on the intervals."""
    allowed = POLLUTION_SHARE * tol
    while True:
        boundary = gentle_boundary(body, vertices)
        residual = body.residual_roughness(boundary)
        resolved = intervals.overlap(boundary.s)
        smoothed, errors = pollution(boundary, residual, resolved, tol)
        too_much = errors[errors.sum(axis=1) > allowed]
        if not too_much.size:
            return boundary, residual
        worst = too_much.max(axis=0)
        split = np.zeros_like(resolved)
        split[smoothed] = worst >= min(allowed / 20, worst.max() / 2)
        vertices = halved(boundary.s, split)


def pollution(
    boundary: Boundary, residual: ResidualRoughness, resolved: Flags, tol: float
) -> tuple[Flags, Floats]:
    """The edges that smooth the surface, and the relative stress (resolved edge, smoothing edge)
    that each one's uncertain offset is worth.

    An offset acts nearby as a dent does, by first-order theory, and afar by thinning the section.
    """
    smoothed = (~resolved | (residual.misfit > HIDING * tol)) & (residual.uncertainty > 0)
    body, widths = boundary.body, boundary.widths[smoothed]
    centres = np.convolve(boundary.vertices @ (1, 1j), (0.5, 0.5), "valid")
    distance = np.abs(centres[resolved, None] - centres[smoothed])
    nearby = body.sensitivity / np.pi / (distance**2 + widths**2 / 4)
    radius = body.section.radius
    reach = min(radius, body.profile.length_um / 2)
    thinning = body.section.power * np.exp(-distance / reach) / (2 * reach * radius)
    return smoothed, (nearby + thinning) * (residual.uncertainty[smoothed] * widths)


def _growth(tol: float) -> float:
    return min(MOST_GROWTH, GROWTH * (tol / 1e-3) ** 0.2)
