"""MATLAB, NumPy, HDF5 and netCDF files. An array's name is read as a column's label is."""

import io
import math
import re
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fem.arrays import Floats
from fem.errors import InputError
from fem.profiles.profile import MIN_POINTS
from fem.reading.files import MAX_VALUES, parsing, require_at_most
from fem.reading.formats.variables import Loaded, is_hdf5, load_hdf5, load_netcdf_3
from fem.reading.traces.header import settings_in, stated_in
from fem.reading.traces.labels import depth_warning, role_of
from fem.reading.traces.layout import interpret, scaled_by
from fem.reading.traces.positions import is_constant
from fem.reading.traces.trace import Contents, Stated, gathered, height_map
from fem.reading.units import unit_in_label


def read(data: bytes) -> Contents | None:
    """None for any other file, and for a vendor's own use of HDF5 or netCDF."""
    load: Callable[[bytes], Loaded | None]
    if re.match(rb"MATLAB \d\.\d MAT-file", data):
        kind, load = "MATLAB", load_hdf5 if data.startswith(b"MATLAB 7.3") else _level_5
    elif data.startswith(b"\x93NUMPY") or (data.startswith(b"PK") and b".npy" in data[:300]):
        kind, load = "NumPy", _numpy
    elif is_hdf5(data):
        kind, load = "HDF5", load_hdf5
    elif data.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05")):
        kind, load = "netCDF", load_netcdf_3
    else:
        return None
    with parsing(f"a {kind} file of numbers"):
        loaded = load(data)
    if loaded is None:
        return None
    leaves = list(_leaves(loaded.arrays, ""))
    counts = Counter(name for _, name, _ in leaves)
    # Groups or structures that hold heights under the same name are separate measurements.
    apart = [
        group
        for group, name, array in leaves
        if counts[name] > 1 and array.size >= MIN_POINTS and role_of(name) in ("z", "y", None)
    ]
    parts = {}
    for group in dict.fromkeys(apart or [""]):
        arrays = {name: array for other, name, array in leaves if other not in apart}
        arrays |= {name: array for other, name, array in leaves if other == group}
        parts[f"in {group!r}"] = _measurement(arrays, kind)
    return gathered(kind, parts).warned(*loaded.warnings)


def _measurement(arrays: dict[str, np.ndarray], kind: str) -> Contents:
    header = [f"{name} = {value}" for name, value in arrays.items() if not value.ndim]
    numeric = {name: array.astype(float) for name, array in arrays.items() if 0 < array.ndim < 3}
    return scaled_by(settings_in(header), _contents(numeric, stated_in(header), kind))


def _numpy(data: bytes) -> Loaded:
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        require_at_most(unpacked // 8, MAX_VALUES, "values")
    loaded = np.load(io.BytesIO(data), allow_pickle=False)
    return Loaded({"": loaded} if isinstance(loaded, np.ndarray) else dict(loaded))


def _level_5(data: bytes) -> Loaded:
    from scipy.io import loadmat, whosmat

    sizes = [math.prod(shape) for _, shape, _ in whosmat(io.BytesIO(data))]
    require_at_most(sum(sizes), MAX_VALUES, "values")
    return Loaded(loadmat(io.BytesIO(data), simplify_cells=True))


def _leaves(arrays: Mapping[str, Any], group: str) -> Iterator[tuple[str, str, np.ndarray]]:
    """Every real or text array, with the group or structure that holds it, and its name."""
    for name, value in arrays.items():
        inner = f"{group}/{name}".strip("/")
        if isinstance(value, list):
            value = {str(number): each for number, each in enumerate(value, 1)}
        if isinstance(value, dict):
            yield from _leaves(value, inner)
        elif isinstance(value, np.ndarray) and value.dtype.names:
            yield from _leaves({field: value[field] for field in value.dtype.names}, inner)
        elif isinstance(value, np.ndarray | np.number | float | int | str) and name[:2] != "__":
            array = np.squeeze(value)
            if array.dtype.kind in "fiub" or (array.dtype.kind == "U" and not array.ndim):
                yield group, name, array


def _contents(arrays: dict[str, Floats], stated: Stated, kind: str) -> Contents:
    large = {name: a for name, a in arrays.items() if a.size and max(a.shape) >= MIN_POINTS}
    if not large:
        raise InputError(
            f"It holds no vector or matrix of {MIN_POINTS} or more real numbers. "
            "Save the heights as z, and any positions as x."
        )
    heights = [name for name in large if role_of(name) == "z"]
    unnamed = [name for name in large if large[name].ndim == 2 and not role_of(name)]
    likely = heights or unnamed
    main = likely[0] if len(likely) == 1 else max(large, key=lambda name: large[name].size)
    if large[main].ndim == 2 and len(likely) <= 1:
        contents = _two_dimensional(main, arrays, stated, kind)
        return contents.warned(*[depth_warning(f"Array {main!r}")] * (role_of(main) == "depth"))
    vectors = {name: a for name, a in large.items() if a.shape == (large[main].size,)}
    if not vectors or any(role_of(name) == "x" for name in large.keys() - vectors):
        shapes = ", ".join(f"{name} {array.shape}" for name, array in large.items())
        raise InputError(
            f"Its arrays ({shapes}) do not make one trace or one map. Save the heights alone as "
            "z, and any positions as x and y."
        )
    names = sorted(vectors, key=lambda name: {"x": 0, "y": 1}.get(role_of(name) or "", 2))
    contents = interpret(np.column_stack([vectors[name] for name in names]), names, stated, kind)
    if others := ", ".join(repr(name) for name in heights if name not in vectors):
        return contents.warned(f"The heights in {others} differ in length, and were passed over.")
    return contents


def _two_dimensional(name: str, arrays: dict[str, Floats], stated: Stated, kind: str) -> Contents:
    z = arrays[name]
    x_name, y_name = (
        next((other for other in arrays if role_of(other) == axis and other != name), "?")
        for axis in "xy"
    )
    x, y = arrays.get(x_name), arrays.get(y_name)
    stated = replace(
        stated,
        x_unit=unit_in_label(x_name) or stated.x_unit,
        y_unit=unit_in_label(y_name) or stated.y_unit,
        z_unit=unit_in_label(name) or stated.z_unit,
    )
    if x is None:
        return interpret(z, [""] * z.shape[1], stated, kind)
    if (x.ndim == 2 and is_constant(x[0])) or (x.ndim == 1 and x.size != z.shape[1]):
        x, y, z = x.T, None if y is None else y.T, z.T
    x = np.atleast_2d(x)[0]
    y = y[:, 0] if y is not None and y.ndim == 2 else y
    if x.size != z.shape[1] or (y is not None and y.size != len(z)):
        raise InputError(
            f"Its positions do not fit its heights, of shape {arrays[name].shape}. "
            "Save one x for each column, and one y for each row."
        )
    return height_map(kind, z, stated, x, y)
