"""The kinds of family. Each is one entry: how its shape is made, and the keys that it takes."""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any, Literal

import fem
from fem.loads import LOADS, MODELS
from pipeline.sweeps import descriptions, shapes
from pipeline.sweeps.keys import Key, Stress

Keys = Mapping[str, Key]


def _solve_keys(poisson: float, default_tol: float, **own: Key) -> dict[str, Key]:
    return {
        **own,
        "tol": Key(default_tol, least=1e-7, most=0.1),
        "young_mpa": Key(72_000.0),
        "poisson": Key(poisson, least=-0.99, most=0.49),
        "kf_method": Key(type=str, words=("point", "line")),
        "critical_distance_um": Key(),
    }


REQUIRED, TEXT = Key(required=True), Key(type=str)
LOAD = Key(type=str, words=LOADS)
SEARCH = {"margin": Key(0.02, most=0.45), "whole_surface": Key(False, bool)}
PROFILE = _solve_keys(
    0.33,
    1e-3,
    model=Key(MODELS[0], str, words=MODELS),
    load=replace(LOAD, implied="tension"),
    depth_um=Key(5000.0),
    **SEARCH,
)
MAP = _solve_keys(
    0.33,
    5e-3,
    model=Key("3d", str, words=("3d",)),
    stress=Stress(),
    angle_deg=Key(least=-360, most=360),
    **SEARCH,
)
SHAFT = _solve_keys(0.3, 1e-3, load=replace(LOAD, required=True))


@dataclass(frozen=True)
class Kind:
    """``make`` takes the ``shape`` keys, and the seed or the measured surface if there is one.

    Specimens that differ only in ``solve`` keys, or in the ``notch`` under them, share a surface.
    Of each group in ``one_of`` a family gives exactly one key. A row has the columns from
    ``describe``, of the shape, before Kt, and those from ``features``, of the result, after it.
    """

    make: Callable[..., Any]
    shape: Keys
    solve: Keys = field(default_factory=lambda: PROFILE)
    describe: Callable[[Any], dict[str, Any]] = descriptions.roughness
    features: Callable[[Any], dict[str, Any]] = descriptions.perturbation_features
    notch: Keys = field(default_factory=dict)
    one_of: tuple[tuple[str, ...], ...] = ()
    is_random: bool = False
    has_field: bool = True
    reads: Literal["profile", "contour", "map"] | None = None  # from a measured file

    @property
    def keys(self) -> dict[str, Key]:
        return {**self.shape, **self.notch, **self.solve}


def _generated(generator: Callable[..., Any], **changes: Any) -> Kind:
    """Its keys are the generator's own parameters, so that a study can set all that it takes."""
    bounded = {
        **dict.fromkeys(("hurst", "scatter"), Key(least=0, most=1)),
        **dict.fromkeys(("phase", "lay_deg"), Key(least=-math.inf)),
        **dict.fromkeys(("noise_ra_um", "noise_sa_um"), Key(least=0)),
        "skew": Key(least=-1, most=1),
        "anisotropy": Key(least=1),
        "count": Key(type=int, least=1),
    }
    parameters = inspect.signature(generator).parameters
    keys = {
        name: REQUIRED
        if each.default is each.empty
        else replace(
            bounded.get(name, Key()), default=each.default, allows_none=each.default is None
        )
        for name, each in parameters.items()
        if name != "seed"
    }
    return Kind(generator, keys, is_random="seed" in parameters, **changes)


def _scratched(ground: Kind) -> Kind:
    sizes = dict.fromkeys(("scratch_depth_um", "scratch_width_um"), REQUIRED)
    keys = {**ground.shape, **sizes, "scratch_count": Key(3, int, least=1)}
    return replace(ground, make=shapes.scratched, shape=keys)


def _pitted(pits: Kind) -> Kind:
    own = ("depth_um", "radius_um", "count", "scatter")
    keys = {"pit_" * (name in own) + name: key for name, key in pits.shape.items()}
    return replace(pits, make=shapes.pitted, shape=keys)


