"""From a table to a scored surrogate, and from a surrogate to a table of predictions."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import surrogate
from fem.writing import replacing
from pipeline.display import Table, Tabled
from pipeline.errors import InputError
from pipeline.reports import fit_report
from pipeline.tables import read_table, write_table
from surrogate.columns import named_columns
from surrogate.conditions import conditions, mismatch_warnings, pooling_warnings, rows_where
from surrogate.errors import require_count
from surrogate.limits import MOST_EXPERIMENTS, require_batch
from surrogate.splits import splits_of

FilePath = str | os.PathLike[str]
NETWORK_SETTINGS = ("hidden", "layer", "restarts", "max_iter")
SPREADSHEET_LIMIT = 8192  # characters in one of Excel's formulas
LEAKED = (
    "The model was fitted on all of a dataset, test split included. If these are its rows, they "
    "are no test: fit it with --split."
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit(Tabled):
    """``fits`` holds the model that was asked for, and after a network its baseline regression.

    ``study`` is Zhang's, on the same rows, where it was asked for and the rows allow it.
    """

    name: str
    fits: Mapping[str, surrogate.ScoredFit] = field(repr=False)
    study: surrogate.ZhangStudy | None = field(repr=False)
    seed: int
    warnings: tuple[str, ...]

    @property
    def scored(self) -> surrogate.ScoredFit:
        return next(iter(self.fits.values()))

    @property
    def model(self) -> surrogate.Model:
        return self.scored.model

    def save(self, path: FilePath) -> Path:
        with replacing(path) as aside:
            surrogate.save_model(self.model, aside, seed=self.seed)
        return Path(path)

    def summary(self) -> dict[str, Any]:
        summary = fit_report.fit_summary(self.scored) | {"warnings": list(self.warnings)}
        for kind, baseline in list(self.fits.items())[1:]:
            summary[kind] = fit_report.fit_summary(baseline)
        return summary | ({"study": self.study.summary()} if self.study else {})

    def tables(self) -> list[Table]:
        return fit_report.fit_tables(self.fits)


def fit(
    kind: str,
    table: Any,
    *,
    where: Mapping[str, Any] | None = None,
    folds: int = 10,
    split: bool = False,
    group: str | None = None,
    experiments: int | None = None,
    seed: int = 0,
    **settings: Any,
) -> Fit:
    """Fit "gibbs", "ann" or "regression" to a table or its file, and score it on unseen surfaces.

    ``where`` chooses rows, as in ``{"model": "plane-stress"}``. With ``split``, a dataset's test
    rows are kept out of the fit and score it, in place of cross-validation. With ``experiments``,
    a Gibbs fit also repeats Zhang's study, with that many five-row fits. ``settings`` are those of
    ``surrogate.estimator_for``. ``group`` is the column that names each row's surface, or "none".
    By default the surfaces are found from the table.
    """
    if experiments is not None:
        require_count("experiments", experiments, 1, MOST_EXPERIMENTS)
        require_batch(experiments, settings.get("draws", 0))
    kinds = {kind: settings}
    if kind == "ann":
        kinds["regression"] = {k: v for k, v in settings.items() if k not in NETWORK_SETTINGS}
    fits = {}
    with _rows_of(table, where) as rows:
        for each, chosen in kinds.items():
            estimator = surrogate.estimator_for(each, rows, seed=seed, groups=group, **chosen)
            fits[each] = surrogate.fit_and_score(
                estimator, rows, seed=seed, folds=folds, split=split, groups=group
            )

    warnings, study = list(fits[kind].warnings), None
    if len(fits[kind].model.spreadsheet_formula()) > SPREADSHEET_LIMIT:
        warnings.append("The formula is too long for a cell. Use fewer hidden units.")
    if kind == "gibbs" and experiments:
        try:
            study = surrogate.zhang_study(
                rows, fits[kind].estimator, count=experiments, seed=seed, groups=group
            )
        except surrogate.InputError as error:
            warnings.append(f"The report leaves out Zhang's study. {error}")
    name = Path(table).name if _is_path(table) else "a table"
    return Fit(name=name, fits=fits, study=study, seed=seed, warnings=tuple(warnings))


@dataclass(frozen=True, eq=False, kw_only=True)
class Predictions(Tabled):
    """``scores`` are against the table's own target, where it has one."""

    model: surrogate.Model = field(repr=False)
    prediction: surrogate.Prediction
    specimens: Any = field(repr=False)
    scores: surrogate.Scores | None
    warnings: tuple[str, ...]

    def records(self) -> list[dict[str, Any]]:
        """A dict for each row, as ``pandas.DataFrame`` takes them."""
        name, found = self.model.target.name, self.prediction
        return [
            {
                "row": index + 1,
                **({} if self.specimens is None else {"specimen": _label(self.specimens[index])}),
                name: found.value[index],
                f"{name}_low": found.low[index],
                f"{name}_high": found.high[index],
                "in_range": not reason,
                "reason": reason,
            }
            for index, reason in enumerate(found.reasons)
        ]

    def save(self, path: FilePath) -> Path:
        write_table(path, self.records())
        return Path(path)

    def summary(self) -> dict[str, Any]:
        summary = {"kind": self.model.kind, "rows": self.records(), "warnings": list(self.warnings)}
        return summary | ({"scores": asdict(self.scores)} if self.scores else {})

    def tables(self) -> list[Table]:
        name = self.model.target.name
        rows = self.prediction.rows(name)
        if self.specimens is not None:
            labels = ["specimen", *(str(_label(cell)) for cell in self.specimens)]
            rows = [(row[0], label, *row[1:]) for row, label in zip(rows, labels, strict=True)]
        if not self.scores:
            return [Table(rows, has_header=True)]
        errors = [
            ("Mean error", f"{self.scores.mpe_percent:.3g} %"),
            ("Worst error", f"{self.scores.worst_percent:.3g} %"),
        ]
        title = f"Against the table's own {name} (rows that the model was fitted on flatter it):"
        return [Table(rows, has_header=True), Table(errors, title)]


