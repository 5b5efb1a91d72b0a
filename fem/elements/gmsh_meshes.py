"""Straight triangles and tetrahedra from gmsh, as vertices and the cells that index them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fem.arrays import Floats, Ints
from fem.elements.gmsh_session import Size, run_gmsh
from fem.errors import SolveError

POINT, LINE, TRIANGLE, TETRAHEDRON = 15, 1, 2, 4  # gmsh's types of element
DELAUNAY, FRONTAL = 5, 6  # and its methods for triangles. The first follows steep sizes best.
# No triangle of a sound mesh has a wider angle, or a greater ratio of longest to shortest side.
SLIVER_DEG, NEEDLE_RATIO = 150, 5
OWN_SIZES = {"Mesh.MeshSizeExtendFromBoundary": 0, "Mesh.MeshSizeFromPoints": 0}
TRIANGLE_OPTIONS = OWN_SIZES | {
    "Mesh.MeshOnlyEmpty": 1,  # keep the outline's edges as they are given
    "Mesh.RandomFactor": 1e-11,  # of the extent: gmsh jiggles points, and edges can be 1e-8 of it
    "Mesh.Renumber": 0,
}
TETRAHEDRON_OPTIONS = OWN_SIZES | {
    "Mesh.OptimizeThreshold": 0.4,  # above gmsh's 0.3, since curving turns flat cells inside out
    "Mesh.LcIntegrationPrecision": 1e-4,  # gmsh's 1e-9 only calls ``size`` far more often
}


def fill_polygon(
    outline: Floats, size: Callable[[float, float], float] | None, growth: float
) -> tuple[Floats, Ints]:
    """The outline's vertices come first, in its order."""
    if size is None:
        # The frontal method's triangles are the more accurate. But its fronts can stall, and leave
        # part of the body with cells so large that elements of any order agree on a wrong stress.
        vertices, corners = _fill_polygon(outline, None, growth, FRONTAL)
        if _are_well_shaped(vertices, corners, len(outline)):
            return vertices, corners
    return _fill_polygon(outline, size, growth, DELAUNAY)


def _fill_polygon(
    outline: Floats, size: Callable[[float, float], float] | None, growth: float, method: int
) -> tuple[Floats, Ints]:
    count = len(outline)
    # gmsh has absolute tolerances. A power of two changes the unit without rounding.
    scale = float(2.0 ** np.round(np.log2(np.ptp(outline, axis=0).max())))

    def job(gmsh: Any) -> tuple[Ints, Floats, Ints]:
        mesh = gmsh.model.mesh
        _add_polygon(gmsh, outline / scale)
        if size is None:
            _grade_from_outline(mesh.field, growth)
        # Leaving out gmsh's smoothing would save 4 % of a solve, but lets angles open to 150°.
        mesh.generate(2)
        tags, nodes, _ = mesh.getNodes(2, 1)
        corners = mesh.getElementsByType(TRIANGLE)[1]
        return tags.astype(int), nodes.reshape(-1, 3)[:, :2] * scale, corners.astype(int)

    scaled = None if size is None else lambda x, y, z: size(x * scale, y * scale) / scale
    options = TRIANGLE_OPTIONS | {"Mesh.Algorithm": method}
    inner_tags, inner_vertices, corners = run_gmsh(job, options, scaled)
    if len(corners) != 3 * (count + 2 * len(inner_tags) - 2):  # Euler's formula for a disc
        raise SolveError("gmsh could not fill the outline. Try a looser tolerance.")
    index = np.arange(corners.max() + 1) - 1
    index[inner_tags] = count + np.arange(len(inner_tags))
    return np.r_[outline, inner_vertices], index[corners].reshape(-1, 3)


