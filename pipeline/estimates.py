"""Estimates of one surface or of many, as rows of a table."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import fem
import surrogate
from fem.display import Rows
from pipeline.display import Table, Tabled
from pipeline.errors import InputError
from pipeline.estimating import body_summary, estimate
from pipeline.tables import write_table
from pipeline.textbook import differences_percent, formula_rows, textbook_kts

SURFACE_KEYS = ("name", "points", "length_um", "short_cutoff_um", "long_cutoff_um", "notes")
BAD_SOURCE = (InputError, fem.InputError, surrogate.InputError, OSError)


class Estimated(NamedTuple):
    """``about`` describes the surface and its body. A hundred maps would fill the memory."""

    estimate: surrogate.KtEstimate
    about: dict[str, Any]


@dataclass(frozen=True, eq=False)
class Estimates(Tabled):
    """``failures`` says why a source gave no row. A lone profile has the textbook ``formulas``."""

    surfaces: Sequence[Estimated]
    failures: Sequence[dict[str, str]]
    formulas: dict[str, float]

    @property
    def is_single(self) -> bool:
        return len(self.surfaces) == 1 and not self.failures

    @property
    def warnings(self) -> tuple[str, ...]:
        if self.is_single:
            return self.surfaces[0].estimate.warnings
        return (
            *(f"{row['name']}: {text}" for row in self.records() for text in row["warnings"]),
            *(f"No row for {each['name']}: {each['message']}" for each in self.failures),
        )

    def records(self) -> list[dict[str, Any]]:
        """A dict for each surface, as ``pandas.DataFrame`` takes them."""
        return [
            {"name": about["name"], **found.summary(), **about, "warnings": found.warnings}
            for found, about in self.surfaces
        ]

    def save(self, path: str | os.PathLike[str]) -> Path:
        texts = ("notes", "warnings")
        write_table(path, [r | {key: " | ".join(r[key]) for key in texts} for r in self.records()])
        return Path(path)

    def summary(self) -> dict[str, Any]:
        if not self.is_single:
            return {"rows": self.records(), "failures": self.failures, "warnings": self.warnings}
        (record,) = self.records()
        differences = differences_percent(self.formulas, record["kt"])
        return record | {"formulas": self.formulas, "formula_differences_percent": differences}

    def tables(self) -> list[Table]:
        bodies: Rows = [("Body", text) for text in {_body(a): 0 for _, a in self.surfaces}]
        if not self.is_single:
            rows = [(about["name"], found.text, _cutoff(about)) for found, about in self.surfaces]
            listed = Table([("Surface", "Kt, estimated", "Short cut-off"), *rows], has_header=True)
            return [listed, Table(bodies)]
        found, about = self.surfaces[0]
        cutoff = _cutoff(about) + " (Kt depends strongly on this)" * bool(about["short_cutoff_um"])
        tables = [Table([*found.rows(), ("Short cut-off", cutoff), *bodies])]
        if self.formulas:
            tables.append(Table(formula_rows(self.formulas, found.kt), has_header=True))
        return tables


def estimate_many(
    sources: Iterable[Any], *, read: Callable[[Any], Sequence[Any]] | None = None, **settings: Any
) -> Estimates:
    """``estimate`` for profiles, maps or their files. One bad source does not stop the others.

    ``read`` turns a file's name into its conditioned surfaces. By default it takes one line, or
    with ``model="3d"`` the whole map.
    """
    is_map = settings.get("model") == "3d"
    reader: Any = partial(fem.read_map, to_solve=True) if is_map else fem.read_profile
    read = read or (lambda path: [reader(path).conditioned()])
    surfaces: list[Estimated] = []
    errors: list[tuple[str, Exception]] = []

    @contextmanager
    def noting_failure(name: str) -> Iterator[None]:
        try:
            yield
        except BAD_SOURCE as error:
            errors.append((name, error))

    for source in sources:
        shapes: Sequence[Any] = [source]
        if isinstance(source, str | os.PathLike):
            shapes = []
            with noting_failure(str(source)):
                shapes = read(source)
        for shape in shapes:
            with noting_failure(getattr(shape, "name", type(shape).__name__)):
                found = estimate(shape, **settings)
                about = {key: getattr(shape, key) for key in SURFACE_KEYS}
                surfaces.append(Estimated(found, body_summary(shape, settings) | about))
    if not surfaces:
        raise errors[0][1] if errors else InputError("Give at least one profile, map or file.")
    is_lone_profile = len(surfaces) == 1 and not errors and isinstance(shape, fem.Profile)
    failures = [{"name": name, "message": _cause(name, error)} for name, error in errors]
    return Estimates(surfaces, failures, textbook_kts(shape) if is_lone_profile else {})


def _cause(name: str, error: Exception) -> str:
    if isinstance(error, OSError):
        return f"{error.strerror}. Check the path."
    return str(error).removeprefix(f"{name}: ")


def _cutoff(about: dict[str, Any]) -> str:
    return f"{about['short_cutoff_um']:g} µm" if about["short_cutoff_um"] else "none"


def _body(about: dict[str, Any]) -> str:
    text = "{model}, {depth_um:g} µm deep, in {load}"
    if about["model"] == "3d":
        text = "3d, a half space under σxx = {sxx:.4g}, σyy = {syy:.4g}, σxy = {sxy:.4g}"
    return (text + ", ν = {poisson:g}").format(**about)
