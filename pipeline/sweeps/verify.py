"""``verify_sweep``: solve a sample of a stored sweep again, and say how far the values moved."""

import random
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fem.display import percent
from pipeline.display import Table, Tabled
from pipeline.errors import InputError
from pipeline.sweeps.agreement import allowed_difference, field_difference, row_differences
from pipeline.sweeps.dispatch import SOLVE, WORKER_WAIT_S, Attempt, Where, dispatch, progress_bar
from pipeline.sweeps.edits import edits
from pipeline.sweeps.folder import read_store
from pipeline.sweeps.store import Store
from pipeline.sweeps.study import COUNT
from pipeline.sweeps.worker import Failure


@dataclass(frozen=True)
class Verification(Tabled):
    """Each of ``specimens`` has ``kt_stored``, ``kt`` and the relative ``differences``.

    It ``agrees`` if none of those is over ``allowed``. One that failed has a ``message`` instead.
    ``edits`` tells of each file that does not hold what the store does. With any, the whole does
    not agree.
    """

    specimens: tuple[dict[str, Any], ...]
    warnings: tuple[str, ...]
    edits: tuple[str, ...] = ()

    @property
    def agrees(self) -> bool:
        return not self.edits and all(each["agrees"] for each in self.specimens)

    @property
    def greatest_difference(self) -> float | None:
        solved = (each for each in self.specimens if "differences" in each)
        return max((max(each["differences"].values()) for each in solved), default=None)

    def summary(self) -> dict[str, Any]:
        names = ("agrees", "greatest_difference", "specimens", "edits", "warnings")
        return {name: getattr(self, name) for name in names}

    def tables(self) -> list[Table]:
        agreeing = sum(each["agrees"] for each in self.specimens)
        greatest = "" if self.greatest_difference is None else percent(self.greatest_difference)
        header = "Specimen", "Stored Kt", "Kt now", "Greatest difference", "Verdict"
        total = "All", "", "", greatest, f"{agreeing} of {len(self.specimens)} agree"
        files = "DIFFER from the store: see the warnings" if self.edits else "hold what is stored"
        solved = Table([header, *map(_line, self.specimens), total], has_header=True)
        return [solved, Table([("The dataset's files", files)])]


def verify_sweep(
    folder: str | Path,
    count: int = 10,
    *,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    worker_wait_s: float = WORKER_WAIT_S,
    progress: bool = False,
    work: str = SOLVE,
) -> Verification:
    """Solve ``count`` stored specimens again, chosen at random. Nothing is written.

    Kt, Kf, the rms height and any stored field must each agree within twice the tolerance, and
    the folder's tables and fields must hold what its store does. ``work`` is that of ``sweep``.
    The name that a folder records is never run unasked, since the folder may be a stranger's.
    """
    COUNT.check("The number to verify", count)
    folder, where = Path(folder), Where(jobs, scheduler, worker_wait_s)
    with read_store(folder) as store:
        if not (finished := sorted(store.finished_ids())):
            raise InputError(f"{folder} holds no rows to verify. Run its sweep first.")
        chosen = sorted(random.Random(seed).sample(finished, min(count, len(finished))))
        if any("kt" not in row for row in store.row_of_each_layout()):
            raise InputError(f"The work that made the rows of {folder} gave no kt to compare.")
        edited = tuple(edits(store, folder))
        waiting, checked = filter(None, map(store.specimen, chosen)), {}
        with closing(where.pool()) as pool, progress_bar(len(chosen), 0, progress) as bar:
            for attempt in dispatch(pool, waiting, fields=store.has_fields, work=work):
                checked[attempt.specimen.id] = _compare(attempt, store)
                bar.update(int(attempt.is_last))
        warnings = (*edited, *_other_work(store, work))
        return Verification(tuple(checked[number] for number in chosen), warnings, edited)


def _compare(attempt: Attempt, store: Store) -> dict[str, Any]:
    number, again = attempt.specimen.id, attempt.outcome
    row = store.row(number)
    assert row is not None
    stored = {"specimen": number, "kt_stored": row["kt"], "made_by": row.get("roughkt_version")}
    if isinstance(again, Failure):
        return stored | {"agrees": False, "message": again.message}
    differences, allowed = row_differences(row, again), allowed_difference(row)
    if field := store.field(number):
        differences["field"] = field_difference(field, again["field"], row.get("margin", 0))
    agrees = max(differences.values()) <= allowed
    return stored | {
        "kt": again["kt"],
        "differences": differences,
        "allowed": allowed,
        "agrees": agrees,
    }


def _other_work(store: Store, work: str) -> Iterator[str]:
    if store.own_work not in (None, work):
        yield (
            f"The rows were made by {store.own_work}, and have been solved again without it. "
            f"To use it, call pipeline.verify_sweep(work={store.own_work!r})."
        )


def _line(each: dict[str, Any]) -> tuple[str, ...]:
    stored = str(each["specimen"]), f"{each['kt_stored']:.5f}"
    if "message" in each:
        return *stored, "", "", f"FAILED: {each['message']}"
    name, greatest = max(each["differences"].items(), key=lambda item: item[1])
    verdict = "agrees" if each["agrees"] else f"DIFFERS by more than {percent(each['allowed'])}"
    return (
        *stored,
        f"{each['kt']:.5f}",
        percent(greatest) + f", in {name}" * (greatest > 0),
        verdict,
    )
