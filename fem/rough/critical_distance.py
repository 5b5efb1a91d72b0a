"""The measure that gives Kf of a rough surface: the effective stress under its hot spots."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.ndimage import maximum_filter1d

from fem.arrays import Floats
from fem.elements.crack_paths import EdgeMaxima, SolvedOutline
from fem.elements.paths import CriticalPath
from fem.perturbation.waves import Waves
from fem.rough.measures import Forecast, between_points, within

if TYPE_CHECKING:
    from fem.rough.body import RoughBody
    from fem.rough.local import LocalSolution

# The forecast is of first order. Its margin is this share of it, and this much more for each unit
# of first-order surface stress nearby, which is about the size of the second-order term.
LEAST_MARGIN, PER_STEEPNESS = 0.02, 0.35
# A crack of depth a raises the stress at a depth y below its tip by less than this times (a/y)².
PER_CRACK = 1.0


@dataclass(frozen=True, eq=False)
class StressUnderHotSpots:
    """``kt_s`` is where Kt lies. That valley is solved whatever the forecast says of it."""

    path: CriticalPath
    kt_s: float

    def forecast(self, body: RoughBody, span: tuple[float, float]) -> Forecast:
        waves, on_surface = body.waves, body.series.first
        q, is_twisted = waves.wavenumbers, body.section.load == "torsion"
        decay = sum(
            weight * (1 if is_twisted else 2 - q * depth) * np.exp(-q * depth)
            for depth, weight in zip(*self.path, strict=True)
        )
        first = -waves.values(q * decay * waves.amplitudes)
        reach = 2 * int(min(self.path.mean_depth / waves.step_um, q.size)) + 3
        steepness = maximum_filter1d(np.abs(on_surface), reach) + on_surface.std()
        share = np.minimum(1, LEAST_MARGIN + PER_STEEPNESS * steepness)
        margin = (np.abs(first) + first.std()) * share + between_points(first)
        margin += PER_CRACK * _crack_stress(waves, self.path.mean_depth) * np.maximum(1 + first, 1)
        factor, uncertainty = body.mean_line_stress(self.path)
        margin = factor * margin + uncertainty * np.maximum(1 + first, 1)
        likely = factor * (1 + first)
        margin[np.abs(waves.x_um - self.kt_s) <= 2 * waves.step_um] = np.inf

        hot = within(waves.x_um, span) & (on_surface == maximum_filter1d(on_surface, 3))
        best = likely[hot if hot.any() else within(waves.x_um, span)].max()
        return Forecast(maximum_filter1d(likely, 3), margin, float(best))

    def maxima(self, local: LocalSolution, span: tuple[float, float]) -> EdgeMaxima:
        boundary = local.boundary
        return SolvedOutline(boundary.body.section, local.fields, boundary.s).under_hot_spots(
            self.path,
            span=span,
            resolved=local.resolved | local.bordering,
            finest=boundary.body.finest_um,
            missed_curvature=boundary.missed_curvature(),
        )


def _crack_stress(waves: Waves, depth_um: float) -> Floats:
    """About (a/y)² over a narrow scratch of depth a, for a path at the depth y.

    First-order theory sees only a scratch's area, and so misses a deep and narrow one, which acts
    as a crack. Of any width, such a scratch has ∫ (√H z)² dx = a², where H multiplies each wave by
    its wavenumber. This sums that integral over the waves that are too short to reach the path,
    with the weight 1/(x² + y²) by which a crack's stress fades.
    """
    fading = np.exp(-waves.wavenumbers * depth_um)
    density = waves.values(np.sqrt(waves.wavenumbers) * (1 - fading) * waves.amplitudes) ** 2
    return np.pi / depth_um * waves.values(fading * waves.spectrum(density)).clip(min=0)
