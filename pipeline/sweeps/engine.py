"""``sweep``: solve a study's specimens into a folder, from wherever the last run stopped."""

from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from pipeline import console
from pipeline.errors import InputError, WorkError
from pipeline.sweeps.agreement import STRESSES, allowed_difference, row_differences
from pipeline.sweeps.dataset import check_outputs, upgrade, write_outputs
from pipeline.sweeps.dispatch import (
    SOLVE,
    WORKER_WAIT_S,
    Attempt,
    Where,
    dispatch,
    inform,
    progress_bar,
)
from pipeline.sweeps.folder import claim_store
from pipeline.sweeps.result import SweepResult, sweep_result
from pipeline.sweeps.resume import resume
from pipeline.sweeps.specimens import specimen_count, specimens
from pipeline.sweeps.store import Store
from pipeline.sweeps.study import STUDY_KEYS, Study
from pipeline.sweeps.worker import Failure, Outcome

FAULTY_KF_VERSION = "0.2.0"  # Its search for Kf could lose the worst notch.


def sweep(
    study: Study,
    out: str | Path,
    *,
    count: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    worker_wait_s: float = WORKER_WAIT_S,
    parquet: bool = False,
    fields: bool = False,
    progress: bool = False,
    work: str = SOLVE,
) -> SweepResult:
    """Solve the first ``count`` specimens that ``out`` lacks, and write ``out/dataset.csv``.

    ``count`` and ``seed`` replace the study's own. The work runs on ``jobs`` processes, by default
    one for each core, or on the Dask cluster at ``scheduler``, which may be without workers for
    ``worker_wait_s``. ``fields`` adds fields.h5, for the rows that are there already too, and a
    folder that has fields goes on getting them. ``work`` names the function, as "module:name",
    that turns a specimen and its measured surface (or None) into a row's results.
    """
    study, where = _override(study, count=count, seed=seed), Where(jobs, scheduler, worker_wait_s)
    count, folder = specimen_count(study), Path(out)
    if fields and not any(family.recipe.has_field for family in study.families):
        raise InputError("A smooth shaft has no surface to give a field of. Leave out --fields.")
    check_outputs(folder, study, parquet=parquet)
    with claim_store(folder) as store:
        before = resume(store, study, folder)
        if store.is_from_first_release:
            upgrade(store, folder)
        warnings = [*study.warnings, *_unused_seed(study, seed), *_bring_up_to_date(store)]
        if store.own_work not in (None, work):
            warnings.append(f"{store.own_work} made rows here, and new ones come from {work}.")
        if progress:  # before a night's work, and not after it
            console.warn_at_once(warnings)
        try:
            fill(store, study, where, fields=fields, progress=progress, work=work)
        except (KeyboardInterrupt, WorkError):
            with suppress(WorkError):
                write_outputs(store, study, folder, parquet=parquet)
            raise
        write_outputs(store, study, folder, parquet=parquet)
        beyond = sum(number > count for number in before)
        return sweep_result(store, folder, warnings, before=len(before), beyond_count=beyond)


def fill(
    store: Store,
    study: Study,
    where: Where,
    *,
    progress: bool,
    fields: bool = False,
    work: str = SOLVE,
) -> None:
    """Solve what the store lacks: rows up to the study's count, and the field of any row."""
    count, finished = specimen_count(study), store.finished_ids()
    fields = fields or store.has_fields
    done = finished - store.lacking_fields() if fields else finished
    total = count + sum(number > count for number in finished)
    if total == len(done):
        return
    if work != SOLVE:
        store.record_work(work)
    wanted = (
        each for each in specimens(study, skip=done) if each.id <= count or each.id in finished
    )
    waiting = islice(wanted, total - len(done))
    limits: Any = {"work": work, "timeout_s": study.timeout_s, "attempts": study.attempts}
    with closing(where.pool()) as pool, progress_bar(total, len(done), progress) as bar:
        _record(dispatch(pool, waiting, fields=fields, **limits), store, bar)


def _override(study: Study, **values: int | None) -> Study:
    given: dict[str, Any] = {name: value for name, value in values.items() if value is not None}
    for name, value in given.items():
        given[name] = STUDY_KEYS[name].check(name, value)
    return replace(study, **given)


def _unused_seed(study: Study, seed: int | None) -> Iterator[str]:
    if seed is not None and not any(family.is_endless for family in study.families):
        yield "The study draws nothing at random, so the seed has no effect."


def _bring_up_to_date(store: Store) -> Iterator[str]:
    """Complete the rows of earlier versions, and warn of what those versions got wrong."""
    store.complete_rows()
    if mislabelled := store.rows_with_default_features:
        yield (
            f"In {mislabelled:,} rows from an earlier version, k_bar and the other perturbation "
            "features are for the default body in tension, and not for the row's own load and "
            "body. Their Kt is sound. To train on those features, sweep into a new folder."
        )
    layouts = store.row_of_each_layout()
    if any("kf" in row and row.get("roughkt_version") == FAULTY_KF_VERSION for row in layouts):
        yield (
            f"Some rows have a Kf from roughkt {FAULTY_KF_VERSION}, which could miss the notch "
            "that governs it. Check them with --verify, or sweep into a new folder."
        )
    if moved := store.join_splits():
        yield (
            f"{moved:,} earlier rows have moved to another split, that of a shaft of the same "
            "proportions. Score again any model that was trained on this dataset."
        )


def _record(tries: Iterator[Attempt], store: Store, bar: Any) -> None:
    failed, announced = 0, set()
    for attempt in tries:
        specimen = attempt.specimen
        outcome = _checked_against(store.row(specimen.id), attempt.outcome)
        if isinstance(outcome, Failure):
            store.add_failure(specimen, outcome)
            failed += attempt.is_last
            bar.set_postfix(failed=failed, refresh=False)
        else:
            store.add_result(specimen, outcome)
            if (source := specimen.source) and source.path not in announced and not bar.disable:
                announced.add(source.path)
                inform(f"Read {source.name}: {outcome.get('notes', '')}")
        bar.update(int(attempt.is_last))


def _checked_against(row: dict[str, Any] | None, outcome: Outcome) -> Outcome:
    """A field that is added later must have the stresses of the row that is there.

    The rms height may differ: version 0.1 filtered the ends of a trace in another way.
    """
    if row is None or isinstance(outcome, Failure):
        return outcome
    for name, difference in row_differences(row, outcome, STRESSES).items():
        if difference > allowed_difference(row):
            return Failure(
                "changed",
                f"Its row has {name} = {row[name]:.5g}, and it now gives {outcome[name]:.5g}, so "
                "its field would not match. Sweep into a new folder.",
            )
    return outcome
