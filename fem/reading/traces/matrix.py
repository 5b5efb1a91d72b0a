"""Matrices of heights: which way x runs, and whether the first row or column is an axis."""

import re
from dataclasses import replace
from itertools import product

import numpy as np

from fem.arrays import Floats
from fem.errors import InputError
from fem.maps.height_map import MIN_PIXELS
from fem.profiles.profile import MIN_POINTS
from fem.reading.traces.direction import ELONGATED, in_doubt
from fem.reading.traces.labels import role_of
from fem.reading.traces.positions import is_constant, is_counter, is_even, is_monotonic
from fem.reading.traces.trace import Contents, Grid, Stated, Trace, height_map
from fem.reading.units import unit_in_label

JOIN = 3  # times the usual jump between neighbours: more is no part of the surface
_TRACE = re.compile(r"trace|profil|line|scan|row|spur", re.IGNORECASE)


def read_matrix(values: Floats, labels: list[str], stated: Stated, kind: str) -> Contents:
    """The header's counts decide, then the labels and the axes. Otherwise a row runs along x."""
    kept = _without_counters(values.T)
    values, labels = values[:, kept], [labels[column] for column in kept]
    top = _has_axis(values[:, 1:])
    side = _has_axis(values[top:].T)
    turned, is_in_doubt = None, False
    if counted := _counted_layout(values, top, side, stated):
        top, side, turned = counted
    elif stated.points and stated.rows:
        return reshaped(values, stated, kind)
    z = values[top:, side:]
    across, down = values[0, side:] if top else None, values[top:, 0] if side else None
    if turned is None:
        turned = _runs_down(z, across, down, labels)
        # Scans have no more lines than points to a line, as a rule, so a tall one may be z[x, y].
        is_in_doubt = len(z) > z.shape[1] and not turned and (across is None or is_counter(across))
    z, x, y = (z.T, down, across) if turned else (z, across, down)
    lateral = unit_in_label(labels[0]) if side else None
    stated = replace(
        stated,
        x_unit=lateral or stated.x_unit,
        z_unit=unit_in_label(labels[-1]) or stated.z_unit,
    )
    if turned and role_of(labels[0]) == "index":
        x = None
    if y is not None and is_counter(y) and role_of(labels[0]) != "y" and (y[0] == 1 or x is None):
        y = None
    contents = height_map(kind, z, stated, x, y)
    return in_doubt(contents) if is_in_doubt else contents


def _without_counters(columns: Floats) -> list[int]:
    """The columns to keep. Beside its heights, a row may give its number and how many they are."""
    count = len(columns)
    is_extruded = columns.shape[1] > 1 and is_constant(columns[-2])
    kept = [i for i in range(count) if i > 3 or is_extruded or (columns[i] != count - i - 1).any()]
    if is_counter(columns[-1]) and _has_axis(columns[:-13:-1]):
        kept.pop()
    for ahead in (2, 1):
        do_count = all(is_monotonic(c) and not (c % 1).any() for c in columns[kept[:ahead]])
        if do_count and _has_axis(columns[kept[ahead : ahead + 12]]):
            return kept[ahead:]
    return kept


def _has_axis(rows: Floats) -> bool:
    """Whether the first row is even, and is no part of the surface in the rows that follow."""
    if len(rows) < 3 or rows.shape[1] < 2:
        return False
    first, second = rows[:2]
    if not (is_even(first) if first.size > 3 else is_counter(first)):
        return False
    if np.isnan(second).all():
        return True
    step = np.nansum(np.abs(first - second))
    bend, *later = np.nansum(np.abs(np.diff(rows[:12], 2, axis=0)), axis=1)
    if bend > 3 * max(later, default=step / 6) + 1e-9 * np.nansum(np.abs(first)):
        return True
    # Among rows that are unlike each other, one that is even stands out, unless all are tilted so.
    centred = np.arange(first.size) - (first.size - 1) / 2
    rise, next_rise = (np.nansum(centred * (row - np.nanmean(row))) for row in rows[:2])
    is_alike = abs(rise - next_rise) < 0.1 * abs(rise)
    return bool(bend > step / 2 and not (is_even(second) or is_alike))


def _counted_layout(
    values: Floats, top: bool, side: bool, stated: Stated
) -> tuple[bool, bool, bool | None] | None:
    """The axes on top and at the side, and whether x runs down, by the counts in the header."""
    points = None if stated.points == values[top:, side:].size else stated.points
    if not (points or stated.rows):
        return None
    for has_top, has_side in product((top, not top), (side, not side)):
        rows, columns = len(values) - has_top, values.shape[1] - has_side
        axes = [values[0, has_side:]] * has_top + [values[has_top:, 0]] * has_side
        along, down = (
            points in (None, count) and stated.rows in (None, other)
            for count, other in ((columns, rows), (rows, columns))
        )
        if (along or down) and all(axis.size == 1 or is_monotonic(axis) for axis in axes):
            is_open = along and down and not (points and stated.rows)
            return has_top, has_side, None if is_open else not along
    return None


