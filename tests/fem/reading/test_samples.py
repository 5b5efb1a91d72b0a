"""The files in ``samples``, which are easily misread, against their true values."""

from pathlib import Path

import pytest

import fem

SAMPLES = Path(__file__).with_name("samples")


def test_noise_between_close_points_is_not_magnified():
    """The wave, with even points and no noise, has a Kt of 1.595."""
    profile = fem.read_profile(SAMPLES / "uneven_scan.csv").conditioned(short_cutoff_um=250)
    assert fem.solve(profile, model="plane-strain").kt == pytest.approx(1.595, rel=0.002)
    assert not profile.warnings


def test_pixel_steps_are_warned_of_with_a_cut_off_that_cures_them():
    raw = fem.read_contour(SAMPLES / "pixel_contour.csv")
    (warning,) = raw.conditioned().warnings
    assert "steps of 0.5 µm" in warning and "cut-off of 20 µm" in warning
    cured = fem.solve(raw.conditioned(short_cutoff_um=20))
    assert cured.kt == pytest.approx(1.505, rel=0.01)  # the filter lowers the wave itself a little
    assert not cured.warnings


def test_form_left_in_a_map_is_warned_of_with_its_cure():
    raw = fem.read_map(SAMPLES / "map_with_form.x3p")
    assert "--level poly2" in "".join(raw.conditioned().warnings)
    levelled = raw.conditioned(level="poly2")
    assert fem.solve(levelled).kt == pytest.approx(1.051, rel=0.002)
    assert fem.areal_roughness(levelled).sq_um == pytest.approx(0.055, abs=5e-4)
    assert not levelled.warnings


@pytest.mark.parametrize("kind", ["clean", "missing_value", "default_fill", "positive_down"])
def test_netcdf(kind):
    surface = fem.read_map(SAMPLES / f"netcdf_{kind}.nc").conditioned(short_cutoff_um=6)
    assert fem.solve(surface).kt == pytest.approx(1.349, rel=0.001)


@pytest.mark.parametrize("kind", ["in_folder", "revision", "datalist"])
def test_x3p_maps(kind):
    surface = fem.read_map(SAMPLES / f"x3p_{kind}.x3p").conditioned(short_cutoff_um=None)
    assert fem.areal_roughness(surface).sq_um == pytest.approx(0.2913, abs=5e-5)


def test_an_x3p_profile():
    profile = fem.read_profile(SAMPLES / "x3p_profile.x3p").conditioned(short_cutoff_um=None)
    assert fem.roughness(profile).rq_um == pytest.approx(0.283, abs=5e-4)


def test_a_table_of_results_is_no_trace():
    with pytest.raises(fem.InputError, match=r"results only \(Ra, Rz"):
        fem.read_profile(SAMPLES / "results_table.txt", spacing_um=0.5)


@pytest.mark.parametrize("rows", [1, 3, 40])
@pytest.mark.parametrize("label", [str, str.upper, "Part 1.{}".format, "Mean {} (µm)".format])
@pytest.mark.parametrize("is_turned", [False, True])
def test_results_in_other_layouts(sample, rows, label, is_turned):
    symbols = ["Ra", "Rq", "Rz", "Rt", "Rp", "Rv", "Rk", "Rpk", "Rvk"]
    table = [[label(symbol) for symbol in symbols]]
    table += abs(sample.z[: 9 * rows]).reshape(rows, 9).astype(str).tolist()
    text = "".join(
        ";".join(row) + "\n" for row in (zip(*table, strict=True) if is_turned else table)
    )
    with pytest.raises(fem.InputError, match="results only"):
        sample.read(text, unit="um", spacing_um=0.5)


def test_a_trace_under_its_results_is_still_read(sample):
    sample.assert_same(
        sample.read("Ra;Rz\n1.5 µm;7 µm\n\nx (µm);z (µm)\n" + sample.rows("{x};{z}"))
    )
