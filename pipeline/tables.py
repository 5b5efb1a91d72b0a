"""Tables in and out: read as people save them, and written so that nothing is lost."""

import csv
import math
import os
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

import fem
from fem.reading.tables.cells import guarded
from fem.reading.tables.named import Table
from fem.writing import replacing
from pipeline.errors import InputError


def read_table(
    path: str | os.PathLike[str], *, sheet: str | None = None, has_header: bool = True
) -> Table:
    """``fem.read_table``, with the pipeline's own kind of error."""
    try:
        return fem.read_table(path, sheet=sheet, has_header=has_header)
    except fem.InputError as error:
        raise InputError(str(error)) from error


def write_table(
    path: str | os.PathLike[str],
    rows: Iterable[Mapping[str, Any]],
    *,
    columns: Sequence[str] | None = None,
    optional_columns: Container[str] = (),
) -> None:
    """Write rows as CSV, whole or not at all. Floats are exact; None and NaN are empty cells.

    Given ``columns``, the rows are streamed. Otherwise the columns are all the rows' keys.
    An earlier table is replaced if it differs only in ``optional_columns``, and is kept if not.
    """
    if columns is None:
        rows = list(rows)
        columns = list(dict.fromkeys(name for row in rows for name in row))
    with (
        replacing(path, optional_columns=optional_columns) as aside,
        aside.open("w", encoding="utf-8", errors="replace", newline="") as file,
    ):
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(cell_text, columns))
        writer.writerows([cell_text(row.get(name)) for name in columns] for row in rows)


def cell_text(value: Any) -> str:
    if isinstance(value, float | np.floating):
        return "" if math.isnan(value) else repr(float(value))
    if value is None:
        return ""
    if isinstance(value, int | np.integer):
        return str(value)
    return guarded(str(value).replace("\r\n", "\n").replace("\r", "\n"))
