"""``roughkt fatigue export``: a part's S-N curve, as pyLife takes it."""

import argparse
from pathlib import Path

import pipeline
import surrogate
from pipeline.commands.arguments import Commands, add_command, finite
from pipeline.commands.fatigue_notch import add_part_source_options, notch_of_part, part_files
from pipeline.commands.fatigue_options import add_residual_option
from pipeline.commands.files import check_output, write_and_show


def register(steps: Commands) -> None:
    parser = add_command(steps, "export", handle, "a curve with Kf applied, as pyLife's parameters")
    add = parser.add_argument
    add("curve", type=Path, help="from `fatigue fit --out`")
    add("--out", type=Path, metavar="FILE.json", help="write the curve and its stress ratio")
    add("--ratio", type=finite, metavar="R", help="of the part's load (default: the tests')")
    add_residual_option(parser)
    add_part_source_options(parser)


def handle(arguments: argparse.Namespace) -> int:
    check_output(arguments.out, ".json", *part_files(arguments))
    curve = surrogate.load_curve(arguments.curve)
    found = pipeline.part_curve(
        curve,
        notch_of_part(arguments),
        ratio=arguments.ratio,
        residual_mpa=arguments.residual_stress or 0.0,
    )
    write_and_show(found, {arguments.out: found.save}, as_json=arguments.json)
    return 0 if found.converged else 1
