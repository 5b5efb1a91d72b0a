"""The experiments of Zhang (2021), on any table.

A fit takes each of its few rows from another surface, and is scored on the remaining surfaces.
"""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from sklearn.base import clone

from surrogate import columns
from surrogate.arrays import Flags, Floats, Ints, Table
from surrogate.errors import InputError, require_count
from surrogate.fitting.estimator import Sample
from surrogate.fitting.gibbs import GibbsLogLinear, GibbsPowerLaw
from surrogate.formulas import arola_ramulu, neuber
from surrogate.limits import MOST_EXPERIMENTS
from surrogate.models.linear import LinearModel
from surrogate.scoring import Scores, score
from surrogate.surfaces.finding import Groups

SIZES = (5, 15, 30)
LEAST_UNSEEN = 3


@dataclass(frozen=True, eq=False)
class FewRowFit:
    """One fit on a few random rows, predicting every row.

    ``sd`` is the paper's: the spread that the weights' uncertainty gives, without the noise.
    ``unseen`` marks the rows of the surfaces that it was not fitted on.
    """

    estimator: GibbsLogLinear
    observed: Floats
    trained_on: Flags
    predicted: Floats
    sd: Floats
    unseen: Flags

    @property
    def size(self) -> int:
        return int(self.trained_on.sum())

    @property
    def scores(self) -> Scores:
        """On the unseen rows."""
        return score(self.observed[self.unseen], self.predicted[self.unseen])

    @property
    def inside_bars_percent(self) -> float:
        """The share of those rows within 1.96 SD."""
        inside = np.abs(self.predicted - self.observed) <= 1.96 * self.sd
        return float(100 * inside[self.unseen].mean())


@dataclass(frozen=True, eq=False)
class Experiments:
    """Many fits on ``size`` random rows, each scored on all the other surfaces."""

    size: int
    mpe_percent: Floats
    r2: Floats
    r2_correlation: Floats
    coverage_percent: Floats

    def summary(self) -> dict[str, float]:
        return {
            "size": self.size,
            "count": len(self.r2),
            "mpe_percent_mean": float(self.mpe_percent.mean()),
            "mpe_percent_median": float(np.median(self.mpe_percent)),
            "mpe_percent_sd": float(self.mpe_percent.std()),
            "r2_mean": float(self.r2.mean()),
            "r2_median": float(np.median(self.r2)),
            "r2_correlation_mean": float(self.r2_correlation.mean()),
            "r2_correlation_sd": float(self.r2_correlation.std()),
            "coverage_percent": float(self.coverage_percent.mean()),
        }


@dataclass(frozen=True, eq=False)
class ZhangStudy:
    """One fit (in ``trials``) and one set of experiments for each training size, smallest first.

    ``formulas`` holds the textbook predictions, where the table is one of roughness and Kt.
    """

    observed: Floats
    trials: tuple[FewRowFit, ...]
    experiments: tuple[Experiments, ...]
    formulas: dict[str, Floats]

    def summary(self) -> dict[str, Any]:
        return {
            "trials": [
                {"size": fit.size, "weights": fit.estimator.weights_, **asdict(fit.scores)}
                for fit in self.trials
            ],
            "experiments": [each.summary() for each in self.experiments],
            "formulas": {
                name: asdict(score(self.observed, values)) for name, values in self.formulas.items()
            },
        }


