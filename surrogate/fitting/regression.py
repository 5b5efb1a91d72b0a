"""Multiple regression by least squares, with its analysis of variance."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc, stdtrit

from surrogate.arrays import Floats
from surrogate.errors import InputError
from surrogate.fitting.estimator import RANGE_MARGIN, Estimator, Sample
from surrogate.models.linear import LinearModel, Terms
from surrogate.surfaces.grouping import pseudo_inverse


@dataclass(frozen=True)
class AnovaRow:
    """A line of the ANOVA table. A term's line is what would be lost by dropping that term."""

    source: str
    dof: int
    sum_of_squares: float
    mean_square: float | None = None
    f: float | None = None
    p: float | None = None

    HEADER = ("Source", "DoF", "Sum of squares", "Mean square", "F", "p")

    def cells(self) -> tuple[str, ...]:
        values = (self.sum_of_squares, self.mean_square, self.f, self.p)
        return self.source, str(self.dof), *("" if v is None else f"{v:.4g}" for v in values)


class MultipleRegression(Estimator):
    """target = Σ w_j input_j + w_last: the baseline that a network has to beat.

    ``Estimator`` explains the settings. Fitting sets ``weights_``, ``anova_`` and ``model_``.
    """

    def __init__(
        self,
        inputs: Sequence[str] | None = None,
        *,
        target: str = "kt",
        log_inputs: bool | Sequence[str] = False,
        input_offset: float | Mapping[str, float] = 0.0,
        log_target: bool = False,
        target_offset: float = 0.0,
        range_margin: float = RANGE_MARGIN,
    ) -> None:
        self.inputs = inputs
        self.target = target
        self.log_inputs = log_inputs
        self.input_offset = input_offset
        self.log_target = log_target
        self.target_offset = target_offset
        self.range_margin = range_margin

    def least_rows(self, input_count: int) -> int:
        """With no prior to lean on, it needs a spare row even when one is held out."""
        return input_count + 3

    def _fit(self, sample: Sample) -> LinearModel:
        terms = Terms.one_each(sample.inputs)
        scales = sample.grouping.scales
        design, y = terms.design(sample.x) * scales[:, None], sample.y * scales
        self.weights_, residual, rank = _least_squares(design, y)
        dof = sample.grouping.worth_rows(design) - rank
        if dof < 1:
            raise InputError(
                "Too few rows or surfaces to judge the noise by. Add some, or use more folds."
            )
        self.anova_ = _anova(design, y, terms.labels, dof)
        inverse = pseudo_inverse(design)
        return LinearModel(
            kind="regression",
            **self._common(sample),
            terms=terms,
            weights=self.weights_,
            covariance=residual / dof * inverse @ inverse.T,
            noise_sd=float(np.sqrt(residual / dof)),
            t_quantile=float(stdtrit(dof, 0.975)),
            notes={"rows": len(design), "surfaces": sample.grouping.count},
        )


def _anova(design: Floats, y: Floats, labels: Sequence[str], dof: int) -> list[AnovaRow]:
    _, residual, rank = _least_squares(design, y)

    def gain_over(source: str, smaller: Floats) -> AnovaRow:
        _, worse, smaller_rank = _least_squares(smaller, y)
        gain, extra = max(worse - residual, 0.0), rank - smaller_rank
        if not (extra and residual):
            return AnovaRow(source, extra, gain)
        f = gain / extra / (residual / dof)
        return AnovaRow(source, extra, gain, gain / extra, f, float(fdtrc(extra, dof, f)))

    return [
        gain_over("Regression", design[:, -1:]),
        *(gain_over(label, np.delete(design, j, axis=1)) for j, label in enumerate(labels)),
        AnovaRow("Residual", dof, residual, residual / dof),
        AnovaRow("Total", dof + rank - 1, _least_squares(design[:, -1:], y)[1]),
    ]


def _least_squares(design: Floats, y: Floats) -> tuple[Floats, float, int]:
    """The weights, the residual sum of squares, and the number of independent columns."""
    inverse = pseudo_inverse(design)
    weights = inverse @ y
    return weights, float(((y - design @ weights) ** 2).sum()), round(np.trace(inverse @ design))
