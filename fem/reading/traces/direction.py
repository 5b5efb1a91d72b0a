"""Which way a map's lines are read: along the file's x, or along its y."""

import re
from dataclasses import replace

import numpy as np

from fem.errors import InputError
from fem.reading.traces.dropouts import filled_pixels
from fem.reading.traces.trace import Contents, Grid, height_map

ELONGATED = 4  # times as long as wide: traces are longer than they are many
FEWEST_IN_A_LINE = 32  # points: fewer hold a valley or two at most, and nobody measures those
_SWAPPED = ", with x and y swapped"
_UNSTATED = "It does not say which way x runs"


def in_doubt(contents: Contents) -> Contents:
    """A tall matrix that names no axis, with a warning.

    As a map it is z[y, x]. So are its lines, unless its rows are too short to be traces.
    """
    assert contents.grid is not None
    rows, points = contents.grid.z.shape
    as_rows = contents.warned(
        f"{_UNSTATED}, so x was taken along its rows, which have {points:,} points. If x runs down "
        f"its columns, which have {rows:,}, give --along y. Otherwise give --along x."
    )
    if points >= FEWEST_IN_A_LINE or rows < ELONGATED * points:
        return as_rows
    as_columns = read_along(contents, "y").warned(
        f"{_UNSTATED}, and its rows have only {points} points, so its columns were read as the "
        "lines. If that is right, give --along y. Otherwise give --along x."
    )
    return replace(as_columns, grid=as_rows.grid)


def read_along(contents: Contents, along: str | None) -> Contents:
    """With the lines of its map along that axis, which is called x from here on."""
    if along is None:
        return contents
    if along not in ("x", "y"):
        raise InputError(f"along is {along!r}. Give x or y.")
    if contents.grid is None:
        raise InputError("It holds no map, so its traces run one way only. Leave out --along.")
    grid = _swapped(contents.grid) if along == "y" else contents.grid
    kind = re.split(f"{_SWAPPED}|, a map of", contents.kind)[0] + _SWAPPED * (along == "y")
    warnings = (warning for warning in grid.warnings if not warning.startswith(_UNSTATED))
    return height_map(kind, grid.z, grid.stated, grid.x, grid.y).warned(*warnings)


def _swapped(grid: Grid) -> Grid:
    stated, pixel = grid.stated, grid.stated.pixel
    # A header's one spacing serves either way, unless positions show that it belongs to x alone.
    spacing_um = stated.spacing_um if grid.x is None and grid.y is None else None
    if pixel and stated.spacing_um:
        spacing_um = stated.spacing_um * pixel[1] / pixel[0]
    runs: tuple[int, ...] = ()
    if (filled := filled_pixels(stated.filled, grid.z.shape)) is not None:
        runs = tuple(np.flatnonzero(np.diff(np.r_[False, filled.T.ravel(), False])).tolist())
    swapped = replace(
        stated,
        x_unit=stated.y_unit or stated.x_unit,
        y_unit=stated.x_unit,
        spacing_um=spacing_um,
        pixel=pixel and (pixel[1], pixel[0]),
        points=stated.rows,
        rows=stated.points,
        filled=runs,
    )
    return Grid(grid.z.T, grid.y, grid.x, swapped, grid.warnings)
