"""A family of ever finer meshes round one hot spot, all of one pattern.

The surface stays the same throughout: the spline at the hot spot, and smoothed far from it.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import skfem

from fem.body import MeshSeries
from fem.elements.mesh import Mesh
from fem.elements.ordering import bisections
from fem.elements.subdivision import series_parts, subdivided
from fem.elements.theories import von_mises
from fem.elements.triangles import ELEMENTS
from fem.errors import InputError
from fem.rough.boundary import Boundary
from fem.rough.local import graded, pollution, smoothed_boundary
from fem.rough.meshing import curved_meshes
from fem.rough.spacing import Intervals

if TYPE_CHECKING:
    from fem.rough.body import RoughBody

CORE_EDGES = 3  # of even width, on each side of the hot spot
# With faster growth the coarse interior, which reads low, at first cancels the hot spot's error.
GROWTH, DEPTH_GROWTH = 0.3, 0.35
LAYER_GROWTH = 0.55  # of the quadrilaterals' layers
SAME_PLACE = 0.05  # of an edge: a nearer vertex is taken for the hot spot, to avoid a sliver
COARSEST_TOL, SMOOTHING_TOL = 2e-3, 1e-3


def mesh_series(
    body: RoughBody, s: float, order: int | None, levels: int, finest_um: float | None
) -> MeshSeries:
    """The hot spot is a vertex, round which every mesh looks alike: so errors fall steadily."""
    if order is None and not body.has_columns:
        raise InputError("Only a profile has upright columns of quadrilaterals. Choose triangles.")
    parts = series_parts(order)[:levels]
    (first, last), section = body.ends, body.section
    size = finest_um * parts[-1] if finest_um else body.edge_size(np.r_[s], COARSEST_TOL)[0]
    room = 0.9 * min(s - first, last - s) / CORE_EDGES
    size = min(size, section.radius / 2, (last - first) / 20, room)
    for jump in body.curvature_jumps:  # it has to be a vertex too
        if abs(jump - s) < SAME_PLACE * size:
            s = jump
        elif abs(jump - s) < (CORE_EDGES + 1) * size:
            size = abs(jump - s) / np.ceil(abs(jump - s) / size)
    core = s + size * np.arange(-CORE_EDGES, CORE_EDGES + 1)
    left, right = (
        graded(body, ends, core[[side]], np.r_[size], GROWTH, SMOOTHING_TOL)
        for ends, side in (((first, core[0]), 0), ((core[-1], last), -1))
    )
    intervals = Intervals(core[:1], core[-1:], np.r_[size])
    fitted = smoothed_boundary(body, np.r_[left[:-1], core, right[1:]], intervals, SMOOTHING_TOL)
    boundary, residual, (coarsest,) = curved_meshes(*fitted, DEPTH_GROWTH, (4,))
    resolved, edge = intervals.overlap(boundary.s), boundary.edge_at(np.r_[s])[0]
    size = float(boundary.widths[edge])

    def solve(level: int) -> tuple[float, int]:
        count = parts[level]
        if order is None:
            mesh = _quadrilaterals(boundary, edge, count)
        else:
            mesh = subdivided(coarsest, count, ELEMENTS[order]())
        assert mesh.boundary is not None
        # What the smoothing moved, however little, would leave corners in the valley.
        t = (np.arange(count)[:, None] + np.linspace(0, 1, mesh.boundary.shape[1])) / count
        along = boundary.along(t.ravel())[resolved].reshape(-1, t.shape[1])
        nodes, points = mesh.boundary[np.flatnonzero(resolved.repeat(count))], mesh.points.copy()
        points[nodes] = body.points(along, body.height(along))
        field, at = section.solve(replace(mesh, points=points)), edge * count
        if order is None:  # as Abaqus shows it: the cells' stresses, averaged at the node
            stress = von_mises(field.nodal_stress()[mesh.boundary[at, 0]])
            return float(stress) / section.nominal_von_mises, field.dofs
        k = section.surface_stress(field, at + 1, np.r_[0.0, 1.0]).k[0]
        return float(k[at - 1, 1] + k[at, 0]) / 2, field.dofs

    _, errors = pollution(boundary, residual, resolved, SMOOTHING_TOL)
    shape_error = errors[resolved[:edge].sum()].sum()
    return MeshSeries([size / count for count in parts], solve, float(shape_error))


def _quadrilaterals(boundary: Boundary, edge: int, parts: int) -> Mesh:
    """Upright columns, in layers that start square at the edge and thicken with depth."""
    top = boundary.trace(4, np.linspace(0, 1, parts + 1))
    x, y = np.r_[top[:, :-1].reshape(-1, 2), top[-1, -1:]].T
    stretch = np.log1p(LAYER_GROWTH * boundary.vertices[edge, 1] / boundary.widths[edge])
    layers = parts * int(np.ceil(stretch / LAYER_GROWTH))
    share = np.expm1(np.linspace(0, stretch, layers + 1)) / np.expm1(stretch)
    points = np.stack(np.broadcast_arrays(x[:, None], y[:, None] * (1 - share)), axis=-1)
    node = np.arange(x.size * share.size).reshape(x.size, -1)
    corners = node[:-1, 1:], node[1:, 1:], node[1:, :-1], node[:-1, :-1]
    cells = np.stack(corners, axis=-1).reshape(-1, 4)
    # Long, thin cells would mislead the dissection, so it is given the grid's rows and columns.
    halves = bisections(np.indices(node.shape, dtype=float).reshape(2, -1).T, cells)
    surface = np.c_[node[:-1, 0], node[1:, 0]]
    return Mesh(skfem.ElementQuad1(), points.reshape(-1, 2), cells, surface, halves)
