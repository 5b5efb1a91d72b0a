"""The effective stress under a map, on paths along the inward normal from every hot spot.

A map may be pulled one way and pressed another, and a fatigue cycle can reverse both. So the stress
here is the principal stress of greatest size, whatever its sign, and so is the nominal stress.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from fem.arrays import Floats
from fem.elements.paths import PATH_SCALES, CriticalPath
from fem.halfspace.budget import affordable_resolutions
from fem.halfspace.equilibrium import Displacement
from fem.halfspace.interior import stress_along_normals
from fem.halfspace.peaks import climbed, local_maxima
from fem.halfspace.refinement import cell_of, order_for
from fem.halfspace.stress import largest_principal

if TYPE_CHECKING:
    from fem.halfspace.body import MapBody

EXTRA_ORDER = 2  # Stress inside a layer is less accurate than on the surface.
# What the filter takes out lies above this share of the cut-off, and fades at least so fast.
SLOWEST_FADING = 0.4
RIVALS = 100  # Two grids are compared under this many of the worst hot spots.


def effective_stress(body: MapBody, path: CriticalPath, tol: float) -> tuple[Floats, Floats, float]:
    """The hot spots' places, their Kf with the greatest first, and that one's relative error."""
    nominal = largest_principal(np.sum(body.loads, axis=0))

    def under(solved: Displacement, places: Floats, on_surface: Floats, scales: Floats) -> Floats:
        """Kf as (spot, scale), on the path made longer by each scale."""
        depths = np.outer(scales, path.depths)
        principals = np.linalg.eigvalsh(stress_along_normals(solved, places, depths.ravel()))
        below = np.abs(principals).max(axis=-1).reshape(-1, *depths.shape) @ path.weights
        return np.minimum(below, on_surface[:, None]) / nominal

    resolutions = affordable_resolutions(body.surface, order_for(tol) + EXTRA_ORDER)
    for level in body.levels(body.loads, tol, resolutions):
        before, after = level.fields(largest_principal, np.ones(len(body.loads)))
        places, peaks = local_maxima(after, body.margin)
        kf = under(level.fine, places, peaks, PATH_SCALES[:1])[:, 0]
        cutoff = min(np.compress(body.surface.varies, level.fine.resolution.cutoffs), default=0)
        reaching = np.exp(-SLOWEST_FADING * cutoff * path.depths) @ path.weights
        errors = reaching * peaks / nominal * level.unresolved[cell_of(places, after.shape)]

        rivals = np.argsort(-kf - errors)[:RIVALS]
        fine = under(level.fine, places[:, rivals], peaks[rivals], PATH_SCALES)
        # The coarse solution's own hot spots bring the error of their place into the change.
        coarse = under(level.coarse, *climbed(before, places[:, rivals], body.margin), PATH_SCALES)
        errors[rivals] = np.maximum(errors[rivals], np.abs(fine - coarse).max(axis=1))
        error = float((kf + errors).max() / kf.max() - 1) + level.floor
        if error <= tol:
            break
    order = np.argsort(-kf, kind="stable")
    return places[:, order], kf[order], error
