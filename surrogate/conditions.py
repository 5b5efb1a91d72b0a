"""What a dataset's rows were solved under. A model that is not told of it cannot allow for it."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from surrogate.arrays import Table
from surrogate.columns import headers_for, headers_of, named_columns
from surrogate.errors import InputError
from surrogate.surfaces.names import SURFACE, name_columns

OF_KT = ("model", "load", "kind", "shape", "surface_kind", "depth_um", "poisson", "margin")
OF_KF = ("kf_method", "critical_distance_um")
# A map's load and a notch's shape can each be told in several ways, of which one is enough.
DESCRIPTIONS = (
    (("angle_deg",), ("sxx", "syy", "sxy")),
    (("diameter_ratio", "radius_ratio", "hole_ratio"), ("outer_mm", "inner_mm", "radius_mm")),
)
ALSO_HEADED = {"poisson": ("nu", "ν", "Poisson's ratio"), "surface_kind": ("surface",)}
VALUES_NAMED = 4

Conditions = dict[str, list[str]]


def conditions(table: Table, target: str, inputs: Collection[str]) -> Conditions:
    """The distinct values of each column that bears on the target, and is not an input."""
    # The column surface is a condition where it holds kinds of finish, and not names.
    surfaces = name_columns(table, SURFACE)
    columns = {h: cells for h, cells in (named_columns(table) or {}).items() if h not in surfaces}

    def values_of(names: Sequence[str]) -> Conditions:
        spellings = (each for name in names for each in (name, *ALSO_HEADED.get(name, ())))
        headers = (header for each in spellings for header in headers_for(list(columns), each))
        return {header: list(dict.fromkeys(_labels(columns[header], header))) for header in headers}

    def unused(found: Conditions) -> Conditions:
        return {h: values for h, values in found.items() if not headers_for([*inputs, target], h)}

    found = unused(values_of((*OF_KT, *(OF_KF if target.lower().startswith("kf") else ()))))
    for ways in DESCRIPTIONS:
        told = [way for way in map(values_of, ways) if any(map(all, way.values()))]
        found |= unused(max(told, key=lambda way: len(way) - len(unused(way)), default={}))
    return found


def pooling_warnings(fitted: Conditions) -> list[str]:
    return [
        f"The rows differ in {name} ({_some(values)}), which is not an input, so one model is "
        f"fitted to them all. Choose rows with --where {name}={next(filter(None, values))}"
        + (", or add it to --inputs." if all(map(_is_number, values)) else ".")
        for name, values in fitted.items()
        if len(values) > 1
    ]


def mismatch_warnings(fitted: Mapping[str, Any], asked: Conditions) -> list[str]:
    """For a table whose rows were solved under conditions that a model's own rows were not."""
    if kinds := fitted.get("surface") or fitted.get("surface_kind"):  # datasets have either header
        fitted = {**fitted, "surface": kinds, "surface_kind": kinds}
    return [
        f"The model was fitted on rows with {name} = {_some(fitted[name])}, and knows nothing of "
        f"this table's {_some(unseen)}. Fit it on rows of that kind."
        for name, values in asked.items()
        if name in fitted and (unseen := [v for v in values if v and v not in fitted[name]])
    ]


def rows_where(table: Table, where: Mapping[str, Any]) -> dict[str, Any]:
    """The rows that hold the given value, or one of a list of values, in each named column.

    Columns that are empty in all of those rows are left out.
    """
    columns, headers = named_columns(table) or {}, headers_of(table) or ()
    chosen: Any = True
    for name, wanted in where.items():
        if len(meant := headers_for(headers, name)) != 1:
            raise InputError(f"No one column is {name!r}. Choose among {', '.join(headers)}.")
        labels = _labels(columns[meant[0]], name)
        values = _labels(np.atleast_1d(np.array(wanted, dtype=object)), name)
        left = np.array(labels)[np.broadcast_to(chosen, len(labels))].tolist()
        if absent := [value for value in values if value not in left]:
            raise InputError(
                f"No row {'is left that ' if chosen is not True else ''}has {name} = {absent[0]}. "
                f"Choose among {_some(list(dict.fromkeys(left)))}."
            )
        chosen = chosen & np.isin(labels, values)
    kept = {name: column[chosen] for name, column in columns.items()} if where else columns
    return {name: column for name, column in kept.items() if any(_labels(column, name))}


def _labels(cells: Any, name: str) -> list[str]:
    """Cells as text, in which 5000 and 5000.0 are the same."""
    texts = (f"{float(cell):.12g}" if _is_number(cell) else str(cell).strip() for cell in cells)
    empty = "tension" if name == "load" else ""  # datasets from before there were other loads
    return [empty if text in ("", "nan", "None") else text for text in texts]


def _is_number(cell: Any) -> bool:
    try:
        float(cell)
    except (TypeError, ValueError):
        return False
    return True


def _some(values: list[str]) -> str:
    more = f" and {len(values) - VALUES_NAMED} more" if len(values) > VALUES_NAMED else ""
    return ", ".join(value or "none" for value in values[:VALUES_NAMED]) + more
