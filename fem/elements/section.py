"""The section of a round bar or of a plate: its theory, its supports and its surface stress.

x runs along the body, and y outward from the axis or the mid-plane. The two ends stay flat, as if
the body were mirrored there, and are pulled, tilted or turned until the nominal stress is 1 MPa.
Stresses therefore read as concentration factors.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.elements import theories
from fem.elements.assembly import equilibrium
from fem.elements.field import Field
from fem.elements.mesh import Mesh
from fem.loads import nominal_von_mises, require_load, section_modulus
from fem.material import Material

BAR = {
    "tension": theories.axisymmetric,
    "bending": theories.first_harmonic,
    "torsion": theories.torsion,
}
PLATE = {"plane-stress": theories.plane_stress, "plane-strain": theories.plane_strain}


class SurfaceSamples(NamedTuple):
    """``k`` is (2, edge, point): von Mises and greatest principal stress, each over its nominal."""

    position: Floats
    tangent: Floats
    k: Floats


@dataclass(frozen=True)
class Section:
    """Nominal stress is taken at ``radius``, which for a plate is half its width."""

    model: str
    load: str
    material: Material
    radius: float
    assembly: str = "fast"

    def __post_init__(self) -> None:
        require_load(self.load, self.model)

    @property
    def sensitivity(self) -> int:
        """To first order, a wave of height z and wavenumber q lowers K by this many times qz."""
        return 1 if self.load == "torsion" else 2

    @property
    def is_round(self) -> bool:
        return self.model == "axisymmetric"

    @cached_property
    def theory(self) -> theories.Theory:
        return (BAR[self.load] if self.is_round else PLATE[self.model])(self.material)

    @property
    def power(self) -> int:
        """The nominal stress varies as the radius to minus this power."""
        return 1 + self.is_round + (self.load != "tension")

    @property
    def nominal_von_mises(self) -> float:
        if self.model == "plane-strain":
            return math.sqrt(1 - self.material.poisson + self.material.poisson**2)
        return nominal_von_mises(self.load)

    def solve(self, mesh: Mesh) -> Field:
        field = equilibrium(mesh, self.theory, self._supports(mesh), assembly=self.assembly)
        if self.is_round:
            return field.under_load(section_modulus(self.load, 2 * self.radius))
        return field.under_load(self.radius if self.load == "tension" else self.radius**2 / 3)

    def surface_stress(self, field: Field, edges: int, t: Floats) -> SurfaceSamples:
        """At t from 0 to 1 along the first edges of the outline. In bending it is that at θ = 0."""
        surface = field.along_boundary(slice(edges), t)
        radius, young, poisson = (
            surface.position[..., 1],
            self.material.young_mpa,
            self.material.poisson,
        )
        if self.load == "torsion":
            shear = np.abs(self.material.shear_mpa * radius * surface.rate[..., 0])
            return SurfaceSamples(surface.position, surface.tangent, np.stack([shear, shear]))
        stretch = surface.stretch
        across = -poisson * stretch if self.model == "plane-stress" else 0.0
        if self.is_round:
            across = surface.displacement[..., -1] / radius
        along = young * (stretch + poisson * across) / (1 - poisson**2)
        hoop = young * across + poisson * along
        mises = np.sqrt(along**2 - along * hoop + hoop**2) / self.nominal_von_mises
        principal = np.maximum(along, hoop).clip(min=0)
        return SurfaceSamples(surface.position, surface.tangent, np.stack([mises, principal]))

    def _supports(self, mesh: Mesh) -> Floats:
        x, y = mesh.points.T
        slack = 1e-11 * max(np.abs(x).max(), self.radius)
        axis = y < slack
        held, moved = (np.abs(x - end) < slack for end in (x[axis].min(), x[axis].max()))
        prescribed = np.full((len(x), self.theory.components), np.nan)
        prescribed[held, 0] = 0
        prescribed[moved, 0] = y[moved] if self.load == "bending" else 1
        if self.load == "tension":
            prescribed[axis, 1] = 0
        if self.load == "bending":
            prescribed[axis, ::2] = 0
            prescribed[axis & held, 1] = 0  # one pin, so that no shear force can arise
        return prescribed
