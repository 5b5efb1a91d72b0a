"""A fitted model as JSON, as text and as blocks of a page."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import surrogate
from pipeline.display import Table
from pipeline.reports import page

if TYPE_CHECKING:
    from pipeline.fitting import Fit

TITLES = {"gibbs": "Gibbs", "ann": "Network", "regression": "Regression"}

Fits = Mapping[str, surrogate.ScoredFit]
Rows = list[Sequence[object]]


def write_fit_report(fit: Fit, path: str | os.PathLike[str]) -> Path:
    """A page with the scores, the formula and the plots, and Zhang's study if the fit has one."""
    from pipeline.reports.zhang_study import study_blocks

    blocks = fit_blocks(fit.fits)
    blocks += [page.warning(text) for text in fit.warnings if text not in fit.scored.warnings]
    if fit.study:
        blocks.append(page.heading("How few rows are enough: the study of Zhang (2021)"))
        blocks += study_blocks(fit.study)
    return page.write_page(path, f"A surrogate fitted to {fit.name}", blocks)


def fit_summary(fit: surrogate.ScoredFit) -> dict[str, Any]:
    """The scores at the top level are on surfaces that the model was not fitted on."""
    model, estimator = fit.model, fit.estimator
    low, high = fit.held_out.mpe_interval
    summary = {
        "kind": model.kind,
        "target": model.target.name,
        "inputs": model.input_names,
        **asdict(fit.scores),
        "mape_percent": fit.scores.mpe_percent,
        "mpe_percent_low": low,
        "mpe_percent_high": high,
        "coverage_percent": fit.held_out.coverage_percent,
        "scored_by": fit.held_out.method,
        **(fit.grouping.summary() if fit.grouping else {}),
        "on_fitted_rows": asdict(fit.on_fitted_rows),
        "spreadsheet_formula": model.spreadsheet_formula(),
        "warnings": list(fit.warnings),
    }
    if model.kind == "ann":
        search = [asdict(candidate) for candidate in estimator.search_]
        return {**summary, "layout": estimator.model_.layout, "search": search}
    summary |= {
        "formula": estimator.model_.formula(),
        "terms": [*estimator.model_.terms.labels, "constant"],
        "weights": estimator.weights_,
    }
    if model.kind == "regression":
        return {**summary, "anova": [asdict(row) for row in estimator.anova_]}
    return {
        **summary,
        "weights_sd": estimator.draws_[..., :-1].std(axis=(0, 1)),
        "diagnostics": asdict(estimator.diagnostics_),
        "converged": estimator.diagnostics_.converged,
    }


def fit_blocks(fits: Fits) -> list[Any]:
    """``fit_tables``, with predicted against simulated and any chains."""
    from pipeline.reports.surrogate_figures import chains_figure, parity_figure

    blocks = [*map(page.warning, dict.fromkeys(w for fit in fits.values() for w in fit.warnings))]
    caption = "Each row as a model fitted without its surface predicts it, with its 95 % interval."
    blocks.append(page.picture(parity_figure({TITLES[k]: f for k, f in fits.items()}), caption))
    for table in fit_tables(fits):
        if table.has_header:
            blocks.append(page.titled_table(table))
        else:
            blocks += [page.paragraph(table.title), page.code(str(table.rows[0][0]))]
    if gibbs := fits.get("gibbs"):
        blocks.append(page.picture(chains_figure(gibbs.estimator), "The chains of the Gibbs fit."))
    return blocks


def fit_tables(fits: Fits) -> list[Table]:
    """The scores side by side, and then each model. A formula is a table of one cell."""
    first = next(iter(fits.values()))
    title = f"Scores on rows not fitted on ({first.held_out.method} of {first.scores.rows} rows):"
    models = (table for fit in fits.values() for table in _model_tables(fit))
    grouping = [Table([[first.grouping.text()]], "Grouping of the rows:")] if first.grouping else []
    return [*grouping, Table(_score_rows(fits), title, has_header=True), *models]


def _score_rows(fits: Fits) -> Rows:
    each = [
        {row[0]: row[1] for row in fit.held_out.rows()}
        | {"(Mean error on the fitted rows)": f"{fit.on_fitted_rows.mpe_percent:.3g} %"}
        for fit in fits.values()
    ]
    rows: Rows = [[label, *(scores[label] for scores in each)] for label in each[0]]
    return [["", *(TITLES[kind] for kind in fits)], *rows]


def _model_tables(fit: surrogate.ScoredFit) -> list[Table]:
    estimator, model = fit.estimator, fit.estimator.model_
    if model.kind == "gibbs":
        posterior = Table(_posterior_rows(estimator), "Posterior:", has_header=True)
        return [Table([[model.formula()]], "Gibbs formula:"), posterior]
    if model.kind == "regression":
        anova = [estimator.anova_[0].HEADER, *(row.cells() for row in estimator.anova_)]
        variance = Table(anova, "Analysis of variance:", has_header=True)
        return [Table([[model.formula()]], "Regression formula:"), variance]
    tried = [(c.layer.upper(), c.hidden, f"{c.validation_rmse:.3g}") for c in estimator.search_]
    header = ("Layer", "Units", "RMSE on validation rows")
    search = [Table([header, *tried], "Networks tried:", has_header=True)] if tried else []
    title = (
        f"The network ({model.layout}) as a spreadsheet formula, with "
        f"{', '.join(model.input_names)} in row 2 from column A:"
    )
    return [*search, Table([[model.spreadsheet_formula()]], title)]


def _posterior_rows(estimator: Any) -> Rows:
    draws, checks = estimator.draws_, estimator.diagnostics_
    means, spreads = draws.mean(axis=(0, 1)), draws.std(axis=(0, 1))
    each = zip(checks.names, means, spreads, checks.r_hat, checks.ess, strict=True)
    return [
        ("Weight of", "Mean", "SD", "R-hat", "Effective draws"),
        *((n, f"{m:.4g}", f"{s:.2g}", f"{r:.3f}", f"{e:.0f}") for n, m, s, r, e in each),
    ]
