"""Plots of fitted models."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import surrogate
from fem.arrays import Floats
from pipeline.errors import InputError
from pipeline.reports.figures import BLUE, GREY, ORANGE, axes_or_new, panels

if TYPE_CHECKING:
    from pipeline.fitting import Fit

MOST_BARS = 200
MOST_TRACE_POINTS = 500


def plot_parity(fit: Fit | surrogate.ScoredFit, ax: Axes | None = None) -> Axes:
    """Predicted against simulated, with 95 % intervals. No surface predicts itself."""
    scored: Any = getattr(fit, "scored", fit)
    ax = axes_or_new(ax, (5.5, 4.6))
    observed, predicted = scored.held_out.observed, scored.held_out.prediction
    inside = predicted.in_range
    for rows, colour, label in ((inside, BLUE, "in range"), (~inside, ORANGE, "out of range")):
        if rows.any():
            bars = (predicted.low[rows], predicted.high[rows])
            draw_points(ax, observed[rows], predicted.value[rows], colour, label, bars)
    frame_parity(ax, observed, predicted.value, scored.model.target.name)
    scores = scored.scores
    ax.set_title(f"mean error {scores.mpe_percent:.3g} %, R² {scores.r2:.3f}", fontsize=10)
    return ax


def plot_chains(fit: Any, ax: Axes | None = None, *, parameter: int = 0) -> Axes:
    """One parameter's chains after the burn-in, from a Gibbs fit or its estimator.

    The parameters are the weights in their order, and then the noise.
    """
    gibbs = getattr(getattr(fit, "scored", fit), "estimator", fit)
    if not hasattr(gibbs, "draws_"):
        raise InputError("This fit has no chains. Give one of a Gibbs model.")
    draws, checks = gibbs.draws_, gibbs.diagnostics_
    if not 0 <= parameter < len(checks.names):
        raise InputError(f"parameter is {parameter}. Give 0 to {len(checks.names) - 1}.")
    ax = axes_or_new(ax, (7, 2.5))
    shown = np.arange(0, draws.shape[1], max(draws.shape[1] // MOST_TRACE_POINTS, 1))
    ax.plot(shown, draws[:, shown, parameter].T, linewidth=0.5, alpha=0.7)
    ax.set_title(
        f"{plain(checks.names[parameter])}: R-hat {checks.r_hat[parameter]:.3f}, "
        f"{checks.ess[parameter]:,.0f} effective draws",
        fontsize=9,
    )
    return ax


def parity_figure(fits: Mapping[str, surrogate.ScoredFit]) -> Figure:
    """A panel for each titled fit."""
    figure, axes = panels(len(fits), size=(9, 4.2) if len(fits) > 1 else (5.5, 4.6))
    for ax, (title, fit) in zip(axes, fits.items(), strict=True):
        ax.set_title(f"{title}: {plot_parity(fit, ax).get_title()}", fontsize=10)
    return figure


def chains_figure(gibbs: surrogate.GibbsLogLinear) -> Figure:
    """A panel for each parameter."""
    count = len(gibbs.diagnostics_.names)
    rows = -(-count // 2)
    figure, axes = panels(2, rows, size=(9, 1.7 * rows + 0.3))
    for parameter in range(count):
        plot_chains(gibbs, axes[parameter], parameter=parameter)
    for spare in axes[count:]:
        spare.remove()
    figure.supxlabel("Draw kept after the burn-in", fontsize=10)
    return figure


def draw_points(
    panel: Axes,
    observed: Floats,
    predicted: Floats,
    colour: str,
    label: str,
    bars: tuple[Floats, Floats] | None = None,
) -> None:
    few = len(observed) <= MOST_BARS
    if bars is not None:
        panel.vlines(observed, *bars, color=colour, linewidth=1, alpha=0.45 if few else 0.1)
    panel.plot(observed, predicted, "o", color=colour, markersize=4 if few else 1.5, label=label)


def frame_parity(panel: Axes, observed: Floats, predicted: Floats, name: str) -> None:
    """The 1:1 line, and limits that show every point but cut off very long bars."""
    values = np.r_[observed, predicted[np.isfinite(predicted)]]
    pad = 0.08 * np.ptp(values)
    name = plain({"kt": "Kt", "kf": "Kf"}.get(name, name))
    panel.axline((observed.min(),) * 2, slope=1, color=GREY, linewidth=1, zorder=0)
    panel.set_xlim(observed.min() - pad, observed.max() + pad)
    low, high = np.clip(panel.dataLim.intervaly, values.min() - 2 * pad, values.max() + 4 * pad)
    panel.set_ylim(low - pad / 2, high + pad / 2)
    panel.set(xlabel=f"Simulated {name}", ylabel=f"Predicted {name}")
    panel.legend(frameon=False, fontsize=9, loc="upper left")


def plain(text: str) -> str:
    """A user's header stays text: matplotlib would read $…$ as mathematics."""
    return text.replace("$", r"\$")
