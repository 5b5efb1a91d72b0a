"""Kf has one definition on every kind of shape, and the search keeps the notch that sets it."""

import runpy

import numpy as np
import pytest

import fem
from fem.rough.critical_distance import StressUnderHotSpots


def line(start, end, points):
    return np.linspace(start, end, points + 1)[:-1]


def slot(length, depth, radius, points):
    """A contour with one U slot. ``points`` is how many lie on a flat, a wall and the arc."""
    flat, wall, arc = points
    left, right = length / 2 - radius, length / 2 + radius
    root = length / 2 - 1j * (depth - radius) - radius * np.exp(1j * np.linspace(0, np.pi, arc + 1))
    before = line(0j, left, flat), line(left + 0j, root[0], wall)
    after = line(root[-1], right, wall), np.linspace(right + 0j, length, flat + 1)
    z = np.concatenate([*before, root[:-1], *after])
    return fem.Contour(z.real, z.imag, is_conditioned=True)


def polished(shaft, length_um):
    x = np.linspace(0, length_um, 3001)
    return fem.RoughShaft(shaft, fem.Profile(x, 0 * x, is_conditioned=True))


def point_kf(shape, distance_um, **settings):
    found = fem.notch_factor(shape, method="point", critical_distance_um=distance_um, **settings)
    assert found.converged
    return found


def scratch_in_a_wavy_trace():
    x = np.arange(-12_000, 28_000.1, 0.5)
    return fem.Profile(x, np.cos(2 * np.pi * x / 400) - 20 * np.exp(-((x / 4) ** 2))).conditioned()


def lone_scratch():
    x = np.arange(-2000, 2000.1, 0.5)
    return fem.Profile(x, -20 * np.exp(-((x / 10) ** 2))).conditioned()


def test_a_narrow_scratch_outranks_the_waves_round_it():
    """The reference is this solver's, on a short trace. The waves alone give 1.017."""
    assert point_kf(scratch_in_a_wavy_trace(), 50).kf == pytest.approx(1.098, rel=2e-3)


@pytest.mark.parametrize("tol", [0.005, 0.002, 0.0005])
def test_a_lone_scratch_is_kept_at_every_tolerance(tol):
    """The reference is this solver's on the whole surface, to three decimals."""
    found = point_kf(lone_scratch(), 10, tol=tol)
    assert found.kf == pytest.approx(1.900, rel=found.error_estimate + 3e-4)


def test_a_burr_far_away_leaves_kf_as_it_is():
    """One long edge, from the valley at the burr's foot, can span the burr and sink the surface."""
    x = np.arange(0, 3000, 0.1)
    dent, burr = -np.exp(-(((x - 2000) / 3) ** 2)), 30 * np.exp(-(((x - 1000) / 4) ** 4))
    alone, both = (point_kf(fem.Profile(x, z), 1, tol=3e-4) for z in (dent, dent + burr))
    assert both.kf == pytest.approx(alone.kf, rel=alone.error_estimate + both.error_estimate)


@pytest.mark.parametrize("tol", [1e-3, 3e-4])
def test_a_deep_slot_has_ngsolves_kt_and_kf(tol):
    """At the tighter tolerance gmsh's fronts stall, and leave slivers that once gave Kt 8.06."""
    contour = slot(228_600, 9525, 793.75, (2270, 174, 50))
    found = point_kf(contour, 500, model="plane-stress", depth_um=28_575, tol=tol)
    assert (found.kt, found.kf) == pytest.approx((8.722, 5.396), rel=tol)


@pytest.mark.parametrize(
    ("shape", "distance_um", "kf"),
    [
        (fem.Shaft("groove", 12, 8, 0.05), 500, 1.393),
        (fem.Shaft("fillet", 30, 20, 0.5), 1000, 1.387),
        (polished(fem.Shaft("fillet", 30, 20, 0.5), 60_000), 1000, 1.387),
    ],
    ids=["groove", "fillet", "polished fillet"],
)
def test_a_shafts_path_starts_at_its_hot_spot_as_ngsolves_does(shape, distance_um, kf):
    assert point_kf(shape, distance_um).kf == pytest.approx(kf, rel=1e-3)


