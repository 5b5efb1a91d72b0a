"""``roughkt generate``: one seeded profile or map, as a file."""

from __future__ import annotations

import argparse
import inspect
from dataclasses import asdict
from itertools import chain
from pathlib import Path
from typing import Any

import fem
from pipeline.commands.arguments import (
    Commands,
    add_command,
    finite,
    given,
    positive,
    refuse,
    warn_of_unused,
    whole_number,
)
from pipeline.commands.files import SURFACES, check_output, write_surface
from pipeline.console import show, warn_at_once
from pipeline.errors import InputError
from pipeline.sweeps.idle_keys import idle_keys

SPECTRUM = ("hurst", "shortest", "longest")
MAP = (*SPECTRUM, "width")
# For each kind: its function in fem, the options that it needs, and the others that it takes.
PROFILES = {
    "self-affine": ("self_affine", ("ra",), (*SPECTRUM, "rolloff", "skew")),
    "turned": ("turned", ("feed", "nose_radius"), (*SPECTRUM, "ra")),
    "sinusoid": ("sinusoid", ("amplitude", "wavelength"), ("phase",)),
}
MAPS = {
    "self-affine": ("self_affine_map", ("ra",), (*MAP, "rolloff", "skew", "anisotropy", "lay")),
    "pitted": ("pitted_map", ("pit_depth", "pit_radius"), (*MAP, "pits", "ra")),
}
# The keywords that are not an option's name followed by _um.
KEYWORDS = {name: name for name in ("hurst", "skew", "phase", "anisotropy")}
KEYWORDS |= {"lay": "lay_deg", "pits": "count", "pit_depth": "depth_um", "pit_radius": "radius_um"}
RA_KEYWORDS = {"turned": "noise_ra_um", "self_affine_map": "sa_um", "pitted_map": "noise_sa_um"}


def register(commands: Commands) -> None:
    parser = add_command(commands, "generate", handle, "make one seeded profile or map")
    size: dict[str, Any] = {"type": positive, "metavar": "UM"}
    add = parser.add_argument
    add("--out", type=Path, required=True, metavar="FILE.csv")
    add(
        "--kind", choices=PROFILES | MAPS, help="(default: the one that the other options describe)"
    )
    add("--seed", type=whole_number(0), metavar="S", help="(default: 0)")
    add("--length", help="(default: 20000, and 200 for a map)", **size)
    add(
        "--spacing",
        help="(default: 1/16 of the shortest wave; 1/8 on a map, 1/64 on a sinusoid)",
        **size,
    )
    add = parser.add_argument_group("self-affine roughness").add_argument
    add(
        "--ra",
        "--sa",
        help="Sa for a map; when turned (default: 0.1) or pitted, of the added roughness",
        **size,
    )
    add("--hurst", type=finite, metavar="H", help="from 0 to 1 (default: 0.9, and 0.8 for a map)")
    add("--shortest", help="wavelength (default: 12.5)", **size)
    add("--longest", help="wavelength (default: 800, and 200 for a map)", **size)
    add("--rolloff", help="the spectrum is flat at longer wavelengths", **size)
    add("--skew", type=finite, help="from -1, for plateaus and deep valleys, to 1 (default: 0)")
    add = parser.add_argument_group("turned").add_argument
    add("--feed", help="for each revolution", **size)
    add("--nose-radius", help="of the tool", **size)
    add = parser.add_argument_group("sinusoid").add_argument
    add("--amplitude", **size)
    add("--wavelength", **size)
    add("--phase", type=finite, metavar="RADIANS", help="(default: 0, a crest at x = 0)")
    add = parser.add_argument_group("scratches, on any profile").add_argument
    add("--scratches", type=positive, nargs=2, metavar=("DEPTH", "WIDTH"), help="three, in µm")
    add = parser.add_argument_group("maps").add_argument
    add("--areal", action="store_true", help="make a map: self-affine, or pitted")
    add("--width", help="along y (default: the length)", **size)
    add("--anisotropy", type=positive, metavar="TIMES", help="drawn out along the lay (default: 1)")
    add("--lay", type=finite, metavar="DEG", help="its direction, from x (default: 90)")
    add("--pit-depth", help="of the deepest", **size)
    add("--pit-radius", help="of the widest", **size)
    add("--pits", type=whole_number(1), metavar="N", help="(default: 5)")


def handle(arguments: argparse.Namespace) -> int:
    check_output(arguments.out, SURFACES)
    seed = arguments.seed or 0
    surface = _generate(arguments, seed)
    if arguments.scratches:
        depth_um, width_um = arguments.scratches
        surface = fem.scratched(surface, depth_um=depth_um, width_um=width_um, seed=seed)
    write_surface(surface, arguments.out)
    result = {"file": arguments.out, "points": surface.points, "length_um": surface.length_um}
    size = f"{surface.length_um:g}"
    if arguments.areal:
        result |= {"width_um": surface.width_um, "areal": fem.areal_roughness(surface).summary()}
        size += f" × {surface.width_um:g}"
    else:
        result |= asdict(fem.roughness(surface))
    text = f"{arguments.out}: {surface.name}; {surface.points:,} points over {size} µm"
    show(result | {"seed": seed}, text, as_json=arguments.json)
    return 0


def _generate(arguments: argparse.Namespace, seed: int) -> Any:
    kinds, others, noun = (
        (MAPS, PROFILES, "map") if arguments.areal else (PROFILES, MAPS, "profile")
    )
    either = others | kinds
    described = (kind for kind in reversed(either) if given(arguments, either[kind][1]))
    kind = arguments.kind or next(described, "self-affine")
    if kind not in kinds:
        remedy = "Leave out --areal" if arguments.areal else "Add --areal"
        raise InputError(f"There is no {kind} {noun}. {remedy}.")
    function, needed, optional = kinds[kind]
    if missing := [name for name in needed if getattr(arguments, name) is None]:
        options = " and ".join(f"--{name.replace('_', '-')} UM" for name in missing)
        raise InputError(f"A {kind} {noun} needs {options}.")
    every = {name for _, *both in (*MAPS.values(), *PROFILES.values()) for name in chain(*both)}
    foreign = sorted(every - {*needed, *optional}) + ["scratches"] * arguments.areal
    refuse(arguments, foreign, f"This is a {kind} {noun}" + ", without --areal" * (noun != "map"))

    names = KEYWORDS | {"ra": RA_KEYWORDS.get(function, "ra_um")}
    values = given(arguments, (*needed, *optional, "length", "spacing"))
    flags = {names.get(name, f"{name}_um"): name for name in values}
    keywords = {keyword: values[name] for keyword, name in flags.items()}
    if kind != "sinusoid":
        keywords["seed"] = seed
    elif not arguments.scratches:
        warn_of_unused(arguments, ("seed",), "A sinusoid has nothing random")
    generator = getattr(fem, function)
    surface = generator(**keywords)
    defaults = {
        name: each.default for name, each in inspect.signature(generator).parameters.items()
    }
    idle = idle_keys(defaults | keywords, keywords)
    warn_at_once(f"--{flags[name]} has no effect: {reason}." for name, reason in idle.items())
    return surface
