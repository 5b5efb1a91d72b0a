"""The options of every command that reads a profile."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

import fem
from pipeline.commands.arguments import given, positive, refuse, whole_number
from pipeline.errors import InputError


def add_profile_options(parser: argparse.ArgumentParser) -> None:
    reading = parser.add_argument_group(
        "reading the file",
        "In a map, x runs along a row, and y rises from the first row to the last unless the file "
        "gives positions. Angles turn from +x towards +y.",
    )
    reading.add_argument(
        "--unit", metavar="U", help="of both axes, where the file gives none: nm, um, mm, m, in, …"
    )
    reading.add_argument("--x-unit", metavar="U", help="of positions, whatever the file says")
    reading.add_argument("--z-unit", metavar="U", help="of heights, whatever the file says")
    reading.add_argument(
        "--spacing", type=positive, metavar="UM", help="the step in x, for files of heights alone"
    )
    reading.add_argument(
        "--y-spacing", type=positive, metavar="UM", help="a map's step in y, whatever the file says"
    )
    reading.add_argument(
        "--along",
        choices=("x", "y"),
        help="the axis of a map to take for x: y swaps the two, and so reads an array's columns",
    )
    reading.add_argument(
        "--contour",
        action="store_true",
        help="the points run in order along the surface, and x may turn back at overhangs",
    )
    lines = reading.add_mutually_exclusive_group()
    lines.add_argument(
        "--row",
        type=whole_number(0),
        metavar="N",
        help="a line of a map, or one of a file's traces, from 0 (default: a map's middle line)",
    )
    lines.add_argument(
        "--rows",
        type=_rows,
        metavar="LIST",
        help="several lines, for solve and sweep: all, 3,7,20 or START:STOP[:STEP]",
    )
    conditioning = parser.add_argument_group(
        "conditioning", "A file from `generate` is conditioned already, and gets no defaults."
    )
    conditioning.add_argument(
        "--level",
        default="auto",
        metavar="FORM",
        help="the form to remove: line, none, or poly2 to poly12 (default: line)",
    )
    conditioning.add_argument(
        "--short-cutoff",
        type=_cutoff,
        default="auto",
        metavar="UM|none",
        help="smooth away shorter waves; Kt depends strongly on this (default: 2.5)",
    )
    conditioning.add_argument(
        "--long-cutoff",
        type=_cutoff,
        metavar="UM|none",
        help="remove longer waves (default: none)",
    )
    conditioning.add_argument(
        "--remove-spikes",
        action="store_true",
        help="treat points that stand far off their neighbours as drop-outs",
    )


def wants_a_map(arguments: argparse.Namespace) -> bool:
    return getattr(arguments, "model", None) == "3d" or getattr(arguments, "areal", False)


def read_raw(path: str | Path, arguments: argparse.Namespace) -> list[Any]:
    """A file's surfaces before conditioning: a whole map, one line, or those of ``--rows``."""
    scales = {
        "unit": arguments.unit,
        "x_unit": arguments.x_unit,
        "z_unit": arguments.z_unit,
        "spacing_um": arguments.spacing,
        "along": arguments.along,
    }
    if wants_a_map(arguments):
        refuse(arguments, ("row", "rows", "contour"), "The whole map is read")
        to_solve = getattr(arguments, "model", None) == "3d"
        return [fem.read_map(path, y_spacing_um=arguments.y_spacing, to_solve=to_solve, **scales)]
    refuse(arguments, ("y_spacing",), "Without --model 3d or --areal, one line is read")
    file = fem.open_profiles(path, **scales)
    rows = file.rows(arguments.rows if arguments.row is None else [arguments.row])
    return [file.contour(row) if arguments.contour else file[row] for row in rows]


def read_shape(path: str | Path, arguments: argparse.Namespace) -> Any:
    """The one profile, contour or map that the options name, before conditioning."""
    shapes = read_raw(path, arguments)
    if len(shapes) > 1:
        raise InputError(f"{path}: this takes one line, and --rows names several. Give --row N.")
    return shapes[0]


def conditioning_keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    return {
        "level": arguments.level,
        "short_cutoff_um": arguments.short_cutoff,
        "long_cutoff_um": None if arguments.long_cutoff == "auto" else arguments.long_cutoff,
        **given(arguments, ["remove_spikes"]),
    }


def condition(raw: Any, arguments: argparse.Namespace) -> Any:
    return raw.conditioned(**conditioning_keywords(arguments))


def _cutoff(text: str) -> float | str | None:
    if text.lower() == "none":
        return None
    try:
        return text if text == "auto" else positive(text)
    except argparse.ArgumentTypeError as error:
        raise argparse.ArgumentTypeError(f"{error}, in µm, or none") from None


def _rows(text: str) -> list[int] | slice:
    if text == "all":
        return slice(None)
    parts = text.split(":")
    if len(parts) == 1:
        return [whole_number(0)(part.strip()) for part in text.split(",")]
    if len(parts) > 3:
        raise argparse.ArgumentTypeError(f"got {text!r}; give all, 3,7,20 or START:STOP[:STEP]")
    bounds = zip(parts, (0, 0, 1), strict=False)
    return slice(*(whole_number(least)(part) if part else None for part, least in bounds))
