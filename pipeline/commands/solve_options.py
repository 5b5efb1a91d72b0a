"""The options of every command that solves. Each is None unless given: ``fem`` has the defaults."""

import argparse
from typing import Any

import fem
from fem.loads import LOADS, MODELS
from pipeline import console
from pipeline.commands.arguments import finite, given, positive, refuse

THINNEST_UM = 50  # a lesser depth is likelier a radius in mm than a wire or a foil
TURNING = "which turns from x towards y, where y grows with the array's row number"
# Each option, and the setting of ``fem.solve`` that it gives.
SETTINGS = {
    "model": "model",
    "load": "load",
    "depth": "depth_um",
    "stress": "stress",
    "angle": "angle_deg",
    "margin": "margin",
    "tol": "tol",
    "whole_surface": "whole_surface",
}


def add_body_options(parser: argparse.ArgumentParser) -> "argparse._ArgumentGroup":
    group = parser.add_argument_group("solving")
    add = group.add_argument
    add(
        "--model",
        choices=(*MODELS, "3d"),
        help="a round bar; a thin or a thick plate with the profile on its edges; or the whole of "
        "a map (default: axisymmetric)",
    )
    add("--load", choices=LOADS, help="(default for a profile: tension)")
    add(
        "--depth",
        type=positive,
        metavar="UM",
        help="from the mean line to the axis or the symmetry plane (default: 5000)",
    )
    remote = group.add_mutually_exclusive_group().add_argument
    remote(
        "--stress",
        type=finite,
        nargs=3,
        metavar=("SXX", "SYY", "SXY"),
        help="for 3d: the remote stress, of which only the ratios count. A positive SXY pulls at "
        f"an angle of 45°, {TURNING}",
    )
    remote(
        "--angle",
        type=finite,
        metavar="DEG",
        help=f"for 3d: tension at this angle, {TURNING} (default: 0)",
    )
    add(
        "--margin",
        type=positive,
        metavar="SHARE",
        help="of the length, left out of the search at each cut end (default: 0.02)",
    )
    add_material_options(group)
    return group


def add_material_options(group: "argparse._ArgumentGroup") -> None:
    add = group.add_argument
    add("--poisson", type=float, metavar="NU", help="(default: 0.33, and 0.3 for a shaft)")
    add(
        "--young",
        type=positive,
        metavar="MPA",
        help="changes exported displacements, never Kt (default: 72000, and 210000 for a shaft)",
    )


def add_accuracy_options(group: "argparse._ArgumentGroup") -> None:
    group.add_argument(
        "--tol",
        type=positive,
        help="the relative error allowed (default: 0.001, and 0.005 for 3d). A tighter one costs "
        "much, for digits that no measurement holds: one measured trace took 8 times as long at "
        "1e-5, 25 times and 2.4 GB at 1e-6, and over 4 GB at 1e-7",
    )
    group.add_argument(
        "--whole-surface",
        action="store_true",
        help="resolve K everywhere, and not only where Kt can lie; slower",
    )


def add_solve_options(parser: argparse.ArgumentParser) -> None:
    add_accuracy_options(add_body_options(parser))


def add_part_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "the whole part", "The worst to expect in that much surface, from one or several samples."
    )
    add = group.add_mutually_exclusive_group().add_argument
    add("--part-length", type=positive, metavar="MM", help="of the loaded surface, for traces")
    add("--part-area", type=positive, metavar="MM2", help="the same for maps, with --model 3d")


def material_from(arguments: argparse.Namespace, default: "fem.Material") -> "fem.Material":
    poisson = default.poisson if arguments.poisson is None else arguments.poisson
    return fem.Material(arguments.young or default.young_mpa, poisson)


def solve_keywords(
    arguments: argparse.Namespace, material: "fem.Material | None" = None
) -> dict[str, Any]:
    """What was given, for ``fem.solve``. ``material`` is the shape's default one."""
    if getattr(arguments, "model", None) == "3d":
        reason = "A map lies on a half space, loaded by --stress or --angle"
        refuse(arguments, ("load", "depth"), reason)
        refuse(arguments, ("row", "rows", "contour"), "--model 3d solves a whole map of heights")
        refuse(arguments, ("part_length",), "A map's part is measured by --part-area")
    else:
        refuse(
            arguments, ("stress", "angle", "part_area"), "Without --model 3d, one line is solved"
        )
    settings = {SETTINGS[name]: value for name, value in given(arguments, SETTINGS).items()}
    if (depth := settings.get("depth_um", THINNEST_UM)) < THINNEST_UM:
        console.warn([f"--depth is in µm. If you meant {depth:g} mm, give {1000 * depth:g}."])
    if "stress" in settings:
        settings["stress"] = tuple(settings["stress"])
    if given(arguments, ("poisson", "young")):
        settings["material"] = material_from(arguments, material or fem.Material())
    return settings
