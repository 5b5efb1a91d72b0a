"""The one path: a shape becomes a body, whose mesh gives a field, whose measure is Kt or Kf."""

from dataclasses import dataclass, field
from typing import Any

from fem.body import Body, body_of
from fem.derived import WithDerived, derived
from fem.display import Rows, Shown, with_error
from fem.elements.paths import DEPTH_PER_DISTANCE, critical_path
from fem.errors import InputError
from fem.result import HotSpots, Result

# Measured critical distances of metals run from a few µm up, so a shorter one was meant in mm.
LEAST_LIKELY_DISTANCE_UM = 1.0


def solve(shape: Any = None, *, tol: float | None = None, **settings: Any) -> Any:
    """The greatest surface stress over the nominal stress, to a relative error of ``tol``.

    The result is a ``Result``. ``tol`` is 0.001 by default, and 0.005 for a map. Every shape
    takes ``material``. The other settings, with the default first, are:

    ``Profile``, ``Contour``
        ``model``: "axisymmetric", "plane-stress" or "plane-strain". ``load``: "tension",
        "bending" or "torsion". ``depth_um``: 5000, from the mean line to the axis. ``margin``:
        0.02 of the length, in which Kt is not sought, at each end. ``whole_surface``: resolve K
        everywhere, and not only where Kt can lie.
    ``Shaft``, ``RoughShaft``
        ``load``, and for a rough one ``whole_surface``.
    ``HeightMap``
        ``stress``: the remote (σxx, σyy, σxy), or ``angle_deg``: tension at that angle from x.
        ``margin`` and ``whole_surface``.

    For all but a map, ``assembly="scikit-fem"`` solves through scikit-fem's own forms.
    """
    return _solved(body_of(shape, settings), tol)


@dataclass(frozen=True, eq=False, kw_only=True)
class NotchFactor(WithDerived, Shown):
    """``place`` and the relative ``error_estimate`` are Kf's. Kt may lie elsewhere.

    ``kf`` is over the same nominal stress as ``kt_principal``. On a map that is pressed more
    than it is pulled, it is over the compressive stress.
    """

    kf: float
    error_estimate: float
    place: dict[str, Any]
    method: str
    critical_distance_um: float
    warnings: tuple[str, ...]
    hot_spots: HotSpots | None = field(repr=False)
    solution: Any = field(repr=False)
    kt: float = derived(lambda self: self.solution.kt)
    kt_principal: float = derived(lambda self: self.solution.kt_principal)
    converged: bool = derived(
        lambda self: self.solution.converged and self.error_estimate <= self.solution.tol
    )
    # A smooth shaft has no x, and its ``place`` has ``peak_mm`` instead.
    x_um: float | None = derived(lambda self: self.place.get("x_um"))
    kt_x_um: float | None = derived(lambda self: self.solution.place.get("x_um"))

    def summary(self) -> dict[str, Any]:
        """Plain values, as ``--json`` prints them. The warnings include the shape's own."""
        keys = ("kf", "kt", "kt_principal", "error_estimate", "converged", "method")
        return {
            **{key: getattr(self, key) for key in (*keys, "critical_distance_um")},
            **self.place,
            **{f"kt_{name}": value for name, value in self.solution.place.items()},
            "warnings": [*getattr(self.solution.shape, "warnings", ()), *self.warnings],
        }

    def rows(self) -> Rows:
        place = self.solution.place_text(self.place)
        length = f"L = {self.critical_distance_um:.4g} µm"
        return [
            ("Kf", f"{with_error(self.kf, self.error_estimate)}, at {place}"),
            ("Method", f"{self.method}, on principal stress, with {length}"),
            *self.solution.rows(),
        ]


def notch_factor(
    shape: Any = None,
    *,
    method: str,
    critical_distance_um: float,
    tol: float | None = None,
    **settings: Any,
) -> NotchFactor:
    """Kf by the theory of critical distances. The other arguments are those of ``solve``.

    It is the greatest principal stress at a depth of L/2 (the "point" method), or its mean over
    2L (the "line" method), on the worst of the paths that run along the inward normal from the
    local maxima of the principal stress on the surface.
    """
    body = body_of(shape, settings)
    path = critical_path(method, critical_distance_um, body.finest_um)
    if (reach_um := DEPTH_PER_DISTANCE[method] * critical_distance_um) >= body.thickness_um:
        raise InputError(
            f"The {method} method reaches {reach_um:.4g} µm down, and the surface has only "
            f"{body.thickness_um:.4g} µm of material under it. Give a shorter critical distance, "
            "and check that it is in µm."
        )
    solution = _solved(body, tol)
    peak = body.below_surface(solution, path)
    warnings = (*solution.warnings, *peak.warnings, *_kf_warnings(peak.value, critical_distance_um))
    # Kf and Kt are found on different meshes, whose errors alone must not put Kf above Kt.
    most = body.most_kf(solution)
    is_error_alone = peak.value / (1 + peak.error) <= most * (1 + solution.tol)
    return NotchFactor(
        kf=min(peak.value, most) if is_error_alone else peak.value,
        error_estimate=peak.error,
        place=peak.place,
        method=method,
        critical_distance_um=critical_distance_um,
        warnings=tuple(dict.fromkeys(warnings)),
        hot_spots=peak.hot_spots,
        solution=solution,
    )


def _solved(body: Body, tol: float | None) -> Result:
    return body.solve(body.default_tol if tol is None else tol)


def _kf_warnings(kf: float, critical_distance_um: float) -> list[str]:
    warnings = []
    if critical_distance_um < LEAST_LIKELY_DISTANCE_UM:
        warnings.append(
            f"The critical distance, {critical_distance_um:g} µm, is shorter than any metal's, so "
            f"Kf is nearly Kt. If it was meant in mm, give {1000 * critical_distance_um:g}."
        )
    if round(kf, 3) < 1:
        warnings.append(
            f"Kf is {kf:.3f}: at this depth the stress has fallen by more than the notch adds. "
            "Take no credit for that, and use Kf = 1."
        )
    return warnings