def predict(
    model: surrogate.Model | FilePath, table: Any, *, where: Mapping[str, Any] | None = None
) -> Predictions:
    """Use a model, or its file, on a table or its file. ``where`` chooses rows, as in ``fit``."""
    if not isinstance(model, surrogate.Model):
        model = surrogate.load_model(model)
    with _rows_of(table, where) as rows:
        prediction = model.predict_interval(rows)
    asked = conditions(rows, model.target.name, model.input_names)
    observed = model.observed(rows)
    is_leaked = model.notes.get("saw_test_split") and set(splits_of(rows)) == {"test"}
    return Predictions(
        model=model,
        prediction=prediction,
        specimens=(named_columns(rows) or {}).get("specimen"),
        scores=None if observed is None else surrogate.score(observed, prediction.value),
        warnings=(
            *model.notes.get("warnings", ()),
            *mismatch_warnings(model.notes.get("conditions", {}), asked),
            *([LEAKED] if is_leaked else []),
            *prediction.warnings,
        ),
    )


@contextmanager
def _rows_of(table: Any, where: Mapping[str, Any] | None) -> Iterator[Any]:
    """The chosen rows. A complaint about them gains the file's name, and which rows are meant."""
    place = [str(table)] if _is_path(table) else []
    rows = read_table(table) if _is_path(table) else table
    try:
        if where:
            rows = rows_where(rows, where)
            place.append("among the chosen rows")
        yield rows
    except surrogate.InputError as error:
        # Rows of maps and of profiles, or of shafts, leave each other's columns empty.
        mixed = pooling_warnings(conditions(rows, "kt", ()))[:1] if "is empty" in str(error) else []
        raise InputError(" ".join([": ".join([*place, str(error)]), *mixed])) from error


def _is_path(table: Any) -> bool:
    return isinstance(table, str | os.PathLike)


def _label(cell: Any) -> Any:
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell
