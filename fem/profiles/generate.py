"""Seeded synthetic profiles. They are born conditioned: nothing levels or filters them again."""

from dataclasses import replace

import numpy as np

from fem.arrays import Floats
from fem.errors import InputError, require_positive
from fem.profiles.profile import MIN_POINTS, Profile
from fem.profiles.sizes import require_length

LENGTH_UM = 20_000.0
MAX_POINTS = 10_000_000
# A cubic spline through this many points a wave has the wave's curvature to about 1 %.
POINTS_PER_WAVE = 16


def self_affine(
    ra_um: float,
    *,
    seed: int,
    hurst: float = 0.9,
    shortest_um: float = 12.5,
    longest_um: float = 800.0,
    rolloff_um: float | None = None,
    skew: float = 0.0,
    length_um: float = LENGTH_UM,
    spacing_um: float | None = None,
) -> Profile:
    """A random profile with power ∝ q^−(1 + 2 hurst) between two wavelengths.

    The spectrum is flat at wavelengths above ``rolloff_um``. ``skew`` s bends the Gaussian
    heights g, of unit variance, to (exp(s g) − 1)/s: below zero that gives plateaus between deep
    valleys, with a skewness near 3 s. The defaults lie in the regime of Zhang's (2021) table.
    """
    require_length(ra_um=ra_um, shortest_um=shortest_um, longest_um=longest_um)
    if not 0 <= hurst <= 1:
        raise InputError(f"hurst is {hurst:g}. Give a Hurst exponent from 0 to 1.")
    if not -1 <= skew <= 1:
        raise InputError(f"skew is {skew:g}. Give a value from -1 to 1.")
    x = _positions(length_um, spacing_um, shortest_um)
    periods = x.size - 1
    frequency = np.fft.rfftfreq(periods, x[1])
    band = (frequency >= 1 / longest_um) & (frequency <= 1 / shortest_um)
    if not band.any():
        raise InputError(
            f"No wavelength from {shortest_um:g} to {longest_um:g} µm fits a length of "
            f"{length_um:g} µm. Keep shortest_um below both longest_um and the length."
        )
    flat_below = 0.0
    if rolloff_um is not None:
        require_length(rolloff_um=rolloff_um)
        flat_below = 1 / rolloff_um
    amplitude = np.maximum(frequency[band], flat_below) ** -(0.5 + hurst)
    spectrum = np.zeros(frequency.size, dtype=complex)
    spectrum[band] = amplitude * np.exp(2j * np.pi * _random(seed).random(amplitude.size))
    z = np.fft.irfft(spectrum, periods)
    z = np.r_[z, z[0]] / z.std()
    if skew:
        z = np.expm1(skew * z) / skew
    z -= z.mean()
    return _profile(x, z * ra_um / np.abs(z).mean(), f"self-affine, Ra {ra_um:g} µm, seed {seed}")


def turned(
    feed_um: float,
    nose_radius_um: float,
    *,
    seed: int,
    noise_ra_um: float = 0.1,
    hurst: float = 0.9,
    shortest_um: float = 12.5,
    longest_um: float = 800.0,
    length_um: float = LENGTH_UM,
    spacing_um: float | None = None,
) -> Profile:
    """The arcs that a round tool nose leaves, plus self-affine roughness of ``noise_ra_um``."""
    require_length(feed_um=feed_um, nose_radius_um=nose_radius_um, shortest_um=shortest_um)
    if feed_um >= 2 * nose_radius_um:
        raise InputError(
            f"A feed of {feed_um:g} µm is wider than a nose of radius {nose_radius_um:g} µm. "
            "Give a feed below twice the radius."
        )
    x = _positions(length_um, spacing_um, min(shortest_um, feed_um / 4))
    from_centre = (x + _random(seed, stream=1).random() * feed_um) % feed_um - feed_um / 2
    z = -np.sqrt(nose_radius_um**2 - from_centre**2)
    z = _round_crests(z, x[1], min(shortest_um, feed_um / 4))
    if noise_ra_um:
        z += self_affine(
            noise_ra_um,
            seed=seed,
            hurst=hurst,
            shortest_um=shortest_um,
            longest_um=longest_um,
            length_um=length_um,
            spacing_um=x[1],
        ).z_um
    return _profile(x, z, f"turned, feed {feed_um:g} µm, nose {nose_radius_um:g} µm, seed {seed}")


