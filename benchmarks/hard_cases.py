"""Seeded surfaces that are built to defeat the search for Kt and Kf, and its error estimate.

Each case also draws its load, its method, its critical distance and its tolerance.
``hard_case_accuracy.py`` scores them, and the tests run a few.
"""

from typing import Any, NamedTuple

import numpy as np

import fem
from fem.loads import LOADS

KINDS = ("profile", "contour", "notch", "map")
FAMILIES = ("lone", "slot", "tie", "scales")
BODIES = (
    *({"model": "axisymmetric", "load": load} for load in LOADS),
    {"model": "plane-stress"},
    {"model": "plane-stress", "load": "bending"},
    {"model": "plane-strain"},
)


class Case(NamedTuple):
    """``settings`` are the keywords of ``fem.notch_factor``."""

    family: str
    shape: Any
    settings: dict[str, Any]


def hard_case(kind, seed):
    random = np.random.default_rng([KINDS.index(kind), seed])
    family = FAMILIES[seed % len(FAMILIES)]
    make = {"profile": _profile, "contour": _contour, "notch": _notch, "map": _map}[kind]
    shape, feature_um, settings = make(random, family)
    path = {
        "method": random.choice(["point", "line"]).item(),
        "critical_distance_um": feature_um * _log_uniform(random, 0.05, 3),
    }
    tol = _log_uniform(random, *((4e-3, 2e-2) if kind == "map" else (3e-4, 1e-2)))
    return Case(family, shape, settings | path | {"tol": tol})


def _log_uniform(random, least, most):
    return float(np.exp(random.uniform(np.log(least), np.log(most))))


def _dent(random, u):
    """A dent of depth 1 and of half width about 1: round, lopsided or V-shaped."""
    match random.integers(3):
        case 0:
            return np.exp(-(u**2))
        case 1:
            return np.exp(-((u * (1 + 0.4 * np.tanh(u))) ** 2))
    return np.exp(-2 * (np.hypot(u, 0.3) - 0.3))


def _features(random, family, x, depth, step, steepest):
    """The heights of one family's features, which are up to about ``depth`` deep."""
    first, second = x[0] + np.ptp(x) * random.permutation(random.uniform([0.1, 0.6], [0.4, 0.9]))
    width = max(depth / _log_uniform(random, 0.3, steepest), 3 * step)
    if family == "slot":  # its floor is flat, so each of its two corners has a hot spot
        return -depth * np.exp(-(((x - first) / (2 * width)) ** 4))
    if family == "scales":  # each dent lies somewhere in the one before
        z, width = 0 * x, max(2 * depth, 3 * step)
        while width >= 3 * step:
            z -= width * random.uniform(0.1, 0.5) * _dent(random, (x - first) / width)
            first, width = first + width * random.uniform(-0.7, 0.7), width / random.uniform(2.5, 6)
        return z
    z = -depth * _dent(random, (x - first) / width)
    if family == "lone" and random.random() < 0.4:  # a burr, which carries next to no load
        z += 3 * depth * np.exp(-(((x - second) / (3 * width)) ** 2))
    if family == "tie":  # a copy that is as deep, for Kf, or as steep, for Kt
        wider = random.choice([1, 1.5])
        deeper = random.choice([1, wider]) * random.uniform(0.99, 1.01)
        z += deeper * np.interp(first + (x - second) / wider, x, z)
    return z


def _ground(random, x, depth):
    """A gentle surface: flat, one long wave, or several."""
    z = 0 * x
    for _ in range(random.choice([0, 1, 3])):
        wavelength = max(depth * _log_uniform(random, 10, 60), np.ptp(x) / 25)
        slope = _log_uniform(random, 0.002, 0.06)
        z += (
            slope
            * wavelength
            / (2 * np.pi)
            * np.cos(2 * np.pi * x / wavelength + 7 * random.random())
        )
    return z


def _body(random, depth):
    return BODIES[random.integers(len(BODIES))] | {"depth_um": depth * _log_uniform(random, 9, 300)}


def _profile(random, family):
    depth = _log_uniform(random, 3, 60)
    step = depth / _log_uniform(random, 15, 80)
    x = np.arange(0, depth * _log_uniform(random, 60, 600), step)
    z = _ground(random, x, depth) + _features(random, family, x, depth, step, steepest=8)
    return fem.Profile(x, z, is_conditioned=True), depth, _body(random, depth)


