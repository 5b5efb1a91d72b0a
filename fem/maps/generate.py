"""Seeded synthetic maps. They are born conditioned: nothing levels or filters them again."""

import math

import numpy as np

from fem.arrays import Floats
from fem.errors import InputError
from fem.maps.height_map import MAX_PIXELS, MIN_PIXELS, HeightMap
from fem.profiles.generate import _random
from fem.profiles.sizes import require_length

LENGTH_UM = 200.0
PIXELS_PER_WAVE = 8
PIXELS_PER_RADIUS = 3


def self_affine_map(
    sa_um: float,
    *,
    seed: int,
    hurst: float = 0.8,
    shortest_um: float = 12.5,
    longest_um: float = 200.0,
    rolloff_um: float | None = None,
    skew: float = 0.0,
    anisotropy: float = 1.0,
    lay_deg: float = 90.0,
    length_um: float = LENGTH_UM,
    width_um: float | None = None,
    spacing_um: float | None = None,
) -> HeightMap:
    """A random map with power ∝ q^−(2 + 2 hurst) between two wavelengths.

    It is drawn out ``anisotropy`` times along the lay, which runs at ``lay_deg`` from x, and the
    wavelengths are those across the lay. ``rolloff_um`` and ``skew`` are as in ``self_affine``.
    The map is square unless ``width_um`` is given. Another spacing samples the same waves.
    """
    require_length(sa_um=sa_um, shortest_um=shortest_um, longest_um=longest_um)
    _require_within(hurst=(hurst, 0, 1), skew=(skew, -1, 1))
    _require_within(anisotropy=(anisotropy, 1, 1000), lay_deg=(lay_deg, -360, 360))
    if rolloff_um is not None:
        require_length(rolloff_um=rolloff_um)
    x, y = _axes(length_um, width_um, spacing_um, shortest_um / PIXELS_PER_WAVE)

    # Whole numbers of waves along y and x: one of each opposite pair, whatever the grid.
    most_y, most_x = (math.ceil(axis[-1] / shortest_um) for axis in (y, x))
    waves_y, waves_x = np.mgrid[-most_y : most_y + 1, : most_x + 1]
    turned = (waves_x / x[-1] + 1j * waves_y / y[-1]) * np.exp(-1j * math.radians(lay_deg))
    frequency = np.hypot(anisotropy * turned.real, turned.imag)
    band = (frequency * longest_um >= 1 - 1e-9) & (frequency * shortest_um <= 1 + 1e-9)
    band &= (waves_x > 0) | (waves_y > 0)
    if not band.any():
        raise InputError(
            f"No wavelength from {shortest_um:g} to {longest_um:g} µm fits a map of {x[-1]:g} × "
            f"{y[-1]:g} µm. Keep shortest_um below both longest_um and the length."
        )
    amplitude = np.maximum(frequency[band], 1 / (rolloff_um or math.inf)) ** -(1 + hurst)
    phase = 2 * np.pi * _random(seed, stream=3).random(amplitude.size)
    spectrum = np.zeros((y.size - 1, x.size - 1), dtype=complex)
    spectrum[waves_y[band], waves_x[band]] = amplitude * np.exp(1j * phase)
    z = np.fft.ifft2(spectrum).real
    z = np.pad(z, (0, 1), "wrap") / z.std()
    if skew:
        z = np.expm1(skew * z) / skew
    z -= z.mean()
    return _map(x, y, z * sa_um / np.abs(z).mean(), f"self-affine, Sa {sa_um:g} µm, seed {seed}")


def pitted_map(
    depth_um: float,
    radius_um: float,
    *,
    seed: int,
    count: int = 5,
    scatter: float = 0.5,
    noise_sa_um: float = 0.0,
    hurst: float = 0.8,
    shortest_um: float = 12.5,
    longest_um: float = 200.0,
    length_um: float = LENGTH_UM,
    width_um: float | None = None,
    spacing_um: float | None = None,
) -> HeightMap:
    """Pits z = −depth exp(−r²/radius²), at random in the middle nine tenths of each side.

    Each pit's depth and radius fall short of those given by a random share, up to ``scatter``.
    They lie in self-affine roughness of ``noise_sa_um``.
    """
    require_length(depth_um=depth_um, radius_um=radius_um, shortest_um=shortest_um)
    _require_within(count=(count, 1, 100_000), scatter=(scatter, 0, 0.9))
    _require_within(noise_sa_um=(noise_sa_um, 0, 1000))
    usual_um = radius_um * (1 - scatter) / PIXELS_PER_RADIUS
    if noise_sa_um:
        usual_um = min(usual_um, shortest_um / PIXELS_PER_WAVE)
    x, y = _axes(length_um, width_um, spacing_um, usual_um)
    shares = _random(seed, stream=4).random((int(count), 4)).T
    depths, radii = np.c_[[depth_um, radius_um]] * (1 - scatter * shares[2:])
    along_x, along_y = (
        np.exp(-(((axis[:, None] - axis[-1] * (0.05 + 0.9 * share)) / radii) ** 2))
        for axis, share in zip((x, y), shares[:2], strict=True)
    )
    z = -(depths * along_y) @ along_x.T
    if noise_sa_um:
        z += self_affine_map(
            noise_sa_um,
            seed=seed,
            hurst=hurst,
            shortest_um=shortest_um,
            longest_um=longest_um,
            length_um=length_um,
            width_um=width_um,
            spacing_um=spacing_um or usual_um,
        ).z_um
    return _map(x, y, z, f"pitted, depth {depth_um:g} µm, radius {radius_um:g} µm, seed {seed}")


def _require_within(**ranges: tuple[float, float, float]) -> None:
    for name, (value, low, high) in ranges.items():
        if not low <= value <= high:
            raise InputError(f"{name} is {value:g}. Give a value from {low:g} to {high:g}.")


def _axes(
    length_um: float, width_um: float | None, spacing_um: float | None, usual_um: float
) -> tuple[Floats, Floats]:
    spacing_um = usual_um if spacing_um is None else spacing_um
    width_um = length_um if width_um is None else width_um
    require_length(length_um=length_um, width_um=width_um, spacing_um=spacing_um)
    if spacing_um > 2 * usual_um:
        raise InputError(
            f"A spacing of {spacing_um:g} µm cannot carry the finest features of this map. "
            f"Give a spacing of at most {2 * usual_um:g} µm."
        )
    columns, rows = (round(side / spacing_um) + 1 for side in (length_um, width_um))
    if min(columns, rows) < MIN_PIXELS or columns * rows > MAX_PIXELS:
        raise InputError(
            f"A map of {length_um:g} × {width_um:g} µm at a spacing of {spacing_um:g} µm has "
            f"{columns:,} × {rows:,} pixels. Change the size or the spacing, to give at least "
            f"{MIN_PIXELS} each way and at most {MAX_PIXELS:,} in all."
        )
    return np.linspace(0, length_um, columns), np.linspace(0, width_um, rows)


def _map(x: Floats, y: Floats, z: Floats, name: str) -> HeightMap:
    return HeightMap(z - z.mean(), float(x[1]), float(y[1]), name=name, is_conditioned=True)
