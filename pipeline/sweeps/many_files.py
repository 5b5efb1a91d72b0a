"""``solve_files``: a sweep of measured files, whose rows are handed back."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fem.display import with_error
from fem.writing import check_writable
from fem.writing.files import is_stream
from pipeline.display import Table, Tabled
from pipeline.errors import InputError, WorkError
from pipeline.sweeps.dataset import failure_rows, write_rows
from pipeline.sweeps.dispatch import Where
from pipeline.sweeps.engine import fill, sweep
from pipeline.sweeps.family import known_keys
from pipeline.sweeps.folder import read_store
from pipeline.sweeps.row_warnings import distinct_warnings, name_of
from pipeline.sweeps.store import Store, memory_store
from pipeline.sweeps.study import make_study

SHOWN = {"x_um": "At x (µm)", "y_um": "At y (µm)", "ra_um": "Ra (µm)", "sa_um": "Sa (µm)"}
# With the study's keys, the columns that one table of ours may have and the next lack.
OPTIONAL = ("row", "kf", "kf_error_estimate", "kf_x_um", "kf_y_um", "k1_max", "k2_max", "k_plate")


@dataclass(frozen=True)
class SolvedFiles(Tabled):
    """``results`` holds the dataset's rows, and ``failures`` those of failures.csv."""

    results: tuple[dict[str, Any], ...]
    failures: tuple[dict[str, Any], ...]
    dataset: Path | None

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(distinct_warnings((name_of(row), row["warnings"]) for row in self.results))

    def summary(self) -> dict[str, Any]:
        rest = {name: getattr(self, name) for name in ("failures", "dataset", "warnings")}
        return {"rows": self.results} | rest

    def tables(self) -> list[Table]:
        if not self.results:
            return [Table([("No profile gave a row.",)])]
        shown = [name for name in SHOWN if all(name in row for row in self.results)]
        lines = (
            (
                name_of(row),
                with_error(row["kt"], row["error_estimate"]),
                *(f"{row[name]:.{6 if name in ('x_um', 'y_um') else 4}g}" for name in shown),
                f"{row['short_cutoff_um']:g}" if row.get("short_cutoff_um") else "none",
            )
            for row in self.results
        )
        header = "Profile", "Kt", *(SHOWN[name] for name in shown), "Short cut-off (µm)"
        written = [Table([("Dataset:", self.dataset)])] if self.dataset else []
        return [Table([header, *lines], has_header=True), *written]


def solve_files(
    files: Iterable[str | Path],
    out: str | Path | None = None,
    *,
    jobs: int | None = None,
    progress: bool = False,
    **keys: Any,
) -> SolvedFiles:
    """Solve each file, or each of its ``rows``. ``keys`` are those of a measured family.

    ``out`` is a CSV file, or the folder of a sweep, which can be resumed. After an interruption
    either holds the rows that had finished, or NAME.unfinished.csv does if the file was there.
    """
    names = [str(file) for file in ([files] if isinstance(files, str | Path) else files)]
    if studies := [name for name in names if name.lower().endswith(".toml")]:
        raise InputError(f"{studies[0]} is a study. Give it to `roughkt sweep`.")
    study = make_study({"family": {"kind": "measured", "files": names}, **keys})
    out = None if out is None else Path(out)
    if out and is_folder(out):
        dataset = sweep(study, out, jobs=jobs, progress=progress).dataset
        with read_store(out) as store:
            return _solved(store, dataset)
    if out:
        check_writable(out, {source.path for source in study.families[0].sources})
    with memory_store() as store:
        try:
            fill(store, study, Where(jobs, None), progress=progress)
        except (KeyboardInterrupt, WorkError) as error:
            if out and store.finished_ids():
                # Part of a table is no replacement for a whole one.
                is_taken = out.exists() and not is_stream(out)
                part = out.with_stem(f"{out.stem}.unfinished") if is_taken else out
                _write(store, part)
                error.add_note(f"The rows that had finished are in {part}.")
            raise
        if out and store.finished_ids():
            _write(store, out)
        return _solved(store, out)


def is_folder(out: Path) -> bool:
    return out.is_dir() or not (out.suffix or is_stream(out))


def _solved(store: Store, dataset: Path | None) -> SolvedFiles:
    rows = tuple(store.rows())
    return SolvedFiles(rows, tuple(failure_rows(store)), dataset if rows else None)


def _write(store: Store, path: Path) -> None:
    write_rows(path, store, optional_columns={*OPTIONAL, *known_keys()})
