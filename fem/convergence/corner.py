"""Sharp corners. The spline rounds one off over a step, so meshes converge where Kt does not."""

from dataclasses import replace

import numpy as np

from fem.convergence.richardson import Limit, richardson
from fem.errors import InputError
from fem.profiles.advice import longer_cutoff
from fem.profiles.conditioning import POINTS_PER_CUTOFF
from fem.profiles.hot_spot_warnings import is_unsampled
from fem.profiles.outline import MIN_POINTS
from fem.rough.solution import Solution

STRIDES = (4, 2)
TOL = 3e-3


def corner_limit(solution: Solution) -> Limit | None:
    """The verdict "diverging", if Kt keeps rising as the hot spot is sampled more finely."""
    profile, s = solution.profile, solution.maximum.s
    if profile.points < STRIDES[0] * MIN_POINTS:
        return None
    if not is_unsampled(profile, solution.x_um, arc_um=s):
        return None
    bottom = int(np.abs(profile.along_um - s).argmin())
    kts = []
    for stride in STRIDES:
        kept = slice(bottom % stride, None, stride)
        try:
            thinned = replace(profile, x_um=profile.x_um[kept], z_um=profile.z_um[kept])
        except InputError:  # with fewer points, the walls of a narrow slot cross
            return None
        kts.append(solution.again(thinned, tol=TOL).kt)
    kts.append(solution.kt)
    order = richardson((*STRIDES, 1), kts).order
    # A smooth valley's Kt settles as the square of the step, or faster.
    if kts[-1] < kts[-2] * (1 + 3 * TOL) or order >= 1:
        return None
    advice = longer_cutoff(POINTS_PER_CUTOFF * profile.spacing_um, profile.short_cutoff_um)
    why = (
        f"Kt diverges at a sharp corner, at x = {solution.x_um:.6g} µm. From every fourth point, "
        f"every second and all of them it is {kts[0]:.3f}, {kts[1]:.3f} and {kts[2]:.3f}, so it "
        "has no finite limit: the meshes converge only on the spline's rounding of the corner. "
        f"Give {advice}, or use `fatigue kf`."
    )
    return Limit(np.nan, order, np.nan, "diverging", why)
