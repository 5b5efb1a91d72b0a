"""The variables of HDF5 and netCDF files, as labelled arrays z[y, x] with their settings."""

import io
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from fem.errors import InputError
from fem.reading.files import MAX_VALUES, require_at_most
from fem.reading.formats.cf_conventions import unpacked
from fem.reading.traces.labels import role_of

HDF5_MARK = b"\x89HDF\r\n\x1a\n"
# netCDF-4 stores a dimension that has no positions as a dataset of zeros, under this name.
_BARE_DIMENSION = "This is a netCDF dimension but not a netCDF variable"


class Loaded(NamedTuple):
    """Arrays and settings by name, in groups that are dictionaries too."""

    arrays: dict[str, Any]
    warnings: tuple[str, ...] = ()


class Variable(NamedTuple):
    values: np.ndarray
    attributes: dict[str, Any]
    dimensions: tuple[str, ...]


def is_hdf5(data: bytes) -> bool:
    """A user block of 512 bytes, or of that doubled some times, may come first."""
    starts = 0, *(2**power for power in range(9, len(data).bit_length()))
    return any(data.startswith(HDF5_MARK, start) for start in starts)


def load_hdf5(data: bytes) -> Loaded | None:
    """None for Zygo's DATX, which has a reader of its own."""
    import h5py

    items: dict[str, Any] = {}
    with h5py.File(io.BytesIO(data)) as file:
        if "Measurement" in file and "Data" in file:
            return None
        file.visititems(items.__setitem__)
        attributes = {path: _decoded(item.attrs) for path, item in {"": file, **items}.items()}
        sets = {
            path: item
            for path, item in items.items()
            if isinstance(item, h5py.Dataset) and not path.startswith("#") and item.size
            if attributes[path].get("MATLAB_class") != "char"
            if not str(attributes[path].get("NAME")).startswith(_BARE_DIMENSION)
        }
        require_at_most(sum(item.size for item in sets.values()), MAX_VALUES, "values")
        variables = {}
        for path, item in sets.items():
            values = np.asarray(_text_or_same(item[()]))
            names = tuple(axis.label or (axis[0].name if len(axis) else "") for axis in item.dims)
            if data.startswith(b"MATLAB"):  # which stores a matrix column by column
                values = values.T
            variables[path] = Variable(values, attributes[path], names)
        groups = {path: attributes[path] for path, item in items.items() if hasattr(item, "keys")}
    marks = {"_NCProperties", "_Netcdf4Dimid", "_Netcdf4Coordinates"}
    is_netcdf = any(marks & each.keys() for each in attributes.values())
    return _labelled(variables, {"": attributes[""], **groups}, is_netcdf)


def load_netcdf_3(data: bytes) -> Loaded | None:
    """None for SurfaceTopography's own layout, which that package reads."""
    from scipy.io import netcdf_file

    if data.startswith(b"CDF\x05"):
        raise InputError(
            "It is netCDF in the 64-bit data format, CDF-5, which roughkt does not read. "
            "Convert it: nccopy -k nc4 OLD NEW."
        )
    with netcdf_file(io.BytesIO(data)) as file:
        variables = {
            name: Variable(each.data, _decoded(each._attributes), each.dimensions)
            for name, each in file.variables.items()
        }
        settings = _decoded(file._attributes)
    has_length = "x" in variables and "length" in variables["x"].attributes
    if "heights" in variables and has_length:
        return None
    return _labelled(variables, {"": settings}, is_netcdf=True)


def _labelled(
    variables: Mapping[str, Variable], groups: Mapping[str, dict[str, Any]], is_netcdf: bool
) -> Loaded:
    """Each variable has its unit joined to its name, and single attributes become settings."""
    found = {group: _settings(attributes) for group, attributes in groups.items()}
    # A coordinate may have any name, if its attribute says which axis it is.
    axes = {
        path.strip("/"): axis
        for path, variable in variables.items()
        if (axis := str(variable.attributes.get("axis")).lower()) in ("x", "y")
    }
    largest = max((variable.values.size for variable in variables.values()), default=0)
    warnings: list[str] = []
    for path, (values, attributes, dimensions) in variables.items():
        group, _, name = path.rpartition("/")
        found[group] |= _settings(attributes, "unit", "units")
        if name.lower() in ("data", "value", "values") and role_of(group.rpartition("/")[2]):
            group, _, name = group.rpartition("/")
        name = axes.get(path, name)
        if values.ndim and values.dtype.kind in "fiu":
            values, doubts = unpacked(values, attributes, is_netcdf=is_netcdf)
            warnings += doubts
            is_lateral = role_of(name) == "x" or path in _paths(dimensions)
            if str(attributes.get("positive")).lower() == "down" and not is_lateral:
                values = -values
            if "positive" in attributes and role_of(name) == "depth":
                name = "height"
        order = [
            axes.get(dimension) or role_of(dimension.rpartition("/")[2])
            for dimension, size in zip(_paths(dimensions), values.shape, strict=True)
            if size > 1
        ]
        if len(order) == 2 and {"x", "y"} & set(order):
            values = np.squeeze(values.T if order[0] == "x" or order[1] == "y" else values)
            if values.size == largest:
                found[group] |= {"ny": len(values), "nx": values.shape[1]}
        unit = attributes.get("units", attributes.get("unit"))
        found[group][f"{name} ({unit})" if unit else name] = values
    return Loaded(found, tuple(warnings))


def _paths(dimensions: tuple[str, ...]) -> list[str]:
    return [dimension.strip("/") for dimension in dimensions]


def _settings(attributes: Mapping[str, Any], *passed_over: str) -> dict[str, Any]:
    return {k: v for k, v in attributes.items() if np.size(v) == 1 and k not in passed_over}


def _decoded(attributes: Mapping[str, Any]) -> dict[str, Any]:
    links = "DIMENSION_LIST", "REFERENCE_LIST"
    return {name: _text_or_same(attributes[name]) for name in attributes if name not in links}


def _text_or_same(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.size == 1 and value.dtype.kind in "OSU":
        value = value.item()
    return value.decode(errors="replace") if isinstance(value, bytes) else value
