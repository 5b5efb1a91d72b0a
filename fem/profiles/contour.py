"""The contour: points in order along a surface, which may turn back on itself."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from fem.arrays import Flags, Floats
from fem.errors import InputError
from fem.profiles.advice import longer_cutoff
from fem.profiles.conditioning import POINTS_PER_CUTOFF, Conditioning, form
from fem.profiles.contour_checks import (
    refuse_closed_or_upright,
    refuse_contact,
    slot_warnings,
    without_hooked_ends,
    without_repeats,
)
from fem.profiles.filters import MAX_GRID, low_pass, waviness
from fem.profiles.outline import Outline
from fem.profiles.polylines import arc_lengths, subdivided
from fem.profiles.profile import Profile

if TYPE_CHECKING:
    from scipy.interpolate import CubicSpline

# In radians, from one chord to the next.
SLIGHT_TURN = 0.1  # less is a straight stretch
GENTLE_TURN = 0.7  # more is a corner, as a chamfer's or a pixel's 45° is


@dataclass(frozen=True, eq=False)
class Contour(Outline):
    """A section through a surface with overhangs, as a CT slice or a micrograph gives it.

    The points may be given in either direction. They are kept so that the first has the least x
    and the last the greatest, and the material then lies on their right: below the ends.
    """

    name: str = "contour"

    def __post_init__(self) -> None:
        super().__post_init__()
        points = without_repeats(self.xz_um)
        refuse_closed_or_upright(points, self.name)
        refuse_contact(points, self.name, is_smoothed=self.is_conditioned)
        points, trimmed = without_hooked_ends(points, self.name)
        self._set_points(*points.T)
        if self.is_conditioned:  # the spline can swing across a gap that the points leave open
            between = subdivided(self.arc_um[:, None] * [1, 0], np.diff(self.arc_um) / 3)[:, 0]
            refuse_contact(self.spline(between), self.name, is_smoothed=True)
        object.__setattr__(self, "warnings", slot_warnings(points, (*self.warnings, *trimmed)))

    @property
    def xz_um(self) -> Floats:
        """The points, as rows of x and z."""
        return np.column_stack([self.x_um, self.z_um])

    @cached_property
    def arc_um(self) -> Floats:
        """The distance to each point along the chords, from the first."""
        return arc_lengths(self.xz_um)

    @property
    def along_um(self) -> Floats:
        return self.arc_um

    def point_at(self, x_um: float) -> int:
        beyond = self.x_um >= np.clip(x_um, self.x_um[1], self.x_um[-1])
        passes = np.flatnonzero(np.diff(beyond)) + 1
        return int(passes[self.z_um[passes].argmin()]) if passes.size else 0

    @cached_property
    def spline(self) -> CubicSpline:
        """The surface itself: the C2 cubic spline that gives x and z at any ``arc_um``."""
        from scipy.interpolate import CubicSpline

        return CubicSpline(self.arc_um, self.xz_um)

    def seen_from_above(self) -> Profile:
        """The highest point at each x: all that a fine stylus or an optical probe could record."""
        count = min(math.ceil(self.length_um / self.spacing_um), 4 * self.points)
        x = np.linspace(self.x_um[0], self.x_um[-1], max(count + 1, self.points))
        z = np.full(x.size, -np.inf)
        for run in np.split(self.xz_um, np.flatnonzero(np.diff(self.x_um) <= 0) + 1):
            under = slice(np.searchsorted(x, run[0, 0]), np.searchsorted(x, run[-1, 0], "right"))
            z[under] = np.maximum(z[under], np.interp(x[under], *run.T))
        history = {field.name: getattr(self, field.name) for field in fields(self)[2:]}
        return Profile(x, z, **history)

    def conditioned(
        self,
        *,
        level: str = "auto",
        short_cutoff_um: float | Literal["auto"] | None = "auto",
        long_cutoff_um: float | None = None,
        remove_spikes: bool = False,
    ) -> Contour:
        """As for a profile, but levelled by turning it, and filtered along its arc length."""
        if remove_spikes:
            raise InputError(
                f"{self.name}: on a contour a spike cannot be told from a slot. Delete the stray "
                "points from the file, and leave out --remove-spikes."
            )
        steps = Conditioning.of(self, level, short_cutoff_um, long_cutoff_um)
        if steps is None:
            return self
        contour = self._levelled() if steps.degree else self
        points = contour.xz_um
        if steps.degree is not None:
            points[:, 1] -= form(contour, steps.degree)
        warnings = steps.outline_warnings(self)
        if steps.short_um:
            warnings += _sparse_valley_warnings(self.xz_um, steps.record["short_cutoff_um"])
            points = _smoothed(points, steps.short_um)
        if steps.long_um:
            points[:, 1] -= _waviness(points, steps.long_um, self.name)
        return replace(self, x_um=points[:, 0], z_um=points[:, 1], **steps.warned(*warnings))

    def _levelled(self) -> Contour:
        """Turned about its middle. To subtract a line would shear the overhangs."""
        contour = self
        for _ in range(10):  # the mean line is not quite rigid, so its tilt falls step by step
            line = form(contour)
            tilt = math.atan2(line[-1] - line[0], contour.length_um)
            if abs(tilt) < 1e-4:  # what is left is subtracted
                break
            middle = complex(contour.x_um[[0, -1]].mean(), contour.mean_um)
            turned = middle + (contour.x_um + 1j * contour.z_um - middle) * np.exp(-1j * tilt)
            contour = Contour(turned.real, turned.imag, self.name)
        return contour


def _smoothed(points: Floats, cutoff_um: float) -> Floats:
    steps = np.diff(arc_lengths(points))
    beside = np.minimum(np.r_[np.inf, steps[:-1]], np.r_[steps[1:], np.inf])
    # Tracing programs drop the points of a straight stretch, across which a spline would swing.
    fine_um = max(cutoff_um / POINTS_PER_CUTOFF / 2, steps.sum() / MAX_GRID)
    is_polygon = np.mean(steps > 1.9 * beside) > 0.05
    is_straight = (is_polygon | (steps > 3 * beside)) & ~_on_a_curve(points, cutoff_um)
    points = subdivided(points, np.where(is_straight, fine_um, np.inf))
    arc = arc_lengths(points)
    return np.column_stack([low_pass(arc, axis, cutoff_um) for axis in points.T])


def _turns(points: Floats) -> Floats:
    """The angle by which the chords turn at the start and at the end of each, as two rows."""
    chords = np.diff(points @ [1, 1j])
    turns = np.r_[0, np.angle(chords[1:] / chords[:-1]), 0]
    return np.array([turns[:-1], turns[1:]])


def _on_a_curve(points: Floats, cutoff_um: float) -> Flags:
    """Short steps that turn gently and one way. As chords they would put corners in a valley."""
    turns, steps = _turns(points), np.diff(arc_lengths(points))
    is_gentle = (turns.prod(axis=0) > 0) & (np.abs(turns).max(axis=0) < GENTLE_TURN)
    return is_gentle & (steps < 2 * cutoff_um)


def _sparse_valley_warnings(points: Floats, cutoff_um: float) -> list[str]:
    """Among uneven points, the usual spacing says nothing of that in a valley's root."""
    steps = np.diff(arc_lengths(points))
    in_root = np.where(_turns(points).min(axis=0) > SLIGHT_TURN, steps, 0)
    step_um, (x, z) = in_root.max(), points[in_root.argmax()]
    if step_um < max(cutoff_um / 2, 2 * np.median(steps)):
        return []
    return [
        f"The points lie {step_um:.3g} µm apart in the valley at x = {x:.5g}, z = {z:.4g} µm, so "
        "the sampling may set Kt. Give more points there, or "
        f"{longer_cutoff(2.1 * step_um, cutoff_um)}."
    ]


def _waviness(points: Floats, cutoff_um: float, name: str) -> Floats:
    """As a height at each point's x, so that both sides of an overhang move together."""
    from scipy.interpolate import CubicSpline

    arc = arc_lengths(points)
    x, z = (waviness(arc, axis, cutoff_um) for axis in points.T)
    if (np.diff(x) <= 0).any():
        raise InputError(
            f"{name}: its overhangs are too large for a long cut-off of {cutoff_um:g} µm. "
            "Give a longer one, or none."
        )
    return CubicSpline(x, z, bc_type="natural")(points[:, 0])
