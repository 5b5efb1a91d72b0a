"""The files that a sweep leaves: views of its store, each replaced whole or not at all.

The store has the checksum of all that it wrote. Any other file in the way has been edited, or is
not ours, and is kept as a backup.
"""

import shutil
from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fem.writing import check_writable, keep_backup, replacing
from fem.writing.files import ASIDE_PREFIX
from pipeline.errors import InputError
from pipeline.reports.dataset_page import write_dataset_page
from pipeline.sweeps.fields import write_fields
from pipeline.sweeps.folder import STORE_NAME, read_store, unwritable
from pipeline.sweeps.measured import sha256
from pipeline.sweeps.rows import column_types, make_row
from pipeline.sweeps.store import Store
from pipeline.sweeps.study import Study
from pipeline.tables import write_table

CSV_NAME, PARQUET_NAME, FIELDS_NAME = DATA_NAMES = "dataset.csv", "dataset.parquet", "fields.h5"
PAGE_NAME, FAILURES_NAME = "dataset.html", "failures.csv"
NAMES = (*DATA_NAMES, PAGE_NAME, FAILURES_NAME)
ROWS_PER_GROUP = 10_000

Writers = dict[str, Callable[[Path], object]]


def check_outputs(folder: Path, study: Study, *, parquet: bool) -> None:
    """Refuse now what would otherwise fail, or displace a file, after a night's work."""
    if parquet and not find_spec("pyarrow"):
        raise InputError(
            "Parquet needs pyarrow, which the extra named parquet installs. "
            'In a clone of roughkt, run: pip install ".[parquet]"'
        )
    if folder.is_file():
        raise InputError(f"{folder} is a file. Give a folder as --out.")
    inputs = {source.path for family in study.families for source in family.sources}
    for name in NAMES:
        check_writable(folder / name, inputs if (folder / name).exists() else ())
    for name in DATA_NAMES:
        if (folder / name).exists() and not _has_rows(folder):
            raise InputError(
                f"{folder / name} has no {STORE_NAME} with its rows beside it, so a sweep would "
                "replace it with other data. Move it away, or choose another --out."
            )


def upgrade(store: Store, folder: Path) -> None:
    """Version 0.1 kept no checksums, so write its tables again as it did, and take theirs."""
    with _writing_in(folder), TemporaryDirectory(prefix=ASIDE_PREFIX, dir=folder) as aside:
        for name, write in _tables(store, (folder / PARQUET_NAME).exists()).items():
            write(Path(aside, name))
        store.upgrade({sha256(path) for path in Path(aside).iterdir()})


def write_outputs(store: Store, study: Study, folder: Path, *, parquet: bool) -> None:
    """A Parquet file that is there is kept up to date."""
    store.join_splits()
    writers = _tables(store, parquet or (folder / PARQUET_NAME).exists())
    if store.has_fields:
        writers[FIELDS_NAME] = lambda path: write_fields(path, store.grids(), store.field)
    if CSV_NAME in writers:
        writers[PAGE_NAME] = lambda path: write_dataset_page(path, study, store)

    def is_ours(path: Path) -> bool:
        return store.has_written(sha256(path))

    with _writing_in(folder):
        _remove_leftovers(folder)
        for name, write in writers.items():
            with replacing(folder / name, is_earlier=is_ours) as aside:
                write(aside)
                store.add_written(sha256(aside))
        if FAILURES_NAME not in writers and (stale := folder / FAILURES_NAME).exists():
            (Path.unlink if is_ours(stale) else keep_backup)(stale)


def write_rows(path: Path, store: Store, optional_columns: Container[str] = ()) -> None:
    columns = list(column_types(store.row_of_each_layout()))
    write_table(path, store.rows(), columns=columns, optional_columns=optional_columns)


def failure_rows(store: Store) -> list[dict[str, Any]]:
    return [
        make_row(specimen, {"attempts": tries, "cause": failure.cause, "message": failure.message})
        for specimen, tries, failure in store.failures()
    ]


@contextmanager
def _writing_in(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        path = folder / Path(error.filename or "").name
        raise unwritable(path, error.strerror or str(error)) from error


def _tables(store: Store, parquet: bool) -> Writers:
    writers: Writers = {}
    if types := column_types(store.row_of_each_layout()):
        writers[CSV_NAME] = lambda path: write_rows(path, store)
    if types and parquet and find_spec("pyarrow"):
        writers[PARQUET_NAME] = lambda path: _write_parquet(path, store, types)
    if failures := failure_rows(store):
        columns = list(column_types(failures))
        writers[FAILURES_NAME] = lambda path: write_table(path, failures, columns=columns)
    return writers


def _write_parquet(path: Path, store: Store, types: dict[str, type]) -> None:
    import pyarrow as pa
    from pyarrow.parquet import ParquetWriter

    arrow = {float: pa.float64(), int: pa.int64(), bool: pa.bool_(), str: pa.string()}
    schema = pa.schema({name: arrow[kind] for name, kind in types.items()})
    rows = store.rows()
    with ParquetWriter(path, schema) as writer:
        while group := list(islice(rows, ROWS_PER_GROUP)):
            writer.write_table(pa.Table.from_pylist(group, schema))


def _has_rows(folder: Path) -> bool:
    if not ((folder / STORE_NAME).is_file() and (folder / STORE_NAME).stat().st_size):
        return False
    with read_store(folder) as store:
        return store.count_rows()[0] > 0


def _remove_leftovers(folder: Path) -> None:
    """Of a sweep that was killed while it wrote. Another command's may be in use."""
    for aside in folder.glob(f"{ASIDE_PREFIX}*"):
        if any(path.name in NAMES for path in aside.rglob("*")):
            shutil.rmtree(aside)
