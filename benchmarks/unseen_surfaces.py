"""What a fit on few surfaces, each at several depths, says of itself, beside what new ones show.

python benchmarks/unseen_surfaces.py [--studies 40] [--surfaces 12] [--out DIR]

One sweep is cut into studies that share no surface. Each study is fitted with a seed of its own,
and is tried on the surfaces of all the others. With --out the sweep is kept for another run.
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import pipeline
import surrogate
from fem.display import columns
from pipeline.tables import read_table

DEPTHS_UM = [300, 600, 1200, 2500, 5000]
STUDY = f"""
format = 1
seed = 1
design = "random"

[[family]]
kind = "self-affine"
ra_um = {{ from = 0.4, to = 4 }}
length_um = 1500
depth_um = {DEPTHS_UM}
"""
INPUTS = ["ra_um", "ry_um", "rz10_um", "rho_um", "depth_um"]
# Each fit's kind, grouping and settings.
FITS: dict[str, tuple[str, str | None, dict[str, Any]]] = {
    "ann": ("ann", None, {}),
    "ann --hidden 1 2 3 5": ("ann", None, {"hidden": [1, 2, 3, 5], "restarts": 1}),
    "gibbs": ("gibbs", None, {"draws": 2000}),
    "regression": ("regression", None, {}),
    "ann --group none": ("ann", "none", {}),
    "regression --group none": ("regression", "none", {}),
}
HEADER = ("", "Stated error", "On new", "In bounds", "Stated coverage", "On new", "In range")

Table = dict[str, np.ndarray]


def rows(table: Table, chosen: np.ndarray) -> Table:
    return {name: column[chosen] for name, column in table.items()}


def judged(name: str, study: Table, new: Table, seed: int) -> list[float]:
    """The columns of HEADER for one study, in per cent."""
    kind, groups, settings = FITS[name]
    estimator = surrogate.estimator_for(kind, study, inputs=INPUTS, seed=seed, **settings)
    fit = surrogate.fit_and_score(estimator, study, seed=seed, groups=groups)
    found, kt = fit.model.predict_interval(new), new["kt"]
    error = surrogate.score(kt, found.value).mpe_percent
    low, high = fit.held_out.mpe_interval
    is_held = (found.low <= kt) & (kt <= found.high)
    return [
        fit.scores.mpe_percent,
        error,
        100 * (low <= error <= high),
        fit.held_out.coverage_percent,
        100 * is_held.mean(),
        100 * is_held[found.in_range].mean(),
    ]


def compare(table: Table, surfaces: int) -> None:
    """Errors are medians over the studies, and shares are means."""
    study_of = (table["specimen"] - 1) // (surfaces * len(DEPTHS_UM))
    studies = [study_of == each for each in np.unique(study_of)]
    lines: list[Any] = [HEADER]
    for name in FITS:
        results = np.array(
            [judged(name, rows(table, own), rows(table, ~own), n) for n, own in enumerate(studies)]
        )
        errors = (f"{each:.2f} %" for each in np.median(results[:, :2], axis=0))
        lines.append([name, *errors, *(f"{each:.0f} %" for each in results[:, 2:].mean(axis=0))])
    print(columns(lines))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--studies", type=int, default=40)
    parser.add_argument("--surfaces", type=int, default=12)
    parser.add_argument("--out", type=Path)
    arguments = parser.parse_args()
    with TemporaryDirectory() as scratch:
        (study_file := Path(scratch, "study.toml")).write_text(STUDY)
        count = arguments.studies * arguments.surfaces * len(DEPTHS_UM)
        folder = arguments.out or Path(scratch, "sweep")
        swept = pipeline.sweep(pipeline.read_study(study_file), folder, count=count)
        compare(read_table(swept.dataset), arguments.surfaces)
