"""Small networks in the manner of Ozkan, Eldem and Sahin, with their search over sizes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from surrogate.arrays import Ints
from surrogate.errors import InputError, require_count
from surrogate.fitting.estimator import RANGE_MARGIN, Estimator, Sample
from surrogate.fitting.marquardt import TrainingRows, train
from surrogate.limits import MOST_RESTARTS, MOST_STEPS
from surrogate.models.layers import LAYERS
from surrogate.models.network import NetworkModel

MOST_DEFAULT_UNITS = 16
MOST_UNITS = 200
VALIDATION_SHARE = 0.2


@dataclass(frozen=True)
class Candidate:
    """A network that the search tried. Its error is in the target's own units."""

    layer: str
    hidden: int
    validation_rmse: float


class NeuralNetwork(Estimator):
    """One hidden layer on min-max scaled columns, trained by Levenberg-Marquardt.

    ``layer`` is ``"mlp"`` (Fermi units) or ``"rbf"`` (Gaussian units). ``hidden`` is the number of
    units; by default there are about three surfaces for each parameter, and at most 16 units. Give
    several of either to search: each pair is trained on four fifths of the surfaces and judged on
    the rest, and the best is trained again on all. Each training keeps the best of ``restarts``
    random starts of at most ``max_iter`` steps. ``Estimator`` explains the other settings.

    Fitting sets ``model_``, ``n_iter_`` and ``search_``, the candidates from best to worst.
    """

    def __init__(
        self,
        inputs: Sequence[str] | None = None,
        *,
        target: str = "kt",
        hidden: int | Sequence[int] | None = None,
        layer: str | Sequence[str] = "mlp",
        log_inputs: bool | Sequence[str] = False,
        input_offset: float | Mapping[str, float] = 0.0,
        log_target: bool = False,
        target_offset: float = 0.0,
        restarts: int = 3,
        max_iter: int = 500,
        range_margin: float = RANGE_MARGIN,
        random_state: int | None = None,
    ) -> None:
        self.inputs = inputs
        self.target = target
        self.hidden = hidden
        self.layer = layer
        self.log_inputs = log_inputs
        self.input_offset = input_offset
        self.log_target = log_target
        self.target_offset = target_offset
        self.restarts = restarts
        self.max_iter = max_iter
        self.range_margin = range_margin
        self.random_state = random_state

    def _fit(self, sample: Sample) -> NetworkModel:
        require_count("restarts", self.restarts, 1, MOST_RESTARTS)
        require_count("max_iter", self.max_iter, 1, MOST_STEPS)
        random = np.random.default_rng(self.random_state)
        layouts = self._layouts(sample)
        self.search_ = self._search(sample, layouts, random) if len(layouts) > 1 else []
        best = (self.search_[0].layer, self.search_[0].hidden) if self.search_ else layouts[0]
        return self._train(sample, *best, random)

    def _layouts(self, sample: Sample) -> list[tuple[str, int]]:
        surfaces, inputs = sample.grouping.count, len(sample.inputs)
        default = min(max(surfaces // (3 * (inputs + 2)), 1), MOST_DEFAULT_UNITS)
        sizes = np.atleast_1d(default if self.hidden is None else self.hidden).tolist()
        layers = np.atleast_1d(self.layer).tolist()
        if not sizes or not all(isinstance(n, int) and 1 <= n <= MOST_UNITS for n in sizes):
            raise InputError(f"hidden is {self.hidden}. Give whole numbers, 1 to {MOST_UNITS}.")
        if not layers or not set(layers) <= set(LAYERS):
            raise InputError(f"layer is {self.layer!r}. Give {' or '.join(LAYERS)}.")
        return list(product(layers, sizes))

    def _search(
        self, sample: Sample, layouts: list[tuple[str, int]], random: np.random.Generator
    ) -> list[Candidate]:
        validation, training = map(sample.take, _validation_and_training(sample, random))
        candidates = []
        for layout in layouts:
            predicted = self._train(training, *layout, random).centre(validation.x)
            errors = sample.target.back(predicted) - sample.target.back(validation.y)
            candidates.append(Candidate(*layout, float(np.sqrt(np.mean(errors**2)))))
        return sorted(candidates, key=lambda candidate: candidate.validation_rmse)

    def _train(
        self, sample: Sample, layer: str, hidden: int, random: np.random.Generator
    ) -> NetworkModel:
        common = self._common(sample)
        region = common["training_range"]
        low, span = sample.y.min(), np.ptp(sample.y) or 1.0
        x, y = (sample.x - region.low) / region.span, (sample.y - low) / span
        rows = TrainingRows(x, y, sample.grouping)
        starts = [
            train(LAYERS[layer], hidden, rows, steps=self.max_iter, random=random)
            for _ in range(self.restarts)
        ]
        best = min(starts, key=lambda start: start.left_out_rmse)
        self.n_iter_ = best.steps
        return NetworkModel(
            kind="ann",
            **common,
            layer=layer,
            units=best.network.units,
            output=span * best.network.output + np.r_[np.zeros(hidden), low],
            reach=float(span * best.reach),
            notes={
                "rows": len(y),
                "surfaces": sample.grouping.count,
                "restarts": self.restarts,
                "max_iter": self.max_iter,
            },
        )


def _validation_and_training(sample: Sample, random: np.random.Generator) -> list[Ints]:
    """The table's own validation rows, or else some at random. No surface is on both sides."""
    grouping = sample.grouping.for_scoring
    turn = np.argsort(random.permutation(grouping.count))[grouping.labels]
    if sample.is_validation is not None:
        is_trained = grouping.sharing(~sample.is_validation)
        if 0 < is_trained.mean() < 1:
            return np.split(np.argsort(is_trained), [int(np.sum(~is_trained))])
    is_held = turn < max(round(VALIDATION_SHARE * grouping.count), 1)
    return np.split(np.argsort(turn, kind="stable"), [is_held.sum()])
