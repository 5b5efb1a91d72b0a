"""Levenberg-Marquardt training of a network with one hidden layer.

It minimises |residuals|² + decay |parameters|². The decay is re-estimated as training goes, by
MacKay's evidence rule: it stays large on noisy rows, which stops overfitting, and falls towards
zero on exact ones. Inputs and target run from 0 to 1, and the rows of one surface count as one.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dposv
from scipy.special import stdtrit

from surrogate.arrays import Floats
from surrogate.models.layers import Layer
from surrogate.surfaces.grouping import Grouping

FIRST_DECAY, LEAST_DECAY, MOST_DECAY = 1e-5, 1e-13, 1.0
STEPS_A_DECAY = 10
MOST_DAMPING = 1e8
# The least of one minus a leverage, which is zero where a row settles a parameter by itself.
LEAST_FREEDOM = 1e-9


@dataclass(frozen=True, eq=False)
class Network:
    """``parameters`` holds the units row by row, then the output's weights and bias."""

    layer: Layer
    hidden: int
    parameters: Floats

    @property
    def units(self) -> Floats:
        return self.parameters[: -self.hidden - 1].reshape(self.hidden, -1)

    @property
    def output(self) -> Floats:
        return self.parameters[-self.hidden - 1 :]

    def moved(self, step: Floats) -> "Network":
        return Network(self.layer, self.hidden, self.parameters + step)

    def __call__(self, x: Floats) -> Floats:
        return self.layer.outputs(x, self.units) @ self.output[:-1] + self.output[-1]

    def jacobian(self, x: Floats) -> Floats:
        """The exact derivative of each row's output by each parameter."""
        outputs = self.layer.outputs(x, self.units)
        by_units = self.layer.slopes(x, self.units, outputs) * self.output[:-1, None]
        return np.column_stack([by_units.reshape(len(x), -1), outputs, np.ones(len(x))])


@dataclass(frozen=True, eq=False)
class Trained:
    """``left_out_rmse`` is the error expected on a new surface, and ``reach`` its 95 % bound."""

    network: Network
    left_out_rmse: float
    reach: float
    steps: int


@dataclass(frozen=True, eq=False)
class TrainingRows:
    """Residuals and their derivatives are scaled so that each surface has a weight of 1."""

    x: Floats
    y: Floats
    grouping: Grouping

    def residuals(self, network: Network) -> Floats:
        return (self.y - network(self.x)) * self.grouping.scales

    def jacobian(self, network: Network) -> Floats:
        jacobian = network.jacobian(self.x)
        jacobian *= self.grouping.scales[:, None]
        return jacobian


def train(
    layer: Layer, hidden: int, rows: TrainingRows, *, steps: int, random: np.random.Generator
) -> Trained:
    """Train from one random start."""
    output = np.r_[random.normal(size=hidden) * 0.1, rows.y.mean()]
    network = Network(layer, hidden, np.r_[layer.start(rows.x, hidden, random).ravel(), output])
    decay, damping, previous = FIRST_DECAY, 1e-2, np.inf
    for count in range(1, steps + 1):
        network, damping = _step(network, rows, decay, damping)
        if count % STEPS_A_DECAY and damping < MOST_DAMPING:
            continue
        cost = _cost(network, rows.residuals(network), decay)
        if abs(previous - cost) <= 1e-4 * cost:
            break
        decay, damping, previous = _evident_decay(network, rows, decay), min(damping, 1.0), cost
    return Trained(network, *_left_out_errors(network, rows, decay), steps=count)


def _step(
    network: Network, rows: TrainingRows, decay: float, damping: float
) -> tuple[Network, float]:
    """Raise the damping until a step lowers the cost."""
    jacobian, residuals = rows.jacobian(network), rows.residuals(network)
    curvature, identity = jacobian.T @ jacobian, np.eye(jacobian.shape[1])
    descent = jacobian.T @ residuals - decay * network.parameters
    cost = _cost(network, residuals, decay)
    while damping < MOST_DAMPING:
        _, step, failed = dposv(curvature + (decay + damping) * identity, descent)
        if not failed:
            moved = network.moved(step)
            if _cost(moved, rows.residuals(moved), decay) < cost:
                return moved, max(damping / 3, LEAST_DECAY)
        damping *= 2
    return network, damping


def _cost(network: Network, residuals: Floats, decay: float) -> float:
    return float(residuals @ residuals + decay * network.parameters @ network.parameters)


def _evident_decay(network: Network, rows: TrainingRows, decay: float) -> float:
    """The noise's variance over the parameters', counting only those that the rows determine."""
    jacobian, residuals = rows.jacobian(network), rows.residuals(network)
    strengths = np.linalg.eigvalsh(jacobian.T @ jacobian).clip(min=0)
    determined = (strengths / (strengths + decay)).sum()
    dof = len(residuals) - determined
    if rows.grouping.has_repeats:
        dof = _spare_surfaces(_hat_root(jacobian, decay), rows.grouping)
    noise = residuals @ residuals / max(dof, 1.0)
    spread = max(network.parameters @ network.parameters / determined, LEAST_DECAY)
    return float(np.clip(noise / spread, LEAST_DECAY, MOST_DECAY))


def _left_out_errors(network: Network, rows: TrainingRows, decay: float) -> tuple[float, float]:
    """Errors with each surface left out in turn, from the network linearised about its fit."""
    root, residuals = _hat_root(rows.jacobian(network), decay), rows.residuals(network)
    errors = residuals / (1 - (root**2).sum(axis=1)).clip(min=LEAST_FREEDOM)
    for members in rows.grouping.members():
        if len(members) > 1:
            directions, singular, _ = np.linalg.svd(root[members], full_matrices=False)
            gains = 1 / (1 - singular**2).clip(min=LEAST_FREEDOM) - 1
            own = residuals[members]
            errors[members] = own + directions @ (gains * (own @ directions))
    rmse = float(np.sqrt(errors @ errors / rows.grouping.count))
    return rmse, rmse * float(stdtrit(max(_spare_surfaces(root, rows.grouping), 1.0), 0.975))


def _hat_root(jacobian: Floats, decay: float) -> Floats:
    """R, where R Rᵀ is the hat matrix, which takes the targets to their fitted values."""
    directions, singular, _ = np.linalg.svd(jacobian, full_matrices=False)
    return directions * (singular / np.sqrt(singular**2 + decay))


def _spare_surfaces(hat_root: Floats, grouping: Grouping) -> float:
    """The degrees of freedom: the surfaces, less the parameters that were spent on them."""
    return grouping.count - float(np.sum(grouping.mean_rows(hat_root) ** 2))
