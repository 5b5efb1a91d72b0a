"""Zhang's study as blocks of a page: the paper's figures 4 to 9, for any table."""

import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import surrogate
from pipeline.errors import InputError
from pipeline.reports import page
from pipeline.reports.figures import BLUE, GREEN, ORANGE, PALETTE, RED, axes_or_new, panels
from pipeline.reports.surrogate_figures import chains_figure, draw_points, frame_parity

SCORES = {
    "mpe_percent": "MPE (%)",
    "r2": "R²",
    "r2_correlation": "Squared correlation (the paper's R²)",
}


def study_blocks(study: surrogate.ZhangStudy) -> list[Markup]:
    first, repeats = study.trials[0], study.experiments[0]
    diagnostics = first.estimator.diagnostics_
    textbook = "".join(
        f" {name} is {surrogate.score(study.observed, values).mpe_percent:.1f} % off on all rows."
        for name, values in study.formulas.items()
    )
    return [
        page.paragraph(
            f"Fitted on rows {', '.join(map(str, np.flatnonzero(first.trained_on) + 1))}, drawn "
            f"at random, the model is {first.scores.mpe_percent:.1f} % off on the others.{textbook}"
        ),
        page.code(first.estimator.model_.formula()),
        page.picture(
            _first_fit_figure(study),
            f"The fit on {first.size} rows. The bars are ±1.96 SD from the weights' uncertainty "
            f"alone, and hold {first.inside_bars_percent:.0f} % of the unseen rows.",
        ),
        *map(page.warning, diagnostics.warnings),
        page.picture(chains_figure(first.estimator), "The chains of that fit."),
        page.picture(
            _histograms(repeats),
            f"{len(repeats.r2):,} fits on {repeats.size} random rows, each scored on the others. "
            "The outermost bar also holds the worst 1 %.",
        ),
        page.picture(
            _sizes_figure(study),
            "The training size. Left: one fit of each size, on its unseen rows. Right: the median "
            "of many fits, with bars from the 5th to the 95th percentile.",
        ),
        _sizes_table(study),
    ]


def _sizes_table(study: surrogate.ZhangStudy) -> Markup:
    layout = {
        "Rows fitted": "{size}",
        "Fits": "{count}",
        "Mean MPE": "{mpe_percent_mean:.2f} %",
        "Median MPE": "{mpe_percent_median:.2f} %",
        "Mean R²": "{r2_mean:.3f}",
        "Mean squared correlation": "{r2_correlation_mean:.3f}",
        "Inside the 95 % interval": "{coverage_percent:.0f} %",
    }
    summaries = [each.summary() for each in study.experiments]
    return page.table(list(layout), [[c.format(**s) for c in layout.values()] for s in summaries])


def _first_fit_figure(study: surrogate.ZhangStudy) -> Figure:
    trial, observed = study.trials[0], study.observed
    name = trial.estimator.model_.target.name
    figure, axes = panels(2, size=(9, 4.2)) if study.formulas else panels(size=(5.5, 4.6))
    for rows, colour, label in (
        (trial.unseen, BLUE, "unseen rows"),
        (trial.trained_on, RED, "training rows"),
    ):
        predicted, reach = trial.predicted[rows], 1.96 * trial.sd[rows]
        bars = (predicted - reach, predicted + reach)
        draw_points(axes[0], observed[rows], predicted, colour, label, bars)
    frame_parity(axes[0], observed, trial.predicted, name)
    if study.formulas:
        methods = {"Gibbs": trial.predicted, **study.formulas}
        for (label, values), colour in zip(methods.items(), (BLUE, ORANGE, GREEN), strict=True):
            draw_points(axes[1], observed, values, colour, label)
        frame_parity(axes[1], observed, np.concatenate(list(methods.values())), name)
    return figure


def plot_experiments(
    experiments: surrogate.Experiments, ax: Axes | None = None, *, score: str = "mpe_percent"
) -> Axes:
    """How a score spreads over many few-row fits: "mpe_percent", "r2" or "r2_correlation"."""
    if score not in SCORES:
        raise InputError(f"score is {score!r}. Choose among {', '.join(SCORES)}.")
    ax, values = axes_or_new(ax), getattr(experiments, score)
    if (values := values[np.isfinite(values)]).size:
        shown = np.percentile(values, (0, 99) if score == "mpe_percent" else (1, 100))
        ax.hist(values.clip(*shown), bins=40)
        ax.set_title(f"mean {values.mean():.3g}, SD {values.std():.2g}", fontsize=10)
    ax.set(xlabel=SCORES[score], ylabel="Fits")
    return ax


def _histograms(experiments: surrogate.Experiments) -> Figure:
    figure, axes = panels(len(SCORES), size=(9, 3))
    for ax, score in zip(axes, SCORES, strict=True):
        plot_experiments(experiments, ax, score=score)
    return figure


def _sizes_figure(study: surrogate.ZhangStudy) -> Figure:
    figure, (parity, errors, fits) = panels(3, size=(9, 3.4))
    for trial, colour in zip(study.trials, PALETTE, strict=False):
        unseen = trial.unseen
        label = f"{trial.size} rows"
        draw_points(parity, study.observed[unseen], trial.predicted[unseen], colour, label)
    predicted = np.concatenate([trial.predicted for trial in study.trials])
    frame_parity(parity, study.observed, predicted, study.trials[0].estimator.model_.target.name)
    sizes = [each.size for each in study.experiments]
    for panel, key, label in ((errors, "mpe_percent", "MPE (%)"), (fits, "r2", "R²")):
        low, middle, high = np.transpose(
            [np.percentile(getattr(each, key), (5, 50, 95)) for each in study.experiments]
        )
        panel.errorbar(sizes, middle, (middle - low, high - middle), fmt="o-", capsize=3)
        panel.set(xlabel="Rows fitted", ylabel=label, xticks=sizes)
    return figure
