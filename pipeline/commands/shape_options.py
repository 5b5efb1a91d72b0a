"""From a command's arguments to the shapes that it solves, and the settings to solve them with."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import fem
from fem.material import STEEL
from fem.shafts.shaft import SHAPES
from pipeline import console
from pipeline.commands import profile_options
from pipeline.commands.arguments import given, refuse
from pipeline.commands.solve_options import solve_keywords
from pipeline.errors import InputError

DIMENSIONS = {"outer_mm": "-D", "inner_mm": "-d", "radius_mm": "-r", "surface": "--surface"}
READING = ("unit", "x_unit", "z_unit", "spacing", "row", "rows", "y_spacing", "along", "contour")
CONDITIONING = ("level", "short_cutoff", "long_cutoff", "remove_spikes")
NOT_FOR_SHAFTS = ("model", "depth", "stress", "angle", "margin")


class Problem(NamedTuple):
    """``fem.solve`` takes ``settings`` and each of ``shapes``: the ``raw`` ones, conditioned."""

    shapes: list[Any]
    settings: dict[str, Any]
    raw: list[Any]

    @property
    def shape(self) -> Any:
        if len(self.shapes) > 1:
            raise InputError("This takes one line, and --rows names several. Give --row N.")
        return self.shapes[0]


def add_shaft_options(parser: argparse.ArgumentParser, *, required: bool = False) -> None:
    add = parser.add_argument_group("the shaft").add_argument
    size: dict[str, Any] = {"type": float, "metavar": "MM", "required": required}
    add("-D", dest="outer_mm", help="the large diameter", **size)
    add("-d", dest="inner_mm", help="the small diameter, or the hole's", **size)
    add("-r", dest="radius_mm", type=float, metavar="MM", help="a fillet's or a groove's radius")
    add(
        "--surface",
        type=Path,
        metavar="FILE",
        help="lay this profile on the fillet or the groove; the options for profiles apply to it",
    )


def problem_from(
    names: Sequence[str | Path], arguments: argparse.Namespace, *, quiet: bool = False
) -> Problem:
    """Each name is a file, or the one name is a notch. Options that do not apply are refused.

    What was read is printed, unless ``quiet``. The shapes' warnings are the result's to show.
    """
    raw, settings = _read(names, arguments)
    if isinstance(raw[0], fem.Shaft):
        return Problem(raw, settings, raw)
    shapes = [profile_options.condition(shape, arguments) for shape in raw]
    for shape in () if quiet else shapes:
        console.announce(getattr(shape, "surface", shape))
    return Problem(shapes, settings, raw)


def unconditioned_from(name: str, arguments: argparse.Namespace) -> tuple[Any, dict[str, Any]]:
    """One shape as it was read, and the keywords that condition and solve it."""
    raw, settings = _read([name], arguments)
    shape = Problem(raw, settings, raw).shape
    is_smooth = isinstance(shape, fem.Shaft)
    return shape, settings | ({} if is_smooth else profile_options.conditioning_keywords(arguments))


def names_a_shaft(name: str | Path, arguments: argparse.Namespace) -> bool:
    """A file may be called ``groove``, and then the dimensions tell which is meant."""
    is_notch = str(name) in SHAPES and hasattr(arguments, "outer_mm")
    return is_notch and (bool(given(arguments, DIMENSIONS)) or not Path(name).is_file())


def _read(
    names: Sequence[str | Path], arguments: argparse.Namespace
) -> tuple[list[Any], dict[str, Any]]:
    if names_a_shaft(names[0], arguments):
        return [_shaft(names, arguments)], solve_keywords(arguments, STEEL)
    if options := [DIMENSIONS[name] for name in given(arguments, DIMENSIONS)]:
        raise InputError(
            f"{names[0]} is a profile or a map, and no notch ({', '.join(SHAPES)}). "
            f"Leave out {' and '.join(options)}."
        )
    settings = solve_keywords(arguments)
    return [each for name in names for each in profile_options.read_raw(name, arguments)], settings


def _shaft(names: Sequence[str | Path], arguments: argparse.Namespace) -> Any:
    if len(names) > 1:
        raise InputError(f"A {names[0]} is solved alone. Give a profile on it as --surface FILE.")
    needed = {"--load": arguments.load, "-D": arguments.outer_mm, "-d": arguments.inner_mm}
    if missing := [option for option, value in needed.items() if value is None]:
        raise InputError(f"A shaft needs --load, -D and -d. Add {' and '.join(missing)}.")
    refuse(arguments, NOT_FOR_SHAFTS, "A shaft is solved from its dimensions and its --load")
    refuse(arguments, ("part_length", "part_area"), "A notch is not a sample of a larger surface")
    shaft = fem.Shaft(str(names[0]), arguments.outer_mm, arguments.inner_mm, arguments.radius_mm)
    if arguments.surface is None:
        unused = (*READING, *CONDITIONING, "whole_surface", "cutoff_study", "cutoff_plot")
        refuse(arguments, unused, "Without --surface FILE the notch is smooth")
        return shaft
    return fem.RoughShaft(shaft, profile_options.read_shape(arguments.surface, arguments))
