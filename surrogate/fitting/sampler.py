"""Gibbs sampling of the hierarchical linear model of Zhang (2021), eqs. 14 to 20.

    y = Φ ω + ε,    ε ~ N(0, 1/τ),    τ ~ Gamma(a, b),    ω_j ~ N(0, 1/α_j),    α_j ~ Gamma(c, d)

Every chain of every problem advances in the same array operations, so a thousand fits cost
little more than ten.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from surrogate.arrays import Floats
from surrogate.errors import InputError


@dataclass(frozen=True)
class Prior:
    """The Gamma priors, as shape and rate: (a, b) for the noise and (c, d) for each weight.

    The defaults leave the noise to the data, and allow weights of order ten, with heavy tails.
    With ``mean`` and ``covariance`` = L Lᵀ, the weights are mean + L ω instead of ω. ``terms``
    then names the regressors that those belong to.
    """

    noise_shape: float = 1e-3
    noise_rate: float = 1e-5
    weight_shape: float = 1.0
    weight_rate: float = 100.0
    mean: Sequence[float] | None = None
    covariance: Sequence[Sequence[float]] | None = None
    terms: Sequence[str] | None = None

    def __post_init__(self) -> None:
        for name in ("noise_shape", "noise_rate", "weight_shape", "weight_rate"):
            if not 1e-30 <= (value := getattr(self, name)) <= 1e30:
                raise InputError(f"The prior's {name} is {value:g}. Give 1e-30 to 1e30.")

    def frame(self, size: int) -> tuple[Floats, Floats]:
        """The mean and L, for a model of ``size`` weights."""
        mean = np.zeros(size) if self.mean is None else np.array(self.mean, dtype=float)
        spread = np.eye(size) if self.covariance is None else np.array(self.covariance, dtype=float)
        if mean.shape != (size,) or spread.shape != (size, size):
            raise InputError(f"The prior is for other inputs. Give one for {size} weights.")
        try:
            return mean, np.linalg.cholesky(spread)
        except np.linalg.LinAlgError:
            raise InputError("Give the prior a positive definite covariance.") from None


class Problem(NamedTuple):
    """Φ and y, and the number of independent rows that they are worth."""

    phi: Floats
    y: Floats
    rows: int


def sample_posteriors(
    problems: Sequence[Problem],
    prior: Prior,
    *,
    chains: int,
    draws: int,
    burn_in: int,
    thin: int,
    random: np.random.Generator,
) -> Floats:
    """Draws for each problem, as problems × chains × kept draws × (the weights, then τ)."""
    size = problems[0].phi.shape[1]
    mean, root = prior.frame(size)
    reduced = np.repeat([_reduce(phi @ root, y - phi @ mean) for phi, y, _ in problems], chains, 0)
    rows = np.repeat([problem.rows for problem in problems], chains)
    phi, y = np.ascontiguousarray(reduced[:, :, :-1]), reduced[:, :, -1]
    gram = phi.transpose(0, 2, 1) @ phi
    diagonal = np.arange(size)

    # Starts far apart, so that agreement between chains means something.
    alpha = 10 ** random.uniform(-2, 2, (len(y), size))
    tau = 10 ** random.uniform(0, 4, (len(y), 1))
    kept = np.empty((len(y), len(range(burn_in, draws, thin)), size + 1))
    for step in range(draws):
        # ω | α, τ is normal. Solving with jittered data and a jittered prior draws from it.
        precision = tau[:, :, None] * gram
        precision[:, diagonal, diagonal] += alpha
        jittered = tau * y + np.sqrt(tau) * random.standard_normal(y.shape)
        pull = np.einsum("bij,bi->bj", phi, jittered)
        pull += np.sqrt(alpha) * random.standard_normal(alpha.shape)
        omega = np.linalg.solve(precision, pull[:, :, None])[:, :, 0]

        alpha = random.standard_gamma(prior.weight_shape + 0.5, alpha.shape)
        alpha /= prior.weight_rate + omega**2 / 2

        residuals = y - np.einsum("bij,bj->bi", phi, omega)
        rate = prior.noise_rate + np.einsum("bi,bi->b", residuals, residuals) / 2
        tau = (random.standard_gamma(prior.noise_shape + rows / 2) / rate)[:, None]

        index, between = divmod(step - burn_in, thin)
        if index >= 0 and not between:
            kept[:, index, :-1], kept[:, index, -1:] = mean + omega @ root.T, tau
    return kept.reshape(len(problems), chains, -1, size + 1)


def _reduce(phi: Floats, y: Floats) -> Floats:
    """A square stand-in for [Φ y] with the same sums of squares, whatever the number of rows."""
    both = np.column_stack([phi, y])
    return np.asarray(np.linalg.qr(np.vstack([both, np.zeros((both.shape[1],) * 2)]), mode="r"))
