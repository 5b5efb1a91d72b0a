"""fields.h5: the heights and K of every specimen, laid out as netCDF-4 so that xarray reads it.

A worker compresses each array as HDF5 would, the store keeps those bytes with the row, and each
becomes one chunk of the file. So the file is written at the disk's speed, a specimen at a time.
"""

import io
import json
import zlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

LONG_NAMES = {
    "x_um": "position along the surface",
    "y_um": "position across the surface",
    "z_um": "height",
    "k": "von Mises stress over the nominal von Mises stress",
    "k_principal": "greatest principal stress over the nominal principal stress",
}
ARRAYS = ("z_um", "k", "k_principal")
DEFLATE_LEVEL = 1  # higher levels take longer, and save little of a float's noisy last bytes


class Field(NamedTuple):
    """``grid`` is JSON that ``axes`` reads, with y before x. ``warnings`` are not the row's."""

    grid: str
    warnings: str
    z_um: bytes
    k: bytes
    k_principal: bytes

    def array(self, name: str) -> np.ndarray:
        planes = np.frombuffer(zlib.decompress(getattr(self, name)), np.uint8).reshape(4, -1)
        return planes.T.copy().view("<f4").reshape([len(at) for at in axes(self.grid).values()])


class Labels(NamedTuple):
    """The text that goes with each field."""

    split: str
    warnings: str


def pack(surface: Any, warnings: str = "") -> Field:
    """A ``SurfaceField`` in single precision, through HDF5's shuffle and deflate filters."""
    positions = {name: getattr(surface, name) for name in ("y_um", "x_um")}
    grid = {name: _axis(at) for name, at in positions.items() if at is not None}
    arrays = (np.ascontiguousarray(getattr(surface, name), "<f4") for name in ARRAYS)
    planes = (array.view(np.uint8).reshape(-1, 4).T.tobytes() for array in arrays)
    chunks = (zlib.compress(each, DEFLATE_LEVEL) for each in planes)
    return Field(json.dumps(grid), warnings, *chunks)


def axes(grid: str) -> dict[str, np.ndarray]:
    return {
        name: np.linspace(**at) if isinstance(at, dict) else np.array(at)
        for name, at in json.loads(grid).items()
    }


def _axis(at: np.ndarray) -> dict[str, float] | list[float]:
    """A contour's points are even along its arc, so their x must be listed."""
    steps = np.diff(at)
    if np.ptp(steps) > 1e-6 * steps.mean():
        return at.round(6).tolist()
    return {"start": float(f"{at[0]:.12g}"), "stop": float(f"{at[-1]:.12g}"), "num": at.size}


def group_names(grids: int) -> list[str]:
    return ["/"] if grids == 1 else [f"grid_{number}" for number in range(1, grids + 1)]


class _Stream(io.FileIO):
    """A file that holds a failed write back, since h5py 3.11 crashes if one is raised into HDF5."""

    failure: OSError | None = None

    def write(self, data: Any) -> int:
        rest = memoryview(data).cast("B")
        size = len(rest)
        while rest and not self.failure:
            try:
                rest = rest[super().write(rest) :]
            except OSError as error:
                self.failure = error.with_traceback(None)
        return size

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.failure = self.failure or error.with_traceback(None)
            return 0

    def close(self) -> None:
        super().close()
        failure, self.failure = self.failure, None
        if failure:
            raise failure


def write_fields(
    path: Path, grids: Mapping[str, Mapping[int, Labels]], field_of: Callable[[int], Any]
) -> None:
    """``grids`` holds, for each grid, its specimens in order."""
    import h5py

    # Through a file of Python's, a full disk is an OSError, and HDF5 needs no locks.
    with _Stream(path, "w+") as stream, h5py.File(stream, "w", track_order=True) as file:
        file.attrs["title"] = "Surface heights and stress concentration, from roughkt"
        file.attrs["comment"] = "K within the margins (see dataset.csv) feels the cut edges."
        for name, (grid, specimens) in zip(group_names(len(grids)), grids.items(), strict=True):
            group = file if name == "/" else file.create_group(name, track_order=True)
            arrays = _create_arrays(group, grid, specimens)
            for index, field in enumerate(map(field_of, specimens)):
                if stream.failure:
                    return
                for array, chunk in zip(arrays, field[-len(ARRAYS) :], strict=True):
                    array.id.write_direct_chunk((index, *[0] * (array.ndim - 1)), chunk)


def _create_arrays(group: Any, grid: str, specimens: Mapping[int, Labels]) -> list[Any]:
    import h5py

    coordinates = {"specimen": np.array(list(specimens), "<i8"), **axes(grid)}
    scales = [group.create_dataset(name, data=at) for name, at in coordinates.items()]
    for name, scale in zip(coordinates, scales, strict=True):
        scale.make_scale(name)
    labels = [
        group.create_dataset(name, data=texts, dtype=h5py.string_dtype())
        for name, *texts in zip(Labels._fields, *specimens.values(), strict=True)
    ]
    shape = tuple(len(scale) for scale in scales)
    filters = {"shuffle": True, "compression": "gzip", "compression_opts": DEFLATE_LEVEL}
    arrays = [
        group.create_dataset(name, shape, "<f4", chunks=(1, *shape[1:]), **filters)
        for name in ARRAYS
    ]
    for array in (*labels, *arrays):
        for dimension, scale in zip(array.dims, scales, strict=False):
            dimension.attach_scale(scale)
    for array in arrays:
        array.attrs["coordinates"] = " ".join(Labels._fields)
    for name in filter(group.__contains__, LONG_NAMES):
        units = "um" if name.endswith("_um") else "1"
        group[name].attrs.update(long_name=LONG_NAMES[name], units=units)
    return arrays
