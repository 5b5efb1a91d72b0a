"""The profile: one height at each position along a line."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from fem.arrays import Floats
from fem.errors import InputError
from fem.profiles.artefacts import swing_warnings
from fem.profiles.conditioning import Conditioning, form
from fem.profiles.filters import low_pass, waviness
from fem.profiles.outline import MIN_POINTS as MIN_POINTS
from fem.profiles.outline import Outline
from fem.profiles.spikes import without_spikes

if TYPE_CHECKING:
    from scipy.interpolate import CubicSpline


@dataclass(frozen=True, eq=False)
class Profile(Outline):
    """Heights ``z_um`` at rising positions ``x_um``. The material lies below."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if (backward := np.flatnonzero(np.diff(self.x_um) <= 0)).size:
            raise InputError(
                f"{self.name}: x stops rising at point {backward[0] + 2}. Give one height for "
                "each x, in rising order. A surface with overhangs is a Contour (--contour)."
            )

    @property
    def along_um(self) -> Floats:
        return self.x_um

    def point_at(self, x_um: float) -> int:
        return int(np.searchsorted(self.x_um, x_um))

    @cached_property
    def spline(self) -> CubicSpline:
        """The surface itself: the C2 cubic spline through the points."""
        from scipy.interpolate import CubicSpline

        return CubicSpline(self.x_um, self.z_um)

    def conditioned(
        self,
        *,
        level: str = "auto",
        short_cutoff_um: float | Literal["auto"] | None = "auto",
        long_cutoff_um: float | None = None,
        remove_spikes: bool = False,
    ) -> Profile:
        """Levelled (``"line"``, ``"none"``, ``"poly2"``, …), then filtered as in ISO 16610-21.

        ``"auto"`` is a line and 2.5 µm, or nothing for a profile that is conditioned already.
        Such a profile gets only as much more smoothing as brings it to the cut-off asked for.
        """
        profile = without_spikes(self) if remove_spikes else self
        steps = Conditioning.of(profile, level, short_cutoff_um, long_cutoff_um)
        if steps is None:
            return profile
        x, z = profile.x_um, profile.z_um
        if steps.degree is not None:
            z = z - form(profile, steps.degree)
        if steps.short_um:
            z = low_pass(x, z, steps.short_um)
        if steps.long_um:
            z = z - waviness(x, z, steps.long_um)
        swings = [] if profile.is_conditioned else swing_warnings(x, z, steps.short_um)
        return replace(profile, z_um=z, **steps.warned(*steps.outline_warnings(profile), *swings))
