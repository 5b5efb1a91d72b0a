"""A section under a rough surface. Heights h stand on a mean line, at arc lengths s along it.

Under a profile the mean line is straight, and s is x. In a notch it is the drawn outline. On a
contour s runs along the surface itself, and h is complex, to hold x as well. Lengths are in µm.
"""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from fem.arrays import Flags, Floats
from fem.body import Body, MeshSeries
from fem.elements.crack_paths import SAMPLES
from fem.elements.paths import CriticalPath
from fem.elements.section import Section
from fem.errors import InputError
from fem.perturbation.series import Series, stress_series
from fem.perturbation.waves import Waves, waves
from fem.profiles.profile import Profile
from fem.result import HotSpots, Peak
from fem.rough.boundary import Boundary, ResidualRoughness, residual_roughness
from fem.rough.critical_distance import StressUnderHotSpots
from fem.rough.measures import SurfaceStress, cut_to_span
from fem.rough.search import Maximum, search
from fem.rough.series import mesh_series
from fem.rough.solution import Solution
from fem.rough.spacing import unit_sizes

TIGHTEST_TOL, LOOSEST_TOL = 1e-7, 0.1


@dataclass(frozen=True, eq=False, kw_only=True)
class RoughBody(Body):
    load: str = "tension"
    whole_surface: bool = False
    assembly: str = "fast"

    solution_type: ClassVar[type[Solution]] = Solution
    has_columns: ClassVar[bool] = False  # whether upright columns of quadrilaterals can fill it
    margin_remedy: ClassVar[str] = "Measure past it, or give a smaller margin."

    @property
    @abstractmethod
    def profile(self) -> Profile:
        """The heights against s."""

    @property
    @abstractmethod
    def section(self) -> Section: ...

    @property
    @abstractmethod
    def span(self) -> tuple[float, float]:
        """The s between which a maximum is sought."""

    @abstractmethod
    def points(self, s: Floats, h: Floats) -> Floats:
        """The section's (x, y), as a last axis."""

    @abstractmethod
    def mean_line_stress(self, path: CriticalPath | None) -> tuple[Any, Any]:
        """On the even grid: the factor that the body's own form puts on a half plane's stress, at
        the surface or over a path, and how much greater that factor may be."""

    @abstractmethod
    def hot_spot_warnings(self, s: float, tol: float, symbol: str) -> tuple[str, ...]:
        """What the error estimate cannot see."""

    def corners(self, surface: Floats) -> Floats:
        """The rest of the outline, from the surface's last vertex round to its first."""
        return surface[[-1, 0]] * (1, 0)

    def position(self, s: Any) -> Any:
        """The x that users know a place by."""
        return s

    def place(self, s: float) -> dict[str, Any]:
        return {"x_um": float(self.position(s))}

    def residual_roughness(self, boundary: Boundary) -> ResidualRoughness:
        kept = boundary.height_at(self.waves.x_um)
        true = self.waves.z_um + (self.profile.mean_um - self.mean_um)
        return residual_roughness(boundary, true - kept, kept)

    def mean_line_sizes(self, tol: float) -> tuple[Floats, Floats]:
        """Some s, and the widest edge at each that follows a curved mean line."""
        return np.zeros(0), np.zeros(0)

    @property
    def curvature_jumps(self) -> tuple[float, ...]:
        """The s at which the mean line needs a vertex."""
        return ()

    def crowded(self, boundary: Boundary) -> Flags:
        """The edges that are too long for a gap beside them."""
        return np.zeros(boundary.widths.size, dtype=bool)

    @property
    def mean_um(self) -> float:
        """The profile's height at which h is zero."""
        return self.profile.mean_um

    def height(self, s: Floats) -> Floats:
        return self.profile.spline(s) - self.mean_um

    def slope(self, s: Floats) -> Floats:
        return self.profile.spline(s, 1)

    def surface_heights(self, s: Floats) -> Floats:
        """The z that users know the surface by, from its mean line."""
        return self.height(s).real

    @property
    def ends(self) -> tuple[float, float]:
        return float(self.profile.x_um[0]), float(self.profile.x_um[-1])

    @property
    def sensitivity(self) -> int:
        """To first order the surface stress is 1 less this many times Hz."""
        return self.section.sensitivity

    @property
    def finest_um(self) -> float:
        return self.profile.spacing_um

    @property
    def thickness_um(self) -> float:
        return float(self.points(self.waves.x_um, self.waves.z_um)[:, 1].min())

    @cached_property
    def waves(self) -> Waves:
        return waves(self.profile)

    @cached_property
    def series(self) -> Series:
        return stress_series(self.waves)

    @cached_property
    def unit_sizes(self) -> Floats:
        return unit_sizes(self.profile.spline)

    def edge_size(self, s: Floats, tol: float) -> Floats:
        """The edge width at which cubic elements should give the stress at s to ``tol``."""
        widest = 3 * min(self.section.radius, self.profile.length_um / 4)
        piece = np.searchsorted(self.profile.x_um[1:-1], s)
        return np.minimum(self.unit_sizes[piece], widest) * np.cbrt(tol)

    def solve(self, tol: float) -> Solution:
        if not TIGHTEST_TOL <= tol <= LOOSEST_TOL:
            raise InputError(
                f"The tolerance is {tol:g}. Give a relative error from {TIGHTEST_TOL:g} to "
                f"{LOOSEST_TOL:g}: 0.001 means 0.1 %."
            )
        found = search(self, SurfaceStress(), tol)
        local = found.local
        s, principal = local.boundary.along(SAMPLES), local.surface_stresses[-1][1]
        sought = local.resolved & (s[:, -1] > self.span[0]) & (s[:, 0] < self.span[1])
        return self.solution_type(
            body=self,
            kt=found.value,
            kt_principal=float(cut_to_span(s, principal, self.span)[1][sought].max()),
            error_estimate=found.error,
            tol=tol,
            dofs=local.fields[-1].dofs,
            place=self.place(found.s),
            warnings=self._warnings(found, tol, "Kt"),
            maximum=found,
        )

    def below_surface(self, result: Solution, path: CriticalPath) -> Peak:
        found = search(self, StressUnderHotSpots(path, result.maximum.s), result.tol)
        spots = found.edges[found.edges["value"] > 0]
        # Where the edges of two meshes overlap, both hold the hot spot.
        twice = (spots["mesh"][1:] != spots["mesh"][:-1]) & (spots["start"][1:] < spots["end"][:-1])
        spots = np.delete(spots, np.flatnonzero(twice) + (np.diff(spots["value"])[twice] < 0))
        spots = spots[np.argsort(-spots["value"])]
        return Peak(
            found.value,
            found.error,
            self.place(found.s),
            HotSpots(self.position(spots["s"]), None, spots["value"]),
            self._warnings(found, result.tol, "Kf"),
        )

    def mesh_series(
        self, result: Solution, order: int | None, levels: int, finest_um: float | None
    ) -> MeshSeries:
        return mesh_series(self, result.maximum.s, order, levels, finest_um)

    def _warnings(self, found: Maximum, tol: float, symbol: str) -> tuple[str, ...]:
        x_um, warnings = self.position(found.s), []
        if found.error > tol:
            cause = found.obstacle or "Look for a sharp corner there, or give a looser tolerance."
            warnings.append(
                f"{symbol} did not converge at x = {x_um:.6g} µm: its error may be "
                f"{100 * found.error:.2g} %, and the tolerance is {100 * tol:.2g} %. {cause}"
            )
        elif found.obstacle:
            warnings.append(f"Part of the surface was not resolved. {found.obstacle}")
        if not self.span[0] < found.s < self.span[1] and found.value >= 1 + 10 * tol:
            warnings.append(
                f"The stress is still rising where the margin begins, at x = {x_um:.6g} µm, so "
                f"{symbol} may be too low. {self.margin_remedy}"
            )
        return (*warnings, *self.hot_spot_warnings(found.s, tol, symbol))
