"""What each column of a table is: positions, heights, a counter, a trace's number or a flag."""

import re
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np

from fem.arrays import Flags, Floats, Ints
from fem.errors import InputError
from fem.profiles.profile import MIN_POINTS
from fem.reading.traces.clouds import grid_through, read_cloud
from fem.reading.traces.header import applied_filters
from fem.reading.traces.labels import depth_warning, role_of
from fem.reading.traces.positions import (
    advances,
    is_constant,
    is_counter,
    is_even,
    is_monotonic,
    restarts,
)
from fem.reading.traces.trace import Contents, Stated, Trace
from fem.reading.units import unit_in_label


@dataclass(frozen=True, eq=False)
class Column:
    values: Floats
    label: str
    name: str
    role: str | None

    @property
    def unit(self) -> str | None:
        return unit_in_label(self.label)

    def unit_or(self, general: str | None) -> str | None:
        """A label that brackets something else, such as "[V]", does not take the general unit."""
        return self.unit or (None if re.search(r"[(\[]\S+[)\]]", self.label) else general)

    @property
    def is_stepped(self) -> bool:
        """It keeps each value for as many rows as a trace needs."""
        return bool(MIN_POINTS * (1 + np.count_nonzero(np.diff(self.values))) <= self.values.size)


def read_columns(values: Floats, labels: list[str], stated: Stated, kind: str) -> Contents:
    columns = [
        Column(column, label, f"column {repr(label) if label else number}", role_of(label))
        for number, (column, label) in enumerate(zip(values.T, labels, strict=True), 1)
    ]
    columns, valid = _without_flags(columns)
    columns = [column for column in columns if not _is_named_counter(column, columns)]
    if not columns:
        raise InputError(
            f"None of its columns ({', '.join(labels)}) holds heights. Export the profile's points."
        )

    def trace(x: Column | None, z: Column, z_unit: str | None) -> Trace:
        said = replace(
            stated,
            x_unit=x.unit_or(stated.x_unit) if x else stated.x_unit,
            z_unit=z.unit_or(z_unit),
            applied=max(stated.applied, applied_filters(z.label)),
        )
        heights = np.where(valid, z.values, np.nan)
        return Trace(heights, x.values if x else None, said, z.name if len(labels) > 2 else "")

    z_unit = stated.z_unit or stated.y_unit  # a profile's heights are often called y
    if pairs := _pairs(columns):
        return Contents(kind, [trace(x, z, z_unit) for x, z in pairs], default=None)
    columns = _without_bare_counter(columns)
    if cloud := _cloud(columns):
        x, y, z = cloud
        points = trace(x, z, stated.z_unit)
        points = replace(points, stated=replace(points.stated, y_unit=y.unit or stated.y_unit))
        contents = read_cloud(points, x.values, y.values, kind, counts_pixels=x.role == "index")
        return contents.warned(*_depth_warnings([z]), *_oblique_warnings(x, y))
    number = _trace_number(columns)
    positions = _positions([column for column in columns if column is not number])
    heights = [column for column in columns if column not in (positions, number)]
    heights = [c for c in heights if not (c.role == "x" and is_monotonic(c.values))] or heights
    meant = _meant(heights)
    traces = [trace(positions, z, z_unit) for z in heights]
    contents = Contents(kind, traces, meant, _depth_warnings(heights))
    if len(parts := _parts(positions, number)) < 2:
        return contents
    whole = traces if meant is None else [traces[meant]]
    traces = [_part(each, *part) for each, part in product(whole, parts.items())]
    return replace(contents, traces=traces, default=None)


def _without_flags(columns: list[Column]) -> tuple[list[Column], Flags]:
    """The columns that may be positions or heights, and the rows that the flags call measured."""
    last = np.nan_to_num(columns[-1].values)
    if len(columns) > 2 and columns[-1].role is None and np.isin(last, (0, 1)).all():
        columns = [*columns[:-1], replace(columns[-1], role="valid" if last.any() else "other")]
    valid = np.ones(last.size, dtype=bool)
    for column in columns:
        flags = column.values
        if column.role == "valid":
            valid &= flags > 0
        elif column.role == "invalid":
            valid &= np.nan_to_num(flags, nan=1) == 0
        elif column.role == "flag":  # codes differ, so the commonest is taken to mean "measured"
            codes, counts = np.unique(flags[np.isfinite(flags)], return_counts=True)
            valid &= np.isin(flags, codes[counts == counts.max(initial=0)])
    return [c for c in columns if c.role not in ("valid", "invalid", "flag", "other")], valid


