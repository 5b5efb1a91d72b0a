"""Kt without a mesh: fem's perturbation theory, corrected by surrogate's model."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import fem
import surrogate
from fem.body import body_of
from fem.errors import require_positive
from fem.loads import require_load
from fem.material import ALUMINIUM
from fem.perturbation.features import DEPTH_UM, MARGIN, body_features
from fem.profiles.hot_spot_warnings import hot_spot_warnings, is_unsampled
from fem.profiles.sizes import require_possible_slope

if TYPE_CHECKING:
    from surrogate import KtEstimate

# The models learn from generated profiles. On filtered instrument traces the errors ran wider.
MEASURED_WIDENING, MEASURED_FLOOR = 3.0, 1.5e-3
# The maps' model learns from small ones. Sized on 52 larger maps, some with tall waves.
MAP_WIDENING, MAP_FLOOR = 1.2, 8e-4
# Beside a tall wave's crease at the mirror, a `k_error` above this went with errors of 1.5 to 7 %.
MOST_EDGE_ERROR = 3e-3
MOST_RELIEF = 0.1  # the greatest height over the depth, as far as it was checked
PROFILE_DEFAULTS: dict[str, Any] = {
    "model": "axisymmetric",
    "load": "tension",
    "depth_um": DEPTH_UM,
    "material": ALUMINIUM,
    "margin": MARGIN,
}


def estimate(profile: fem.Profile | fem.HeightMap, **settings: Any) -> KtEstimate:
    """Kt of a profile or a map at once, with an interval.

    The settings are those of ``fem.solve``: ``model``, ``material`` and ``margin``, with ``load``
    and ``depth_um`` for a profile, and ``stress`` or ``angle_deg`` for a map.
    """
    if isinstance(profile, fem.Profile):
        if unknown := sorted(settings.keys() - PROFILE_DEFAULTS.keys()):
            raise fem.InputError(
                f"A profile's estimate takes no {' or '.join(unknown)}. "
                f"Its settings are {', '.join(PROFILE_DEFAULTS)}."
            )
        found = _of_profile(profile, **PROFILE_DEFAULTS | settings)
    elif isinstance(profile, fem.HeightMap):
        found = _of_map(profile, settings)
    else:
        raise fem.InputError(
            f"A {type(profile).__name__} cannot be estimated, since the theory is for heights on a "
            "plane. Use `roughkt solve`, or `roughkt shaft --fast` for a smooth notch."
        )
    return replace(found, warnings=(*profile.warnings, *found.warnings))


def body_summary(surface: fem.Profile | fem.HeightMap, settings: dict[str, Any]) -> dict[str, Any]:
    """The settings, with their defaults, under the names that a dataset gives them."""
    if isinstance(surface, fem.Profile):
        known = PROFILE_DEFAULTS | settings
    else:
        body: Any = body_of(surface, settings)
        known = dict(zip(("sxx", "syy", "sxy"), body.remote.tolist(), strict=True))
        known = {"model": body.model, **known, "material": body.material, "margin": body.margin}
    known["poisson"] = known.pop("material").poisson
    return known


def _of_map(surface: fem.HeightMap, settings: dict[str, Any]) -> KtEstimate:
    from fem.maps.hot_spot_warnings import hot_spot_warnings  # late: a profile needs neither
    from fem.perturbation.map_features import map_features

    body: Any = body_of(surface, settings)
    features = map_features(body)
    found = _widened(surrogate.estimate_kt(features, model="3d"), MAP_WIDENING, MAP_FLOOR)
    x_um, y_um = features["k_x_um"], features["k_y_um"]
    warnings = (*found.warnings, *hot_spot_warnings(surface, x_um, y_um, body.margin))
    axes = zip((y_um, x_um), body.surface.lengths, body.surface.varies, strict=True)
    to_edge = min((min(at / n, 1 - at / n) for at, n, varies in axes if varies), default=1)
    if body.margin and to_edge < body.margin + 1e-9 and found.kt_low > 1:
        warnings += (
            "The hot spot lies where the margin begins, so Kt may be set by the mirrored edge, or "
            "be higher beyond it. Try a wider margin, or measure past it.",
        )
        if found.in_range and features["k_error"] > MOST_EDGE_ERROR:
            found = replace(found, in_range=False)
            warnings += ("So steep an edge is outside the estimate's range. Use `roughkt solve`.",)
    return replace(found, warnings=warnings, place={"x_um": x_um, "y_um": y_um})


def _of_profile(
    profile: fem.Profile,
    model: str,
    load: str,
    depth_um: float,
    material: fem.Material,
    margin: float,
) -> KtEstimate:
    require_load(load, model)
    _check(profile, depth_um, margin)
    poisson = material.poisson
    if (load, depth_um, poisson, margin) == ("tension", DEPTH_UM, ALUMINIUM.poisson, MARGIN):
        # The body that the shipped models learned from.
        features = fem.perturbation_features(profile)
        found = surrogate.estimate_kt(features, model=model)
    else:
        body = {"depth_um": depth_um, "poisson": poisson, "margin": margin}
        features = body_features(profile, is_round=model == "axisymmetric", load=load, **body)
        found = _in_its_body(features)
    if profile.short_cutoff_um:
        found = _widened(found, MEASURED_WIDENING, MEASURED_FLOOR)

    x_um, (first, last) = features["k_x_um"], profile.x_um[[0, -1]].tolist()
    span = first + margin * profile.length_um, last - margin * profile.length_um
    beyond = []
    if is_unsampled(profile, x_um) and found.in_range:
        beyond.append("No training profile had such a valley. Use `roughkt solve`.")
    if abs(profile.z_um - profile.mean_um).max() > MOST_RELIEF * depth_um:
        beyond.append(
            f"The heights pass {100 * MOST_RELIEF:g} % of the depth, which is outside the "
            "estimate's range. Use `roughkt solve`."
        )
    warnings = (*found.warnings, *hot_spot_warnings(profile, x_um, span), *beyond)
    in_range = found.in_range and not beyond
    return replace(found, in_range=in_range, warnings=warnings, place={"x_um": x_um})


def _check(profile: fem.Profile, depth_um: float, margin: float) -> None:
    require_positive(depth_um=depth_um)
    if not 0 < margin <= 0.45:
        raise fem.InputError(f"The margin is {margin:g}. Give a share above 0 and at most 0.45.")
    x, z = profile.x_um, profile.z_um
    if (valley_um := profile.mean_um - z.min()) >= 0.99 * depth_um:
        raise fem.InputError(
            f"{profile.name}: a valley {valley_um:.4g} µm deep cuts through a body {depth_um:g} µm "
            "deep. Give a greater depth, or check the unit of z."
        )
    require_possible_slope(profile.name, x, z)


def _in_its_body(features: dict[str, float]) -> KtEstimate:
    """The Gibbs model corrects the half plane's Kt, and theory carries that into the body."""
    found = surrogate.estimate_kt(
        features | {"k_plate": features["k_half_plane"]}, model="plane-stress"
    )
    ratio = features["k_body"] / features["k_half_plane"]
    kt, low, high = (ratio * each for each in (found.kt, found.kt_low, found.kt_high))
    return _widened(replace(found, kt=kt, kt_low=low, kt_high=high), 1, features["depth_error"])


def _widened(found: KtEstimate, times: float, error: float) -> KtEstimate:
    """The interval scaled, and with a relative error added in quadrature."""
    below, above = (
        math.hypot(times * (end - found.kt), error * found.kt)
        for end in (found.kt_low, found.kt_high)
    )
    return replace(found, kt_low=max(found.kt - below, min(found.kt, 1)), kt_high=found.kt + above)