def sinusoid(
    amplitude_um: float,
    wavelength_um: float,
    *,
    phase: float = 0.0,
    length_um: float = LENGTH_UM,
    spacing_um: float | None = None,
) -> Profile:
    """z = amplitude cos(2π x/wavelength + phase), with the phase in radians."""
    require_length(amplitude_um=amplitude_um, wavelength_um=wavelength_um)
    x = _positions(length_um, spacing_um, wavelength_um, POINTS_PER_WAVE * 4)
    z = amplitude_um * np.cos(2 * np.pi * x / wavelength_um + phase)
    return _profile(x, z, f"sinusoid, amplitude {amplitude_um:g} µm, wave {wavelength_um:g} µm")


def scratched(
    profile: Profile, *, depth_um: float, width_um: float, seed: int, count: int = 3
) -> Profile:
    """Cut Gaussian grooves at random into the middle nine tenths of a profile.

    Each is from half of ``depth_um`` to all of it deep, and ``width_um`` wide at half its depth.
    """
    require_length(depth_um=depth_um, width_um=width_um)
    require_positive(count=count)
    if width_um < 4 * profile.spacing_um:
        raise InputError(
            f"A scratch {width_um:g} µm wide falls between points {profile.spacing_um:g} µm apart. "
            f"Give a width of at least {4 * profile.spacing_um:g} µm, or a finer spacing."
        )
    x, z = profile.x_um, profile.z_um.copy()
    for place, share in _random(seed, stream=2).uniform((0.05, 0.5), (0.95, 1), (count, 2)):
        centre = x[0] + place * profile.length_um
        z -= share * depth_um * 0.5 ** ((2 * (x - centre) / width_um) ** 2)
    return replace(profile, z_um=z - z.mean(), name=f"{profile.name}, scratched")


def _round_crests(z: Floats, spacing_um: float, wavelength_um: float) -> Floats:
    """A spline rings at a cusp, and the ringing would make valleys that no tool cut."""
    from scipy.ndimage import gaussian_filter1d

    return gaussian_filter1d(z, wavelength_um / 8 / spacing_um, mode="reflect")


def _positions(
    length_um: float, spacing_um: float | None, wave_um: float, per_wave: int = POINTS_PER_WAVE
) -> Floats:
    spacing_um = wave_um / per_wave if spacing_um is None else spacing_um
    require_length(length_um=length_um, spacing_um=spacing_um)
    if spacing_um > wave_um / 4:
        raise InputError(
            f"A spacing of {spacing_um:g} µm cannot carry a wavelength of {wave_um:g} µm. "
            f"Give a spacing of at most {wave_um / 4:g} µm."
        )
    steps = round(length_um / spacing_um)
    if not MIN_POINTS <= steps < MAX_POINTS:
        raise InputError(
            f"A length of {length_um:g} µm at a spacing of {spacing_um:g} µm is {steps + 1:,} "
            f"points. Change either, to give from {MIN_POINTS + 1} to {MAX_POINTS:,}."
        )
    return np.linspace(0, length_um, steps + 1)


def _random(seed: int, stream: int = 0) -> np.random.Generator:
    if seed < 0:
        raise InputError(f"The seed is {seed}. Give a whole number from 0 up.")
    return np.random.default_rng([seed, stream])


def _profile(x: Floats, z: Floats, name: str) -> Profile:
    return Profile(x, z - z.mean(), name=name, is_conditioned=True)
