"""From a file of fatigue tests to its S-N curve."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import surrogate
from fem.writing import replacing
from pipeline import console
from pipeline.display import Table, Tabled
from pipeline.errors import InputError
from pipeline.tables import read_table

FITTING = ("seed", "chains", "draws", "kinetics")


@dataclass(frozen=True, eq=False, repr=False)
class CurveFit(Tabled):
    curve: surrogate.FatigueCurve

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.curve.warnings

    def save(self, path: str | os.PathLike[str]) -> Path:
        """``surrogate.save_curve``, which keeps any other kind of file that is in the way."""
        with replacing(path) as aside:
            surrogate.save_curve(self.curve, aside)
        return Path(path)

    def summary(self) -> dict[str, Any]:
        summary = self.curve.summary()
        with suppress(surrogate.InputError):  # Zhurkov's curve, or tests at several ratios
            summary["pylife"] = surrogate.pylife_parameters(self.curve)
        return summary

    def tables(self) -> list[Table]:
        return [Table(self.curve.rows())]


def fit_curve(
    path: str | os.PathLike[str],
    model: str = "basquin",
    *,
    sheet: str | None = None,
    above_mpa: float | None = None,
    progress: bool = False,
    **keywords: Any,
) -> CurveFit:
    """What ``roughkt fatigue fit`` does. The model is "basquin", "woehler" or "zhurkov".

    ``keywords`` are those of ``surrogate.read_fatigue_tests``, and of ``surrogate.fit_basquin`` or
    its like. ``progress`` tells standard error how the table was read.
    """
    fits: dict[str, Callable[..., surrogate.FatigueCurve]] = {
        "basquin": surrogate.fit_basquin,
        "woehler": surrogate.fit_woehler,
        "zhurkov": surrogate.fit_zhurkov,
    }
    if model not in fits:
        raise InputError(f"The model is {model!r}. Choose from {', '.join(fits)}.")
    fitting = {name: keywords.pop(name) for name in FITTING if name in keywords}
    table = _read(path, sheet, keywords.get("columns") or {})
    try:
        tests = surrogate.read_fatigue_tests(table, **keywords)
        tests = tests.above(above_mpa) if above_mpa else tests
        if progress:
            console.inform("\n  ".join([f"Read {path}", *tests.notes]))
        return CurveFit(fits[model](tests, **fitting))
    except surrogate.InputError as error:
        raise InputError(f"{path}: {error}") from error


def _read(
    path: str | os.PathLike[str], sheet: str | None, columns: Mapping[str, str | int]
) -> Mapping[str, Any]:
    """A table needs no header if its stress and its cycles are given by their columns' numbers."""
    is_numbered = all(str(columns.get(role)).isdecimal() for role in ("stress", "cycles"))
    try:
        bare = read_table(path, sheet=sheet, has_header=False)
    except InputError:
        return read_table(path, sheet=sheet)
    try:
        headed = read_table(path, sheet=sheet)
    except InputError as error:
        if is_numbered:
            return bare
        remedy = "If it has no header, give --stress-column and --cycles-column by number."
        raise InputError(f"{error} {remedy}") from error
    # A title or a remark among the rows can pass for a header, and so hide some of the numbers.
    is_all_data = any(column.dtype == float for column in bare.values())
    hides = len(headed) == 1 or (is_all_data and _row_count(bare) > _row_count(headed))
    return bare if is_numbered and hides else headed


def _row_count(table: Mapping[str, Any]) -> int:
    return max(map(len, table.values()), default=0)
