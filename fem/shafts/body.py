"""A smooth notched shaft, refined until its error estimate meets a tolerance."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from fem.arrays import Floats
from fem.body import Body, MeshSeries
from fem.elements.paths import CriticalPath
from fem.errors import InputError, SolveError
from fem.loads import require_load
from fem.material import STEEL, Material
from fem.result import Peak
from fem.shafts.drilled import DrilledHole
from fem.shafts.notch import PathStress, SampledNotch, TooManyCells
from fem.shafts.solution import ShaftSolution
from fem.shafts.turned import TurnedNotch

ORDERS = (3, 4)
# If the fourth order has at most a quarter of the third's error, it is within a third of their gap.
ERROR_PER_GAP = 1 / 3
MOST_MESHES = 6
REFINEMENT_AIM = 0.7  # of the tolerance, so that one refinement is mostly enough


@dataclass(frozen=True, eq=False, kw_only=True)
class ShaftBody(Body):
    load: str = "tension"
    material: Material = STEEL
    assembly: str = "fast"

    def __post_init__(self) -> None:
        """Refuse proportions so extreme that rounding, and not the mesh, would set the answer."""
        require_load(self.load)
        outer, inner, radius = self.shape.outer_mm, self.shape.inner_mm, self.shape.radius_mm
        limits = (
            [("d/D", inner / outer, 1e-4, 0.99)]
            if radius is None
            else [("r/d", radius / inner, 1e-6, 1e4), ("(D − d)/d", outer / inner - 1, 1e-6, 1e3)]
        )
        for name, ratio, least, most in limits:
            if not least * (1 - 1e-9) <= ratio <= most * (1 + 1e-9):
                raise InputError(
                    f"{name} is {ratio:.3g}, and only {least:g} to {most:g} can be meshed. "
                    "Check that all the dimensions are in mm."
                )

    @cached_property
    def notch(self) -> DrilledHole | TurnedNotch:
        kind = DrilledHole if self.shape.shape == "hole" else TurnedNotch
        return kind(self.shape, self.load, self.material, self.assembly)

    @property
    def unit_mm(self) -> float:
        """The length that is 1 in the meshes: half of d, for all three shapes."""
        return self.shape.inner_mm / 2

    @property
    def finest_um(self) -> float:
        """Stress falls off over a fraction of the root radius."""
        return 1000 * min(self.shape.root_radius_mm, self.shape.outer_mm - self.shape.inner_mm) / 4

    @property
    def thickness_um(self) -> float:
        outer, inner = self.shape.outer_mm, self.shape.inner_mm
        return 500 * (outer - inner if self.shape.shape == "hole" else inner)

    def solve(self, tol: float) -> ShaftSolution:
        if not 0 < tol < 1:
            raise InputError(
                f"tol is {tol:g}. Give a relative error between 0 and 1, such as 0.001."
            )
        notches, error = self._refined(tol, lambda pair: _peak_error(*(each.k for each in pair)))
        von_mises, principal = notches[-1].k
        return ShaftSolution(
            body=self,
            kt=float(von_mises.max()),
            kt_principal=float(principal.max()),
            error_estimate=error,
            tol=tol,
            dofs=notches[-1].field.dofs,
            place=self._place(notches[-1].points[von_mises.argmax()]),
            warnings=_unconverged(error, tol),
            notches=notches,
        )

    def below_surface(self, result: ShaftSolution, path: CriticalPath) -> Peak:
        path = path._replace(depths=path.depths / 1000 / self.unit_mm)

        @cache
        def worst(*pair: SampledNotch) -> PathStress:
            return self.notch.under_hot_spots(list(pair), path)

        notches, error = self._refined(result.tol, lambda pair: worst(*pair).error, result.notches)
        value, _, point = worst(*notches)
        # A shaft has one error, for Kf and for both Kt.
        error = max(error, result.error_estimate)
        return Peak(value, error, self._place(point), None, _unconverged(error, result.tol))

    def mesh_series(
        self, result: ShaftSolution, order: int | None, levels: int, finest_um: float | None
    ) -> MeshSeries:
        if order is None:
            raise InputError(
                "Shafts are meshed with triangles or tetrahedra. Choose another element."
            )
        notch, peak = self.notch, result.hot_spot_point / self.unit_mm
        parts: Any = notch.refinements(order)[:levels]
        standard_um = 1000 * self.unit_mm * notch.root_size
        scale = min(finest_um * parts[-1] / standard_um, 2) if finest_um else notch.coarsest_scale
        sizes = [scale * standard_um / count for count in parts]
        return MeshSeries(sizes, lambda level: notch.level(peak, scale, parts[level], order))

    def _refined(
        self,
        tol: float,
        error_of: Callable[[list[SampledNotch]], float],
        first: list[SampledNotch] | None = None,
    ) -> tuple[list[SampledNotch], float]:
        """Solve ever finer meshes at two orders, until the error is within tol."""
        # The error falls as the fourth power of the size, and is about 0.001 at a scale of 1.
        scale, peaks = float(np.clip((tol / 1e-3) ** (1 / 4), 0.6, 1.5)), None
        best: tuple[list[SampledNotch], float] | None = None
        for _ in range(MOST_MESHES):
            try:
                notches, first = first or self.notch.solve(scale, ORDERS, peaks), None
            except TooManyCells:
                if best is None:
                    raise
                break
            mesh_error, shape_error = error_of(notches), notches[-1].shape_error
            if best is None or mesh_error + shape_error < best[1]:
                best = notches, mesh_error + shape_error
            allowed = tol - shape_error if tol > 1.2 * shape_error else shape_error
            if mesh_error <= allowed:
                break
            peaks = notches[-1].near_peaks()
            scale *= float(np.clip((REFINEMENT_AIM * allowed / mesh_error) ** (1 / 4), 0.5, 0.85))
        if best is None or not np.isfinite(best[1]):
            raise SolveError(f"The stresses of the {self.shape} are not finite.")
        return best

    def _place(self, point: Floats) -> dict[str, Any]:
        return {"peak_mm": tuple((self.unit_mm * point.round(12) + 0.0).tolist())}


def _peak_error(lower: Floats, higher: Floats) -> float:
    """The relative error of the peak of each row, from two orders' values at the same points.

    The peaks alone could agree by chance. So this takes the widest gap anywhere, less what the
    point would have to gain before it mattered.
    """
    peaks = higher.max(axis=-1, keepdims=True)
    return float(((ERROR_PER_GAP * np.abs(higher - lower) - (peaks - higher) / 2) / peaks).max())


def _unconverged(error: float, tol: float) -> tuple[str, ...]:
    if error <= tol:
        return ()
    return (
        f"Refinement stopped at an estimated error of {error:.1e}, above the tolerance of "
        f"{tol:g}. Use the result at that accuracy, or loosen the tolerance.",
    )
