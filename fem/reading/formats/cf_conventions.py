"""What a variable's attributes say of its stored numbers, by netCDF's and CF's conventions.

HDF5 files borrow the same attributes. xarray leaves out the valid range and the default fill, and
netCDF4 the sign, so all of them are applied here.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fem.arrays import Flags, Floats

# What netCDF stores where nothing was written. Bytes have no value to spare for that.
DEFAULT_FILLS = {
    "i2": -(2**15) + 1,
    "u2": 2**16 - 1,
    "i4": -(2**31) + 1,
    "u4": 2**32 - 1,
    "i8": -(2**63) + 2,
    "u8": 2**64 - 2,
    "f4": 15 * 2.0**119,
    "f8": 15 * 2.0**119,
}


def unpacked(
    stored: np.ndarray, attributes: Mapping[str, Any], *, is_netcdf: bool
) -> tuple[Floats, list[str]]:
    """The values in their own unit, with NaN for those that are missing, and any warning."""
    default = DEFAULT_FILLS.get(stored.dtype.str[1:], ()) if is_netcdf else ()
    numbers = _with_its_sign(stored, stored.dtype, attributes)
    is_lost = np.zeros(stored.shape, dtype=bool)
    for marks in (attributes.get("_FillValue", default), attributes.get("missing_value", ())):
        marks = _numbers(marks)
        if stored.dtype.kind == "f":  # a mark in double precision is rounded as the values were
            with np.errstate(over="ignore"):
                marks = marks.astype(stored.dtype)
        is_lost |= np.isin(stored, marks) | np.isin(numbers, marks)
    scale = _numbers(attributes.get("scale_factor", 1.0))[0]
    values = numbers.astype(float) * scale + _numbers(attributes.get("add_offset", 0.0))[0]

    limits = _valid_limits(stored.dtype, attributes)
    is_invalid, warnings = _outside(numbers, limits), []
    if stored.dtype.kind != "f" and any(each.dtype.kind == "f" for each in limits.values()):
        # The limits should be packed as the values are, but writers often give them unpacked.
        as_packed, is_invalid = is_invalid, _outside(values, limits)
        if 0 < (doubtful := as_packed & ~is_invalid & ~is_lost).mean() < 0.5:
            warnings.append(
                "Its valid range is in floating point, and so was applied after unpacking. If it "
                f"is meant for the stored whole numbers, {doubtful.sum():,} more values are "
                "drop-outs, which were kept: write the range as whole numbers."
            )
    return np.where(is_lost | is_invalid, np.nan, values), warnings


def _numbers(attribute: Any) -> np.ndarray:
    """Some writers give a number as text."""
    values = np.ravel(attribute)
    return values if values.dtype.kind in "fiu" else values.astype(float)


def _with_its_sign(values: np.ndarray, stored: np.dtype, attributes: Mapping[str, Any]) -> Any:
    """netCDF-3 has no unsigned types, so ``_Unsigned`` says how the bits are meant."""
    kind = {"true": "u", "false": "i"}.get(str(attributes.get("_Unsigned")).lower())
    if not kind or stored.kind == "f" or values.dtype.str[1:] != stored.str[1:]:
        return values
    return values.astype(f"{kind}{stored.itemsize}")


def _valid_limits(stored: np.dtype, attributes: Mapping[str, Any]) -> dict[str, np.ndarray]:
    limits = {end: attributes.get(end) for end in ("valid_min", "valid_max")}
    if "valid_range" in attributes:
        limits = dict(zip(limits, _numbers(attributes["valid_range"]), strict=True))
    return {
        end: _with_its_sign(_numbers(limit), stored, attributes)[0]
        for end, limit in limits.items()
        if limit is not None
    }


def _outside(values: np.ndarray, limits: Mapping[str, np.ndarray]) -> Flags:
    low, high = float(limits.get("valid_min", -np.inf)), float(limits.get("valid_max", np.inf))
    return (values < low) | (values > high)
