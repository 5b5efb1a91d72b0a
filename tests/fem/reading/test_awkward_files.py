"""Layouts that the first release misread or refused, against the values that come with them."""

import numpy as np
import pytest

import fem

# Options and length in µm. The heights of each span 4 µm.
FILES = {
    "wyko_x_per_line.asc": ({}, 200),
    "kla_numbered_traces.txt": ({"spacing_um": 1, "z_unit": "A", "row": 25}, 100),
    "counter_and_encoder.txt": ({}, 400),
    "cloud_3_rows_y_fastest.xyz": ({"unit": "um", "row": 1}, 200),
    "unicode_header.bcrf": ({}, 200),
    "nanofocus_taken_for_matlab.nms": ({}, 100),
    "plain.h5": ({"spacing_um": 1, "unit": "um"}, 200),
    "wyko_commas.asc": ({}, 50),
    "wyko_xyz_real.asc": ({}, 50),
    "zygo_ascii.asc": ({}, 200),
    "units_then_count.txt": ({}, 200),
    "gwyddion_spanish.txt": ({}, 200),
    "ptb_profile.pr": ({"unit": "um"}, 200),
    "long_format.csv": ({"unit": "um", "row": 0}, 276),
}
# Rows, columns and the step in y, in µm.
MAPS = {
    "wyko_x_per_line.asc": (21, 201, 1),
    "kla_numbered_traces.txt": (51, 101, 20),
    "unicode_header.bcrf": (12, 201, 1),
    "nanofocus_taken_for_matlab.nms": (101, 101, 1),
    "plain.h5": (201, 12, 1),
    "wyko_xyz_real.asc": (51, 51, 1),
    "zygo_ascii.asc": (12, 201, 1),
    "gwyddion_spanish.txt": (12, 201, 1),
}


@pytest.fixture
def awkward(shared, name):
    if name.endswith(".bcrf"):
        pytest.importorskip("SurfaceTopography", reason="needs the extra 'instruments'")
    return shared / "awkward" / name


@pytest.mark.parametrize("name", FILES)
def test_length_and_range(awkward, name):
    options, length_um = FILES[name]
    profile = fem.read_profile(awkward, **options)
    assert [profile.length_um, np.ptp(profile.z_um)] == pytest.approx([length_um, 4], rel=1e-4)


@pytest.mark.parametrize("name", MAPS)
def test_whole_maps(awkward, name):
    options = {key: value for key, value in FILES[name][0].items() if key != "row"}
    surface = fem.read_map(awkward, **options)
    assert (*surface.z_um.shape, surface.dy_um, surface.dx_um) == pytest.approx((*MAPS[name], 1))


def test_the_samples_of_a_long_table(shared):
    samples = fem.read_profiles(shared / "awkward/long_format.csv", unit="um")
    assert [np.ptp(sample.z_um) for sample in samples] == pytest.approx([4, 8, 12])


def test_valleys_at_the_ends_are_halved_like_the_rest(shared):
    raw = fem.read_profile(shared / "awkward/valley_at_ends.csv")
    smooth = raw.conditioned(level="none", short_cutoff_um=100)
    np.testing.assert_allclose(smooth.z_um, raw.z_um / 2, atol=1e-5)


def test_overhangs_are_named_with_their_option(shared):
    with pytest.raises(fem.InputError, match=r"turns back.*overhangs, give --contour"):
        fem.read_profile(shared / "awkward/overhangs_named_columns.csv")
