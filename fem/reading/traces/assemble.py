"""From a file's own numbers to a profile, a contour or a map in µm."""

from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from fem.arrays import Floats
from fem.errors import InputError
from fem.maps.height_map import MIN_PIXELS, HeightMap
from fem.profiles.contour import Contour
from fem.profiles.outline import MIN_POINTS, Outline
from fem.profiles.profile import Profile
from fem.profiles.sizes import require_possible
from fem.profiles.spikes import spike_warnings
from fem.reading.files import MAX_POINTS, require_at_most
from fem.reading.traces.dropouts import (
    bridged,
    filled_pixels,
    joined_across_gaps,
    without_sentinels,
)
from fem.reading.traces.plausibility import map_scale_warnings, scale_warnings
from fem.reading.traces.positions import even_axis, settle_positions
from fem.reading.traces.scales import Scales
from fem.reading.traces.trace import Grid, Log, Stated, Trace
from fem.reading.units import MICROMETRES

AnyOutline = TypeVar("AnyOutline", bound=Outline)


def as_profile(trace: Trace, scales: Scales, name: str, source: str, log: Log) -> Profile:
    stated, x = trace.stated, trace.x
    require_at_most(trace.z.size, MAX_POINTS, "points")
    z, z_unit = _heights_um(trace, scales, log)
    if x is None:
        x, x_said = np.arange(z.size) * scales.step_um(stated, z.size, log), "heights alone"
    else:

        def place(index: int) -> str:
            return f"point {index + 1}" if trace.lines is None else f"line {trace.lines[index]}"

        x, z = settle_positions(x, z, place, log)
        scale, x_said = scales.x_scale(x, float(np.median(np.diff(x))), stated, log)
        x = x * scale
    profile = _outline(Profile, *bridged(x, z, log), name, stated)
    if not stated.is_conditioned:
        log.warnings += [*scale_warnings(profile.x_um, profile.z_um), *spike_warnings(profile)]
    return _described(profile, f"{source}; {x_said}, z in {z_unit}", log)


def as_contour(trace: Trace, scales: Scales, name: str, source: str, log: Log) -> Contour:
    stated = trace.stated
    if trace.x is None:
        raise InputError("It holds heights alone, and a contour needs x too. Leave out --contour.")
    if scales.spacing_um:
        raise InputError("A contour has no even step in x. Give its unit, and leave out --spacing.")
    require_at_most(trace.z.size, MAX_POINTS, "points")
    z, z_unit = _heights_um(replace(trace, stated=replace(stated, spacing_um=None)), scales, log)
    x_unit = scales.unit_of("x", stated, log)
    x = trace.x * MICROMETRES[x_unit]
    contour = _outline(Contour, *joined_across_gaps(x, z, log), name, stated)
    if not stated.is_conditioned:
        log.warnings += scale_warnings(contour.arc_um, contour.z_um)
    return _described(contour, f"{source}, as a contour; x in {x_unit}, z in {z_unit}", log)


def as_map(grid: Grid, scales: Scales, dy_um: float | None, name: str, source: str) -> HeightMap:
    stated, log = grid.stated, Log(warnings=list(grid.warnings))
    if min(grid.z.shape) < MIN_PIXELS:
        raise InputError(
            f"It has {len(grid.z)} rows of {grid.z.shape[1]} points, and a map needs {MIN_PIXELS} "
            "each way. Leave out --model 3d or --areal, and read one line."
        )
    z, z_unit = _heights_um(Trace(grid.z.ravel(), grid.x, stated), scales, log)
    z, dx_um, dy_um = _on_even_pixels(z.reshape(grid.z.shape), grid, scales, dy_um, log)
    for step_um in (dx_um, dy_um):
        require_possible(name, "its pixels measure", step_um)
    if not stated.is_conditioned:
        log.warnings += map_scale_warnings(z, dx_um, dy_um)
    elif np.isnan(z).any():
        raise InputError("It was written whole, but some heights are missing now. Write it again.")
    summary = (
        f"{source}; z in {z_unit}. {z.shape[1]:,} × {len(z):,} pixels of {dx_um:.6g} × "
        f"{dy_um:.6g} µm; {np.isnan(z).sum():,} drop-outs."
    )
    return HeightMap(
        z,
        dx_um,
        dy_um,
        name,
        **_filtering(stated),
        filled=filled_pixels(stated.filled, z.shape),
        notes=(summary, *log.notes, *_filter_notes(stated)),
        warnings=tuple(log.warnings),
    )