def crack(kind):
    """100 µm deep with a root radius under 1 µm, in a body so thick that it is a half space."""
    x, groove = np.arange(-1500, 1500, 0.25), fem.Shaft("groove", 400.2, 400, 0.0005)
    if kind == "profile":
        return fem.Profile(x, -100 * np.exp(-((x / 6) ** 2)), is_conditioned=True)
    if kind == "contour":
        return slot(3000, 100, 0.5, (6000, 400, 16))
    return groove if kind == "groove" else polished(groove, 300)


@pytest.mark.parametrize("kind", ["profile", "contour", "groove", "rough groove"])
@pytest.mark.parametrize(
    ("load", "method", "distance_um", "y"),
    [("torsion", "line", 100, 1), ("tension", "point", 10, 1.1215)],
)
def test_a_crack_gives_el_haddads_result(kind, load, method, distance_um, y):
    """Kf = √(1 + Y² a/L) is exact for the line method in torsion, and the point method nears it for
    a long crack. The notch's width is worth up to 2 %, and a path beside it adds up to 30 %."""
    body = {"depth_um": 200_000} if kind in ("profile", "contour") else {}
    found = fem.notch_factor(
        crack(kind), method=method, critical_distance_um=distance_um, load=load, tol=3e-3, **body
    )
    assert found.converged
    assert found.kf == pytest.approx(np.sqrt(1 + y**2 * 100 / distance_um), rel=0.02)


def test_a_grooved_map_gives_its_lines_kf_at_every_distance():
    """At L = 2 two coarse grids agree by luck, on 2.748."""
    x = np.arange(-40.0, 41)
    z = -9 * np.exp(-(x**2) / 36)
    grooved = fem.HeightMap(np.tile(z, (81, 1)), 1, 1).conditioned()
    shorter, middle, longer = (point_kf(grooved, distance).kf for distance in (1.9, 2, 2.1))
    assert middle == pytest.approx(2.508, rel=2e-3)
    assert (shorter - middle, middle - longer) == pytest.approx((0.05, 0.05), abs=3e-3)


def test_a_maps_kf_has_no_jump_where_the_remote_stress_changes_sign():
    bell = np.exp(-((np.arange(-16, 17) / 5) ** 2))
    pit = fem.HeightMap(-3 * np.outer(bell, bell), 1, 1)
    pulled = point_kf(pit, 3, stress=(0, 1, 0)).kf
    for stress in (0, -1, 0), (0.01, -1, 0):
        assert point_kf(pit, 3, stress=stress).kf == pytest.approx(pulled, rel=2e-3)


def test_the_place_of_kt_is_solved_for_kf_whatever_the_forecast_says(monkeypatch):
    monkeypatch.setattr("fem.rough.critical_distance.PER_CRACK", 0)
    assert point_kf(scratch_in_a_wavy_trace(), 50).kf == pytest.approx(1.098, rel=2e-3)


def test_a_best_value_that_collapses_under_refinement_is_not_called_converged(monkeypatch):
    honest, meshes = StressUnderHotSpots.maxima, []

    def forgetful(self, local, span):
        """The first mesh is a little too coarse, and each later one loses a third of the stress."""
        meshes.append(local)
        found = honest(self, local, span)
        if len(meshes) == 1:
            return found._replace(ceiling=found.ceiling * 1.02)
        return found._replace(
            **{key: getattr(found, key) / 1.5 for key in ("value", "floor", "ceiling")}
        )

    monkeypatch.setattr(StressUnderHotSpots, "maxima", forgetful)
    found = fem.notch_factor(lone_scratch(), method="point", critical_distance_um=10, tol=0.005)
    assert found.kf < 1.5
    assert not found.converged
    assert "which the finer ones lost" in " ".join(found.warnings)


@pytest.mark.parametrize(
    ("kind", "seed"),
    [
        *(("profile", seed) for seed in (19, 24, 27)),
        *(("contour", seed) for seed in (17, 28, 5029)),
        *(("notch", seed) for seed in (15, 37, 5086)),
        ("map", 13),
    ],
)
def test_hard_cases_lie_within_their_stated_errors(root, monkeypatch, kind, seed):
    monkeypatch.syspath_prepend(root / "benchmarks")
    row = runpy.run_path(root / "benchmarks/hard_case_accuracy.py")["compare"](kind, seed)
    assert row["converged"]
    for symbol in "kt", "kf":
        assert row[f"{symbol}_tight"] == pytest.approx(
            row[symbol], rel=row[f"{symbol}_error_estimate"]
        )
