"""A half space under a height map, in any remote plane stress."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Floats
from fem.body import Body, MeshSeries
from fem.display import percent
from fem.elements.paths import CriticalPath
from fem.errors import InputError
from fem.halfspace import refinement
from fem.halfspace.budget import planned_resolutions
from fem.halfspace.convergence import grid_series
from fem.halfspace.critical_distance import effective_stress
from fem.halfspace.directions import ANGLES_DEG, Directions, tension
from fem.halfspace.equilibrium import Stress
from fem.halfspace.layers import Resolution
from fem.halfspace.peaks import searched
from fem.halfspace.refinement import Level, Measured, order_for
from fem.halfspace.solution import MapSolution
from fem.halfspace.stress import greatest_principal, von_mises
from fem.halfspace.surface import Surface
from fem.maps.height_map import HeightMap, require_solvable_size
from fem.maps.hot_spot_warnings import hot_spot_warnings
from fem.result import HotSpots, Peak

TIGHTEST_TOL, LOOSEST_TOL = 5e-4, 0.1  # single precision and the layers set the first
FIELD_TOL = 3e-3  # of K over Kt, under whole_surface
STEEPEST = 5.0  # the iteration then takes over a hundred steps
WINDOW_WORK = 10e6  # cells times steps that take about as long as a window of tetrahedra
UNIT_LOADS = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
RIVALS = 30  # the greatest cells, of which one lies by the greatest value between the cells


@dataclass(frozen=True, eq=False, kw_only=True)
class MapBody(Body):
    """``progress`` is called with a few words at each step of the solver."""

    shape: HeightMap
    model: str = "3d"
    stress: Sequence[float] | None = None
    angle_deg: float | None = None
    margin: float = 0.02
    whole_surface: bool = False
    progress: Callable[[str], object] | None = None

    default_tol: ClassVar[float] = 5e-3

    def __post_init__(self) -> None:
        if self.model != "3d":
            raise InputError(f"A map's model is 3d. For {self.model}, solve one line of it.")
        if self.stress is not None and self.angle_deg is not None:
            raise InputError("Give the remote stress or the angle of the tension, but not both.")
        if not np.isfinite(self.angle_deg or 0):
            raise InputError(f"The angle is {self.angle_deg}. Give a number of degrees from x.")
        if self.remote.shape != (3,) or not (np.isfinite(self.remote).all() and self.remote.any()):
            raise InputError(
                f"The stress is {self.stress}. Give σxx, σyy and σxy, finite and not all 0."
            )
        if not 0 <= self.margin <= 0.45:
            raise InputError(f"The margin is {self.margin:g}. Give a share from 0 to 0.45.")
        z = self.shape.z_um
        require_solvable_size(z.size)
        if np.isnan(z).any():
            raise InputError("The map has drop-outs. Fill them with HeightMap.conditioned().")
        if (slope := self.surface.steepest) > STEEPEST:
            raise InputError(
                f"The map has a slope of {slope:.3g}, and the limit is {STEEPEST:g}. Check the "
                "units of its heights, remove its spikes, or give a longer short cut-off."
            )

    @property
    def steps(self) -> tuple[float, float]:
        return float(self.shape.dy_um), float(self.shape.dx_um)

    @property
    def finest_um(self) -> float:
        return min(self.steps)

    @property
    def thickness_um(self) -> float:
        """A half space has no floor, but a longer path would mostly see the mirror images."""
        return max(self.surface.lengths)

    @cached_property
    def surface(self) -> Surface:
        return Surface(self.shape.z_um, self.steps)

    @property
    def remote(self) -> Floats:
        """σxx, σyy and σxy, as given."""
        if self.stress is not None:
            return np.array(self.stress, dtype=float)
        return tension(self.angle_deg or 0.0)

    @cached_property
    def loads(self) -> list[Stress]:
        """The normal and the shear part of the remote stress, which the mirrors treat apart."""
        xx, yy, xy = _unit(self.remote).tolist()
        return [part for part in ((xx, yy, 0.0), (0.0, 0.0, xy)) if any(part)]

    @cached_property
    def nominal_principal(self) -> float:
        """The greatest principal stress of ``loads``."""
        return float(greatest_principal(_unit(self.remote)))

    def principal(self, stress: Floats) -> Floats:
        """The greatest principal stress, over the remote one."""
        return greatest_principal(stress) / self.nominal_principal

    def report(self, words: str) -> None:
        if self.progress:
            self.progress(words)

    def levels(
        self, loads: Sequence[Stress], tol: float, resolutions: Sequence[Resolution]
    ) -> Iterator[Level]:
        poisson = self.material.poisson
        return refinement.levels(self.surface, resolutions, poisson, loads, tol, self.report)

    def solve(self, tol: float) -> MapSolution:
        level, (mises, principal) = self._refined(tol)
        error = max(mises.error, principal.error)
        peak = self._peak(mises.places, mises.peaks, error, tol, "Kt")
        assert peak.hot_spots is not None
        return MapSolution(
            body=self,
            kt=peak.value,
            kt_principal=float(principal.peaks[0]),
            error_estimate=error,
            tol=tol,
            dofs=level.fine.dofs,
            place=peak.place,
            warnings=(*peak.warnings, *self._solution_warnings(self._field_error(level, mises))),
            maxima=peak.hot_spots,
            displacement=level.fine,
            surface_stress=level.stresses[1].sum(axis=0),
        )

    def under(self, stresses: ArrayLike, tol: float) -> Floats:
        """Rows of Kt, principal Kt and their relative error, for each of many remote stresses."""
        return self._superposed(stresses, tol)[:3]

    def by_direction(self, result: MapSolution) -> Directions:
        found = self._superposed([tension(angle) for angle in ANGLES_DEG], result.tol)
        kt, principal, error = found[:3]
        worst, warnings = kt.argmax(), []
        peak = self._peak(found[3:, [worst]], kt[[worst]], 0, result.tol, "Kt")
        if math.dist(peak.place.values(), result.place.values()) > 2 * self.shape.spacing_um:
            fresh = (text for text in peak.warnings if text not in result.warnings)
            warnings += [f"At {ANGLES_DEG[worst]:g}°: {text}" for text in fresh]
        if error.max() > result.tol:
            warnings.append(
                f"In some directions Kt did not converge: its error may be {percent(error.max())}. "
                "Remove any spikes, give a longer short cut-off, or solve a part of the map."
            )
        return Directions(ANGLES_DEG.copy(), kt, principal, error, result.tol, tuple(warnings))

    def below_surface(self, result: MapSolution, path: CriticalPath) -> Peak:
        return self._peak(*effective_stress(self, path, result.tol), result.tol, "Kf")

    def most_kf(self, result: MapSolution) -> float:
        """Kf counts compression too, of which the principal Kt says nothing."""
        is_pressed = greatest_principal(-_unit(self.remote)) > 1e-9
        return math.inf if is_pressed else result.kt_principal

    def mesh_series(
        self, result: MapSolution, order: int | None, levels: int, finest_um: float | None
    ) -> MeshSeries:
        """Grids of modes over the whole map. Their layers are quartic, whatever ``order`` is."""
        return grid_series(result, levels, finest_um)

    def _refined(self, tol: float) -> tuple[Level, list[Measured]]:
        """The last level, and the best that is known of von Mises and principal stress."""
        _require_tolerance(tol)
        aim, ones = min(tol, FIELD_TOL) if self.whole_surface else tol, np.ones(len(self.loads))
        meshed = None
        for level in self.levels(self.loads, aim, self._planned(aim)):
            best = [level.measured(each, ones, self.margin) for each in (von_mises, self.principal)]
            if self._field_error(level, best[0]) > FIELD_TOL and np.isfinite(level.next_work):
                continue
            if meshed is None and _error(best) > tol and level.next_work > WINDOW_WORK:
                from fem.halfspace.steep_spots import in_windows

                meshed = in_windows(self, level, best, tol)
            best = min(best, meshed or best, key=_error)
            if _error(best) <= tol:
                break
        return level, best

    def _superposed(self, stresses: ArrayLike, tol: float) -> Floats:
        """``under``'s rows and then the hot spots' places, from the three unit loads."""
        _require_tolerance(tol)
        units = [_unit(stress) for stress in np.array(stresses, dtype=float)]
        for level in self.levels(UNIT_LOADS, tol, self._planned(tol)):
            found = []
            for unit in units:
                mises, principal = (
                    level.measured(measure, unit, self.margin, RIVALS)
                    for measure in (von_mises, greatest_principal)
                )
                error = max(mises.error, principal.error)
                if error > tol and np.isfinite(level.next_work):
                    break
                kt_principal = principal.peaks[0] / greatest_principal(unit)
                found.append((mises.peaks[0], kt_principal, error, *mises.places[:, 0]))
            else:
                break
        return np.transpose(found)

    def _planned(self, tol: float) -> list[Resolution]:
        cutoff_um = self.shape.short_cutoff_um
        return planned_resolutions(self.surface, order_for(tol), tol, self.margin, cutoff_um)

    def _field_error(self, level: Level, mises: Measured) -> float:
        """The greatest error of K, over Kt, where the whole surface is asked for."""
        if not self.whole_surface:
            return 0.0
        greatest = mises.field_error[searched(mises.field.shape, self.margin)].max()
        return float(greatest / mises.peaks[0]) + level.floor

    def _solution_warnings(self, field_error: float) -> Iterator[str]:
        if field_error > FIELD_TOL:
            yield (
                f"Away from the hot spot K may be out by {percent(field_error)} of Kt. Give a "
                "longer short cut-off, or a wider margin."
            )
        if self.nominal_principal < 0.5:
            yield (
                "The remote stress is mostly compressive, so the principal Kt is over a small "
                "tension and says little. Use the von Mises Kt, or reverse the stress."
            )

    def _peak(self, places: Floats, values: Floats, error: float, tol: float, symbol: str) -> Peak:
        y, x = places * np.c_[list(self.surface.lengths)]
        warnings = hot_spot_warnings(self.shape, x[0], y[0], self.margin, symbol)
        if error > tol:
            warnings += (
                f"{symbol} did not converge on the finest grid that fits: its error may be "
                f"{percent(error)}, and the tolerance is {percent(tol)}. Remove any spikes, give "
                "a longer short cut-off, or solve a part of the map.",
            )
        is_inner = np.abs(places[list(self.surface.varies)] - 0.5) < 0.5 - self.margin - 1e-9
        inner = np.flatnonzero(is_inner.all(axis=0))
        if self.margin and not is_inner[:, 0].all() and values[0] > 1 + tol:
            clear = "".join(
                f"The greatest clear of it is {values[at]:.3f}, at x = {x[at]:.6g}, "
                f"y = {y[at]:.6g} µm. "
                for at in inner[:1]
            )
            warnings += (
                f"The hot spot lies where the margin begins, so {symbol} may be set by the "
                f"mirrored edge, or be higher beyond it. {clear}Try a wider margin, or measure "
                "past it.",
            )
        place = {"x_um": float(x[0]), "y_um": float(y[0])}
        return Peak(float(values[0]), error, place, HotSpots(x, y, values), warnings)


def _unit(stress: Floats) -> Floats:
    """With a von Mises stress of 1. One with no tension in it is reversed."""
    unit = stress / np.abs(stress).max()
    unit /= von_mises(unit)
    return unit if greatest_principal(unit) > 1e-9 else -unit


def _error(measures: list[Measured]) -> float:
    return max(each.error for each in measures)


def _require_tolerance(tol: float) -> None:
    if not TIGHTEST_TOL <= tol <= LOOSEST_TOL:
        raise InputError(
            f"The tolerance is {tol:g}. For a map, give a relative error from "
            f"{TIGHTEST_TOL:g} to {LOOSEST_TOL:g}: 0.005 means 0.5 %."
        )
