"""A fit together with its scores on surfaces that it never saw."""

import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from surrogate import columns
from surrogate.arrays import Table
from surrogate.conditions import conditions, pooling_warnings
from surrogate.display import Rows, Shown
from surrogate.errors import InputError
from surrogate.fitting.estimator import Estimator, Sample
from surrogate.fitting.gibbs import GibbsLogLinear, GibbsPowerLaw
from surrogate.fitting.network import NeuralNetwork
from surrogate.fitting.regression import MultipleRegression
from surrogate.models.linear import LinearModel
from surrogate.models.model import Model
from surrogate.scoring import FOLDS, HeldOut, Scores, cross_validate, score
from surrogate.splits import checked_splits, splits_of
from surrogate.surfaces import names as naming
from surrogate.surfaces.finding import Groups
from surrogate.surfaces.grouping import Grouping

KINDS = {"gibbs": GibbsLogLinear, "ann": NeuralNetwork, "regression": MultipleRegression}
LEAST_USEFUL_R2, LEAST_TEST_SURFACES = 0.5, 10
_STRESS_FACTOR = re.compile(r"k_?[tf](?![a-z])", re.IGNORECASE)
_ROW_LABEL = re.compile(r"|#|id|index|no\.?|nr\.?|number|row|specimen|split", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class ScoredFit(Shown):
    """``on_fitted_rows`` flatters the model: quote ``scores``.

    ``grouping`` says which of the table's rows share a surface.
    """

    estimator: Any
    model: Model
    held_out: HeldOut
    on_fitted_rows: Scores
    grouping: Grouping | None = None

    @property
    def scores(self) -> Scores:
        return self.held_out.scores

    @property
    def warnings(self) -> tuple[str, ...]:
        noted = tuple(self.model.notes.get("warnings", ()))
        tested = self.held_out.grouping.count if self.held_out.grouping else self.scores.rows
        if self.held_out.folds == 1 and tested < LEAST_TEST_SURFACES:
            return (
                *noted,
                f"The test split has only {tested} surface(s), so its scores are rough. "
                "Add surfaces, or score by cross-validation.",
            )
        if self.scores.r2 > LEAST_USEFUL_R2:
            return noted
        return (
            *noted,
            f"On rows that it was not fitted on, the model explains little (R² is "
            f"{self.scores.r2:.2f}). Add rows, or choose inputs that say more.",
        )

    def rows(self) -> Rows:
        model = self.model
        return [
            ("Model", model.formula() if isinstance(model, LinearModel) else model.kind),
            ("Inputs", ", ".join(model.input_names)),
            ("Scored by", f"{self.held_out.method} of {self.scores.rows} rows"),
            *([("Grouping", self.grouping.text())] if self.grouping else []),
            *self.held_out.rows(),
        ]


def fit_and_score(
    estimator: Estimator | str,
    table: Table,
    *,
    seed: int = 0,
    folds: int = FOLDS,
    split: bool = False,
    groups: Groups = None,
) -> ScoredFit:
    """Fit an estimator, or the usual one of a kind, to all the rows, and cross-validate it.

    With ``split``, the table's own test rows are kept out of the fit, and score it. The scores go
    into the model's ``notes``, and so into its file. So do the conditions that the rows were
    solved under, with a warning if they differ in one that is not an input.

    No surface is both fitted and scored. ``groups`` is the column that names each row's surface, or
    a label for each row, or "none". By default the surfaces are found from the table.
    """
    if isinstance(estimator, str):
        estimator = estimator_for(estimator, table, seed=seed, groups=groups)
    sample = estimator.sample(table, groups=groups)
    target, splits, grouping = sample.target, splits_of(table), sample.grouping
    observed = columns.select(table, [target.name])[:, 0]
    if target.name == "kt":
        target.require_above(observed, 1)
    if not np.ptp(observed):
        raise InputError(f"{target.name} is the same in every row. Give rows that differ.")
    warnings = list(grouping.warnings)
    if split:
        sample, test = _split(sample, checked_splits(table), estimator)
        if leaked := splits.count("test") - len(test.y):
            warnings.append(
                f"{leaked} test row(s) share a surface with fitted rows, going by {grouping.by}, "
                "and are left out of the scores. Put all of a surface's rows in one split."
            )
        model = estimator.fit_sample(sample).model_
        predicted = model.predict_scaled(test.x)
        held_out = HeldOut(target.back(test.y), predicted, 1, test.grouping.for_scoring)
    else:
        held_out = cross_validate(estimator, table, folds=folds, seed=seed, groups=groups)
        model = estimator.fit_sample(sample).model_
    scores = {key: v if np.isfinite(v) else None for key, v in asdict(held_out.scores).items()}
    solved_under = conditions(table, target.name, model.input_names)
    notes = {
        **model.notes,
        "scored_by": held_out.method,
        "grouping": grouping.text(),
        "scores": scores,
        "conditions": solved_under,
        "saw_test_split": "test" in splits and not split,
        "warnings": [*model.notes.get("warnings", ()), *warnings, *pooling_warnings(solved_under)],
    }
    fitted = score(target.back(sample.y), target.back(model.centre(sample.x)))
    return ScoredFit(estimator, replace(model, notes=notes), held_out, fitted, grouping)


def _split(sample: Sample, splits: np.ndarray, estimator: Estimator) -> tuple[Sample, Sample]:
    """The rows to fit, and those to score on: the test rows whose surface is not fitted."""
    grouping, least = sample.grouping, estimator.least_rows(len(sample.inputs))
    seen = np.flatnonzero(splits != "test")
    if (surfaces := len(np.unique(grouping.labels[seen]))) < least:
        raise InputError(
            f"Too few rows: those outside the test split come from {surfaces} surface(s), and this "
            f"model needs at least {least}. Add surfaces, or use a smaller model."
        )
    if not (test := np.flatnonzero(~grouping.for_scoring.sharing(seen))).size:
        raise InputError(
            f"Every test row shares its surface with a fitted row, going by {grouping.by}. Put all "
            "of a surface's rows in one split, or score by cross-validation."
        )
    return replace(sample.take(seen), is_validation=splits[seen] == "validation"), sample.take(test)


def estimator_for(
    kind: str,
    table: Table,
    *,
    target: str = "kt",
    inputs: Sequence[str] | None = None,
    linear: Sequence[str] | None = None,
    seed: int = 0,
    groups: Groups = None,
    **settings: Any,
) -> Estimator:
    """The estimator that ``roughkt fit`` uses: ``gibbs``, ``ann`` or ``regression``.

    Columns are on a log scale, less 1 for a target that is a Kt or a Kf, unless they may be zero.
    ``linear`` names the columns to leave as they are, and an empty one means all. The column that
    ``groups`` names is no input by default. ``settings`` go to the estimator.
    """
    if kind not in KINDS:
        raise InputError(f"The kind of model is {kind!r}. Choose among {', '.join(KINDS)}.")
    names = _default_inputs(table, target, groups) if inputs is None else list(inputs)
    if unknown := [n for n in linear or () if not columns.headers_for([*names, target], n)]:
        raise InputError(f"{unknown[0]} is not used. Choose among {', '.join([*names, target])}.")

    def is_logged(name: str) -> bool:
        return linear is None or (bool(linear) and not columns.headers_for(linear, name))

    settings = {"target": target, "target_offset": float(_is_stress_factor(target)), **settings}
    if kind != "regression":
        settings["random_state"] = seed
    if kind != "gibbs":
        settings["log_target"] = is_logged(target)
    elif names == list(columns.ROUGHNESS) and linear is None and "input_offset" not in settings:
        return GibbsPowerLaw(**settings)
    elif linear and not is_logged(target):
        raise InputError("A Gibbs model always takes its target's log. Use a regression instead.")
    logged = [name for name in names if is_logged(name) and not columns.is_signed(name)]
    return KINDS[kind](names, log_inputs=logged, **settings)


def _default_inputs(table: Table, target: str, groups: Groups) -> list[str]:
    """A table with some of Zhang's parameters must have them all, or be told otherwise."""
    if parameters := columns.roughness_columns(table):
        return list(parameters)
    headers = columns.headers_of(table) or ()
    targets = columns.headers_for(headers, target)
    unused = targets + naming.headers(table, groups)
    names = [name for name in headers if name not in unused and not _ROW_LABEL.fullmatch(name)]
    if targets and (results := list(filter(_is_stress_factor, names))):
        raise InputError(
            f"The table has no roughness parameters, and not all its columns can be inputs: "
            f"{results[0]} is a result. Name the inputs, with --inputs."
        )
    return names


def _is_stress_factor(name: str) -> bool:
    return bool(_STRESS_FACTOR.match(name))
