"""What one fit has learned, as the prior for another with few rows."""

from importlib.resources import as_file, files

from surrogate.errors import InputError
from surrogate.fitting.sampler import Prior
from surrogate.models.linear import LinearModel
from surrogate.models.model import Model
from surrogate.models.storage import load_model


def learned_prior(model: Model | None = None, *, worth_rows: float = 5) -> Prior:
    """A fitted model's posterior, widened until it weighs as much as ``worth_rows`` new rows.

    By default the model is the power law of roughkt's own default dataset. The weights keep
    Zhang's heavy-tailed hierarchy about their new centre, so rows that disagree can overrule it.
    """
    if model is None:
        with as_file(files("surrogate") / "data" / "default-gibbs.json") as path:
            model = load_model(path)
    if not isinstance(model, LinearModel) or not isinstance(model.notes.get("rows"), int):
        raise InputError("A network cannot be a prior. Give a model that `fit gibbs` saved.")
    if not worth_rows > 0:
        raise InputError(f"worth_rows is {worth_rows:g}. Give a number above zero.")
    surfaces = model.notes.get("surfaces", model.notes["rows"])
    return Prior(
        noise_shape=worth_rows / 2,
        noise_rate=worth_rows / 2 * model.noise_sd**2,
        weight_shape=1.0,
        weight_rate=1.0,
        mean=model.weights.tolist(),
        covariance=(model.covariance * surfaces / worth_rows).tolist(),
        terms=model.terms.labels,
    )
