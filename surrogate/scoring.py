"""How well a model predicts surfaces that it was not fitted on."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from surrogate.arrays import Floats, Ints, Table
from surrogate.display import Rows, Shown
from surrogate.errors import InputError
from surrogate.models.model import Prediction
from surrogate.surfaces.finding import Groups
from surrogate.surfaces.grouping import Grouping, count_of, joined, numbered

if TYPE_CHECKING:
    from surrogate.fitting.estimator import Estimator, Sample

FOLDS = 10
# Folds share most of their fitted rows, so their errors rise and fall together. That about doubles
# the variance of their mean.
OVERLAP_OF_FOLDS = 2


@dataclass(frozen=True)
class Scores:
    """Errors are relative to the true value. A score that is undefined is NaN.

    ``mpe_percent`` is Zhang's MPE, which Ozkan et al. call MAPE. ``r2`` is the usual coefficient of
    determination. The papers' own are kinder: ``r2_correlation`` (Zhang) is blind to bias, and
    ``r2_uncentred`` (Ozkan et al.) gives credit for the mean.
    """

    rows: int
    mpe_percent: float
    worst_percent: float
    rmse: float
    r2: float
    r2_correlation: float
    r2_uncentred: float


@dataclass(frozen=True, eq=False)
class HeldOut(Shown):
    """Rows' true values, and their prediction by a model that was fitted without their surface.

    One fold means a dataset's test split. Otherwise every row takes its turn. ``grouping`` says
    which of the rows share a surface.
    """

    observed: Floats
    prediction: Prediction
    folds: int
    grouping: Grouping | None = None

    @property
    def scores(self) -> Scores:
        return score(self.observed, self.prediction.value)

    @property
    def coverage_percent(self) -> float:
        """The share of rows inside their 95 % intervals."""
        inside = (self.prediction.low <= self.observed) & (self.observed <= self.prediction.high)
        return float(100 * inside.mean())

    @property
    def mpe_interval(self) -> tuple[float, float]:
        """95 % bounds on ``mpe_percent``, from how the error differs between the surfaces."""
        from scipy.special import stdtrit

        labels = self.grouping.labels if self.grouping else np.arange(len(self.observed))
        count, mean = count_of(labels), self.scores.mpe_percent
        with np.errstate(all="ignore"):
            shares = 100 * np.abs(self.prediction.value / self.observed - 1) / mean - 1
            excess = np.bincount(labels, shares) / len(labels)
            # On a log scale, since errors are skewed and their mean cannot be negative.
            overlap = OVERLAP_OF_FOLDS if self.folds > 1 else 1
            spread = np.sqrt(overlap * excess @ excess * count / (count - 1))
            factor = np.exp(stdtrit(count - 1, 0.975) * spread)
        return float(mean / factor), float(mean * factor)

    @property
    def method(self) -> str:
        if self.folds == 1:
            return "the test split"
        if self.folds == len(self.observed):
            return "leave-one-out cross-validation"
        return f"{self.folds}-fold cross-validation"

    def rows(self) -> Rows:
        scores, (low, high) = self.scores, self.mpe_interval
        upper = f"{high:.2g}" if high < 99 else "100 or more"
        bounds = f"{low:.2g} to {upper} %" if low < 99 else "unknown"
        return [
            ("Mean error (MPE, MAPE)", f"{scores.mpe_percent:.3g} %"),
            ("95 % bounds on that mean", bounds),
            ("Worst error", f"{scores.worst_percent:.3g} %"),
            ("RMSE", f"{scores.rmse:.3g}"),
            ("R²", f"{scores.r2:.5f}"),
            ("Inside the 95 % interval", f"{self.coverage_percent:.0f} %"),
        ]


def score(observed: ArrayLike, predicted: ArrayLike) -> Scores:
    true, guess = np.asarray(observed, dtype=float), np.asarray(predicted, dtype=float)
    if true.ndim != 1 or true.shape != guess.shape or not true.size:
        raise InputError(
            f"The shapes are {true.shape} and {guess.shape}. Give one prediction for each value."
        )
    with np.errstate(all="ignore"):
        relative = 100 * np.abs(guess / true - 1)
        square = np.mean((guess - true) ** 2)
        covariance = np.mean((true - true.mean()) * (guess - guess.mean()))
        variance = true.var() if np.ptp(true) else np.nan
        values = np.array(
            [
                relative.mean(),
                relative.max(),
                np.sqrt(square),
                1 - square / variance,
                covariance**2 / (variance * guess.var()),
                1 - square / np.mean(guess**2),
            ]
        )
    return Scores(true.size, *np.where(np.isfinite(values), values, np.nan).tolist())


def cross_validate(
    estimator: Estimator,
    table: Table,
    y: ArrayLike | None = None,
    *,
    folds: int = FOLDS,
    seed: int = 0,
    groups: Groups = None,
) -> HeldOut:
    """Predict each fold of the surfaces from the others. The estimator is left as it is.

    The rows of one surface share a fold, since each would give the others' answer away. So do rows
    with the same inputs. ``groups`` is as for the estimator's ``fit``.
    """
    sample = estimator.sample(table, y, groups)
    if folds < 2:
        raise InputError(f"folds is {folds}. Give at least 2.")
    blocks = _inseparable(sample, estimator.least_rows(len(sample.inputs)))
    folds = min(folds, count_of(blocks))
    fold = (np.random.default_rng(seed).permutation(count_of(blocks)) % folds)[blocks]
    models = estimator.fit_each([sample.take(np.flatnonzero(fold != k)) for k in range(folds)])
    parts = [model.predict_scaled(sample.x[fold == k]) for k, model in enumerate(models)]
    order = np.argsort(np.argsort(fold, kind="stable"))
    value, low, high = np.hstack([(part.value, part.low, part.high) for part in parts])[:, order]
    reasons = [reason for part in parts for reason in part.reasons]
    prediction = Prediction(value, low, high, tuple(reasons[row] for row in order))
    return HeldOut(sample.target.back(sample.y), prediction, folds, sample.grouping.for_scoring)


def _inseparable(sample: Sample, least: int) -> Ints:
    """Labels of the rows that must share a fold, numbered in the order of their inputs."""
    twins = np.unique(sample.x, axis=0, return_inverse=True)[1].ravel()
    if count_of(twins) < least:
        raise InputError(
            f"Too few rows: only {count_of(twins)} differ in their inputs, and this model needs at "
            f"least {least}. Add rows that differ."
        )
    grouping = sample.grouping.for_scoring
    if not grouping.has_repeats:
        return twins
    labels = joined([grouping.labels, twins])
    if count_of(labels) < least:  # as when the only input is a depth, which every surface has
        labels = grouping.labels
    order = np.argsort(twins, kind="stable")
    return numbered(labels[order])[np.argsort(order)]