def _is_named_counter(column: Column, columns: list[Column]) -> bool:
    """By its name, or by counting where the other columns have names or units and it has not."""
    values = column.values
    if column.role == "index":
        return is_constant(values) or (is_monotonic(values) and not _indexes_pixels(columns))
    others = [other for other in columns if other is not column]
    if column.role or column.unit or not others or (values % 1).any():
        return False
    if not is_counter(values):  # it may count in strides, or start again when it overflows
        steps = np.diff(values)
        has_stride = steps[0] > 0 and np.mean(steps == steps[0]) > 0.9
        return has_stride and any(other.unit and is_monotonic(other.values) for other in others)
    if not column.label:
        return all(other.label for other in others)
    return any(other.role == "x" or other.unit for other in others)


def _indexes_pixels(columns: list[Column]) -> bool:
    indices = [column.values for column in columns if column.role == "index"]
    return len(indices) == 2 and grid_through(*indices) is not None


def _without_bare_counter(columns: list[Column]) -> list[Column]:
    """A column that counts is x only where no other column could be."""
    if len(columns) > 4 and not columns[0].label and _grid(columns[:2]) and _grid(columns[2:]):
        return columns[2:]  # a pixel's indices, ahead of its position
    counter = next((c for c in columns if not (c.role or c.unit) and is_counter(c.values)), None)
    rest = [column for column in columns if column is not counter]
    if len(rest) < 2 or (is_even(rest[1].values) and not is_even(rest[0].values)):
        return columns
    is_contour = advances(rest[0].values) and not any(advances(c.values) for c in rest[1:])
    return rest if is_monotonic(rest[0].values) or is_contour or _grid(rest) else columns


def _pairs(columns: list[Column]) -> list[tuple[Column, Column]]:
    """Several traces side by side, each with its own x."""
    pairs = list(zip(columns[::2], columns[1::2], strict=False))
    are_traces = (
        (x.role == "x" or (not x.role and is_even(x.values)))
        and not (is_even(z.values) or is_constant(z.values))
        for x, z in pairs
    )
    return pairs if len(pairs) > 1 and len(columns) % 2 == 0 and all(are_traces) else []


def _cloud(columns: list[Column]) -> tuple[Column, Column, Column] | None:
    """The columns x, y and z, if there are two lateral ones."""
    if len(columns) < 3:
        return None
    named = {column.role: column for column in reversed(columns)}
    x, y = named.get("x"), named.get("y")
    if x and y and (z := named.get("z") or named.get("depth")):
        return x, y, z
    if x and y:
        z = named.get(None)
    elif grid := _grid(columns):
        x, y = grid
        rest = [column for column in columns if column not in grid]
        z = rest[_meant(rest) or 0]
    elif [column.role for column in columns] in ([None] * 3, ["x", None, None]):
        x, y, z = columns
        if x.label and not (x.role or advances(x.values) or is_constant(x.values)):
            return None
    else:
        return None
    if not z or (x.label and _trace_number([y, x, z]) is y and x.role != "index"):
        return None
    if not x.label and _trace_number([x, y, z]) is x:
        return None
    is_lateral = is_constant(y.values) or is_even(y.values) or _grid([x, y])
    return (x, y, z) if is_lateral or (y.is_stepped and not is_monotonic(x.values)) else None


def _grid(columns: list[Column]) -> tuple[Column, Column] | None:
    lateral = [column for column in columns if column.role not in ("z", "depth")][:4]
    pairs = sorted(combinations(lateral, 2), key=lambda pair: "x" not in (c.role for c in pair))
    for x, y in pairs:
        if grid_through(x.values, y.values):
            is_swapped = y.role == "x" or (y.unit and not x.unit) or "col" in y.label.lower()
            return (y, x) if is_swapped or x.role == "y" else (x, y)
    return None