AREAL: dict[str, Any] = {
    "solve": MAP,
    "describe": descriptions.areal_roughness,
    "features": descriptions.remote_stress,
}
SMOOTH: dict[str, Any] = {
    "solve": SHAFT,
    "describe": descriptions.shaft,
    "features": descriptions.nothing,
    "has_field": False,
}
CONDITIONING = {
    "level": Key("auto", str),
    "short_cutoff_um": Key("auto", allows_none=True),
    "long_cutoff_um": Key(allows_none=True),
    "remove_spikes": Key(type=bool, implied=False),
}
NOTCH = {
    "outer_mm": Key(),
    "inner_mm": Key(20.0),
    "radius_mm": Key(),
    "diameter_ratio": Key(least=1),
    "step_ratio": Key(),
    "radius_ratio": Key(),
}
NOTCH_SIZES = (("outer_mm", "diameter_ratio", "step_ratio"), ("radius_mm", "radius_ratio"))
HOLE = {"outer_mm": Key(20.0), "inner_mm": Key(), "hole_ratio": Key(most=1)}

PROFILES = {
    "self-affine": _generated(fem.self_affine),
    "turned": _generated(fem.turned),
    "scratched": _scratched(_generated(fem.self_affine)),
    "sinusoid": _generated(fem.sinusoid),
    "measured": Kind(shapes.conditioned, CONDITIONING, reads="profile"),
}
KINDS = {
    **PROFILES,
    "self-affine-map": _generated(fem.self_affine_map, **AREAL),
    "pitted-map": _pitted(_generated(fem.pitted_map, **AREAL)),
    "fillet": Kind(partial(shapes.notched, "fillet"), NOTCH, one_of=NOTCH_SIZES, **SMOOTH),
    "groove": Kind(partial(shapes.notched, "groove"), NOTCH, one_of=NOTCH_SIZES, **SMOOTH),
    "hole": Kind(shapes.drilled, HOLE, one_of=(("inner_mm", "hole_ratio"),), **SMOOTH),
}

CONTOUR, SURFACE = Key(type=bool), Key(type=str, words=PROFILES)
MEASURED_MAP = Kind(shapes.conditioned, CONDITIONING, reads="map", **AREAL)
MEASURED_CONTOUR = Kind(
    shapes.conditioned,
    CONDITIONING,
    PROFILE | {"contour": CONTOUR},
    features=descriptions.nothing,
    reads="contour",
)


def kind_of(name: str, values: Mapping[str, Any]) -> Kind:
    """A kind, or the variant of it that ``model``, ``contour`` or ``surface`` asks for."""
    if name == "measured" and values.get("model") == "3d":
        return MEASURED_MAP
    if name == "measured" and values.get("contour"):
        return MEASURED_CONTOUR
    if name in ("fillet", "groove") and "surface" in values:
        return _rough_notch(name, str(SURFACE.check("surface", values["surface"])))
    return KINDS[name]


def every_kind() -> list[Kind]:
    return [*KINDS.values(), MEASURED_MAP, MEASURED_CONTOUR, _rough_notch("groove", "turned")]


@cache
def _rough_notch(notch_name: str, surface_name: str) -> Kind:
    notch, surface = KINDS[notch_name], PROFILES[surface_name]

    def make(*measured: Any, **keys: Any) -> Any:
        sizes = {name: keys.pop(name) for name in NOTCH if name in keys}
        return fem.RoughShaft(notch.make(**sizes), surface.make(*measured, **keys))

    return replace(
        surface,
        make=make,
        notch=NOTCH,
        one_of=NOTCH_SIZES,
        solve={"surface": SURFACE, **SHAFT, "whole_surface": SEARCH["whole_surface"]},
        describe=descriptions.rough_shaft,
        features=descriptions.product_rule,
    )
