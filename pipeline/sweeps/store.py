"""A sweep's record. Each specimen, with its field, is one SQLite transaction: whole or absent."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import asdict
from typing import Any

from fem.writing import legible
from pipeline.sweeps.descriptions import is_default_body
from pipeline.sweeps.design import digest
from pipeline.sweeps.fields import Field, Labels
from pipeline.sweeps.measured import Source
from pipeline.sweeps.rows import make_row
from pipeline.sweeps.specimens import Specimen
from pipeline.sweeps.worker import Failure

FORMAT = 1
# Version 0.1 lacks these two tables, and ignores them. ``written`` knows our files from the user's.
LATER_TABLES = (
    "CREATE TABLE written (sha256 TEXT PRIMARY KEY)",
    "CREATE TABLE fields (specimen INTEGER PRIMARY KEY, grid TEXT NOT NULL, "
    "warnings TEXT NOT NULL, z_um BLOB NOT NULL, k BLOB NOT NULL, k_principal BLOB NOT NULL)",
)
# What the study's JSON says of the rows. The rest of it is the study's identity.
WORK, DEFAULT_FEATURES = NOTES = "work", "rows with default features"
SCHEMA = f"""
BEGIN;
CREATE TABLE study (identity TEXT NOT NULL);
CREATE TABLE finished (
    specimen INTEGER PRIMARY KEY, layout INTEGER NOT NULL, has_warnings INTEGER NOT NULL,
    inputs TEXT NOT NULL, row TEXT NOT NULL
);
CREATE TABLE failed (
    specimen INTEGER PRIMARY KEY, inputs TEXT NOT NULL,
    attempts INTEGER NOT NULL, cause TEXT NOT NULL, message TEXT NOT NULL
);
{";".join(LATER_TABLES)};
PRAGMA user_version = {FORMAT};
COMMIT;
"""


class Store:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database

    @property
    def is_from_first_release(self) -> bool:
        return self._value("SELECT 1 FROM sqlite_master WHERE name = 'written'") is None

    def upgrade(self, checksums: Iterable[str]) -> None:
        """Give a store of version 0.1 the later tables."""
        with self._database:
            self._database.execute("BEGIN")
            for table in LATER_TABLES:
                self._database.execute(table)
            self._database.executemany("INSERT INTO written VALUES (?)", zip(checksums))

    def complete_rows(self) -> None:
        """Give the later columns to the rows of earlier versions, which may add some at any time.

        No cell that they wrote changes, not even an empty one. Version 0.2 had a rough notch's
        kind of profile under ``surface``, and that moves to ``surface_kind``.
        """
        are_old = f"""WHERE row NOT GLOB '*"surface":"s{"[0-9a-f]" * 12}","split":*'"""
        old_columns = {name for row in self.row_of_each_layout(are_old) for name in row}
        old_columns -= {"surface", "split"}
        mislabelled = sum(
            "k_bar" in row and not is_default_body(row) for row in self._rows(are_old)
        )

        def completed(inputs: str, stored: str) -> str:
            specimen, row = _decode(inputs), json.loads(stored)
            row.pop("split", None)
            if "surface" in specimen.values:
                row.pop("surface", None)
            whole, empty = make_row(specimen, row), old_columns - row.keys()
            return _json({name: value for name, value in whole.items() if name not in empty})

        self._database.create_function("completed", 2, completed)
        with self._database:
            self._database.execute(  # version 0.1 kept the failed tries of a finished specimen
                "DELETE FROM failed WHERE specimen IN "
                """(SELECT specimen FROM finished WHERE instr(row, '"split":') = 0)"""
            )
            self._database.execute(f"UPDATE finished SET row = completed(inputs, row) {are_old}")
            if mislabelled:
                self._note(DEFAULT_FEATURES, self.rows_with_default_features + mislabelled)

    @property
    def rows_with_default_features(self) -> int:
        """Versions to 0.2 gave the default body's perturbation features to rows of any other."""
        return self._study().get(DEFAULT_FEATURES, 0)

    def join_splits(self) -> int:
        """Put each surface's rows in the split of its first, and return how many moved.

        Only smooth shafts can move, so the rows that have a seed or a file are not read.
        """
        splits: dict[str, str] = {}
        moved = {}
        for row in self._rows("""WHERE row NOT GLOB '*"seed":*' AND row NOT GLOB '*"file":*'"""):
            if (split := splits.setdefault(row["surface"], row["split"])) != row["split"]:
                moved[row["specimen"]] = _json(row | {"split": split})
        with self._database:
            query = "UPDATE finished SET row = ? WHERE specimen = ?"
            self._database.executemany(query, zip(moved.values(), moved, strict=True))
        return len(moved)

    def identity(self) -> dict[str, Any]:
        return {name: value for name, value in self._study().items() if name not in NOTES}

    @property
    def own_work(self) -> str | None:
        """The user's function that last made rows, if any. Versions to 0.2 did not record it."""
        return self._study().get(WORK)

    def record_work(self, work: str) -> None:
        with self._database:
            self._note(WORK, work)

    def begin(self, identity: Mapping[str, Any]) -> None:
        """Give a store with no finished specimen to a study."""
        with self._database:
            self._database.execute("DELETE FROM study")
            self._database.execute("DELETE FROM failed")
            self._database.execute("INSERT INTO study VALUES (?)", [json.dumps(identity)])

    def add_result(self, specimen: Specimen, results: Mapping[str, Any]) -> None:
        """Keep the row, unless the specimen has one already, and any ``field`` in the results."""
        row = make_row(specimen, results)
        field = row.pop("field", None)
        layout = digest(*row, row.get("roughkt_version"), row.get("gmsh_version"))
        cells = specimen.id, layout, bool(row.get("warnings")), _json(asdict(specimen)), _json(row)
        with self._database:
            self._database.execute("INSERT OR IGNORE INTO finished VALUES (?, ?, ?, ?, ?)", cells)
            self._database.execute("DELETE FROM failed WHERE specimen = ?", [specimen.id])
            if field:
                self._database.execute(
                    "INSERT INTO fields VALUES (?, ?, ?, ?, ?, ?)", (specimen.id, *field)
                )

    def add_failure(self, specimen: Specimen, failure: Failure) -> None:
        with self._database:
            self._database.execute(
                "INSERT INTO failed VALUES (?, ?, 1, ?, ?) ON CONFLICT (specimen) DO UPDATE SET "
                "inputs = excluded.inputs, attempts = attempts + 1, "
                "cause = excluded.cause, message = excluded.message",
                (specimen.id, _json(asdict(specimen)), failure.cause, legible(failure.message)),
            )

    def add_written(self, sha256: str) -> None:
        with self._database:
            self._database.execute("INSERT OR IGNORE INTO written VALUES (?)", [sha256])

    def has_written(self, sha256: str) -> bool:
        query = "SELECT 1 FROM written WHERE sha256 = ?"
        return not self.is_from_first_release and bool(self._value(query, sha256))

    def finished_ids(self) -> set[int]:
        return {number for (number,) in self._database.execute("SELECT specimen FROM finished")}

    def row(self, number: int) -> dict[str, Any] | None:
        return next(self._rows("WHERE specimen = ?", number), None)

    def rows(self) -> Iterator[dict[str, Any]]:
        return self._rows("")

    def warned_rows(self) -> Iterator[dict[str, Any]]:
        return self._rows("WHERE has_warnings")

    def row_of_each_layout(self, where: str = "") -> Iterator[dict[str, Any]]:
        """The first row of each set of columns and versions, found without parsing the rest."""
        firsts = f"SELECT min(specimen) FROM finished {where} GROUP BY layout"
        return self._rows(f"WHERE specimen IN ({firsts})")

    def versions(self) -> list[str]:
        made_by = (
            f"roughkt {row.get('roughkt_version')} with gmsh {row.get('gmsh_version')}"
            for row in self.row_of_each_layout()
        )
        return list(dict.fromkeys(made_by))

    def count_rows(self) -> tuple[int, int]:
        """How many rows there are, and how many of them have warnings."""
        query = "SELECT count(*), coalesce(sum(has_warnings), 0) FROM finished"
        return self._database.execute(query).fetchone()

    def failures(self) -> Iterator[tuple[Specimen, int, Failure]]:
        """Each specimen whose last try failed, with its number of tries."""
        for inputs, attempts, cause, message in self._database.execute(
            "SELECT inputs, attempts, cause, message FROM failed ORDER BY specimen"
        ):
            yield _decode(inputs), attempts, Failure(cause, message)

    def specimen(self, number: int) -> Specimen | None:
        query = "SELECT inputs FROM finished WHERE specimen = ? "
        query += "UNION ALL SELECT inputs FROM failed WHERE specimen = ?"
        inputs = self._value(query, *[min(number, 2**62)] * 2)
        return _decode(inputs) if inputs else None

    @property
    def has_fields(self) -> bool:
        return not self.is_from_first_release and bool(self._value("SELECT 1 FROM fields"))

    def field(self, number: int) -> Field | None:
        query = "SELECT grid, warnings, z_um, k, k_principal FROM fields WHERE specimen = ?"
        found = self.has_fields and self._database.execute(query, [number]).fetchone()
        return Field(*found) if found else None

    def grids(self) -> dict[str, dict[int, Labels]]:
        """For each grid of the fields, its specimens in order."""
        grids: dict[str, dict[int, Labels]] = {}
        for number, grid, warnings, row in self._database.execute(
            "SELECT specimen, grid, warnings, row FROM fields JOIN finished USING (specimen) "
            "ORDER BY specimen"
        ):
            grids.setdefault(grid, {})[number] = Labels(json.loads(row)["split"], warnings)
        return grids

    def lacking_fields(self) -> set[int]:
        """The finished specimens that could have a field, and have none."""
        query = "SELECT inputs FROM finished WHERE specimen NOT IN (SELECT specimen FROM fields)"
        finished = (_decode(inputs) for (inputs,) in self._database.execute(query))
        return {specimen.id for specimen in finished if specimen.recipe.has_field}

    def _study(self) -> dict[str, Any]:
        return json.loads(self._value("SELECT identity FROM study") or "{}")

    def _note(self, name: str, value: Any) -> None:
        study = json.dumps(self._study() | {name: value})
        self._database.execute("UPDATE study SET identity = ?", [study])

    def _rows(self, where: str, *values: Any) -> Iterator[dict[str, Any]]:
        query = f"SELECT row FROM finished {where} ORDER BY specimen"
        return (json.loads(row) for (row,) in self._database.execute(query, values))

    def _value(self, query: str, *values: Any) -> Any:
        found = self._database.execute(f"{query} LIMIT 1", values).fetchall()
        return found[0][0] if found else None


@contextmanager
def memory_store() -> Iterator[Store]:
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(SCHEMA)
        yield Store(database)


def _json(value: Mapping[str, Any]) -> str:
    return json.dumps(value, separators=(",", ":"))


def _decode(inputs: str) -> Specimen:
    fields = json.loads(inputs)
    source = fields.pop("source")
    return Specimen(**fields, source=source and Source(**source))
