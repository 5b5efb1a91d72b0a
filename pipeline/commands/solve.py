"""``roughkt solve``: Kt of a profile, a contour or a map, by finite elements."""

import argparse
from pathlib import Path
from typing import Any

import pipeline
from pipeline import console
from pipeline.commands import solve_many
from pipeline.commands.analysis_options import OUTPUTS, add_analysis_options, analyse_and_show
from pipeline.commands.arguments import (
    Commands,
    add_command,
    given,
    refuse,
    warn_of_unused,
    whole_number,
)
from pipeline.commands.files import PLOTS, check_output
from pipeline.commands.profile_options import add_profile_options
from pipeline.commands.shape_options import problem_from
from pipeline.commands.solve_options import add_part_options, add_solve_options

FOR_MAPS = ("directions", "lines", "check")


def register(commands: Commands) -> None:
    parser = add_command(commands, "solve", handle, "Kt of a profile or a map, by finite elements")
    parser.add_argument("files", nargs="+", metavar="FILE", help="several give a dataset")
    add_analysis_options(parser)
    add = parser.add_argument_group("for one map, with --model 3d").add_argument
    add("--directions", action="store_true", help="Kt under tension at every angle, and the worst")
    add("--lines", action="store_true", help="Kt of each line alone, beside the true value")
    add("--check", action="store_true", help="solve the hot spot again, on tetrahedra")
    add = parser.add_argument_group("for several files, or several --rows").add_argument
    add("--out", type=Path, metavar="FILE.csv|DIR", help="the dataset, or a sweep's folder")
    add("--jobs", type=whole_number(1), metavar="N", help="processes (default: one a core)")
    add_part_options(parser)
    add_solve_options(parser)
    add_profile_options(parser)


def handle(arguments: argparse.Namespace) -> int:
    size = {"length_mm": arguments.part_length, "area_mm2": arguments.part_area}
    if len(arguments.files) > 1 or arguments.rows is not None or arguments.out:
        is_sized = any(size.values())
        unused = [name for name in (*OUTPUTS, *FOR_MAPS) if not (is_sized and name == "plot")]
        refuse(arguments, unused, "Several surfaces, or --out, give a dataset")
        return solve_many.handle(arguments, _pooled(arguments, size) if is_sized else None)
    warn_of_unused(arguments, ("jobs",), "One surface is solved in one process")
    if arguments.model != "3d":
        refuse(arguments, FOR_MAPS, "Without --model 3d, one line is solved")
    elif arguments.report:
        arguments.directions = arguments.lines = True
    requests = {f"part_{name}": value for name, value in size.items()} | given(arguments, FOR_MAPS)
    return analyse_and_show(arguments.files[0], arguments, **requests)


def _pooled(arguments: argparse.Namespace, size: dict[str, Any]) -> Any:
    """The worst to expect in the whole part, from all the surfaces together."""
    from pipeline.sweeps.many_files import is_folder

    files, out = list(map(Path, arguments.files)), arguments.out
    check_output(out / "dataset.csv" if out and is_folder(out) else out, ".csv", *files)
    check_output(arguments.plot, PLOTS, *files)
    problem = problem_from(files, arguments, quiet=True)
    part = pipeline.worst_in_part(problem.shapes, **size, **problem.settings)
    if arguments.plot:
        pipeline.save_figure(pipeline.part_size_figure(part), arguments.plot)
        console.inform(f"Wrote {arguments.plot}")
    return part
