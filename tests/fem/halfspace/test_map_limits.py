"""Refusals, warnings, threads, and the tetrahedra that take over where the modes cannot go."""

import re

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import fem
from fem import HeightMap, InputError, solve
from fem.halfspace import budget, equilibrium

BELL = np.exp(-((np.arange(-24, 25) / 5) ** 2))
PIT = -np.outer(BELL, BELL)


def has_warning(result, words):
    return any(words in text for text in result.warnings)


@pytest.mark.parametrize(
    ("z", "settings", "message"),
    [
        (100 * PIT, {}, "slope of .* Check the units"),
        (np.where(PIT < -0.99, np.nan, PIT), {}, "drop-outs"),
        (PIT, {"tol": 1e-5}, "from 0.0005 to 0.1"),
        (PIT, {"stress": (0, 0, 0)}, "not all 0"),
        (PIT, {"stress": (1, 0, 0), "angle_deg": 5}, "not both"),
        (PIT, {"margin": 0.5}, "margin"),
        (PIT, {"model": "plane-stress"}, "one line"),
    ],
)
def test_bad_input_is_refused(z, settings, message):
    with pytest.raises(InputError, match=message):
        solve(HeightMap(z, 1, 1), **settings)


def test_too_many_pixels_are_refused(monkeypatch):
    monkeypatch.setattr("fem.maps.height_map.MAX_PIXELS", PIT.size - 1)
    with pytest.raises(InputError, match=r"2,401 pixels.* Crop it"):
        solve(HeightMap(PIT, 1, 1))


def test_too_much_detail_is_refused_unsolved_with_a_cutoff_that_suffices(monkeypatch):
    monkeypatch.setattr(budget, "MOST_NODES", 3 * 100**2)
    raw, steps = HeightMap(0.1 * np.random.default_rng(0).standard_normal((90, 90)), 1, 1), []
    with pytest.raises(InputError, match="too coarsely sampled") as refusal:
        solve(raw.conditioned(), progress=steps.append)
    assert not steps
    cutoff_um = float(re.search(r"--short-cutoff ([\d.]+)", str(refusal.value))[1])
    assert solve(raw.conditioned(short_cutoff_um=cutoff_um), progress=steps.append).converged
    assert re.fullmatch(r"grid 1 of at most \d, \d+ × \d+ modes, step 1", steps[0])


def test_tetrahedra_take_over_at_a_pit_that_the_grid_cannot_resolve(monkeypatch):
    """The shape is that of the reference pit of depth 4, whose Kt is 1.8050."""
    monkeypatch.setattr(budget, "MOST_NODES", 3 * 30**2)
    bell, steps = np.exp(-((np.arange(-64, 65) / 8) ** 2)), []
    result = solve(HeightMap(-4 * np.outer(bell, bell), 1, 1), progress=steps.append)
    assert steps[-1] == "tetrahedra round spot 1 of 1"
    assert abs(result.kt / 1.8050 - 1) <= result.error_estimate < 0.02


def test_tetrahedra_agree_with_the_modes_under_an_oblique_load():
    result = solve(HeightMap(2 * PIT, 1, 1.2), angle_deg=30)
    check = result.on_tetrahedra()
    assert (check.kt, check.kt_principal) == pytest.approx((result.kt, result.kt_principal), 5e-3)
    assert not check.warnings


@pytest.mark.parametrize(("fault", "words"), [(-2, "at a spike"), (np.nan, "beside filled")])
def test_a_fault_at_the_hot_spot_warns(fault, words):
    z = PIT.copy()
    z[24, 25] += fault
    result = solve(HeightMap(z, 1, 1).conditioned(short_cutoff_um=8))
    assert has_warning(result, words)


def test_the_worst_direction_warns_of_its_own_hot_spot():
    """A groove along x does nothing until it is pulled along y, when it beats the pit."""
    z = np.roll(PIT, 10, axis=0) - 1.5 * np.roll(BELL, -10)[:, None] * BELL**0.05
    z[14, 24] = np.nan
    result = solve(HeightMap(z, 1, 1).conditioned(short_cutoff_um=5))
    assert not has_warning(result, "beside filled")
    assert has_warning(result.by_direction(), "At 90°: The hot spot at")


def test_a_deeper_pit_in_the_margin_warns_and_does_not_set_kt():
    edge = np.exp(-((np.arange(49) / 5) ** 2))
    result = solve(HeightMap(PIT - 2 * np.outer(edge, BELL), 1, 1), margin=0.25)
    assert has_warning(result, "lies in the margin")
    assert (result.x_um, result.y_um) == pytest.approx((24, 24), abs=0.5)


def test_a_hot_spot_on_the_margin_warns_and_names_the_greatest_clear_of_it():
    edge = np.exp(-((np.arange(49) / 5) ** 2))
    result = solve(HeightMap(PIT - 2 * np.outer(edge, BELL), 1, 1))
    assert has_warning(result, f"The greatest clear of it is {result.hot_spots.value[1]:.3f}")
    assert result.hot_spots.y_um[:2] == pytest.approx([0.96, 24], abs=0.5)


def test_a_valley_one_pixel_wide_warns():
    z = np.zeros((9, 9))
    z[4, 4] = -0.1
    assert has_warning(solve(HeightMap(z, 1, 1), tol=0.02), "only a pixel or two wide")


def test_threads_keep_within_a_workers_limit(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "4")
    with threadpool_limits(1):
        assert equilibrium.allowed_threads() == 1
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    with threadpool_limits(2):
        assert equilibrium.allowed_threads() == 1


def test_threads_do_not_change_the_result(monkeypatch):
    surface = fem.self_affine_map(0.3, seed=1, length_um=40, longest_um=40)
    alone = solve(surface, margin=0.1)
    monkeypatch.setattr(equilibrium, "THREADED_CELLS", 0)
    monkeypatch.setattr(equilibrium, "allowed_threads", lambda: 3)
    assert np.array_equal(solve(surface, margin=0.1).surface_stress, alone.surface_stress)
