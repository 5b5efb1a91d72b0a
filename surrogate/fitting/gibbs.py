"""Log-linear models fitted by Gibbs sampling: Zhang's power law, and the same on any columns."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace

import numpy as np
from scipy.special import stdtrit

from surrogate.arrays import Floats
from surrogate.columns import ROUGHNESS, standard_name
from surrogate.diagnostics import MIN_DRAWS, diagnose
from surrogate.errors import InputError, require_count
from surrogate.fitting.estimator import RANGE_MARGIN, Estimator, Sample
from surrogate.fitting.sampler import Prior, Problem, sample_posteriors
from surrogate.limits import MOST_CHAINS, MOST_DRAWS, require_batch
from surrogate.models.linear import LinearModel, Terms, noise_factors

# Numbers held at once: 64 MB. Longer runs are thinned to fit.
MAX_KEPT = 8_000_000

ZHANG_TERMS = Terms(
    ("ln(Ra/ρ)", "ln(Ra/Ry)", "ln(Ra/Rz)"),
    np.array([[1.0, 0, 0, -1], [1, -1, 0, 0], [1, 0, -1, 0]]),
)


class GibbsLogLinear(Estimator):
    """ln(target − ``target_offset``) = Σ ω_j ln(input_j − ``input_offset``) + ω_last + noise.

    Each of ``chains`` chains makes ``draws`` draws, of which the first ``burn_in`` are dropped.
    With ``noise_input``, the noise is proportional to that input (less its offset), so intervals
    widen where it is large. ``Estimator`` explains the other settings.

    Fitting sets ``weights_`` (posterior means), ``draws_`` (chains × draws × the weights and then
    the noise's standard deviation), ``diagnostics_`` and ``model_``.
    """

    def __init__(
        self,
        inputs: Sequence[str] | None = None,
        *,
        target: str = "kt",
        log_inputs: bool | Sequence[str] = True,
        input_offset: float | Mapping[str, float] = 0.0,
        target_offset: float = 1.0,
        noise_input: str | None = None,
        prior: Prior | None = None,
        draws: int = 10_000,
        burn_in: int = 500,
        chains: int = 4,
        range_margin: float = RANGE_MARGIN,
        random_state: int | None = None,
    ) -> None:
        self.inputs = inputs
        self.target = target
        self.log_inputs = log_inputs
        self.input_offset = input_offset
        self.target_offset = target_offset
        self.noise_input = noise_input
        self.prior = prior
        self.draws = draws
        self.burn_in = burn_in
        self.chains = chains
        self.range_margin = range_margin
        self.random_state = random_state

    def fit_each(self, samples: Sequence[Sample]) -> list[LinearModel]:
        """A model for each sample, from one batch with a chain for each."""
        draws = self._draw(samples, chains=1)
        return [self._summarise(*pair) for pair in zip(samples, draws, strict=True)]

    def _fit(self, sample: Sample) -> LinearModel:
        (draws,) = self._draw([sample], self.chains)
        model = self._summarise(sample, draws)
        self.weights_ = model.weights
        self.draws_ = np.concatenate([draws[..., :-1], draws[..., -1:] ** -0.5], axis=-1)
        self.diagnostics_ = diagnose(self.draws_, (*model.terms.labels, "constant", "noise SD"))
        notes = {
            "rows": len(sample.y),
            "surfaces": sample.grouping.count,
            "prior": asdict(self.prior or Prior()),
            "chains": self.chains,
            "draws": self.draws,
            "burn_in": self.burn_in,
            "warnings": list(self.diagnostics_.warnings),
        }
        return replace(model, notes=notes)

    def _draw(self, samples: Sequence[Sample], chains: int) -> Floats:
        require_count("burn_in", self.burn_in, 0, MOST_DRAWS - MIN_DRAWS)
        require_count("chains", self.chains, 1, MOST_CHAINS)
        require_count("draws", self.draws, self.burn_in + MIN_DRAWS, MOST_DRAWS)
        require_batch(len(samples), chains * self.draws)
        prior, terms = self.prior or Prior(), self._terms(samples[0]).labels
        if prior.terms is not None and tuple(prior.terms) != terms:
            raise InputError(
                f"The prior is for {', '.join(prior.terms)}, and this model has "
                f"{', '.join(terms)}. Give a prior learned on the same inputs."
            )
        problems = [self._problem(sample) for sample in samples]
        numbers = len(problems) * chains * self.draws * (problems[0].phi.shape[1] + 1)
        return sample_posteriors(
            problems,
            prior,
            chains=chains,
            draws=self.draws,
            burn_in=self.burn_in,
            thin=min(1 + numbers // MAX_KEPT, (self.draws - self.burn_in) // MIN_DRAWS),
            random=np.random.default_rng(self.random_state),
        )

    def _problem(self, sample: Sample) -> Problem:
        """Each row is divided by its share of the noise, and each surface weighs as one row."""
        column = self._noise_column(sample)
        if column is not None and not sample.inputs[column].log:
            sample.inputs[column].require_above(sample.x[:, column], 0.0)
        factors = noise_factors(sample.inputs, sample.x, column) / sample.grouping.scales
        phi = self._terms(sample).design(sample.x) / factors[:, None]
        return Problem(phi, sample.y / factors, sample.grouping.worth_rows(phi))

    def _summarise(self, sample: Sample, draws: Floats) -> LinearModel:
        """Match Student's t to the draws. That is exact where the weights' prior is flat."""
        flat = draws.reshape(-1, draws.shape[-1])
        weights, tau = flat[:, :-1].mean(axis=0), flat[:, -1]
        offsets = flat[:, :-1] - weights
        return LinearModel(
            kind="gibbs",
            **self._common(sample),
            terms=self._terms(sample),
            weights=weights,
            covariance=(offsets.T * tau) @ offsets / tau.sum(),
            noise_sd=float(tau.mean() ** -0.5),
            t_quantile=float(stdtrit(max(2 * tau.mean() ** 2 / tau.var(), 1.0), 0.975)),
            noise_column=self._noise_column(sample),
        )

    def _terms(self, sample: Sample) -> Terms:
        return Terms.one_each(sample.inputs)

    def _noise_column(self, sample: Sample) -> int | None:
        if self.noise_input is None:
            return None
        names = [scale.name for scale in sample.inputs]
        if (name := standard_name(self.noise_input, names)) not in names:
            raise InputError(f"noise_input is {name}. Choose among {', '.join(names)}.")
        return names.index(name)


class GibbsPowerLaw(GibbsLogLinear):
    """Zhang's eq. 11: ln(Kt − 1) = ω₁ ln(Ra/ρ) + ω₂ ln(Ra/Ry) + ω₃ ln(Ra/Rz) + ω₄.

    A plain array must hold Ra, Ry, Rz and ρ, in that order. See ``GibbsLogLinear`` for the rest.
    """

    inputs = ROUGHNESS
    noise_input = None

    def __init__(
        self,
        *,
        target: str = "kt",
        target_offset: float = 1.0,
        prior: Prior | None = None,
        draws: int = 10_000,
        burn_in: int = 500,
        chains: int = 4,
        range_margin: float = RANGE_MARGIN,
        random_state: int | None = None,
    ) -> None:
        self.target = target
        self.target_offset = target_offset
        self.prior = prior
        self.draws = draws
        self.burn_in = burn_in
        self.chains = chains
        self.range_margin = range_margin
        self.random_state = random_state

    def least_rows(self, input_count: int) -> int:
        """Four weights and the noise: the paper's five rows."""
        return len(ZHANG_TERMS.labels) + 2

    def _terms(self, sample: Sample) -> Terms:
        return ZHANG_TERMS
