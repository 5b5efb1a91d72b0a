"""Make any specimens of a sweep again, from its folder and their ids."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import fem
from fem.display import with_error
from fem.writing import check_writable
from pipeline.display import Table, Tabled
from pipeline.errors import InputError
from pipeline.sweeps.dispatch import progress_bar
from pipeline.sweeps.folder import read_store
from pipeline.sweeps.measured import SourceReader
from pipeline.sweeps.record import Record
from pipeline.sweeps.row_warnings import SEPARATOR, distinct_warnings
from pipeline.sweeps.specimens import Specimen


@dataclass(frozen=True)
class Remade(Tabled):
    """Each of ``specimens`` has its Kt and its files, or else the ``message`` of its failure."""

    specimens: tuple[dict[str, Any], ...]

    @property
    def converged(self) -> bool:
        return all(each["converged"] for each in self.specimens)

    @property
    def warnings(self) -> tuple[str, ...]:
        cells = (
            (f"Specimen {each['specimen']}", SEPARATOR.join(each["warnings"]))
            for each in self.specimens
        )
        return tuple(distinct_warnings(cells))

    def summary(self) -> dict[str, Any]:
        """A lone specimen's values are at the top level too."""
        lone = self.specimens[0] if len(self.specimens) == 1 else {}
        every = {"converged": self.converged, "warnings": self.warnings}
        return every | lone | {"specimens": self.specimens}

    def tables(self) -> list[Table]:
        lines = [
            (
                f"Specimen {each['specimen']}",
                each.get("message") or f"Kt = {with_error(each['kt'], each['error_estimate'])}",
                ", ".join(str(each[name]) for name in ("profile", "mesh") if name in each),
            )
            for each in self.specimens
        ]
        return [Table(lines)]


def remake(
    folder: str | Path, specimens: Iterable[int] | None = None, *, progress: bool = False
) -> Remade:
    """Write the surface and the solved mesh of each specimen, or of all, to ``folder/remade``.

    A specimen is refused if its row shows that another surface was solved.
    """
    stored = _records(folder, specimens)
    out, reader, remade = Path(folder, "remade"), SourceReader(), []
    check_writable(out / "specimen.vtu")
    with progress_bar(len(stored), 0, progress and len(stored) > 1) as bar:
        for record in stored:
            number = record.specimen.id
            outcome = {"specimen": number, "converged": False, "warnings": ()}
            try:
                _remake_into(outcome, record, reader, out / f"specimen-{number}")
            except (InputError, fem.InputError, fem.SolveError) as error:
                if len(stored) == 1:
                    raise
                outcome["message"] = str(error)
            remade.append(outcome)
            bar.update()
    return Remade(tuple(remade))


def remake_profile(folder: str | Path, specimen: int) -> Any:
    """The very profile, contour or map that was solved. A measured one needs its file, intact."""
    (record,) = _records(folder, [specimen])
    shape, doubts = _shape(record, SourceReader())
    if (surface := _surface(shape)) is None:
        raise InputError(f"Specimen {specimen} of {folder} is a shaft, which has no profile.")
    if record.is_own_work:
        _solve(record, shape, doubts)
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=2)
    return surface


def remake_solution(folder: str | Path, specimen: int) -> Any:
    """Solve a specimen again as the sweep did, for its mesh and its stresses."""
    (record,) = _records(folder, [specimen])
    return _solve(record, *_shape(record, SourceReader()))


def stored_specimens(folder: str | Path, numbers: Iterable[int] | None) -> list[Specimen]:
    return [record.specimen for record in _records(folder, numbers)]


def _records(folder: str | Path, numbers: Iterable[int] | None) -> list[Record]:
    found = {}
    with read_store(Path(folder)) as store:
        own_work = store.own_work
        for number in sorted(store.finished_ids()) if numbers is None else numbers:
            if (specimen := store.specimen(int(number))) is None:
                raise InputError(
                    f"{folder} holds no specimen {number}. "
                    "Give an id from its dataset's first column."
                )
            found[specimen.id] = Record.of(specimen, store.row(specimen.id), own_work)
    if not found:
        raise InputError(f"No specimen of {folder} is named. Give ids from its dataset.")
    return list(found.values())


def _remake_into(outcome: dict[str, Any], record: Record, reader: SourceReader, stem: Path) -> None:
    """The surface is written first, so that one which cannot be solved can be looked at.

    That of a user's own work must wait until its Kt has shown it to be the right one.
    """
    shape, doubts = _shape(record, reader)
    result = _solve(record, shape, doubts) if record.is_own_work else None
    if (surface := _surface(shape)) is not None:
        outcome["profile"] = stem.with_suffix(".csv")
        write = fem.write_map if isinstance(surface, fem.HeightMap) else fem.write_profile
        write(surface, outcome["profile"])
    result = result or _solve(record, shape, doubts)
    outcome["mesh"] = fem.export(result, stem.with_suffix(".vtu"))
    names = ("kt", "converged", "error_estimate", "warnings")
    outcome |= {name: getattr(result, name) for name in names}


def _shape(record: Record, reader: SourceReader) -> tuple[Any, tuple[str, ...]]:
    """The shape, and any doubt that it is the one that gave the row."""
    specimen = record.specimen
    shape = specimen.shape(reader.read(specimen.source, specimen.recipe))
    return shape, record.check_shape(shape)


def _solve(record: Record, shape: Any, doubts: tuple[str, ...]) -> Any:
    result = fem.solve(shape, **record.specimen.settings())
    doubts += record.check_kt(result.kt)
    return replace(result, warnings=(*result.warnings, *doubts)) if doubts else result


def _surface(shape: Any) -> Any:
    return None if isinstance(shape, fem.Shaft) else getattr(shape, "surface", shape)