def _runs_down(z: Floats, across: Floats | None, down: Floats | None, labels: list[str]) -> bool:
    """Whether each column is a trace."""
    first = role_of(labels[0])
    if down is not None and across is not None:
        if corner := re.fullmatch(r"\W*([xy])\b.*\\.*", labels[0].lower()):
            return corner[1] == "x"  # "x\y" has x down the side
        is_numbered = is_counter(across) and not is_counter(down)
        return is_numbered and len(z) >= ELONGATED * z.shape[1]
    if across is not None:
        return False
    if down is None:
        return all(labels) and (len(z) > z.shape[1] or bool(_TRACE.search(labels[-1])))
    if first in ("x", "y") or _TRACE.search(labels[0]):
        return first == "x"
    if _TRACE.search(labels[-1]) or len(z) >= ELONGATED * z.shape[1]:
        return True
    if z.shape[1] >= ELONGATED * len(z) or (is_counter(down) and down[0] == 1 and first != "index"):
        return False
    if labels[0] and first != "index":
        return True
    raise InputError(
        "The first column rises evenly, but may be x beside many traces, or y beside the "
        "rows of a map. Name it x or y, or delete it."
    )


def reshaped(values: Floats, stated: Stated, kind: str) -> Contents:
    """A map whose lines in the file are not its rows, by the counts in its header."""
    points, rows = stated.points or 0, stated.rows or 0
    width = values.shape[1]
    if len(values) % rows == 0 and 0 < points - (len(values) // rows - 1) * width <= width:
        z, spare = np.hsplit(values.reshape(rows, -1), [points])
    else:
        z, spare = np.split(values.ravel(), [points * rows])
    if z.size < points * rows or np.isfinite(spare).any():
        raise InputError(
            f"Its header counts {rows:,} rows of {points:,} points, but it holds {len(values):,} "
            f"lines of {width:,}. It may be cut short: export it again, or mend the counts."
        )
    # In the wrong order, neighbours in the matrix would lie far apart on the surface.
    x_first, y_first = z.reshape(rows, points), z.reshape(points, rows).T
    is_y_first = _variation(y_first) < _variation(x_first) / 2
    return height_map(kind, y_first if is_y_first else x_first, stated)


def _variation(z: Floats) -> float:
    return float(sum(np.nansum(np.abs(np.diff(z, axis=axis))) for axis in (0, 1)))


def row_length(z: Floats, sizes: tuple[int, int]) -> int:
    """Whichever size cuts a column of heights into rows that are more alike."""
    return min(sizes, key=lambda size: _variation(z.reshape(-1, size)))


def is_wrapped(values: Floats) -> bool:
    """Whether each row carries on from the end of the last, as one trace cut into lines does."""
    if len(values) < MIN_POINTS or not 2 < values.shape[1] <= 32:
        return False
    values = np.nan_to_num(values[:-1])
    along = np.median(np.abs(np.diff(values, axis=1)), axis=0).min()
    round_the_end = np.median(np.abs(values[1:, 0] - values[:-1, -1]))
    down = np.median(np.abs(np.diff(values, axis=0)))
    return bool(round_the_end < 2 * along and round_the_end < 0.6 * down)


def read_wrapped(values: Floats, stated: Stated, kind: str) -> Contents:
    """A small periodic map can look the same, so it is still a map to one who asks for that."""
    z = values.ravel()
    z = z[: np.flatnonzero(np.isfinite(z))[-1] + 1]
    joins = "Its rows join end to end"
    as_trace = f"{joins}, so they were read as one trace, {values.shape[1]} to a line."
    as_map = f"{joins}, so it may be one trace cut into lines, and not a map."
    grid = Grid(values, None, None, stated, (as_map,))
    return Contents(kind, [Trace(z, None, stated)], warnings=(as_trace,), grid=grid)


def hidden_row_length(z: Floats) -> int | None:
    """A map's rows, laid end to end in one column, show by the jump where each meets the next."""
    steps = np.diff(z)
    jumps = np.nan_to_num(np.abs(np.r_[0, np.diff(steps, 2), 0, 0]))  # from each point to the next
    usual = np.median(jumps)
    lengths = np.arange(z.size // MIN_PIXELS, MIN_PIXELS - 1, -1)
    for length in lengths[z.size % lengths == 0]:
        rows = jumps.reshape(-1, length)[:-1]
        if (join := np.median(rows[:, -1])) > JOIN * usual:
            first, *inside, last = np.median(rows[:, :-1], axis=0)
            # A jump shows half as much a point away. A cusp, as in a turned surface, shows alike.
            if join > max(JOIN * np.median(inside), 1.5 * max(first, last, *inside)):
                return int(length)
    return None


def with_hidden_map(contents: Contents) -> Contents:
    """A sawtooth looks the same, so a column stays a trace to one who does not ask for a map."""
    trace = contents.traces[0]
    if trace.x is not None or not (points := hidden_row_length(trace.z)):
        return contents
    z, jumps = trace.z.reshape(-1, points), f"Its one column jumps after every {points:,} heights"
    as_trace = (
        f"{jumps}, so it may be a map of {len(z):,} rows laid end to end, whose joins are no "
        "valleys. If so, give --model 3d or --areal."
    )
    as_map = f"{jumps}, so it was read as {len(z):,} rows that run along x."
    grid = Grid(z, None, None, trace.stated, (*contents.warnings, as_map))
    return replace(contents.warned(as_trace), grid=grid)
