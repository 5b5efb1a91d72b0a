"""Reading profiles and contours."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from fem.errors import InputError
from fem.maps.height_map import MIN_PIXELS
from fem.profiles.contour import Contour
from fem.profiles.profile import Profile
from fem.reading.files import naming
from fem.reading.formats.detect import read_contents
from fem.reading.traces.assemble import AnyOutline, as_contour, as_profile
from fem.reading.traces.direction import read_along
from fem.reading.traces.scales import Scales
from fem.reading.traces.trace import Contents, Log, Trace

ONE_LINE = (
    "This is one line of a map, and is solved as if its valleys were long grooves. For the true "
    "Kt of the whole map, give --model 3d."
)


@dataclass(frozen=True)
class ProfileFile:
    """A file, read once. ``file[row]`` makes one line's profile, or refuses it alone."""

    path: Path
    _contents: Contents
    _scales: Scales

    def __len__(self) -> int:
        return len(self._contents.traces)

    def __getitem__(self, row: int) -> Profile:
        return self._line(row, as_profile)

    def contour(self, row: int) -> Contour:
        """That line's points in the file's order, so that x may turn back."""
        return self._line(row, as_contour)

    def rows(self, wanted: Sequence[int] | slice | None = None) -> Sequence[int]:
        """The numbers of the wanted lines, all of which exist. None is the file's default line."""
        with naming(self.path):
            return _chosen(self._contents, wanted)

    def _line(
        self, row: int, assemble: Callable[[Trace, Scales, str, str, Log], AnyOutline]
    ) -> AnyOutline:
        contents = self._contents
        trace = contents.traces[row]
        suffix = f", row {row}" if len(self) > 1 else ""
        source = ", ".join(filter(None, (contents.kind, trace.label)))
        is_of_map = contents.grid is not None and len(self) >= MIN_PIXELS
        log = Log([ONE_LINE] * is_of_map, list(contents.warnings))
        with naming(f"{self.path}{suffix}", self.path.name + suffix):
            return assemble(trace, self._scales, self.path.name + suffix, source, log)


def open_profiles(
    path: str | os.PathLike[str],
    *,
    unit: str | None = None,
    x_unit: str | None = None,
    z_unit: str | None = None,
    spacing_um: float | None = None,
    along: str | None = None,
) -> ProfileFile:
    """Read a map, or a file of several traces, to take its lines one by one."""
    scales = Scales(unit, x_unit, z_unit, spacing_um)
    with naming(path):
        return ProfileFile(Path(path), read_along(read_contents(Path(path)), along), scales)


def read_profile(
    path: str | os.PathLike[str],
    *,
    unit: str | None = None,
    x_unit: str | None = None,
    z_unit: str | None = None,
    spacing_um: float | None = None,
    row: int | None = None,
    along: str | None = None,
) -> Profile:
    """The trace in an instrument's file, in µm, with its drop-outs bridged but not conditioned.

    ``unit`` serves for any axis whose unit the file does not give. ``x_unit``, ``z_unit`` and
    ``spacing_um`` overrule the file. ``row`` counts a map's lines, or a file's traces, from 0.
    ``along="y"`` swaps a map's x and y, so that its lines are the columns of an array z[y, x].
    ``along="x"`` confirms that they are the rows, where the file does not say.
    """
    rows = None if row is None else [row]
    return read_profiles(
        path, rows=rows, unit=unit, x_unit=x_unit, z_unit=z_unit, spacing_um=spacing_um, along=along
    )[0]


def read_profiles(
    path: str | os.PathLike[str],
    *,
    rows: Sequence[int] | slice | None = slice(None),
    unit: str | None = None,
    x_unit: str | None = None,
    z_unit: str | None = None,
    spacing_um: float | None = None,
    along: str | None = None,
) -> list[Profile]:
    """Several lines of a file, each as ``read_profile`` gives it. None is its default line."""
    file = open_profiles(
        path, unit=unit, x_unit=x_unit, z_unit=z_unit, spacing_um=spacing_um, along=along
    )
    return [file[row] for row in file.rows(rows)]


def read_contour(
    path: str | os.PathLike[str],
    *,
    unit: str | None = None,
    x_unit: str | None = None,
    z_unit: str | None = None,
    spacing_um: float | None = None,
    row: int | None = None,
    along: str | None = None,
) -> Contour:
    """Points in order along a surface with overhangs. The options are ``read_profile``'s."""
    file = open_profiles(
        path, unit=unit, x_unit=x_unit, z_unit=z_unit, spacing_um=spacing_um, along=along
    )
    return file.contour(file.rows(None if row is None else [row])[0])


def _chosen(contents: Contents, rows: Sequence[int] | slice | None) -> Sequence[int]:
    count = len(contents.traces)
    if rows is None:
        if contents.default is None:
            listed = "; ".join(f"{i}: {t.label}" for i, t in enumerate(contents.traces[:10]))
            raise InputError(f"It holds {count} traces ({listed}). Choose one with --row N.")
        return [contents.default]
    chosen = range(count)[rows] if isinstance(rows, slice) else rows
    if not len(chosen) or not all(0 <= row < count for row in chosen):
        held = f"rows 0 to {count - 1}" if count > 1 else "one trace, which is row 0"
        raise InputError(f"It has no such row: it holds {held}. Choose among those.")
    return chosen
