"""What solving any body gives."""

from __future__ import annotations

from dataclasses import dataclass
from dataclasses import field as dataclass_field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fem.arrays import Flags, Floats
from fem.derived import WithDerived, derived
from fem.display import Rows, Shown, with_error
from fem.errors import InputError

if TYPE_CHECKING:
    from fem.body import Body
    from fem.elements.field import Field
    from fem.exporting.fields import ViewerMesh
    from fem.material import Material


class HotSpots(NamedTuple):
    """Local maxima of K or of Kf, the greatest first. Only a map has ``y_um``."""

    x_um: Floats
    y_um: Floats | None
    value: Floats


class SurfaceField(NamedTuple):
    """Heights and K on an even grid: [x], or [y, x] for a map. K is NaN where not resolved."""

    x_um: Floats
    y_um: Floats | None
    z_um: Floats
    k: Floats
    k_principal: Floats


class Peak(NamedTuple):
    """The greatest value of a measure of stress, with its relative error."""

    value: float
    error: float
    place: dict[str, Any]
    hot_spots: HotSpots | None = None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Result(WithDerived, Shown):
    """``kt`` is on von Mises stress, and lies at ``place``. ``error_estimate`` is relative.

    A subclass gives ``field``: the solution on the mesh that gave Kt, under a nominal stress of
    1 MPa, so that its stresses read as factors.
    """

    body: Body = dataclass_field(repr=False)
    kt: float
    kt_principal: float
    error_estimate: float
    tol: float
    dofs: int
    place: dict[str, Any]
    warnings: tuple[str, ...]
    converged: bool = derived(lambda self: self.error_estimate <= self.tol)

    @property
    def shape(self) -> Any:
        return self.body.shape

    @property
    def material(self) -> Material:
        return self.body.material

    @property
    def field(self) -> Field:
        raise NotImplementedError

    @property
    def nominal_mpa(self) -> float:
        """The nominal von Mises stress of ``field``."""
        return 1.0

    @property
    def hot_spots(self) -> HotSpots | None:
        """Those that were resolved, which under ``whole_surface`` are all. A smooth shaft has only
        its ``place``."""
        return None

    def surface_field(self) -> SurfaceField:
        """K on an even grid. Solve with ``whole_surface`` to have it everywhere."""
        raise InputError("K(x) belongs to a profile. Export a shaft as .vtu, .xdmf, .msh or .inp.")

    def again(self, shape: Any = None, **changes: Any) -> Any:
        """Solve as this was solved, but for another shape or with some other settings."""
        from fem.solving import solve

        shape = self.shape if shape is None else shape
        return solve(shape, **{"tol": self.tol} | self.body.settings | changes)

    def to_skfem(self) -> Any:
        """``field`` as a scikit-fem mesh, basis and vector, with the form that it satisfies."""
        from fem.elements.scikit_fem import to_skfem

        return to_skfem(self.field)

    def summary(self) -> dict[str, Any]:
        """Plain values, as ``--json`` prints them. The warnings include the shape's own."""
        keys = ("kt", "kt_principal", "error_estimate", "converged", "dofs", "tol")
        return {
            **{key: getattr(self, key) for key in keys},
            **self.place,
            **self.body_summary(),
            "poisson": self.material.poisson,
            "warnings": [*getattr(self.shape, "warnings", ()), *self.warnings],
        }

    def rows(self) -> Rows:
        state = "converged" if self.converged else "NOT converged"
        return [
            (
                "Kt, von Mises",
                f"{with_error(self.kt, self.error_estimate)}, at {self.place_text()}",
            ),
            ("Kt, principal", f"{self.kt_principal:.4f}"),
            *self.body_rows(),
            ("Mesh", f"{state}, {self.dofs:,} unknowns"),
        ]

    def place_text(self, place: dict[str, Any] | None = None) -> str:
        parts = (place or self.place).items()
        return ", ".join(f"{name.removesuffix('_um')} = {value:.6g} µm" for name, value in parts)

    def body_summary(self) -> dict[str, Any]:
        """What was solved, for ``summary``."""
        raise NotImplementedError

    def body_rows(self) -> Rows:
        """What was solved, for ``rows``."""
        raise NotImplementedError

    def resolved_nodes(self) -> Flags:
        """The nodes of ``field`` whose stresses can be trusted."""
        return np.ones(len(self.field.mesh.points), dtype=bool)

    def viewer_mesh(self) -> ViewerMesh:
        """What ``export`` writes for ParaView and gmsh."""
        from fem.exporting.fields import viewer_mesh

        return viewer_mesh(self.field, self.resolved_nodes())

    def surface_table(self) -> dict[str, Floats]:
        """The columns that ``export`` writes as CSV."""
        x, y, *values = self.surface_field()
        axes = (
            {"x_um": x}
            if y is None
            else dict(zip(("x_um", "y_um"), np.meshgrid(x, y), strict=True))
        )
        named = axes | dict(zip(SurfaceField._fields[2:], values, strict=True))
        return {name: column.ravel() for name, column in named.items()}

    def deck_notes(self) -> list[str]:
        """What an exported deck is a model of, in ASCII, with its units."""
        raise NotImplementedError
