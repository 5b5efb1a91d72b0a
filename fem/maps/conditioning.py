"""Gap filling, levelling, and the areal Gaussian filter of ISO 16610-61."""

from dataclasses import replace
from functools import partial
from typing import Literal, cast

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.fft import dctn, idctn

from fem.arrays import Flags, Floats
from fem.errors import InputError
from fem.maps.defects import filled_in, patch_sizes, spike_offsets
from fem.maps.height_map import HeightMap
from fem.profiles.artefacts import bow_warnings, staircase_warnings
from fem.profiles.conditioning import Conditioning
from fem.profiles.filters import waviness
from fem.profiles.outline import Outline

MAX_MISSING = 0.5
LINES_TRIED = 16  # each way, for steps in the heights


def condition(
    surface: HeightMap,
    level: str,
    short_um: float | Literal["auto"] | None,
    long_um: float | None,
    remove_spikes: bool,
) -> HeightMap:
    """The work of ``HeightMap.conditioned``."""
    if remove_spikes or not surface.is_conditioned:
        surface = _repaired(surface, remove_spikes)
    level = "line" if level == "plane" else level
    steps = Conditioning.of(cast(Outline, surface), level, short_um, long_um)
    if steps is None:
        return surface
    z = surface.z_um
    warnings = [] if surface.is_conditioned else _staircase_warnings(surface, steps.short_um)
    if steps.degree is not None:
        z = z - form(z, steps.degree, surface.filled)
    if steps.may_leave_a_bow:
        side_um = max(surface.length_um, surface.width_um)
        warnings += bow_warnings(z, partial(form, z, unknown=surface.filled), side_um, "Sq")
    if steps.short_um:
        z = _low_pass(z, surface, steps.short_um)
    if steps.long_um:
        z = z - _waviness(z, surface, steps.long_um)
    record = steps.warned(*warnings)
    record["notes"] = tuple(
        note.replace("removed a line", "removed a plane") for note in record["notes"]
    )
    return replace(surface, z_um=z, **record)


def form(z: Floats, degree: int, unknown: Flags | None = None) -> Floats:
    """The polynomial in x and y of that total degree that best fits the known heights."""
    known = np.ones(z.shape, dtype=bool) if unknown is None else ~unknown
    offset = z[known].mean()
    down, across = (legvander(np.linspace(-1, 1, count), degree) for count in z.shape)
    # Each term is a product of one in y and one in x, so no term is ever made as a whole map.
    i, j = np.nonzero(np.add.outer(*2 * [np.arange(degree + 1)]) <= degree)
    normal = np.einsum(
        "yi,yk,yx,xj,xl->ijkl", down, down, 1.0 * known, across, across, optimize=True
    )
    moments = down.T @ np.where(known, z - offset, 0) @ across
    weights = np.linalg.lstsq(normal[i, j][:, i, j], moments[i, j], rcond=1e-12)[0]
    return offset + (weights * down[:, i]) @ across[:, j].T


def _low_pass(z: Floats, grid: HeightMap, cutoff_um: float) -> Floats:
    """Mirrors what lies about the plane, as the solver does, so that no edge deepens a valley."""
    plane = form(z, 1)
    down, across = (
        0.5 ** ((np.linspace(0, 0.5 / step_um, count) * cutoff_um) ** 2)
        for count, step_um in zip(z.shape, (grid.dy_um, grid.dx_um), strict=True)
    )
    return plane + idctn(dctn(z - plane, type=1) * np.outer(down, across), type=1)


def _waviness(z: Floats, grid: HeightMap, cutoff_um: float) -> Floats:
    """The profile's mean line, along x and then along y: it follows the slope at an edge."""
    z = np.stack([waviness(grid.x_um, row, cutoff_um) for row in z])
    return np.stack([waviness(grid.y_um, column, cutoff_um) for column in z.T], axis=1)


def _staircase_warnings(surface: HeightMap, cutoff_um: float | None) -> list[str]:
    """From some rows laid end to end or, since a map may be flat one way, from some columns."""
    for lines, step_um in ((surface.z_um, surface.dx_um), (surface.z_um.T, surface.dy_um)):
        z = lines[:: max(1, len(lines) // LINES_TRIED)]
        # A level line says nothing, and the NaN keeps a terrace from running on into the next.
        z = np.pad(z[np.ptp(z, axis=1) > 0], ((0, 0), (0, 1)), constant_values=np.nan).ravel()
        if z.size and (found := staircase_warnings(step_um * np.arange(z.size), z, cutoff_um)):
            return found
    return []


def _repaired(surface: HeightMap, remove_spikes: bool) -> HeightMap:
    """The map with its drop-outs filled, and its spikes marked or filled too."""
    lost = np.isnan(surface.z_um)
    if lost.mean() > MAX_MISSING:
        raise InputError(
            f"{surface.name} is largely gaps: {lost.mean():.0%} of its pixels are drop-outs. "
            "Measure again, or crop the map to the part that was measured."
        )
    plane = form(surface.z_um, 1, lost)  # so that a gap at the edge carries the tilt on
    z = filled_in(surface.z_um - plane, surface.dx_um, surface.dy_um)
    offsets = np.where(lost, 0, spike_offsets(z, surface.spacing_um))
    spikes = offsets != 0
    warnings = [*_drop_out_warning(surface, lost), *_spike_warning(surface, offsets, remove_spikes)]
    if remove_spikes and spikes.any():
        lost |= spikes
        z = filled_in(np.where(lost, np.nan, z), surface.dx_um, surface.dy_um)
    filled = lost if surface.filled is None else lost | surface.filled
    # A spike that an earlier filter has smeared out is no longer found, but is still there.
    kept = (spikes if surface.spikes is None else spikes | surface.spikes) & ~lost
    return replace(
        surface,
        z_um=np.where(lost, z + plane, surface.z_um),
        filled=filled if filled.any() else None,
        spikes=kept if kept.any() else None,
        warnings=(*surface.warnings, *warnings),
    )


def _drop_out_warning(surface: HeightMap, lost: Flags) -> list[str]:
    if not lost.any():
        return []
    sizes = patch_sizes(lost)
    largest_um2 = sizes.max() * surface.dx_um * surface.dy_um
    return [
        f"Drop-outs were filled: {lost.sum():,} of {lost.size:,} pixels, in {sizes.size:,} "
        f"gap{'s' * (sizes.size > 1)}. The largest is {largest_um2:.4g} µm². "
        "A valley in a gap is not seen."
    ]


def _spike_warning(surface: HeightMap, offsets: Floats, removed: bool) -> list[str]:
    if not offsets.any():
        return []
    row, column = np.unravel_index(np.abs(offsets).argmax(), offsets.shape)
    fate = (
        "They were removed, and filled as drop-outs are."
        if removed
        else "They were kept, and may set Kt. If they are dirt or optical artefacts, remove them "
        "(--remove-spikes)."
    )
    return [
        f"Spikes: {np.count_nonzero(offsets):,} of the pixels stand far off their neighbours, the "
        f"worst by {abs(offsets[row, column]):.3g} µm at x = {surface.x_um[column]:.6g}, "
        f"y = {surface.y_um[row]:.6g} µm. {fate}"
    ]
