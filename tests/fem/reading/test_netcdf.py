"""netCDF's conventions, in each container that carries them."""

import h5py
import numpy as np
import pytest
from scipy.io import netcdf_file

import fem

# Hundredths of a µm. The lost pixel's marks are near enough to pass for heights.
COUNTS = np.random.default_rng(0).integers(5, 120, size=(12, 20))
LOST = 2, 3


def write(path, container, stored, attributes, dimensions=("y", "x")):
    if container == "netCDF-3":
        file = netcdf_file(path, "w")
        add_dimension, add_variable = file.createDimension, file.createVariable
    else:
        library = pytest.importorskip("h5netcdf.legacyapi", reason="needs the extra 'test'")
        file = library.Dataset(path, "w")
        add_dimension, add_variable = file.createDimension, file.createVariable
    with file:
        for name, size in zip(dimensions, stored.shape, strict=True):
            add_dimension(name, size)
            positions = add_variable(name, "f8", (name,))
            positions[:], positions.units = np.arange(size) * {"x": 0.5, "y": 2}[name], "um"
        heights = add_variable("z", stored.dtype, dimensions)
        heights[:], heights.units = stored, "um"
        for name, value in attributes.items():
            setattr(heights, name, value)
    return path


# The type, what is stored for each count, the lost pixel's mark, and the attributes.
CASES = {
    "missing_value": ("i2", COUNTS, 0, {"missing_value": np.int16(0)}),
    "several marks": ("i2", COUNTS, 1, {"missing_value": np.int16([0, 1])}),
    "a mark in double precision": ("f4", COUNTS, 0.1, {"missing_value": np.float64(0.1)}),
    "default fill": ("i2", COUNTS, -32767, {}),
    "valid_range": ("i2", COUNTS, 125, {"valid_range": np.int16([5, 120])}),
    "valid_min": ("i2", COUNTS, 2, {"valid_min": np.int16(5)}),
    "unpacked valid_max": ("i2", COUNTS, 125, {"valid_max": np.float64(1.2)}),
    "down": ("i2", -COUNTS, 0, {"missing_value": np.int16(0), "positive": "down"}),
    "unsigned": (
        "i1",
        COUNTS + 100,
        255,
        {"_Unsigned": "true", "add_offset": -1.0, "valid_range": np.int8([0, -2])},
    ),
}


@pytest.mark.parametrize("container", ["netCDF-3", "netCDF-4"])
@pytest.mark.parametrize("case", CASES)
def test_conventions(tmp_path, container, case):
    kind, counts, mark, attributes = CASES[case]
    stored, expected = counts.astype(type(mark)), COUNTS / 100
    stored[LOST], expected[LOST] = mark, np.nan
    path = write(
        tmp_path / "map.nc", container, stored.astype(kind), attributes | {"scale_factor": 0.01}
    )
    found = fem.read_map(path)
    np.testing.assert_allclose(found.z_um, expected, atol=1e-6)
    assert (found.dx_um, found.dy_um) == (0.5, 2)


@pytest.mark.parametrize("container", ["netCDF-3", "netCDF-4"])
def test_named_dimensions_say_which_way_a_square_map_runs(tmp_path, container):
    z = COUNTS[:, :12] / 100
    found = fem.read_map(write(tmp_path / "map.nc", container, z.T, {}, ("x", "y")))
    np.testing.assert_array_equal(found.z_um, z)
    assert (found.dx_um, found.dy_um) == (0.5, 2)


@pytest.mark.parametrize("engine", ["scipy", "h5netcdf"])
def test_what_xarray_packs(tmp_path, engine):
    xarray = pytest.importorskip("xarray", reason="needs the extra 'test'")
    z, um = COUNTS / 100, {"units": "um"}
    z[LOST] = np.nan
    positions = {"x": ("x", 0.5 * np.arange(20), um), "y": ("y", 2.0 * np.arange(12), um)}
    packing = {"dtype": "i2", "scale_factor": 0.01, "add_offset": 0.5, "_FillValue": -50}
    dataset = xarray.Dataset({"height": (("y", "x"), z, um)}, positions)
    dataset.to_netcdf(tmp_path / "map.nc", engine=engine, encoding={"height": packing})
    np.testing.assert_allclose(fem.read_map(tmp_path / "map.nc").z_um, z)


@pytest.mark.parametrize("size", [512, 4096])
def test_hdf5_with_a_user_block(tmp_path, size):
    with h5py.File(tmp_path / "map.h5", "w", userblock_size=size) as file:
        file["z"] = COUNTS / 100
    with (tmp_path / "map.h5").open("r+b") as file:
        file.write(b"Measured on a Tuesday\n".ljust(size))
    found = fem.read_map(tmp_path / "map.h5", unit="um", spacing_um=1)
    np.testing.assert_array_equal(found.z_um, COUNTS / 100)
