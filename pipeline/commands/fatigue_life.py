"""``roughkt fatigue life``: a life with bounds, from a curve, a load, and a shape or a Kf."""

import argparse
from pathlib import Path

import pipeline
import surrogate
from pipeline.commands import fatigue_options as options
from pipeline.commands.arguments import Commands, add_command, finite, positive
from pipeline.commands.fatigue_notch import (
    INTERVAL,
    add_part_source_options,
    notch_of_part,
    part_files,
)
from pipeline.commands.files import PLOTS, check_output, write_and_show


def register(steps: Commands) -> None:
    parser = add_command(steps, "life", handle, "the life of a part, with bounds")
    add = parser.add_argument
    add("curve", type=Path, help="from `fatigue fit --out`")
    options.add_residual_option(parser)
    add("--residual-stress-interval", type=finite, help="95 %% for it, in MPa", **INTERVAL)
    add("--kf-interval", type=positive, help="95 %% for --kf", **INTERVAL)
    add("--kt", type=positive, help="beside --kf, for the check on yielding")
    add("--yield-strength", type=positive, metavar="MPA", help="warn if the surface passes it")
    add("--bounds", type=_percent, default=95.0, metavar="PERCENT", help="(default: 95)")
    add("--cycles", type=positive, metavar="N", help="also give the chance of failure by then")
    add("--plot", type=Path, metavar="FILE.png", help="draw the life's place and distribution")
    add("--report", type=Path, metavar="OUT.html", help="one page from the surface to the life")
    options.add_load_options(parser, required=True, defaults="The defaults are the tests' own.")
    add_part_source_options(parser)


def handle(arguments: argparse.Namespace) -> int:
    for path, suffixes in ((arguments.plot, PLOTS), (arguments.report, ".html")):
        check_output(path, suffixes, arguments.waveform, *part_files(arguments))
    curve = surrogate.load_curve(arguments.curve)
    residual_mpa, interval = arguments.residual_stress, arguments.residual_stress_interval
    found = pipeline.part_life(
        curve,
        options.load_from(arguments, curve),
        notch_of_part(arguments),
        residual_mpa=sum(interval or ()) / 2 if residual_mpa is None else residual_mpa,
        residual_interval=interval,
        yield_mpa=arguments.yield_strength,
        probability=arguments.bounds / 100,
        cycles=arguments.cycles,
    )
    writers = {
        arguments.plot: lambda path: pipeline.save_figure(pipeline.life_figure(found), path),
        arguments.report: lambda path: pipeline.write_life_report(found, path),
    }
    named = {"plot": arguments.plot} if arguments.plot else {}
    write_and_show(found, writers, as_json=arguments.json, **named)
    return 0 if found.converged else 1


def _percent(text: str) -> float:
    if not 1 < (value := finite(text)) < 100:
        raise argparse.ArgumentTypeError(f"got {text!r}; give a percentage, such as 95")
    return value
