"""Fillets and grooves. All three loads reduce to the meridian section, in units of d/2."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.arrays import Floats
from fem.elements.crack_paths import SAMPLES, SolvedOutline
from fem.elements.paths import CriticalPath
from fem.elements.section import Section
from fem.elements.subdivision import series_parts, subdivided
from fem.elements.triangles import ELEMENTS
from fem.material import Material
from fem.profiles.polylines import arc_lengths
from fem.shafts.meridian import Meridian
from fem.shafts.notch import PathStress, SampledNotch, require_room
from fem.shafts.shaft import Shaft

MOST_ENTRIES = 20_000_000  # in all the cells' stiffness matrices, which keeps a solve under 2 GB


@dataclass(frozen=True)
class TurnedNotch:
    shaft: Shaft
    load: str
    material: Material
    assembly: str

    # Of a series of meshes. Twelve notches showed orders from 1.8 to 2.0, and at 1.5 up to 2.9.
    coarsest_scale = 1.2
    refinements = staticmethod(series_parts)

    @cached_property
    def meridian(self) -> Meridian:
        return Meridian.of(self.shaft)

    @cached_property
    def section(self) -> Section:
        return Section("axisymmetric", self.load, self.material, 1.0, self.assembly)

    @property
    def root_size(self) -> float:
        return self.meridian.root_size

    def solve(
        self, scale: float, orders: Sequence[int], peaks: Floats | None
    ) -> list[SampledNotch]:
        """Solve one mesh at each of the orders. It is finest at the root, wherever the peaks."""
        meshes, edges = self.meridian.meshes(scale, orders)
        unknowns = meshes[-1].cells.shape[1] * self.section.theory.components
        require_room(len(meshes[-1].cells), unknowns, MOST_ENTRIES)
        notches = []
        for field in map(self.section.solve, meshes):
            points, tangent, k = self.section.surface_stress(field, edges, SAMPLES)
            inward = (tangent[..., ::-1] * (1, -1)).reshape(-1, 2)
            notches.append(SampledNotch(field, points.reshape(-1, 2), inward, k.reshape(2, -1)))
        return notches

    def level(self, peak: Floats, scale: float, parts: int, order: int) -> tuple[float, int]:
        """Kt and the unknowns, with each edge of one mesh in ``parts``.

        The peak is a vertex, so that the error there does not swing with its place on an edge.
        """
        (coarsest,), edges = self.meridian.meshes(scale, [4], vertex=peak)
        field = self.section.solve(subdivided(coarsest, parts, ELEMENTS[order]()))
        points, _, k = self.section.surface_stress(field, edges * parts, np.r_[0.0, 1.0])
        distance = np.linalg.norm(points - peak, axis=-1)
        return float(k[0][distance < distance.min() + 1e-12].mean()), field.dofs

    def under_hot_spots(self, notches: list[SampledNotch], path: CriticalPath) -> PathStress:
        along = arc_lengths(notches[-1].points)
        vertices = np.r_[along[:: SAMPLES.size], along[-1]]
        outline = SolvedOutline(self.section, [notch.field for notch in notches], vertices)
        maxima = outline.under_hot_spots(
            path, span=(0, along[-1]), resolved=np.ones(vertices.size - 1, bool), finest=np.inf
        )
        worst = maxima.value.argmax()
        value, point = maxima.value[worst], outline.point_at(maxima.s[worst])
        error = max(maxima.ceiling.max() - value, value - maxima.floor.max()) / value
        return PathStress(float(value), float(error), np.array([point.real, point.imag]))
