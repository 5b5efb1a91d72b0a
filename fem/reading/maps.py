"""Reading whole maps."""

import os
from pathlib import Path

import numpy as np

from fem.errors import InputError
from fem.maps.height_map import MIN_PIXELS, HeightMap, require_solvable_size
from fem.profiles.sizes import require_length
from fem.reading.files import naming
from fem.reading.formats.detect import read_contents
from fem.reading.traces.assemble import as_map
from fem.reading.traces.direction import read_along
from fem.reading.traces.scales import Scales
from fem.reading.traces.trace import Contents, Grid


def read_map(
    path: str | os.PathLike[str],
    *,
    unit: str | None = None,
    x_unit: str | None = None,
    z_unit: str | None = None,
    spacing_um: float | None = None,
    y_spacing_um: float | None = None,
    along: str | None = None,
    to_solve: bool = False,
) -> HeightMap:
    """A whole map in µm, with NaN at its drop-outs, and not conditioned.

    The options are ``read_profile``'s. ``x_unit`` and ``spacing_um`` scale x and y alike, and
    ``y_spacing_um`` sets the step in y alone. ``along="y"`` swaps the file's x and y first.
    ``to_solve`` refuses a map that is too large to solve, before any work is spent on it.
    """
    scales = Scales(unit, x_unit, z_unit, spacing_um)
    if y_spacing_um is not None:
        require_length(y_spacing_um=y_spacing_um)
    with naming(path, Path(path).name):
        contents = read_along(read_contents(Path(path)), along)
        grid = contents.grid or _side_by_side(contents, y_spacing_um)
        if to_solve:
            require_solvable_size(grid.z.size)
        return as_map(grid, scales, y_spacing_um, Path(path).name, contents.kind)


def _side_by_side(contents: Contents, y_spacing_um: float | None) -> Grid:
    """Separate traces make a map only if they share their x, and the user says how far apart."""
    first, count = contents.traces[0], len(contents.traces)
    remedy = "Leave out --model 3d or --areal, or give a map"
    if count < MIN_PIXELS:
        held = "one profile" if count == 1 else f"only {count} profiles"
        raise InputError(f"It holds {held}, and not a map. {remedy}.")
    if not all(
        (trace.z.size, trace.stated) == (first.z.size, first.stated)
        and np.array_equal(np.asarray(trace.x), np.asarray(first.x))
        for trace in contents.traces
    ):
        raise InputError(f"Its {count} traces differ in x or in their units. {remedy} on a grid.")
    if y_spacing_um is None:
        raise InputError(
            f"It holds {count} separate traces. If they are the rows of a map, give --y-spacing."
        )
    z = np.stack([trace.z for trace in contents.traces])
    return Grid(z, first.x, None, first.stated, contents.warnings)
