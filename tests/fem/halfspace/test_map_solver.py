"""References are computed values: from NGSolve, conformal mapping and spectral elements."""

import numpy as np
import pytest

import fem
from fem import HeightMap, notch_factor, solve

WAVE = np.cos(np.linspace(0, 2 * np.pi, 49))


def egg_crate(amplitude):
    """One and a half waves each way, so that a trough lies clear of the margin."""
    wave = np.cos(np.linspace(0, 3 * np.pi, 73))
    return HeightMap(48 * amplitude * np.outer(wave, wave), 1, 1)


def pit(depth):
    bell = np.exp(-((np.arange(-64, 65) / 8) ** 2))
    return HeightMap(-depth * np.outer(bell, bell), 1, 1)


@pytest.fixture(scope="module")
def skewed():
    """The first map of benchmarks/map_fields.py, which gave NGSolve's values for it."""
    m, n = np.ogrid[:4, :5]
    modes = np.random.default_rng(0).standard_normal((4, 5)) / np.hypot(m, n).clip(min=1) ** 1.5
    down, across = (np.cos(np.linspace(0, np.pi, size)) for size in (21, 29))
    z = np.polynomial.chebyshev.chebgrid2d(down, across, modes)
    z = -np.expm1(-0.3 * z / z.std())
    return HeightMap(0.7 * z / np.hypot(*np.gradient(z, 1.25, 1)).max(), 1, 1.25)


@pytest.mark.parametrize(
    ("amplitude", "kt", "principal"),
    [(0.05, 1.4416, 1.4731), (0.1, 1.7664, 1.8124), (0.2, 2.138, 2.185)],
)
def test_egg_crate(amplitude, kt, principal):
    result = solve(egg_crate(amplitude), tol=1e-3)
    assert result.converged
    assert (result.kt, result.kt_principal) == pytest.approx((kt, principal), rel=2e-3)


@pytest.mark.parametrize(
    ("depth", "kt", "principal"), [(2, 1.4245, 1.4797), (4, 1.8050, 1.9042), (8, 2.3283, 2.4624)]
)
def test_pit(depth, kt, principal):
    result = solve(pit(depth), tol=1e-3)
    assert result.converged
    assert not result.warnings
    assert (result.kt, result.kt_principal) == pytest.approx((kt, principal), rel=2e-3)


@pytest.mark.parametrize(
    ("angle_deg", "factors", "place"),
    [(0, (1.513, 1.579), (1140, 516)), (90, (1.340, 1.384), (833, 869))],
)
def test_the_milled_map(shared, angle_deg, factors, place):
    """The reference allows 3 %, since the way that drop-outs are filled counts."""
    raw = fem.read_map(shared / "profiles" / "milled-map.opd")
    result = solve(raw.conditioned(short_cutoff_um=25), angle_deg=angle_deg)
    assert result.converged
    assert (result.kt, result.kt_principal) == pytest.approx(factors, rel=0.03)
    assert (result.x_um, result.y_um) == pytest.approx(place, abs=3)
    assert any("beside filled drop-outs" in text for text in result.warnings)


def test_an_extruded_sinusoid_gives_the_plane_answer():
    result = solve(HeightMap(np.tile(4.8 * WAVE, (6, 1)), 1, 3), tol=1e-3)
    assert result.kt_principal == pytest.approx(2.050485, rel=1e-3)
    assert result.surface_field().k_principal[:, 24] == pytest.approx(2.050485, rel=1e-3)


def test_steep_grooves_meet_the_tightest_estimate():
    """Layers that drop their modes too soon, or too few samples of the peak, leave Kt low here."""
    x, m = np.arange(301.0), np.arange(1, 40)
    z = np.cos(np.pi * np.outer(x, m) / 300) @ (np.random.default_rng(3).normal(size=39) / m**1.2)
    z *= 0.7 / np.abs(np.diff(z)).max()
    plane = solve(fem.Profile(x, z), model="plane-stress", depth_um=100_000, tol=1e-5)
    solid = solve(HeightMap(np.tile(z, (4, 1)), 1, 1), tol=5e-4)
    assert abs(solid.kt_principal / plane.kt - 1) <= solid.error_estimate <= 5e-4


@pytest.mark.parametrize(("amplitude", "tol"), [(0.4, 0.1), (0.75, 0.02), (0.75, 0.005)])
def test_the_estimate_holds_on_very_steep_waves(amplitude, tol):
    """Two coarse grids agree here though both are far out, and short waves reach deep."""
    x = np.arange(129.0)
    z = 64 * amplitude * np.cos(np.pi * x / 32)
    plane = solve(fem.Profile(x, z), model="plane-stress", depth_um=50_000)
    solid = solve(HeightMap(np.tile(z, (4, 1)), 1, 1), tol=tol)
    assert abs(solid.kt_principal / plane.kt - 1) <= solid.error_estimate <= tol