def _u_slot(random, depth):
    """Parallel walls with square shoulders and a round root, upright or leaning."""
    radius, length = depth / _log_uniform(random, 3, 25), depth * _log_uniform(random, 15, 40)
    step, down = radius / random.uniform(8, 20), -1j * np.exp(1j * random.choice([0, 0.3, -0.5]))
    mouth = length * random.uniform(0.3, 0.7)
    angles = np.linspace(np.pi, 2 * np.pi, int(np.pi * radius / step))
    root = mouth + (depth - radius) * down + 1j * down * radius * np.exp(1j * angles)
    left, right = mouth + np.array([-1, 1]) * radius / -down.imag

    def line(start, end):
        return np.linspace(start, end, int(abs(end - start) / step))[:-1]

    before = line(0j, left), line(left, root[0])
    after = line(root[-1], right), line(right, length + 0j)
    return np.concatenate([*before, root[:-1], *after])


def _contour(random, family):
    depth = _log_uniform(random, 10, 10_000)
    if family == "slot":
        points = _u_slot(random, depth)
    else:
        step = depth / _log_uniform(random, 30, 80)
        u = np.arange(0, depth * _log_uniform(random, 30, 120), step)
        z = _ground(random, u, depth) + _features(random, family, u, depth, step, steepest=3)
        points = u + (random.uniform(-1.2, 1.2) + 1j) * z
    return fem.Contour(points.real, points.imag, is_conditioned=True), depth, _body(random, depth)


def _notch(random, family):
    radius = _log_uniform(random, 200, 1500)
    inner = radius * _log_uniform(random, 6, 40)
    outer = inner + 2 * radius * _log_uniform(random, 0.3, 4)
    kind = random.choice(["fillet", "groove"]).item()
    shaft = fem.Shaft(kind, outer / 1000, inner / 1000, radius / 1000)
    depth = radius * _log_uniform(random, 0.01, 0.08)
    step = depth / _log_uniform(random, 12, 40)
    # The features lie on the arc, and the trace is long enough to need no mirror image.
    x = np.arange(-0.8 * inner - 8 * radius, 0.8 * inner + 8 * radius, step)
    z, near = _ground(random, x, depth) / 3, np.abs(x) < 1.5 * radius
    z[near] += _features(random, family, x[near], depth, step, steepest=4) * _fade(near.sum())
    surface = fem.Profile(x, z, is_conditioned=True)
    return fem.RoughShaft(shaft, surface), 3 * depth, {"load": LOADS[random.integers(3)]}


def _fade(count):
    """A factor that takes a stretch smoothly to nothing at its two ends."""
    return np.exp(-((np.linspace(-1, 1, count) / 0.9) ** 40))


def _map(random, family):
    """Pits and scratches. The solver of maps takes slopes up to 5, and is quick up to about 1."""
    x = np.arange(49.0)
    y, depth = x[:, None], random.uniform(2, 5)

    def pit(x0, y0, depth, width, length, angle):
        along = (x - x0) * np.cos(angle) + (y - y0) * np.sin(angle)
        across = (y - y0) * np.cos(angle) - (x - x0) * np.sin(angle)
        return -depth * np.exp(-((across / width) ** 2) - (along / length) ** 2)

    width, angle = max(3, depth * random.uniform(0.9, 2)), random.uniform(0, np.pi)
    place = random.uniform(20, 28, 2)
    if family == "slot":  # a groove right across the map, along which the stress is level
        depth = random.uniform(3, 12)
        z = -depth * _dent(random, (x - place[0]) / random.uniform(6, 9)) + 0 * y
    elif family == "tie":
        z = pit(15, 17, depth, width, width, 0)
        z += pit(34, 31, depth * random.uniform(0.99, 1.01), width, width, 0)
    elif family == "scales":
        z = pit(*place, depth, 9, 12, angle)
        z += pit(*(place + random.uniform(-6, 6, 2)), depth / 3, 3, 3, 0)
    else:
        z = pit(*place, depth, width, width * random.uniform(1, 2.5), angle)
        z += random.uniform(0, 0.2) * np.cos(np.pi * x / 24) * np.cos(np.pi * y / 16)
    loads = {"angle_deg": 0.0}, {"angle_deg": random.uniform(-60, 60)}, {"stress": (1, -0.5, 0)}
    feature = min(depth, 7)  # The longest path must be shorter than the map is wide.
    return fem.HeightMap(z, 1, 1, is_conditioned=True), feature, loads[random.integers(3)]
