"""What the search maximises: a forecast by perturbation theory, and its value in a solution."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np
from scipy.ndimage import maximum_filter1d

from fem.arrays import Flags, Floats
from fem.elements.crack_paths import SAMPLES, SHARE_OF_DIFFERENCE, EdgeMaxima
from fem.perturbation.series import Series, mises_in_bar

if TYPE_CHECKING:
    from fem.rough.body import RoughBody
    from fem.rough.local import LocalSolution

# The forecast's margin is twice the worst shortfall seen against finite elements, from gentle
# profiles to steep ones. It is the sum of these shares of K,
PER_DIVERGENCE, PER_RMS_STRESS = 0.25, 0.03  # up to
MOST_MARGIN = 0.3  # and this share of K − 1.
LEAST_MARGIN = 0.01


class Forecast(NamedTuple):
    """On the body's even grid: the likely value, and how far above it the truth may lie."""

    likely: Floats
    margin: Floats
    best: float  # the likely value of the maximum that is sought


class Measure(Protocol):
    def forecast(self, body: RoughBody, span: tuple[float, float]) -> Forecast: ...

    def maxima(self, local: LocalSolution, span: tuple[float, float]) -> EdgeMaxima: ...


@dataclass(frozen=True)
class SurfaceStress:
    """Von Mises stress on the surface."""

    def forecast(self, body: RoughBody, span: tuple[float, float]) -> Forecast:
        series = body.series
        likely: Floats
        if body.section.load == "torsion":
            # Antiplane shear has half of tension's first term, and a quarter of its second.
            likely = (1 + Series(series.first, series.second / 2, series.third).summed()) / 2
        elif body.section.is_round:
            likely = mises_in_bar(series.summed().clip(min=0), body.material.poisson)
        else:
            likely = series.summed()
        typical = series.first.std() + 1e-12
        first = np.maximum(np.abs(series.first), 2 * typical)
        divergence = np.abs(series.third) / first + (series.second / first) ** 2
        share = np.minimum(MOST_MARGIN, PER_DIVERGENCE * divergence + PER_RMS_STRESS * typical)
        margin = share * np.abs(likely) + LEAST_MARGIN * np.abs(likely - 1) + between_points(likely)
        factor, uncertainty = body.mean_line_stress(None)
        margin = factor * margin + uncertainty * np.maximum(likely, 1)
        likely = factor * likely
        best = likely[within(body.waves.x_um, span)].max()
        return Forecast(maximum_filter1d(likely, 3), margin, float(best))

    def maxima(self, local: LocalSolution, span: tuple[float, float]) -> EdgeMaxima:
        coarse, fine = (k[0] for k in local.surface_stresses)
        error = SHARE_OF_DIFFERENCE * np.abs(fine - coarse).max(axis=1)
        s, fine = cut_to_span(local.boundary.along(SAMPLES), fine, span)
        peak = np.arange(len(fine)), fine.argmax(axis=1)
        return EdgeMaxima(fine[peak], s[peak], error, fine[peak] - error, fine[peak] + error)


def between_points(values: Floats) -> Floats:
    """Twice what a parabola can rise between two points of the grid."""
    return np.abs(np.gradient(np.gradient(values))) / 4


def within(s: Floats, span: tuple[float, float]) -> Flags:
    return (s >= span[0]) & (s <= span[1])


def cut_to_span(s: Floats, values: Floats, span: tuple[float, float]) -> tuple[Floats, Floats]:
    """Move samples that lie in a margin to its border, with the value there."""
    first, last = np.interp(span, s.ravel(), values.ravel())
    return s.clip(*span), np.where(s < span[0], first, np.where(s > span[1], last, values))
