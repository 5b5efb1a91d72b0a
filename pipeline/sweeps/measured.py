"""The files of a measured family. They are read here, so workers need no shared disk."""

import glob
import hashlib
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import fem
from pipeline.errors import InputError
from pipeline.sweeps.keys import Key
from pipeline.sweeps.kinds import TEXT, Kind

ALONG = Key(type=str, words=("x", "y"))
OF_LINES = {"unit": TEXT, "x_unit": TEXT, "z_unit": TEXT, "spacing_um": Key(), "along": ALONG}
READING = OF_LINES | {"y_spacing_um": Key()}


@dataclass(frozen=True)
class Source:
    """One surface: a file, or a line of it. ``name`` is the path below the family's folder."""

    path: str
    name: str
    sha256: str
    row: int | None
    reading: Mapping[str, Any]


def source_keys(kind: Kind) -> tuple[str, ...]:
    if kind.reads is None:
        return ()
    return ("files", *READING) if kind.reads == "map" else ("files", "rows", *OF_LINES)


def parse_sources(given: Mapping[str, Any], folder: Path) -> tuple[Source, ...]:
    """Every surface that ``files`` and ``rows`` name. Relative paths start from ``folder``."""
    patterns = TEXT.listed(given.get("files", []))
    if not patterns:
        raise InputError('files is missing. List them, such as files = ["traces/*.csv"].')
    found = (_find(str(TEXT.check("files", pattern)), folder) for pattern in patterns)
    paths = list(dict.fromkeys(path for matches in found for path in matches))
    reading = {name: key.check(name, given[name]) for name, key in READING.items() if name in given}
    sources: list[Source] = []
    for path, name in zip(paths, _short_names(paths), strict=True):
        rows = _rows(path, given.get("rows"), reading)
        digest = sha256(path)
        sources += [Source(str(path), name, digest, row, reading) for row in rows]
    return tuple(sources)


class SourceReader:
    """Keeps the last file open, so that a map is read once for all of its lines."""

    def __init__(self) -> None:
        self._open: tuple[object, Any] | None = None

    def read(self, source: Source | None, kind: Kind) -> Any:
        """The raw surface, or None for a specimen that has no file."""
        if source is None:
            return None
        is_map = kind.reads == "map"
        whole_file = replace(source, row=None), is_map
        if self._open is None or self._open[0] != whole_file:
            if sha256(Path(source.path)) != source.sha256:
                raise InputError(f"{source.path} has changed since the sweep read it. Restore it.")
            read: Any = partial(fem.read_map, to_solve=True) if is_map else fem.open_profiles
            self._open = whole_file, read(source.path, **source.reading)
        file: Any = self._open[1]
        if is_map:
            return file
        (row,) = file.rows(None if source.row is None else [source.row])
        return file.contour(row) if kind.reads == "contour" else file[row]


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _find(pattern: str, folder: Path) -> list[Path]:
    for spelling in (pattern, pattern.replace("\\", "/")):
        wanted = Path(spelling).expanduser()
        matches = [str(wanted)]
        if not (folder / wanted).is_file():
            matches = sorted(glob.glob(str(wanted), root_dir=folder, recursive=True))  # noqa: PTH207
        if paths := [(folder / match).resolve() for match in matches if (folder / match).is_file()]:
            return paths
    raise InputError(f"No file matches {folder / pattern}. Check the path.")


def _short_names(paths: list[Path]) -> list[str]:
    try:
        common = os.path.commonpath([path.parent for path in paths])
        names = [path.relative_to(common).as_posix() for path in paths]
    except ValueError:  # on different Windows drives
        names = [path.as_posix() for path in paths]
    return [os.fsencode(name).decode(errors="backslashreplace") for name in names]


def _rows(path: Path, rows: Any, reading: Mapping[str, Any]) -> list[Any]:
    if rows is None:
        return [None]
    if isinstance(rows, str):
        rows = _parse_slice(rows)
    if not isinstance(rows, slice):
        rows = [Key(type=int, least=0).check("rows", row) for row in TEXT.listed(rows)]
    return list(dict.fromkeys(fem.open_profiles(path, **reading).rows(rows)))


def _parse_slice(text: str) -> slice:
    bounds = re.fullmatch(r"all|(\d*):(\d*)(?::([1-9]\d*))?", text.strip())
    if not bounds:
        raise InputError(f'rows is {text!r}. Give a list of lines, "all" or "START:STOP:STEP".')
    return slice(*(int(bound) if bound else None for bound in bounds.groups()))
