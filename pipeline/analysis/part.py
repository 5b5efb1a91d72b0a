"""One part, solved, with whatever was asked for beside its Kt."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import fem
import pipeline
from pipeline import console
from pipeline.analysis.series import series_summary, series_tables
from pipeline.analysis.shaft import MAGNITUDES, ShaftStresses, magnitude_of
from pipeline.analysis.surface import Description
from pipeline.display import Table, Tabled
from pipeline.errors import InputError
from pipeline.textbook import differences_percent, formula_rows, textbook_kts

CONDITIONING = ("level", "short_cutoff_um", "long_cutoff_um", "remove_spikes")
# What an analysis may hold beside its result: each attribute, which is its JSON key, and a title.
ADDITIONS = {
    "directions": "Under tension in each direction",
    "lines": "Each line solved alone, as if it were a groove",
    "check": "The hot spot again, on tetrahedra",
    "part": "The worst to expect in the whole part",
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Analysis(Tabled):
    """``result`` holds Kt. Whatever was not asked for, or does not apply, is None."""

    result: Any
    description: Description | None = None
    stresses: ShaftStresses | None = None
    by_cutoff: Sequence[Any] | None = None
    directions: Any = None
    lines: Any = None
    check: Any = None
    part: Any = None
    failures: tuple[str, ...] = ()

    @property
    def kt(self) -> float:
        return self.result.kt

    @property
    def converged(self) -> bool:
        results = (self.result, *(self.by_cutoff or ()))
        return all(each.converged for each in results) and not self.failures

    @cached_property
    def formulas(self) -> dict[str, float] | None:
        """The textbook formulas, which are for a profile under normal stress."""
        if not isinstance(self.result.shape, fem.Profile) or self.result.load == "torsion":
            return None
        return textbook_kts(self.result.shape)

    @property
    def additions(self) -> dict[str, Any]:
        return {key: value for key in ADDITIONS if (value := getattr(self, key)) is not None}

    @property
    def warnings(self) -> tuple[str, ...]:
        sources = (self.result.shape, self.result, *self.additions.values())
        warnings = [text for source in sources for text in getattr(source, "warnings", ())]
        if self.by_cutoff is not None and not self.by_cutoff:
            warnings.append("No usual cut-off suits this surface. Give --cutoff-study UM UM.")
        return tuple(dict.fromkeys([*warnings, *self.failures]))

    def summary(self) -> dict[str, Any]:
        summary = self.result.summary()
        if self.stresses:
            summary |= self.stresses.summary() | {"method": "finite elements"}
        if self.formulas:
            summary["formulas"] = self.formulas
            summary["formula_differences_percent"] = differences_percent(self.formulas, self.kt)
        if self.description and self.description.areal:
            summary["areal"] = self.description.areal.summary()
        if self.by_cutoff:
            summary["cutoff_study"] = series_summary("short_cutoff_um", self.by_cutoff)
        summary |= {key: value.summary() for key, value in self.additions.items()}
        return summary | {"warnings": list(self.warnings)}

    def tables(self) -> list[Table]:
        tables = [Table(self.result.rows() + (self.stresses.rows() if self.stresses else []))]
        tables += [Table(value.rows(), ADDITIONS[key]) for key, value in self.additions.items()]
        if self.formulas:
            tables.append(Table(formula_rows(self.formulas, self.kt), has_header=True))
        if self.by_cutoff:
            tables += series_tables("short_cutoff_um", self.by_cutoff, self.warnings)
        return tables


def analyse(
    shape: Any,
    *,
    cutoff_study: bool | Sequence[float] = False,
    part_length_mm: float | None = None,
    part_area_mm2: float | None = None,
    directions: bool = False,
    lines: bool = False,
    check: bool = False,
    progress: bool = False,
    **settings: Any,
) -> Analysis:
    """What ``roughkt solve`` and ``roughkt shaft`` find: condition any shape, and solve it.

    ``settings`` are those of ``shape.conditioned`` and of ``fem.solve``. For a shaft, ``force_n``,
    ``moment_nm`` or ``torque_nm`` adds the stresses in MPa. The rest is found on request:

    ``cutoff_study``
        Kt at each of these short cut-offs in µm, or with True at the usual ones.
    ``part_length_mm``, ``part_area_mm2``
        The worst Kt to expect in that much surface.
    ``directions``, ``lines``, ``check``
        For a map: Kt against the load's direction, Kt of each line alone, and the hot spot solved
        again on tetrahedra.

    ``progress`` tells standard error what was read, and how a long solve is going.
    """
    conditioning, magnitudes = _taken(settings, CONDITIONING), _taken(settings, MAGNITUDES.values())
    size: dict[str, Any] = {"length_mm": part_length_mm, "area_mm2": part_area_mm2}
    is_sized = part_length_mm is not None or part_area_mm2 is not None
    is_map, shaft = isinstance(shape, fem.HeightMap), getattr(shape, "shaft", shape)
    if (directions or lines or check) and not is_map:
        raise InputError("Directions, lines and the check are for a whole map. Give a HeightMap.")
    if magnitudes and not isinstance(shaft, fem.Shaft):
        raise InputError(f"{' and '.join(magnitudes)} is for a shaft. Leave it out.")
    magnitude = magnitude_of(settings.get("load", "tension"), magnitudes)
    if is_map:  # before the filter, which takes seconds on such a map
        from fem.maps.height_map import require_solvable_size

        require_solvable_size(shape.z_um.size)

    raw, description = shape, None
    if not isinstance(raw, fem.Shaft):
        shape = raw.conditioned(**conditioning)
        description = Description(*(getattr(each, "surface", each) for each in (raw, shape)))
        if progress:
            console.announce(description.surface)
    elif conditioning or cutoff_study:
        raise InputError("A smooth notch has no surface to filter. Give a RoughShaft.")
    if is_sized:
        from pipeline.part_size import MARGIN, check_part

        check_part([shape], **size, margin=settings.get("margin", MARGIN))
    if progress and is_map:
        settings["progress"] = console.ticker()
    if is_sized and not is_map:  # the statistics need every valley
        settings["whole_surface"] = True

    failures = []

    def attempt(name: str, work: Callable[[], Any]) -> Any:
        """Kt is worth having even if something beside it cannot be found."""
        if progress and is_map:
            console.inform(name)
        try:
            return work()
        except fem.SolveError as error:
            failures.append(f"{name} failed. {error}")
            return None

    # This comes first, so that a cut-off which does not suit is refused before any solving.
    study = partial(_by_cutoff, raw, cutoff_study, conditioning | settings)
    by_cutoff = None if cutoff_study is False else attempt("The cut-off study", study)
    result, stresses = fem.solve(shape, **settings), None
    if isinstance(shaft, fem.Shaft):
        stresses = ShaftStresses(shaft, result.load, result.kt, result.kt_principal, magnitude)
    return Analysis(
        result=result,
        description=description,
        stresses=stresses,
        by_cutoff=by_cutoff,
        directions=attempt("The study of directions", result.by_direction) if directions else None,
        lines=attempt("The study of lines", lambda: result.by_line(raw)) if lines else None,
        check=attempt("The check on tetrahedra", result.on_tetrahedra) if check else None,
        part=pipeline.worst_in_part(result, **size) if is_sized else None,
        failures=tuple(failures),
    )


def _taken(settings: dict[str, Any], names: Any) -> dict[str, Any]:
    return {name: settings.pop(name) for name in names if name in settings}


def _by_cutoff(raw: Any, cutoffs: Any, settings: dict[str, Any]) -> list[Any]:
    kept = {k: v for k, v in settings.items() if k not in ("short_cutoff_um", "whole_surface")}
    return fem.cutoff_study(raw, None if cutoffs is True else cutoffs, **kept)
