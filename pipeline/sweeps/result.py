"""What a sweep reports when it ends."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from pipeline.display import Table, Tabled
from pipeline.sweeps.dataset import CSV_NAME, FAILURES_NAME, FIELDS_NAME, PAGE_NAME, failure_rows
from pipeline.sweeps.row_warnings import distinct_warnings, name_of
from pipeline.sweeps.store import Store


@dataclass(frozen=True)
class SweepResult(Tabled):
    """``rows`` counts the dataset, and ``solved`` those of its rows that this call made.

    Each of ``failures`` is a row of failures.csv. ``dataset`` is not written until it has a row.
    ``page`` describes it, and ``fields`` is fields.h5, if there is one.
    """

    dataset: Path
    rows: int = field()  # type: ignore[assignment]  # released before results had rows()
    solved: int
    failures: tuple[dict[str, Any], ...]
    warnings: tuple[str, ...]
    page: Path | None = None
    fields: Path | None = None

    def summary(self) -> dict[str, Any]:
        return asdict(self)

    def tables(self) -> list[Table]:
        counts = f"{self.dataset}: {self.rows:,} rows, {self.solved:,} of them new"
        failed = f"{self.dataset.with_name(FAILURES_NAME)}: {len(self.failures):,} specimens"
        lines = {
            "Dataset": counts if self.rows else "No specimen gave a row.",
            "Fields": self.fields,
            "Description": self.page,
            "Failures": self.failures and failed,
        }
        return [Table([(label, text) for label, text in lines.items() if text])]


def sweep_result(
    store: Store, folder: Path, known: list[str], *, before: int, beyond_count: int
) -> SweepResult:
    """``known`` holds the warnings that the sweep had before it began to solve."""
    rows, warned = store.count_rows()
    warnings = list(known)
    if warned:
        warnings.append(f"{warned:,} of {rows:,} rows have a warning: see the column of that name.")
        warnings += distinct_warnings(
            (name_of(row), row["warnings"]) for row in store.warned_rows()
        )
    if len(versions := store.versions()) > 1:
        warnings.append(f"The rows come from several versions: {'; '.join(versions)}.")
    if beyond_count:
        warnings.append(f"The dataset keeps {beyond_count:,} earlier rows beyond this count.")
    if store.has_fields:
        warnings += _field_warnings(store, rows)
    return SweepResult(
        dataset=folder / CSV_NAME,
        rows=rows,
        solved=rows - before,
        failures=tuple(failure_rows(store)),
        warnings=tuple(warnings),
        page=folder / PAGE_NAME if rows else None,
        fields=folder / FIELDS_NAME if store.has_fields else None,
    )


def _field_warnings(store: Store, rows: int) -> Iterator[str]:
    labels = {number: each for grid in store.grids().values() for number, each in grid.items()}
    if bare := rows - len(labels):
        yield (
            f"{bare:,} of {rows:,} rows have no field, being smooth shafts or in {FAILURES_NAME}. "
            f"Match {FIELDS_NAME} to the rows by its specimen numbers."
        )
    if warned := sum(bool(each.warnings) for each in labels.values()):
        yield f"{warned:,} fields have a warning of their own: see warnings in {FIELDS_NAME}."
        yield from distinct_warnings(
            (f"the field of specimen {number}", labels[number].warnings)
            for number in sorted(labels)
        )