def _trace_number(columns: list[Column]) -> Column | None:
    """The column that says to which of several traces each row belongs."""
    for column in columns:
        others = [other.values for other in columns if other is not column]
        if column.unit or column.role not in ("index", None) or all(map(is_monotonic, others)):
            continue
        numbers = np.unique(column.values[np.isfinite(column.values)])
        if not 2 <= numbers.size <= column.values.size / MIN_POINTS or (numbers % 1).any():
            continue
        if column.role == "index":
            return column
        counts_from_one = numbers[0] == 1 and is_counter(numbers)
        if column is columns[0] and len(others) > 1 and not is_monotonic(others[0]):
            is_beside_pixels = not column.label and is_counter(np.unique(others[0]))
            if (column.label or counts_from_one) and not is_beside_pixels:
                return column
    return None


def _positions(columns: list[Column]) -> Column | None:
    named = [column for column in columns if column.role == "x"]
    if len(columns) == 1:
        if named:
            raise InputError("It holds positions, but no heights. Export both.")
        return None
    labelled = [column for column in columns if column.label and column.role != "z"]
    if named:
        named.sort(key=lambda column: (not _is_called_x(column), not _may_be_x(column)))
        x = min(named, key=lambda column: (is_constant(column.values), not column.unit))
        if _may_be_x(x) or any(column.role == "z" for column in columns):
            return x
        return next((column for column in labelled if column.unit and is_even(column.values)), x)
    first = columns[0]
    for test, column in product((is_even, is_monotonic), labelled):
        if test(column.values):
            return column
    is_heights = len(columns) > 2 or first.unit or first.label
    wanders = not advances(first.values) and not restarts(first.values).size
    return None if first.role == "z" or (is_heights and wanders) else first


def _may_be_x(column: Column) -> bool:
    """A sensor's reading may be called a distance too."""
    return _is_called_x(column) or is_monotonic(column.values) or restarts(column.values).size > 0


def _is_called_x(column: Column) -> bool:
    return bool(re.search(r"(?<![a-z])x", column.label.lower()))


def _meant(heights: list[Column]) -> int | None:
    """The only column that is called a height or, failing that, the only one that looks it."""
    named = [column for column in heights if column.role == "z"]
    rough = [
        column
        for column in named or heights
        if not column.is_stepped and not (column.label and is_even(column.values))
    ]
    lengths = [column for column in named if column.unit]
    only = next((each for each in (heights, named, rough, lengths) if len(each) == 1), None)
    return heights.index(only[0]) if only else None


def _depth_warnings(heights: list[Column]) -> tuple[str, ...]:
    return tuple(
        depth_warning(f"Column {column.label!r}")
        for column in heights
        if column.role in ("depth", "x") and not any(other.role == "z" for other in heights)
    )


def _oblique_warnings(x: Column, y: Column) -> list[str]:
    if y.role == "y" or not (is_monotonic(x.values) and is_monotonic(y.values)):
        return []
    return [
        f"Both {x.name} and {y.name} run one way, so they were taken for x and y along one trace. "
        "If one is a counter or a time, delete it, or name the columns x and z."
    ]


def _parts(positions: Column | None, number: Column | None) -> dict[str, Ints]:
    """The rows of each trace in a table that holds one after another."""
    if number:
        return {
            f"{number.label or 'number'} {value:g}": np.flatnonzero(number.values == value)
            for value in dict.fromkeys(number.values[np.isfinite(number.values)].tolist())
        }
    if not positions:
        return {}
    parts = np.split(np.arange(positions.values.size), restarts(positions.values))
    return {f"points {rows[0] + 1} to {rows[-1] + 1}": rows for rows in parts}


def _part(trace: Trace, label: str, rows: Ints) -> Trace:
    x = None if trace.x is None else trace.x[rows]
    return Trace(trace.z[rows], x, trace.stated, f"{label} {trace.label}".strip())
