"""Kt on a systematic series of meshes."""

import math
import time
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from fem.body import MeshSeries
from fem.convergence.richardson import Limit, richardson
from fem.display import Rows, Shown, percent, with_error
from fem.errors import InputError, SolveError
from fem.profiles.sizes import require_length
from fem.solving import solve

# The order of each triangle. The paper's element, a linear quadrilateral, has none.
ELEMENTS = {"linear-quad": None, "linear": 1, "quadratic": 2, "cubic": 3, "quartic": 4}
MAX_LEVELS = 8


class Level(NamedTuple):
    h_um: float
    dofs: int
    seconds: float
    kt: float


@dataclass(frozen=True, eq=False)
class Convergence(Shown):
    """``shape_error`` is what smoothing the distant surface may add: every mesh shares it.

    ``solution`` is the adaptive solver's own answer, which the study does not use but for the
    place of the hot spot.
    """

    element: str
    levels: tuple[Level, ...]
    limit: Limit
    shape_error: float
    solution: Any
    warnings: tuple[str, ...]

    @property
    def kt_extrapolated(self) -> float:
        return self.limit.value

    @property
    def observed_order(self) -> float:
        return self.limit.order

    @property
    def error_estimate(self) -> float:
        return self.limit.gci + self.shape_error

    def rows(self) -> Rows:
        limit = self.limit
        rows: Rows = [
            (f"{h_um:.4g} µm", f"{kt:.5f}, from {dofs:,} unknowns in {seconds:.2f} s")
            for h_um, dofs, seconds, kt in self.levels
        ]
        if math.isfinite(limit.value):
            rows += [
                ("Richardson limit", with_error(limit.value, self.error_estimate)),
                ("Observed order", f"{limit.order:.2f}" if math.isfinite(limit.order) else "none"),
                ("Grid convergence index", percent(limit.gci)),
            ]
        adaptive = with_error(self.solution.kt, self.solution.error_estimate)
        return [*rows, ("Adaptive solver", adaptive), ("Verdict", limit.explanation)]


def converge(
    shape: Any = None,
    *,
    element: str = "quadratic",
    levels: int = 5,
    finest_um: float | None = None,
    **settings: Any,
) -> Convergence:
    """Solve ever finer meshes. ``finest_um`` is the last one's edge at the hot spot.

    The settings are those of ``solve``.
    """
    if element not in ELEMENTS:
        raise InputError(f"The element is {element!r}. Choose among {', '.join(ELEMENTS)}.")
    if not 3 <= levels <= MAX_LEVELS:
        raise InputError(f"There are {levels} levels. Give from 3 to {MAX_LEVELS}.")
    if finest_um is not None:
        require_length(finest_um=finest_um)
    solution = solve(shape, **settings)
    series = solution.body.mesh_series(solution, ELEMENTS[element], levels, finest_um)
    found, warnings = _levels(series)
    if finest_um and series.sizes_um[-1] < finest_um / 2:
        warnings += (
            f"The finest mesh has edges of {series.sizes_um[-1]:.3g} µm, and not {finest_um:g} µm: "
            "the coarsest one has to follow the shape. Give fewer levels for a coarser end.",
        )

    limit = richardson([level.h_um for level in found], [level.kt for level in found])
    spread = float(np.ptp([level.kt for level in found[-3:]])) / found[-1].kt
    if limit.verdict == "not asymptotic" and spread < series.shape_error:
        why = f"The last three meshes agree to {spread:.1e}, which is less than their shared error."
        limit = Limit(found[-1].kt, limit.order, 3 * spread, "settled", why)
    if limit.verdict == "diverging" and solution.converged:
        limit = _still_rising(found[-1].kt, solution.kt)
    allowed = limit.gci + series.shape_error + solution.error_estimate
    if (gap := abs(limit.value / solution.kt - 1)) > allowed:
        limit = replace(limit, gci=gap + solution.error_estimate)
        warnings += (
            f"The limit, {limit.value:.4f}, and the adaptive solver's {solution.kt:.4f} differ by "
            "more than their errors, so the limit's error is widened to that gap. Add a level, or "
            "choose an element of higher order.",
        )
    limit = solution.body.singularity(solution) or limit
    warnings = solution.warnings + warnings
    return Convergence(element, tuple(found), limit, series.shape_error, solution, warnings)


def _levels(series: MeshSeries) -> tuple[list[Level], tuple[str, ...]]:
    """The levels that fit in memory, and a warning if those are not all."""
    found: list[Level] = []
    for level, size in enumerate(series.sizes_um):
        start = time.perf_counter()
        try:
            if found and found[-1].dofs * (found[-1].h_um / size) ** 2 > series.most_dofs:
                raise SolveError(f"The next mesh would have over {series.most_dofs:,} unknowns.")
            kt, dofs = series.solve(level)
        except SolveError as error:
            if level < 3:
                raise
            return found, (f"The series stops after {level} meshes. {error}",)
        found.append(Level(size, dofs, time.perf_counter() - start, kt))
    return found, ()


def _still_rising(finest: float, adaptive: float) -> Limit:
    """A rounded notch has a finite Kt, so steps that do not shrink only mean too coarse a start."""
    why = (
        "The series is not yet asymptotic: Kt still rises as fast with each finer mesh. The finest "
        "stands for the limit, within three times its gap to the adaptive solver. Add levels."
    )
    return Limit(finest, np.nan, 3 * abs(adaptive / finest - 1), "not asymptotic", why)
