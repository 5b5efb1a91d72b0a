"""What the estimators share. Each keeps its result in ``model_``, which does the predicting."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, RegressorMixin, clone
from sklearn.utils import Tags
from sklearn.utils.validation import check_array, check_is_fitted, column_or_1d

from surrogate import columns
from surrogate.arrays import Flags, Floats, Ints, Table
from surrogate.conditions import conditions, pooling_warnings
from surrogate.errors import InputError
from surrogate.models.model import Prediction
from surrogate.models.scales import Scale, to_scales
from surrogate.models.training_range import TrainingRange
from surrogate.surfaces import names as naming
from surrogate.surfaces.finding import Groups, find_grouping
from surrogate.surfaces.grouping import Grouping

RANGE_MARGIN = 0.05


@dataclass(frozen=True, eq=False)
class Sample:
    """Checked training rows: ``x`` and ``y`` are on the scales ``inputs`` and ``target``.

    ``grouping`` says which of them share a surface.
    ``columns`` are the headers of the table that they came from, if it had any.
    ``is_validation`` marks the rows that its split sets aside for choosing among models.
    """

    inputs: tuple[Scale, ...]
    target: Scale
    x: Floats
    y: Floats
    grouping: Grouping
    columns: tuple[str, ...] | None = None
    is_validation: Flags | None = None

    def take(self, rows: Ints) -> "Sample":
        grouping = self.grouping.take(rows)
        return replace(self, x=self.x[rows], y=self.y[rows], grouping=grouping, is_validation=None)


class Estimator(RegressorMixin, BaseEstimator):
    """``X`` is a table with named columns or a plain array. ``y`` defaults to its target column.

    ``inputs`` names the columns to use. By default they are Ra, Ry, Rz and ρ, or a map's areal
    parameters, where the table has them, and otherwise every column but the target and names.
    ``log_inputs`` is true (for all but skewness, angles and stresses), false, or the names to be
    seen as ln(value − ``input_offset``); that offset is one number, or one for each name.
    ``log_target`` and ``target_offset`` do the same for the target. ``range_margin`` is how far
    past its training rows the model counts as in range, as a share of their width.

    Fitting on named columns sets ``feature_names_in_``. A later table is read by its headers, in
    any order, and a plain array in the order of ``feature_names_in_``.
    """

    inputs: Sequence[str] | None = None
    target: str = "kt"
    log_inputs: bool | Sequence[str] = True
    input_offset: float | Mapping[str, float] = 0.0
    log_target: bool = True
    target_offset: float = 1.0
    range_margin: float = RANGE_MARGIN
    model_: Any

    def fit(self, X: Table, y: ArrayLike | None = None, groups: Groups = None) -> Self:
        """Fit the model. The rows of one surface count as one, and ``grouping_`` tells which.

        ``groups`` is the column that names each row's surface, or a label for each row, or "none".
        By default the surfaces are found from the table. There is a warning if they are too few,
        or if the rows differ in a model, a load or the like that is not an input.
        """
        sample = self.sample(X, y, groups)
        names = [scale.name for scale in sample.inputs]
        pooling = pooling_warnings(conditions(X, sample.target.name, names))
        for text in (*pooling, *sample.grouping.warnings):
            warnings.warn(text, stacklevel=2)
        return self.fit_sample(sample)

    def fit_sample(self, sample: Sample) -> Self:
        self.model_ = self._fit(sample)
        self.grouping_ = sample.grouping
        self.n_features_in_ = len(sample.columns or sample.inputs)
        self.__dict__.pop("feature_names_in_", None)
        if sample.columns:
            self.feature_names_in_ = np.array(sample.columns, dtype=object)
        return self

    def predict(self, X: Table) -> Floats:
        """The bare values. ``predict_interval`` also says how far to trust them."""
        X = self._as_fitted(X)
        return self.model_.predict(X)

    def predict_interval(self, X: Table) -> Prediction:
        """The values, their 95 % predictive intervals, and whether each row is in range."""
        X = self._as_fitted(X)
        return self.model_.predict_interval(X)

    def sample(self, X: Table, y: ArrayLike | None = None, groups: Groups = None) -> Sample:
        """Check a table and put it on this estimator's scales."""
        target = Scale(columns.standard_name(self.target), self.log_target, self.target_offset)
        X, headers = _checked(X), columns.headers_of(X)
        observed = _observed(X, y, target.name)
        inputs = self._scales(self._input_names(X, observed, groups))
        x = to_scales(inputs, columns.select(X, [scale.name for scale in inputs]))
        if len(x) != len(observed):
            raise InputError(
                f"There are {len(x)} rows and {len(observed)} targets. Give one for each row."
            )
        if len(x) < (least := self.least_rows(len(inputs))):
            raise InputError(
                f"Too few rows: the table has {len(x)} sample(s), and this model needs at least "
                f"{least}. Add rows, or use a smaller model."
            )
        scaled = target.forward(observed)
        grouping = find_grouping(X, x, scaled, groups, least)
        return Sample(inputs, target, x, scaled, grouping, headers)

    def fit_each(self, samples: Sequence[Sample]) -> list[Any]:
        """A model for each sample, leaving this estimator as it is."""
        return [clone(self)._fit(sample) for sample in samples]

    def least_rows(self, input_count: int) -> int:
        """One more than a plane needs, so that something is left to judge the noise by."""
        return input_count + 2

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.positive_only = self.log_inputs is True and self.input_offset == 0
        tags.target_tags.positive_only = self.log_target and self.target_offset >= 0
        return tags

    def _fit(self, sample: Sample) -> Any:
        raise NotImplementedError

    def _as_fitted(self, X: Table) -> Table:
        check_is_fitted(self)
        headers = columns.headers_of(X)
        if headers and self.inputs is None and not self.model_.columns and "x1" not in headers:
            warnings.warn("X has feature names, but the fit had none.", stacklevel=3)
            X = columns.select(X, headers)
        X, widths = _checked(X), (self.n_features_in_, len(self.model_.inputs))
        if columns.headers_of(X) is None and X.shape[1] not in widths:
            names = self.model_.columns or self.model_.input_names
            raise InputError(
                f"X has {X.shape[1]} features, but {type(self).__name__} is expecting "
                f"{self.n_features_in_} features as input. Give {', '.join(names)}."
            )
        return X

    def _common(self, sample: Sample) -> dict[str, Any]:
        """The fields that every model has."""
        if not 0 <= self.range_margin < np.inf:
            raise InputError(f"range_margin is {self.range_margin}. Give a number from 0 up.")
        region = TrainingRange.of(sample.x, self.range_margin)
        return {
            "inputs": sample.inputs,
            "target": sample.target,
            "training_range": region,
            "columns": sample.columns,
        }

    def _input_names(self, X: Table, observed: Floats, groups: Groups) -> list[str]:
        if self.inputs is not None:
            headers = columns.headers_of(X) or ()
            names = [columns.standard_name(name, headers) for name in self.inputs]
            if surface := set(names) & set(naming.name_columns(X, naming.SURFACE)):
                raise InputError(
                    f"{min(surface)} names each row's surface, which tells a model nothing of a "
                    "new one. Leave it out of the inputs."
                )
        elif (named := columns.named_columns(X)) is None:
            return [f"x{index + 1}" for index in range(columns.as_rows(X).shape[1])]
        elif parameters := columns.roughness_columns(named, complete=True):
            names = list(parameters)
        else:
            unused = columns.headers_for(list(named), self.target) + naming.headers(X, groups)
            names = [
                columns.standard_name(name)
                for name, values in named.items()
                if name not in unused and not np.array_equal(values, observed)
            ]
        if not names or len(set(names)) < len(names) or columns.headers_for(names, self.target):
            raise InputError(
                f"The inputs are {', '.join(names) or 'none'}. Name at least one, each once, "
                f"and not the target {self.target}."
            )
        return names

    def _scales(self, names: Sequence[str]) -> tuple[Scale, ...]:
        chosen, offsets = self.log_inputs, self.input_offset
        if isinstance(chosen, bool):
            chosen = [name for name in names if chosen and not columns.is_signed(name)]
        logged = [columns.standard_name(name, names) for name in chosen]
        if not isinstance(offsets, Mapping):
            offsets = dict.fromkeys(logged, offsets)
        if unknown := {*logged, *offsets} - {*names}:
            raise InputError(f"{min(unknown)} is not an input. Choose among {', '.join(names)}.")
        return tuple(Scale(name, name in logged, float(offsets.get(name, 0))) for name in names)


def _checked(X: Table) -> Table:
    """A table as it is, and anything else as the dense array that scikit-learn makes of it."""
    if columns.headers_of(X) is not None:
        return X
    try:
        return check_array(X, dtype=float, ensure_all_finite=False)
    except ValueError as error:
        raise InputError(str(error)) from error


def _observed(X: Table, y: ArrayLike | None, target: str) -> Floats:
    if y is not None:
        values = np.asarray(y)
        is_column = values.shape[1:] == (1,)
        return columns.numbers(column_or_1d(values, warn=True) if is_column else values, target)
    if columns.headers_of(X) is None:
        raise InputError("A plain array requires y to be passed, but the target y is None. Give y.")
    return columns.select(X, [target])[:, 0]