def zhang_study(
    table: Table,
    estimator: GibbsLogLinear | None = None,
    *,
    count: int = 1000,
    seed: int = 0,
    groups: Groups = None,
) -> ZhangStudy:
    """Fit on 5, 15 and 30 random rows, as far as the table allows.

    The smallest fit is repeated ``count`` times, and the others a tenth as often. ``groups`` is as
    for the estimator's ``fit``.
    """
    estimator = clone(estimator or GibbsPowerLaw()).set_params(random_state=seed)
    sample = estimator.sample(table, groups=groups)
    surfaces = sample.grouping.count
    least = estimator.least_rows(len(sample.inputs))
    sizes = sorted({max(size, least) for size in SIZES})
    sizes = sizes[:1] + [size for size in sizes[1:] if size + LEAST_UNSEEN <= surfaces]
    counts = [count] + [max(count // 10, 1)] * (len(sizes) - 1)
    experiments = _experiments(estimator, sample, sizes, counts, seed)
    random = np.random.default_rng(seed)
    order = random.permutation(surfaces)
    rows = _one_row_each(sample.grouping.members(), random)
    trials = tuple(_few_row_fit(estimator, sample, rows[order < size]) for size in sizes)
    return ZhangStudy(trials[0].observed, trials, experiments, _formulas(table, sample))


def few_row_experiments(
    table: Table,
    estimator: GibbsLogLinear,
    *,
    size: int = 5,
    count: int = 1000,
    seed: int = 0,
    groups: Groups = None,
) -> Experiments:
    """The paper's test of stability, with all the chains run as one batch."""
    estimator = clone(estimator).set_params(random_state=seed)
    return _experiments(estimator, estimator.sample(table, groups=groups), [size], [count], seed)[0]


def _experiments(
    estimator: GibbsLogLinear,
    sample: Sample,
    sizes: Sequence[int],
    counts: Sequence[int],
    seed: int,
) -> tuple[Experiments, ...]:
    require_count("count", counts[0], 1, MOST_EXPERIMENTS)
    grouping, random = sample.grouping, np.random.default_rng(seed)
    if (surfaces := grouping.surfaces) < sizes[0] + LEAST_UNSEEN:
        raise InputError(
            f"Too few rows: the table has {surfaces} surface(s), and the study fits on {sizes[0]} "
            f"and scores on at least {LEAST_UNSEEN} others. Add surfaces."
        )
    require_count("size", sizes[0], 1, surfaces - LEAST_UNSEEN)
    size_of = np.repeat(sizes, counts)
    drawn = [random.choice(grouping.count, size, replace=False) for size in size_of]
    members = grouping.members()
    chosen = [_one_row_each([members[surface] for surface in each], random) for each in drawn]
    models = estimator.fit_each([sample.take(each) for each in chosen])
    results = np.array(
        [
            _judge(model, sample.take(np.flatnonzero(~grouping.sharing(each))))
            for model, each in zip(models, chosen, strict=True)
        ]
    )
    return tuple(Experiments(size, *results[size_of == size].T) for size in sizes)


def _one_row_each(members: Sequence[Ints], random: np.random.Generator) -> Ints:
    return np.array([rows[random.integers(len(rows))] for rows in members])


def _judge(model: LinearModel, unseen: Sample) -> tuple[float, float, float, float]:
    centre = model.centre(unseen.x)
    scores = score(unseen.target.back(unseen.y), unseen.target.back(centre))
    inside = np.abs(centre - unseen.y) <= model.half_width(unseen.x)
    return scores.mpe_percent, scores.r2, scores.r2_correlation, 100 * inside.mean()


def _few_row_fit(estimator: GibbsLogLinear, sample: Sample, rows: Ints) -> FewRowFit:
    fitted = clone(estimator).fit_sample(sample.take(rows))
    design = fitted.model_.terms.design(sample.x)
    centre = design @ fitted.weights_
    covariance = np.cov(fitted.draws_[..., :-1].reshape(-1, design.shape[1]).T)
    # To first order. The SD of the exponential itself is infinite under tails this heavy.
    sd = np.exp(centre) * np.sqrt(((design @ covariance) * design).sum(axis=1))
    back = sample.target.back
    trained_on, unseen = np.isin(np.arange(len(sample.y)), rows), ~sample.grouping.sharing(rows)
    return FewRowFit(fitted, back(sample.y), trained_on, back(centre), sd, unseen)


def _formulas(table: Table, sample: Sample) -> dict[str, Floats]:
    has_roughness = all(columns.has_column(table, name) for name in columns.ROUGHNESS)
    if sample.target.name != "kt" or not has_roughness:
        return {}
    ra, ry, rz, rho = columns.select(table, columns.ROUGHNESS).T
    return {"Neuber": neuber(rz, rho), "Arola-Ramulu": arola_ramulu(ra, ry, rz, rho)}
