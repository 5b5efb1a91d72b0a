"""Uneven points, pixel steps and form: cured or warned of, and never seen in a good surface."""

import re

import numpy as np
import pytest

import fem
from fem.profiles.advice import advised_cutoff_um
from fem.profiles.hot_spot_warnings import hot_spot_warnings


def advice_um(warning):
    return float(re.search(r"a short cut-off of (\S+) µm or more", warning)[1])


def about(words, surface):
    return [warning for warning in surface.warnings if words in warning]


def first_order_kt(profile):
    """Gao's K = 1 − 2|q| z, which needs none of the code under test."""
    x = np.linspace(profile.x_um[0], profile.x_um[-1], 4097)
    z = np.pad(profile.spline(x), (0, x.size - 2), "reflect")
    q = 2 * np.pi * np.fft.rfftfreq(z.size, x[1] - x[0])
    return 1 + np.fft.irfft(-2 * q * np.fft.rfft(z))[200:3900].max()


@pytest.mark.parametrize(("noise_um", "tolerance"), [(0, 0.002), (0.5, 0.02)])
def test_points_at_random_give_the_waves_own_kt(noise_um, tolerance):
    """With noise, even points would err by about 1 % too. A spline errs by tens of per cent."""
    exact = 1 + 4 * np.pi * 100 / 2000 * 0.5 ** ((250 / 2000) ** 2)
    for seed in range(20):
        rng = np.random.default_rng(seed)
        x = np.r_[0, np.sort(rng.uniform(0, 4000, 160)), 4000]
        z = 100 * np.cos(2 * np.pi * x / 2000) + rng.normal(0, noise_um, x.size)
        smooth = fem.Profile(x, z).conditioned(short_cutoff_um=250, level="none")
        assert first_order_kt(smooth) == pytest.approx(exact, rel=tolerance)


def test_a_swing_that_the_filter_leaves_is_warned_of():
    x = np.r_[0:100:0.5, 130:230:0.5]
    raw = fem.Profile(x, np.sin(x))
    (warning,) = about("unevenly spaced", raw.conditioned())
    assert not about("unevenly spaced", raw.conditioned(short_cutoff_um=advice_um(warning)))


@pytest.mark.parametrize(("pixel_um", "height_um"), [(0.1, 1), (0.25, 2), (0.5, 10), (1, 10)])
def test_the_advised_cut_off_cures_pixel_steps(pixel_um, height_um):
    x = np.arange(0, 1200.1, 0.5)
    z = height_um * np.cos(2 * np.pi * x / 400)
    raw = fem.Profile(x, pixel_um * np.round(z / pixel_um))
    (warning,) = about("steps of", raw.conditioned())
    cure = {"short_cutoff_um": advice_um(warning)}
    true = first_order_kt(fem.Profile(x, z).conditioned(**cure))
    assert first_order_kt(raw.conditioned()) > 1.05 * true
    assert first_order_kt(raw.conditioned(**cure)) == pytest.approx(true, rel=0.02)
    assert not raw.conditioned(**cure).warnings
    assert not raw.conditioned().conditioned(**cure).warnings


@pytest.mark.parametrize("is_turned", [False, True])
def test_terraces_in_a_map(is_turned):
    z = np.tile(np.round(8 * np.cos(np.arange(300) / 16)) / 2, (20, 1))
    assert about("steps of 0.5 µm", fem.HeightMap(z.T if is_turned else z, 0.5, 0.5).conditioned())


@pytest.mark.parametrize("form", [(1, 0, 0), (0, -1, 0), (1, 1, 0), (0, 0, 1)])
def test_cylinders_spheres_and_saddles_are_warned_of(form):
    rough = fem.self_affine_map(0.1, seed=1, length_um=100, longest_um=50)
    x, y = np.meshgrid(rough.x_um - 30, rough.y_um - 50)
    raw = fem.HeightMap(rough.z_um + np.dot(np.dstack([x * x, y * y, x * y]), form) / 2000, 1, 1)
    assert about("--level poly2", raw.conditioned())
    for cure in ({"level": "poly2"}, {"long_cutoff_um": 30}):
        assert not about("bowed", raw.conditioned(**cure))
    assert not about("bowed", raw.conditioned().conditioned(level="poly2"))


@pytest.mark.parametrize("shape", [fem.Profile, fem.Contour])
def test_a_trace_across_a_shaft_is_warned_of(shape):
    rough = fem.self_affine(0.8, seed=1, length_um=1000, longest_um=200, spacing_um=0.5)
    arc = np.sqrt(10_000**2 - (rough.x_um - 500) ** 2)
    assert about("--level poly2", shape(rough.x_um, rough.z_um + arc).conditioned())


def test_good_surfaces_draw_no_warning():
    """They are short beside their longest waves, and are rounded as instruments round them."""
    for seed in range(30):
        size_um = 0.05 * 1.15**seed
        line = fem.self_affine(size_um, seed=seed, length_um=500, longest_um=500, spacing_um=0.5)
        x = line.x_um + np.random.default_rng(seed).uniform(-0.1, 0.1, line.points)
        area = fem.self_affine_map(size_um, seed=seed, length_um=60)
        for raw in (
            fem.Profile(line.x_um, line.z_um.round(2)),
            fem.Profile(x, line.z_um),
            fem.HeightMap(area.z_um.round(3), area.dx_um, area.dy_um),
        ):
            assert not re.search("bowed|steps of|unevenly", "".join(raw.conditioned().warnings))


@pytest.mark.parametrize("spacing_um", [0.5004, 0.506, 0.52, 0.7, 1.2345, 16.25])
def test_the_advice_on_a_coarse_spacing_ends_the_warning(spacing_um):
    x = spacing_um * np.arange(400)
    raw = fem.Profile(x, np.cos(x / spacing_um / 9))
    warnings = raw.conditioned().warnings
    assert bool(warnings) == (spacing_um > 0.505)
    for warning in warnings:
        assert advice_um(warning) > 2.5
        assert not raw.conditioned(short_cutoff_um=advice_um(warning)).warnings


def test_a_cut_off_that_did_not_do_is_not_advised_again():
    assert [advised_cutoff_um(least, 5) for least in (4, 5, 5.01, 5.11)] == [10, 10, 10, 5.2]
    x = np.arange(101.0)
    notch = fem.Profile(x, -1.0 * (x == 50), is_conditioned=True, short_cutoff_um=5)
    (warning,) = hot_spot_warnings(notch, 50, (2, 98))
    assert advice_um(warning) == 10
