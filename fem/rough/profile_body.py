"""A round bar or a plate under a profile."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fem.arrays import Floats
from fem.convergence.corner import corner_limit
from fem.convergence.richardson import Limit
from fem.elements.paths import CriticalPath
from fem.elements.section import Section
from fem.errors import InputError, require_positive
from fem.perturbation.depth import depth_factor
from fem.profiles.hot_spot_warnings import hot_spot_warnings
from fem.profiles.profile import Profile
from fem.profiles.sizes import require_possible_slope
from fem.rough.body import RoughBody
from fem.rough.solution import Solution

# The longest body for its depth. Elements are no longer than the body is deep.
MAX_SLENDERNESS = 20_000
# The deepest body, in spacings of its points. Under a deeper one, rounding distorts the elements.
MOST_STEPS_DEEP = 2e8
# Thinning is known to first order for a pulled plate. This share of it covers bars and large waves.
THINNING_MARGIN = 0.4
# In a thin body the forecast errs by about a valley's depth over the radius. With these multiples
# of that, no wire among the tuning cases used two thirds of its margin.
THIN_BODY_MARGIN = {"tension": 1.0, "bending": 1.5, "torsion": 2.5}


@dataclass(frozen=True, eq=False, kw_only=True)
class ProfileBody(RoughBody):
    model: str = "axisymmetric"
    depth_um: float = 5000.0
    margin: float = 0.02

    has_columns = True

    def __post_init__(self) -> None:
        require_positive(depth_um=self.depth_um)
        name, radius = self.shape.name, self.section.radius
        require_possible_slope(name, self.shape.x_um, self.shape.z_um)
        if radius > MOST_STEPS_DEEP * self.shape.spacing_um:
            raise InputError(
                f"{name}: a depth of {radius:g} µm is too great to mesh under points "
                f"{self.shape.spacing_um:.3g} µm apart. Check the units. A depth of 100 times the "
                "trace's length is as good as a half space."
            )
        valley_um = max(self.shape.mean_um - self.shape.z_um.min(), radius - self.thickness_um)
        if valley_um >= 0.99 * radius:
            raise InputError(
                f"{name}: a valley {valley_um:.4g} µm deep cuts through a body {radius:g} µm "
                "deep. Give a greater depth, or check the unit of z."
            )
        if self.shape.length_um > MAX_SLENDERNESS * radius:
            raise InputError(
                f"{name} is over {MAX_SLENDERNESS:,} times as long as the depth of {radius:g} µm. "
                "Give a greater depth, or check the unit of x."
            )
        if not 0 < self.margin <= 0.45:
            raise InputError(
                f"The margin is {self.margin:g}. Give a share of the length above 0 and at most "
                "0.45: the cut ends are corners, where stress has no finite value."
            )

    @property
    def profile(self) -> Profile:
        return self.shape

    @cached_property
    def section(self) -> Section:
        return Section(self.model, self.load, self.material, self.depth_um, self.assembly)

    @cached_property
    def span(self) -> tuple[float, float]:
        cut = self.margin * self.shape.length_um
        return self.ends[0] + cut, self.ends[1] - cut

    def points(self, s: Floats, h: Floats) -> Floats:
        return np.stack([s, self.depth_um + h], axis=-1)

    def mean_line_stress(self, path: CriticalPath | None) -> tuple[Any, Any]:
        # A bent or twisted section loses its strength as a thinner pulled one does.
        depth_um = self.depth_um * (1 + self.section.is_round) / self.section.power
        factor = depth_factor(self.waves, depth_um, is_round=self.section.is_round)
        share = THINNING_MARGIN * np.abs(np.log(factor))
        heights = np.abs(self.waves.z_um) + self.waves.z_um.std()
        share += THIN_BODY_MARGIN[self.load] * heights / self.depth_um
        if self.load != "tension":
            factor = factor * (1 - (path.mean_depth if path else 0) / self.depth_um)
        return factor, share * factor

    def hot_spot_warnings(self, s: float, tol: float, symbol: str) -> tuple[str, ...]:
        profile, span = self.shape, tuple(self.position(np.array(self.span)))
        warnings = hot_spot_warnings(profile, float(self.position(s)), span, symbol, arc_um=s)
        if profile.is_conditioned:
            return warnings
        rise = np.polyfit(profile.x_um - profile.x_um[0], profile.z_um, 1)[0] * profile.length_um
        if abs(rise) < 10 * tol * self.depth_um:
            return warnings
        return (
            *warnings,
            f"The profile rises by {rise:.3g} µm from end to end, and was solved as a tapered "
            "body. If that is the instrument's tilt, level it first, with .conditioned().",
        )

    def singularity(self, result: Solution) -> Limit | None:
        return corner_limit(result)
