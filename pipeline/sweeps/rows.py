"""The columns of a dataset's row."""

from collections.abc import Iterable, Mapping
from typing import Any

from pipeline.sweeps.descriptions import STRESS_COLUMNS
from pipeline.sweeps.specimens import Specimen
from pipeline.sweeps.splits import split_of, surface_id

FIRST = ("specimen", "family", "file", "row")
PROVENANCE = ("seed", "file_sha256", "roughkt_version", "gmsh_version")
LAST = ("surface", "split", *PROVENANCE, "notes", "warnings")
# These names are for what the finished surface has, which is not always what was asked for.
NOMINAL = ("ra_um", "sa_um", "lay_deg")


def make_row(specimen: Specimen, results: Mapping[str, Any]) -> dict[str, Any]:
    """The specimen's id, then its results, then each input that no result has the name of."""
    inputs = {"kind": specimen.kind, **specimen.values, "seed": specimen.seed}
    inputs |= {f"nominal_{name}": inputs.pop(name) for name in NOMINAL if name in inputs}
    inputs |= zip(STRESS_COLUMNS, inputs.pop("stress", ()), strict=False)
    for name, key in specimen.recipe.solve.items():
        inputs.setdefault(name, key.implied)
    inputs["surface_kind"] = inputs.pop("surface", None)
    if source := specimen.source:
        inputs |= {"file": source.name, "row": source.row, "file_sha256": source.sha256}
    row = {"specimen": specimen.id, "family": specimen.family, **results}
    row |= {name: value for name, value in inputs.items() if name not in results}
    row.setdefault("surface", surface_id(specimen))  # a user's own work may give one
    row["split"] = split_of(specimen)
    return {name: value for name, value in row.items() if value is not None}


def column_types(rows: Iterable[Mapping[str, Any]]) -> dict[str, type]:
    """Every column of the rows, in the order that tables show them."""
    types = {name: type(value) for row in rows for name, value in row.items()}
    order = [*FIRST, *(name for name in types if name not in FIRST + LAST), *LAST]
    return {name: types[name] for name in order if name in types}
