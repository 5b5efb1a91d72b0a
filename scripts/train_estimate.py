"""Fit the models behind ``estimate`` to results/estimate/, and score them on unseen surfaces.

Usage: python scripts/train_estimate.py [axisymmetric] [plane-stress] [3d]
"""

import sys
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

import surrogate
from fem.display import columns
from fem.perturbation.valleys import MOST_ERROR_SHARE
from pipeline.tables import read_table
from surrogate.fitting.estimator import Estimator
from surrogate.models.linear import LinearModel

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / "results" / "estimate"
MOST_SCORED_KT, MOST_SCORED_SLOPE = 3.5, 0.7
HEADER = ("", "Rows", "Mean", "Worst", "In range", "Of those, held")

Table = dict[str, np.ndarray]
Line = list[object]


def rows(table: Table, chosen: np.ndarray) -> Table:
    return {name: column[chosen] for name, column in table.items()}


def scored(title: str, model: surrogate.Model, table: Table) -> Line:
    """Errors count every row. The interval is judged on those that it calls in range."""
    found, kt = model.predict_interval(table), table["kt"]
    scores, held = surrogate.score(kt, found.value), (found.low <= kt) & (kt <= found.high)
    errors = (f"{percent:.2f} %" for percent in (scores.mpe_percent, scores.worst_percent))
    shares = (f"{100 * each.mean():.1f} %" for each in (found.in_range, held[found.in_range]))
    return [title, scores.rows, *errors, *shares]


def fitted(estimator: Estimator, table: Table) -> LinearModel:
    """The rows differ in kind on purpose, so this skips the warning that ``fit`` would give.

    Each row counts alone, since other surfaces score the model and its intervals.
    """
    return estimator.fit_sample(estimator.sample(table, groups="none")).model_


def train(name: str, estimator: Estimator, seen: Table, unseen: Table) -> list[Line]:
    model = fitted(estimator, seen)
    scores = asdict(surrogate.score(unseen["kt"], model.predict(unseen)))
    path = ROOT / "surrogate" / "data" / f"estimate-{name}.json"
    scored_by = "unseen maps" if name == "3d" else "unseen profiles"
    surrogate.save_model(replace(model, columns=None), path, scored_by=scored_by, scores=scores)
    print(f"{name}, from {len(seen['kt'])} rows: {model.formula()}")

    lines = [scored("all families", model, unseen)]
    for family in dict.fromkeys(seen["family"]):
        without = fitted(estimator, rows(seen, seen["family"] != family))
        held_out = rows(unseen, unseen["family"] == family)
        lines.append(scored(f"{family}, left out of training", without, held_out))
    return lines


def train_on_profiles(name: str) -> list[Line]:
    seen, unseen = (dict(read_table(FOLDER / file)) for file in ("dataset.csv", "unseen.csv"))
    # Rows on which the conformal map failed are left out, so that such profiles are out of range.
    seen = rows(seen, (seen["model"] == name) & (seen["k_doubt"] < MOST_ERROR_SHARE))
    unseen = rows(unseen, (unseen["model"] == name) & (unseen["kt"] <= MOST_SCORED_KT))
    lines = train(name, surrogate.profile_estimator(name), seen, unseen)
    paper = fitted(surrogate.GibbsPowerLaw(random_state=0), seen)
    return [*lines, scored("Zhang's form, all families", paper, unseen)]


def map_estimator() -> Estimator:
    """Of ln Kt, and not ln(Kt − 1): along its lay, a map's Kt is 1 within the solver's error."""
    return surrogate.GibbsLogLinear(
        ["k_map", "k_slope", "k_error"],
        target_offset=0.0,
        log_inputs=["k_map"],
        noise_input="k_error",
        range_margin=0.07,  # which takes in a flat map
        random_state=0,
    )


def train_on_maps() -> list[Line]:
    seen, unseen = (dict(read_table(FOLDER / file)) for file in ("maps.csv", "maps-unseen.csv"))
    is_steep = unseen["slope"] > MOST_SCORED_SLOPE
    lines = train("3d", map_estimator(), seen, rows(unseen, ~is_steep))
    return [*lines, scored("steeper maps", surrogate.estimate_model("3d"), rows(unseen, is_steep))]


if __name__ == "__main__":
    for name in sys.argv[1:] or ("axisymmetric", "plane-stress", "3d"):
        lines = train_on_maps() if name == "3d" else train_on_profiles(name)
        print(columns([HEADER, *lines]), end="\n\n")