def test_the_whole_field_is_ngsolves(skewed):
    result = solve(skewed, whole_surface=True, margin=0.1)
    ngsolve = [
        [0.7597, 0.6323, 1.0069, 1.3943, 0.8612, 0.9527],
        [0.7233, 0.6782, 1.1631, 1.5575, 0.8698, 0.7996],
        [0.7300, 1.1151, 1.4569, 1.2176, 0.9277, 0.6955],
        [1.0257, 1.6444, 0.9449, 0.7549, 0.8741, 0.8016],
        [1.3432, 0.8755, 0.7717, 0.6551, 0.6236, 0.8291],
    ]
    assert np.abs(result.surface_field().k[2::4, 4:-1:4] - ngsolve).max() <= 3e-3 * result.kt


@pytest.mark.parametrize(("method", "kf"), [("point", 1.2473), ("line", 1.1802)])
def test_kf_is_ngsolves(skewed, method, kf):
    found = notch_factor(skewed, method=method, critical_distance_um=4, margin=0.1)
    assert found.kf == pytest.approx(kf, rel=2e-3)


@pytest.mark.parametrize("method", ["point", "line"])
def test_an_extruded_profile_gives_the_kt_and_kf_of_its_triangles(method):
    x = np.arange(201.0)
    z = -4 * np.exp(-(((x - 90) / 9) ** 2)) + 0.5 * np.cos(np.pi * x / 25) + np.cos(np.pi * x / 40)
    path = {"method": method, "critical_distance_um": 8, "tol": 1e-3}
    plane = notch_factor(fem.Profile(x, z), model="plane-strain", depth_um=20_000, **path)
    solid = notch_factor(HeightMap(np.tile(z, (5, 1)), 1, 7), stress=(1, 0.33, 0), **path)
    assert solid.converged
    assert solid.kt_principal == pytest.approx(plane.kt_principal, rel=1.5e-3)
    assert solid.kf == pytest.approx(plane.kf, rel=2e-3)
    assert solid.x_um == pytest.approx(plane.x_um, abs=0.5)


@pytest.mark.parametrize("method", ["point", "line"])
def test_kf_under_a_shallow_wave_follows_first_order_theory(method):
    k, amplitude, length = 2 * np.pi / 48, 0.1, 6.0
    wave = HeightMap(np.tile(amplitude * WAVE, (6, 1)), 1, 3)
    y = length / 2 if method == "point" else np.linspace(0, 2 * length, 999)
    rise = np.mean(k * amplitude * (2 - k * y) * np.exp(-k * y))
    found = notch_factor(wave, method=method, critical_distance_um=length)
    assert found.kf - 1 == pytest.approx(rise, rel=0.03)  # the second order is about kA


def test_shear_is_tension_and_compression_on_the_diagonals():
    crate = HeightMap(2.4 * np.outer(WAVE, WAVE), 1, 1)
    turned = HeightMap(1.2 * (WAVE + WAVE[:, None]), 0.5**0.5, 0.5**0.5)
    assert solve(crate, angle_deg=45).kt == pytest.approx(solve(turned).kt, rel=2e-3)


def test_turning_a_map_of_oblong_pixels_with_its_load_changes_nothing(skewed):
    path = {"method": "line", "critical_distance_um": 3}
    turned_map = HeightMap(np.rot90(skewed.z_um, -1), skewed.dy_um, skewed.dx_um)
    first = notch_factor(skewed, angle_deg=30, **path)
    turned = notch_factor(turned_map, angle_deg=120, **path)
    for name in ("kt", "kt_principal", "kf"):
        assert getattr(turned, name) == pytest.approx(getattr(first, name), rel=1e-4)
    place = skewed.width_um - first.solution.y_um, first.solution.x_um
    assert (turned.solution.x_um, turned.solution.y_um) == pytest.approx(place, abs=0.05)


def test_a_round_pit_is_alike_in_every_direction_and_milder_than_its_line():
    result = solve(pit(4))
    assert result.by_direction().kt == pytest.approx(np.full(36, 1.8050), rel=5e-3)
    lines = result.by_line()
    groove = solve(pit(4).line(), model="plane-stress").kt
    assert lines.kt[64] == lines.kt.max() == pytest.approx(groove, rel=5e-3)
    assert groove > 1.2 * result.kt_principal


def test_the_worst_direction_lies_across_the_grooves():
    """Diagonal grooves would be mirrored into chevrons, so this is one long oblique dent."""
    y, x = np.mgrid[-24:25, -24:25]
    turned = (x + 1j * y) * np.exp(-1j * np.radians(32))
    result = solve(HeightMap(-np.exp(-((turned.real / 4) ** 2) - (turned.imag / 9) ** 2), 1, 1))
    directions = result.by_direction()
    assert directions.worst_deg == pytest.approx(32, abs=1)
    assert directions.kt[0] == pytest.approx(result.kt, rel=5e-3)
    assert directions.kt[14] == pytest.approx(result.again(angle_deg=70).kt, rel=5e-3)


def test_the_grids_converge_on_the_reference():
    study = fem.converge(egg_crate(0.1), element="quartic")
    assert abs(study.kt_extrapolated / 1.7664 - 1) <= study.error_estimate <= 5e-3
    assert not study.warnings


def test_a_flat_map_raises_no_stress():
    assert solve(HeightMap(np.zeros((4, 4)), 1, 1), stress=(-3, -1, 1)).kt == pytest.approx(1)
