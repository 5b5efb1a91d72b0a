"""The columns that describe each class of shape, beside those that every result has."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import fem

Columns = dict[str, Any]
STRESS_COLUMNS = ("sxx", "syy", "sxy")
PRODUCT_RULE = ("smooth_kt", "roughness_kt", "product_kt")
# What ``fem.perturbation_features`` is for, and the shipped estimate learned from.
DEFAULT_BODY = {"load": "tension", "depth_um": 5000.0, "poisson": 0.33, "margin": 0.02}


def is_default_body(row: Mapping[str, Any]) -> bool:
    return all(row.get(name, usual) == usual for name, usual in DEFAULT_BODY.items())


def nothing(result: Any) -> Columns:
    return {}


def roughness(shape: Any) -> Columns:
    return asdict(fem.roughness(shape))


def perturbation_features(result: Any) -> Columns:
    """For the load, depth, Poisson's ratio and margin that were solved.

    Torsion has no plate, and the series behind ``k1_max`` and ``k2_max`` is of normal stress.
    """
    from fem.perturbation.features import body_features  # which only workers need to load

    profile, load, poisson = result.shape, result.load, result.material.poisson
    settings = {"depth_um": result.depth_um, "poisson": poisson, "margin": result.body.margin}
    if is_default_body({"load": load, **settings}):
        return fem.perturbation_features(profile)
    own = body_features(profile, is_round=True, load=load, **settings)
    columns = {"k_bar": own["k_body"]}
    if load != "torsion":
        plate = body_features(profile, is_round=False, load=load, **settings)
        columns = fem.perturbation_features(profile) | columns | {"k_plate": plate["k_body"]}
        own = own if result.model == "axisymmetric" else plate
    return columns | {name: own[name] for name in ("k1_rms", "k_doubt", "k_x_um")}


def areal_roughness(shape: Any) -> Columns:
    return fem.areal_roughness(shape).summary()


def remote_stress(result: Any) -> Columns:
    return dict(zip(STRESS_COLUMNS, map(float, result.summary()["stress"]), strict=True))


def shaft(shape: Any) -> Columns:
    return asdict(shape) | shape.ratios


def rough_shaft(shape: Any) -> Columns:
    return roughness(shape.surface) | shaft(shape.shaft)


def product_rule(result: Any) -> Columns:
    names = [name + measure for measure in ("", "_principal") for name in PRODUCT_RULE]
    return {name: float(getattr(result, name)) for name in names}
