"""The transverse hole, which is a problem in three dimensions. Lengths are in hole radii."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem.arrays import Floats
from fem.elements.assembly import equilibrium
from fem.elements.field import Field
from fem.elements.mesh import Mesh
from fem.elements.paths import CriticalPath
from fem.elements.recovery import free_of_traction
from fem.elements.tetrahedra import FACES, Tetrahedra, lattice
from fem.elements.theories import greatest_principal, solid, von_mises
from fem.loads import nominal_von_mises, section_modulus
from fem.material import Material
from fem.shafts.bore import BLIND_ERROR, BORE, SEARCHED_DEPTH, Bore
from fem.shafts.critical_distance import under_hole
from fem.shafts.notch import PathStress, SampledNotch
from fem.shafts.shaft import Shaft

ON_FACE = lattice(14, 3) / 14


@dataclass(frozen=True)
class DrilledHole:
    shaft: Shaft
    load: str
    material: Material
    assembly: str

    coarsest_scale = 1.3  # of a series of meshes

    @staticmethod
    def refinements(order: int) -> tuple[float, ...]:
        """Each level is meshed afresh, since to halve the cells would cost eightfold."""
        return tuple(1.3**level for level in range(8))

    @property
    def bore(self) -> Bore:
        return Bore(self.shaft.outer_mm / self.shaft.inner_mm)

    @property
    def root_size(self) -> float:
        return self.bore.peak_size

    def solve(
        self, scale: float, orders: Sequence[int], peaks: Floats | None
    ) -> list[SampledNotch]:
        """Solve one mesh at each of the orders.

        The mesh is finest at the ``peaks`` of an earlier one, or else where they are likely.
        """
        straight, meshes = self.bore.meshes(self.load, scale, orders, peaks)
        quarter = section_modulus(self.load, 2 * self.bore.radius) / 4  # that the mesh carries
        theory = solid(self.material)
        fields = (
            equilibrium(mesh, theory, _supports(mesh, self.load), assembly=self.assembly)
            for mesh in meshes
        )
        return [self._sampled(field.under_load(quarter), straight) for field in fields]

    def level(self, peak: Floats, scale: float, finer: float, order: int) -> tuple[float, int]:
        """Kt and the unknowns, on a mesh ``finer`` times as fine as that of the scale."""
        (notch,) = self.solve(scale / finer, [order], None)
        return float(notch.k[0].max()), notch.field.dofs

    def under_hot_spots(self, notches: list[SampledNotch], path: CriticalPath) -> PathStress:
        return under_hole(self.bore, notches, path)

    def _sampled(self, field: Field, straight: Tetrahedra) -> SampledNotch:
        cells, sides = straight.faces_on(BORE)
        heights = straight.vertices[straight.cells[cells[:, None], FACES[sides]], 1]
        searched = heights.mean(axis=1) > self.bore.radius - SEARCHED_DEPTH
        cells, sides = cells[searched], sides[searched]
        reference = (ON_FACE @ np.eye(4)[FACES])[..., 1:]
        parts = [(cells[sides == side], reference[side]) for side in np.unique(sides)]
        points = np.concatenate([field.mesh.frame(*part).x.reshape(3, -1).T for part in parts])
        stress = np.concatenate([field.stress(*part).reshape(-1, 6) for part in parts])
        inward = BORE.normal(points)
        stress = free_of_traction(stress, inward, self.material.poisson)
        k = np.stack([von_mises(stress) / nominal_von_mises(self.load), greatest_principal(stress)])
        return SampledNotch(field, points, inward, k, BLIND_ERROR if self.bore.floor > 0 else 0.0)


def _supports(mesh: Mesh, load: str) -> Floats:
    """A mirror plane holds the normal displacement, and an antisymmetric one the other two."""
    x, y, z = mesh.points.T
    planes = np.abs(mesh.points) < 1e-9 * x.max()
    end = x > x.max() * (1 - 1e-9)
    mirrors = {"tension": (0, 1, 2), "bending": (0, 2), "torsion": ()}[load]
    prescribed = np.full(mesh.points.shape, np.nan)
    for axis in range(3):
        prescribed[np.ix_(planes[:, axis], (np.arange(3) == axis) == (axis in mirrors))] = 0
    if load == "torsion":  # turned so that this eighth holds the tensile peak
        prescribed[end, 1], prescribed[end, 2] = z[end], -y[end]
    else:
        prescribed[end, 0] = y[end] if load == "bending" else 1
    if load == "bending":
        prescribed[x.argmax(), 1] = 0  # one pin, so that no shear force can arise
    return prescribed
