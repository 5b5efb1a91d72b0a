"""The worst valleys of a half plane: ranked by the series, and solved by the conformal map."""

from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Ints
from fem.perturbation.conformal import mapped_stress
from fem.perturbation.series import Series, antiplane_series, stress_series
from fem.perturbation.waves import Waves

VALLEYS = 3
POINTS_PER_WAVE, MAP_POINTS_PER_STEP = 6, 3
# In steps. Round a steep valley the higher orders reach further.
WINDOW, WIDE_WINDOW, STEEP_KT = 256, 512, 2.7
AROUND = np.arange(-2, 3)
MOST_RESIDUAL = 0.5  # beyond it the map has failed, and the series stands alone
MOST_ERROR_SHARE = 0.3
RANKING_ERROR = 0.25  # of an unsolved valley's lead, as sized on finite-element solutions


class Windows(NamedTuple):
    """The peak stress in a window round each valley, taken as a profile of its own."""

    exact: Floats
    by_series: Floats
    residual: Floats  # of ``exact``, relative


class Valleys(NamedTuple):
    """The worst valleys of a half plane: their grid points, their K and its relative errors.

    ``first`` and ``second`` are the series' terms along all that was searched.
    """

    at: Ints
    k: Floats
    errors: Floats
    ranking_error: float
    first: Floats
    second: Floats

    def error_share(self, further_errors: Floats | float) -> float:
        """The likely error of the greatest K, as a share of K − 1."""
        errors, kt = np.hypot(self.errors, further_errors), self.k.max()
        error = np.hypot(errors[self.k * (1 + errors) >= kt].max(), self.ranking_error)
        return float(min(error * kt / _excess(kt), MOST_ERROR_SHARE))


def worst_valleys(
    surface: Waves, margin: float, factor: Floats | None = None, *, antiplane: bool = False
) -> Valleys:
    """``factor`` weights each point's stress in the ranking."""
    span = margin * surface.steps - 0.5, (1 - margin) * surface.steps - 0.5
    inside = slice(round(span[0]), round(span[1]) + 1)
    series = (antiplane_series if antiplane else stress_series)(surface)
    first = series.first[inside]

    raised = first if factor is None else (1 + first) * factor[inside] - 1
    candidates = inside.start + _deep_valleys(raised)
    # A valley that runs on into the margin ranks by its searched part alone.
    sought = (candidates[:, None] + AROUND).clip(inside.start, inside.stop - 1)
    weights = np.ones(candidates.size) if factor is None else factor[candidates]
    ranks = _summed_peaks(series, sought) * weights
    contenders = _contenders(ranks)
    at = candidates[contenders]
    by_series = _summed_peaks(series, at[:, None] + AROUND)
    width = WINDOW if by_series.max() < STEEP_KT else WIDE_WINDOW
    windows = _solve_windows(surface, at, width, span, antiplane)
    # What a window leaves out changes its two peaks alike, so their ratio holds for the profile.
    # In a very steep window the series diverges, and may even turn negative.
    is_mapped = (windows.residual < MOST_RESIDUAL) & (windows.exact * windows.by_series > 0)
    k = by_series * np.where(is_mapped, windows.exact / windows.by_series, 1)
    # Where the series proves far too high, it may have ranked the valleys wrongly as well.
    runner_up = np.delete(ranks, contenders).max(initial=0)
    overtaken = runner_up / (k * weights[contenders]).max() - 1
    errors = _relative_errors(k, by_series, windows, first.std())
    return Valleys(at, k, errors, RANKING_ERROR * max(overtaken, 0), first, series.second[inside])


def _deep_valleys(first: Floats) -> Ints:
    """Where the first-order term peaks high enough to matter."""
    beside = np.pad(first, 1, constant_values=-np.inf)
    least = np.maximum(beside[:-2], beside[2:]).clip(min=min(0.4 * first.max(), first.max()))
    return np.flatnonzero(first >= least)


def _contenders(by_series: Floats) -> Ints:
    """The few valleys that the higher orders could bring to the top."""
    excess = _excess(by_series.max())
    best = np.argsort(-by_series)[:VALLEYS]
    return best[by_series[best] >= by_series.max() - (0.03 + 0.08 * excess) * excess]


def _summed_peaks(series: Series, points: Ints | tuple[slice, Ints]) -> Floats:
    return parabolic_peak(Series(*(term[points] for term in series)).summed())


def _solve_windows(
    surface: Waves, valleys: Ints, width: int, span: tuple[float, float], antiplane: bool
) -> Windows:
    """Lengths are in steps of the grid. The profile is mirrored at its ends."""
    offsets = np.arange(width) - width // 2
    index = (valleys[:, None] + offsets) % (2 * surface.steps)
    heights = surface.z_um[np.minimum(index, 2 * surface.steps - 1 - index)] / surface.step_um
    taper = np.sin(np.pi / 2 * np.minimum(1, 2 - 4 * np.abs(offsets) / width)) ** 2
    heights = taper * (heights - np.average(heights, axis=1, weights=1 - taper, keepdims=True))
    heights -= heights.mean(axis=1, keepdims=True)

    windows = Waves(offsets.astype(float), heights, is_staggered=True)
    series = (antiplane_series if antiplane else stress_series)(windows)
    x, k, residual = mapped_stress(heights, MAP_POINTS_PER_STEP * width, antiplane=antiplane)
    exact = np.empty(valleys.size)
    for row, valley in enumerate(valleys):
        place = x[row] + (valley - width // 2)
        ends = np.clip([valley - POINTS_PER_WAVE / 2, valley + POINTS_PER_WAVE / 2], *span)
        sought = k[row, (place >= ends[0]) & (place <= ends[1])]
        peak = parabolic_peak(sought) if sought.size else 0
        exact[row] = max(peak, *np.interp(ends, place, k[row]))
    by_series = _summed_peaks(series, (slice(None), width // 2 + AROUND))
    untapered = residual[:, k.shape[1] // 4 : -k.shape[1] // 4]
    return Windows(exact, by_series, untapered.max(axis=1) / by_series)


def _relative_errors(k: Floats, by_series: Floats, windows: Windows, spread: float) -> Floats:
    """The relative error of each k. The sizes are fitted to finite-element solutions."""
    excess = _excess(k)
    causes = (
        np.minimum(2e-4, 0.005 * excess),  # no solution that a model learns from is better
        0.025 * windows.residual * excess,
        0.007 * (k / by_series - 1),
        0.005 * spread * excess / k,
        (0.08 + 0.03 * excess) * excess * (by_series / windows.by_series - 1),  # beyond the window
    )
    return np.linalg.norm(causes, axis=0)


def _excess(k: Floats) -> Floats:
    return np.maximum(k - 1, 1e-9)


def parabolic_peak(values: Floats) -> Floats:
    """The greatest value along the last axis, raised to the top of a parabola if not at an end."""
    top = values.argmax(axis=-1, keepdims=True) + np.arange(-1, 2)
    left, middle, right = np.take_along_axis(values, top.clip(0, values.shape[-1] - 1), -1).T
    is_inside = (top[..., 0] >= 0) & (top[..., 2] < values.shape[-1])
    bend = np.where(is_inside & (middle > left), 2 * middle - left - right, np.inf)
    return middle + (right - left) ** 2 / (8 * bend)
