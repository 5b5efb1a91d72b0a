"""Whether the files that people train on still hold what the store does.

Tables are compared cell by cell. A checksum would pass a table cut back to an earlier run's rows,
and version 0.1 kept none.
"""

import csv
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

from pipeline.sweeps.dataset import CSV_NAME, FIELDS_NAME, PARQUET_NAME
from pipeline.sweeps.folder import STORE_NAME
from pipeline.sweeps.measured import sha256
from pipeline.sweeps.rows import column_types
from pipeline.sweeps.store import Store
from pipeline.tables import cell_text


def edits(store: Store, folder: Path) -> Iterator[str]:
    """A message for each file that differs. Only the CSV file must be there."""
    checks = {CSV_NAME: _in_csv, PARQUET_NAME: _in_parquet, FIELDS_NAME: _in_fields}
    remedy = f"The sweep's own command writes it again from {STORE_NAME}"
    for name, check in checks.items():
        if not (path := folder / name).is_file():
            if name == CSV_NAME:
                yield f"{path} is missing. {remedy}."
        elif difference := check(path, store):
            yield (
                f"{path} has been changed, or its sweep has not ended: {difference}. "
                f"{remedy}, and keeps an edited file as a backup."
            )


def _in_csv(path: Path, store: Store) -> str | None:
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        lines = filter(None, csv.reader(file))
        try:
            return _difference(next(lines, []), lines, store, cell_text)
        except csv.Error as error:
            return f"it cannot be read ({error})"


def _in_parquet(path: Path, store: Store) -> str | None:
    try:
        from pyarrow import ArrowException
        from pyarrow.parquet import ParquetFile
    except ImportError:
        if store.has_written(sha256(path)):
            return None
        return "its checksum is not on record, and its cells cannot be compared without pyarrow"
    try:
        with ParquetFile(path) as file:
            lines = ([*row.values()] for batch in file.iter_batches() for row in batch.to_pylist())
            return _difference(file.schema_arrow.names, lines, store, lambda value: value)
    except (ArrowException, OSError) as error:
        return f"it cannot be read ({error})"


def _in_fields(path: Path, store: Store) -> str | None:
    import h5py

    if not store.has_written(sha256(path)):
        return "it is not a file that the sweep wrote"
    with h5py.File(path, locking=False) as file:
        found = sum(len(grid["specimen"]) for grid in ([file] if "k" in file else file.values()))
    stored = sum(map(len, store.grids().values()))
    return None if found == stored else f"it has {found:,} of the {stored:,} fields"


def _difference(
    header: list[str], lines: Iterable[Sequence[Any]], store: Store, written: Callable[[Any], Any]
) -> str | None:
    """The first one. ``written`` turns a stored value into what this kind of file holds."""
    columns = list(column_types(store.row_of_each_layout()))
    if lost := [name for name in columns if name not in header]:
        return f"it lacks the column {lost[0]}"
    if len(header) > len(columns):
        return f"it has {len(header)} columns, and the store has {len(columns)}"
    for number, (line, row) in enumerate(zip_longest(lines, store.rows()), 1):
        if row is None:
            return f"it has more than the store's {number - 1:,} rows"
        if line is None:
            return f"it ends before specimen {row['specimen']}"
        if len(line) != len(header):
            return f"row {number:,} has {len(line)} cells, under {len(header)} columns"
        for name, found in zip(header, line, strict=True):
            stored = written(row.get(name))
            if found != stored and repr(found) != repr(stored):  # NaN differs from itself
                return f"row {number:,} has {name} = {found!r}, and the store has {stored!r}"
    return None