def fill_solid(build: Callable[[Any], None], size: Size) -> tuple[Floats, Ints]:
    def job(gmsh: Any) -> tuple[Ints, Floats, Ints]:
        build(gmsh.model.occ)
        gmsh.model.occ.synchronize()
        mesh = gmsh.model.mesh
        mesh.generate(3)
        tags, nodes, _ = mesh.getNodes()
        corners = mesh.getElementsByType(TETRAHEDRON)[1]
        return tags.astype(int), nodes.reshape(-1, 3).copy(), corners.astype(int)

    tags, nodes, corners = run_gmsh(job, TETRAHEDRON_OPTIONS, size)
    if not len(corners):
        raise SolveError("gmsh could not fill the solid. Try another tolerance.")
    used, cells = np.unique(corners, return_inverse=True)
    by_tag = np.argsort(tags)
    return nodes[by_tag[np.searchsorted(tags, used, sorter=by_tag)]], cells.reshape(-1, 4)


def _add_polygon(gmsh: Any, outline: Floats) -> None:
    """Three discrete curves carry the edges, which is far quicker than a line for each."""
    geo, mesh, count = gmsh.model.geo, gmsh.model.mesh, len(outline)
    nodes = np.c_[outline, np.zeros(count)]
    anchors = _spanning_corners(outline)
    for point, index in enumerate(anchors, 1):
        geo.addPoint(*nodes[index], tag=point)
    geo.synchronize()
    for point, index in enumerate(anchors, 1):
        mesh.addNodes(0, point, [index + 1], nodes[index])
        mesh.addElementsByType(point, POINT, [], [index + 1])
    for curve, (start, end) in enumerate(zip(anchors, np.roll(anchors, -1), strict=True), 1):
        run = (start + np.arange((end - start) % count + 1)) % count
        gmsh.model.addDiscreteEntity(1, curve, [curve, curve % 3 + 1])
        mesh.addNodes(1, curve, run[1:-1] + 1, nodes[run[1:-1]].ravel())
        mesh.addElementsByType(curve, LINE, [], np.c_[run[:-1], run[1:]].ravel() + 1)
    geo.addPlaneSurface([geo.addCurveLoop([1, 2, 3])], tag=1)
    geo.synchronize()


def _grade_from_outline(fields: Any, growth: float) -> None:
    """gmsh's Extend field runs straight from the nearest edge's length to a size far away."""
    far = 1000.0  # times the outline's extent, so that the edge's own share hardly fades
    field = fields.add("Extend")
    fields.setNumbers(field, "CurvesList", [1, 2, 3])
    fields.setNumber(field, "DistMax", far)
    fields.setNumber(field, "SizeMax", growth * far)
    fields.setAsBackgroundMesh(field)


def _spanning_corners(outline: Floats) -> Ints:
    """Three corners far from a straight line, from which gmsh takes the plane."""
    offsets = outline - outline[0]
    far = np.hypot(*offsets.T).argmax()
    wide = np.abs(offsets @ (offsets[far, ::-1] * (1, -1))).argmax()
    return np.sort([0, far, wide])


def _are_well_shaped(vertices: Floats, corners: Ints, outline_count: int) -> bool:
    before = np.roll(corners, 1, axis=1)
    sides = (vertices[before] - vertices[corners]) @ (1, 1j)
    angles, lengths = np.angle(-sides / np.roll(sides, 1, axis=1), deg=True), np.abs(sides)
    on_outline = (np.abs(corners - before) == 1) & (np.maximum(corners, before) < outline_count)
    # The outline's last edge runs back to vertex 0.
    on_outline |= (corners * before == 0) & (corners + before == outline_count - 1)
    # Deep in a narrow body, the outline's own long edges make thin triangles that do no harm.
    longest, given = lengths.max(axis=1), (on_outline * lengths).max(axis=1)
    needles = (longest > NEEDLE_RATIO * lengths.min(axis=1)) & (longest > 2 * given)
    slivers = (np.abs(angles).max(axis=1) > SLIVER_DEG) & (longest > given)
    return not (needles | slivers).any()
