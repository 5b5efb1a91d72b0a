"""A round bar or a plate under a contour, which may turn back on itself.

s is the arc length, and h is z + ix, so that the same polynomials follow both coordinates.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from fem.arrays import Flags, Floats
from fem.elements.paths import CriticalPath
from fem.profiles.profile import Profile
from fem.rough.boundary import Boundary, ResidualRoughness, residual_roughness, steep_part
from fem.rough.profile_body import ProfileBody
from fem.rough.spacing import MAX_NEIGHBOUR_RATIO, unit_sizes


@dataclass(frozen=True, eq=False, kw_only=True)
class ContourBody(ProfileBody):
    has_columns = False

    @cached_property
    def profile(self) -> Profile:
        return Profile(self.shape.arc_um, self.shape.z_um, self.shape.name)

    @cached_property
    def span(self) -> tuple[float, float]:
        x, arc, cut = self.shape.x_um, self.shape.arc_um, self.margin * self.shape.length_um
        first = np.interp(x[0] + cut, np.maximum.accumulate(x), arc)
        last = np.interp(x[-1] - cut, np.minimum.accumulate(x[::-1])[::-1], arc)
        return float(first), float(last)

    @property
    def mean_um(self) -> float:
        return self.shape.mean_um

    @cached_property
    def unit_sizes(self) -> Floats:
        return unit_sizes(self.shape.spline)

    def height(self, s: Floats) -> Any:
        return self.shape.spline(s) @ (1j, 1) - self.mean_um

    def slope(self, s: Floats) -> Any:
        return self.shape.spline(s, 1) @ (1j, 1)

    def points(self, s: Floats, h: Any) -> Floats:
        return np.stack([h.imag, self.depth_um + h.real], axis=-1)

    def position(self, s: Any) -> Any:
        return self.shape.spline(s)[..., 0]

    def mean_line_stress(self, path: CriticalPath | None) -> tuple[Any, Any]:
        """No theory bounds the stress under an overhang, so every valley is solved."""
        return 1.0, np.inf

    def residual_roughness(self, boundary: Boundary) -> ResidualRoughness:
        """Only what is left out along the normal counts. Where that is steep, the theory's offset
        is no more than an order of magnitude."""
        kept: Any = boundary.height_at(self.waves.x_um)
        tangent = np.exp(1j * np.angle(np.gradient(kept)))
        left_out = -((self._heights_on_grid - kept) / tangent).imag
        found = residual_roughness(boundary, left_out, kept.real)
        unsure = steep_part(found.offset, found.misfit, self.sensitivity)
        return replace(found, uncertainty=found.uncertainty + unsure)

    def crowded(self, boundary: Boundary) -> Flags:
        """Chords that cross another, or that dwarf the edges across a thin wall from them."""
        vertices = boundary.vertices
        z, widths = vertices @ (1, 1j), boundary.widths
        chords = np.diff(z)
        near = KDTree(vertices).query_ball_point((vertices[:-1] + vertices[1:]) / 2, np.abs(chords))
        edge = np.repeat(np.arange(widths.size), [len(each) for each in near])
        vertex = np.concatenate(near).astype(int)
        edge, other = np.r_[edge, edge], np.r_[vertex - 1, vertex].clip(0, widths.size - 1)
        apart = np.abs(edge - other) > 1
        edge, other = edge[apart], other[apart]

        def seen_from(chord: Any, points: Any) -> Any:
            """With the chord running from 0 to 1, and the air above it."""
            return (z[[points, points + 1]] - z[chord]) / chords[chord]

        there, back = seen_from(edge, other), seen_from(other, edge)
        crosses = (there.imag.prod(axis=0) < 0) & (back.imag.prod(axis=0) < 0)
        under = (np.abs(there - 0.5) < 0.5) & (there.imag < 0)
        dwarfs = under.any(axis=0) & (widths[edge] > MAX_NEIGHBOUR_RATIO * widths[other])
        return np.isin(np.arange(widths.size), edge[crosses | dwarfs])

    @cached_property
    def _heights_on_grid(self) -> Any:
        return self.height(self.waves.x_um)