def _on_even_pixels(
    z: Floats, grid: Grid, scales: Scales, dy_um: float | None, log: Log
) -> tuple[Floats, float, float]:
    """The heights, with x and y rising, and their steps. To overrule x keeps a pixel's shape."""
    stated, pixel = grid.stated, grid.stated.pixel
    x_unit = stated.x_unit or scales.x_unit or scales.unit
    y_unit = stated.y_unit or x_unit
    if grid.x is None:
        dx_um = scales.step_um(stated, z.shape[1], log)
    else:
        z, dx = even_axis(z.T, grid.x, "x", log)
        z, dx_um = z.T, dx * scales.x_scale(grid.x, dx, stated, log)[0]
    if grid.y is not None:
        z, dy = even_axis(z, grid.y, "y", log)
        if grid.x is None:
            pixel = pixel or ((dx_um, dy * MICROMETRES[y_unit]) if y_unit else None)
        elif not (pixel and dx == dy == 1):  # positions that count pixels leave it to the header
            pixel = dx, dy * (MICROMETRES[y_unit] / MICROMETRES[x_unit] if x_unit and y_unit else 1)
    if not (dy_um or pixel):
        (log.notes if grid.x is None else log.warnings).append(
            "It gives no step in y, so the pixels were taken as square. If not, give --y-spacing."
        )
    return z, float(dx_um), float(dy_um or (pixel[1] * (dx_um / pixel[0]) if pixel else dx_um))


def _heights_um(trace: Trace, scales: Scales, log: Log) -> tuple[Floats, str]:
    """With NaN at every drop-out, and the unit that they were in."""
    if trace.z.size < MIN_POINTS:
        raise InputError(f"It has {trace.z.size} points. Give a trace of at least {MIN_POINTS}.")
    scales.require(trace.stated, has_positions=trace.x is not None)
    unit = scales.unit_of("z", trace.stated, log)
    z = trace.z if trace.stated.is_conditioned else without_sentinels(trace.z, log)
    return np.where(np.isfinite(z), z, np.nan) * MICROMETRES[unit], unit


def _filtering(stated: Stated) -> dict[str, Any]:
    return {
        "is_conditioned": stated.is_conditioned,
        "short_cutoff_um": stated.short_cutoff_um if stated.applied[0] else None,
        "long_cutoff_um": stated.long_cutoff_um if stated.applied[1] else None,
    }


def _outline(
    shape: type[AnyOutline], x: Floats, z: Floats, gaps: tuple[Any, ...], name: str, stated: Stated
) -> AnyOutline:
    return shape(
        x,
        z,
        name,
        **_filtering(stated),
        gaps_um=(*stated.gaps_um, *gaps),
        notes=tuple(_filter_notes(stated)),
        instrument_cutoffs_um=(stated.short_cutoff_um, stated.long_cutoff_um),
    )


def _described(outline: AnyOutline, source: str, log: Log) -> AnyOutline:
    steps, spacing = np.diff(outline.along_um), f"{outline.spacing_um:.6g} µm"
    if np.ptp(steps) > 0.01 * outline.spacing_um:
        spacing = f"uneven, {steps.min():.4g} to {steps.max():.4g} µm"
    gaps = len(outline.gaps_um)
    summary = (
        f"{source}. {outline.points:,} points over {outline.length_um:.6g} µm; spacing {spacing}; "
        f"{gaps or 'no'} gap{'s' * (gaps != 1)}{' bridged' * bool(gaps)}."
    )
    notes, warnings = (summary, *log.notes, *outline.notes), (*log.warnings, *outline.warnings)
    return replace(outline, notes=notes, warnings=warnings)


def _filter_notes(stated: Stated) -> list[str]:
    def listed(wanted: tuple[bool, bool]) -> str:
        cutoffs_um = stated.short_cutoff_um, stated.long_cutoff_um
        named = zip(("short", "long"), cutoffs_um, wanted, strict=True)
        return ", ".join(f"{end} {cutoff:g} µm" for end, cutoff, keep in named if cutoff and keep)

    applied = listed(stated.applied)
    if stated.is_conditioned:
        return [f"It is conditioned already (cut-offs: {applied or 'none'}), and gets no defaults."]
    if applied:
        return [f"The instrument has filtered it already (cut-offs: {applied})."]
    if settings := listed((True, True)):
        return [f"It names cut-offs ({settings}), but does not say that they have been applied."]
    return []
