"""Which way x and y run: every format agrees, and ``along`` swaps the two."""

import h5py
import numpy as np
import pytest
from scipy.io import savemat

import fem

TALL = np.random.default_rng(0).normal(0, 0.1, (30, 20)).round(4)
ALONE = {"unit": "um", "spacing_um": 1}


def hdf5(path, z, **options):
    with h5py.File(path, "w", **options) as file:
        file["data"] = z


def matlab_7_3(path, z):
    """MATLAB stores a matrix column by column, so HDF5 shows it transposed."""
    hdf5(path, z.T, userblock_size=512)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


WRITERS = {
    "a.npy": np.save,
    "a.npz": np.savez,
    "a.txt": np.savetxt,
    "a.mat": lambda path, z: savemat(path, {"data": z}),
    "new.mat": matlab_7_3,
    "a.h5": hdf5,
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_bare_array_is_read_alike_in_every_format(tmp_path, name):
    WRITERS[name](path := tmp_path / name, TALL)
    for along, z in ((None, TALL), ("x", TALL), ("y", TALL.T)):
        surface = fem.read_map(path, along=along, **ALONE)
        line = fem.read_profile(path, row=3, along=along, **ALONE)
        np.testing.assert_array_equal(surface.z_um, z)
        np.testing.assert_array_equal(line.z_um, z[3])
        for read in (surface, line):
            assert ["--along y" in each for each in read.warnings] == [True] * (along is None)
    WRITERS[name](path, TALL.T)
    assert not fem.read_map(path, **ALONE).warnings


@pytest.mark.parametrize("name", WRITERS)
def test_rows_too_short_to_be_traces_are_still_the_rows_of_the_map(tmp_path, name):
    narrow = TALL.reshape(60, 10)
    WRITERS[name](path := tmp_path / name, narrow)
    line = fem.read_profile(path, row=3, **ALONE)
    np.testing.assert_array_equal(line.z_um, narrow[:, 3])
    assert "columns were read as the lines" in line.warnings[0]
    np.testing.assert_array_equal(fem.read_profile(path, row=3, along="x", **ALONE).z_um, narrow[3])
    np.testing.assert_array_equal(fem.read_map(path, **ALONE).z_um, narrow)


def test_the_steps_units_and_filled_pixels_are_swapped_with_the_heights(tmp_path):
    np.savez(tmp_path / "a.npz", x_um=0.5 * np.arange(20), y_mm=2e-3 * np.arange(30), z_um=TALL)
    written = fem.HeightMap(TALL, 0.5, 2, is_conditioned=True, filled=TALL > 0.1)
    fem.write_map(written, tmp_path / "a.csv")
    for name in ("a.npz", "a.csv"):
        surface = fem.read_map(tmp_path / name, along="y")
        np.testing.assert_array_equal(surface.z_um, TALL.T)
        assert (surface.dx_um, surface.dy_um) == pytest.approx((2, 0.5))
        assert fem.read_profile(tmp_path / name, along="y").spacing_um == pytest.approx(2)
    np.testing.assert_array_equal(surface.filled, written.filled.T)


def test_along_is_never_ignored(roughkt, tmp_path):
    np.save(tmp_path / "map.npy", TALL)
    np.save(tmp_path / "line.npy", TALL[0])
    options = "--unit", "um", "--spacing", 1, "--along", "y", "--json"
    assert roughkt("profile", tmp_path / "map.npy", *options).json["points"] == 30
    refused = roughkt("profile", tmp_path / "line.npy", *options)
    assert (refused.status, "Leave out --along" in refused.err) == (2, True)
    with pytest.raises(fem.InputError, match="Give x or y"):
        fem.read_map(tmp_path / "map.npy", along="rows", **ALONE)


def test_y_rises_with_the_rows_and_angles_turn_towards_it(tmp_path):
    """Grooves run from the first row's start to the last row's end, so −45° pulls across them."""
    rows, columns = np.indices((48, 48))
    z = 0.3 * np.cos(2 * np.pi * (columns - rows) / 24)
    np.save(tmp_path / "bare.npy", z)
    np.savez(tmp_path / "falling.npz", z=z, x=np.arange(48), y=-np.arange(48))
    for name, lay_deg in (("bare.npy", 45), ("falling.npz", 135)):
        surface = fem.read_map(tmp_path / name, **ALONE).conditioned()
        assert fem.areal_roughness(surface).lay_deg == pytest.approx(lay_deg, abs=1)
        along, across = (fem.solve(surface, angle_deg=lay_deg + a, margin=0.25).kt for a in (0, 90))
        assert along < 1.05 < 1.12 < across
