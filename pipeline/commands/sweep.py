"""``roughkt sweep``: a study, or many measured files, in; a dataset out."""

from __future__ import annotations

import argparse
import re
import signal
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

import pipeline
from pipeline.commands.arguments import (
    Commands,
    add_command,
    given,
    positive,
    refuse,
    warn_of_unused,
    whole_number,
)
from pipeline.commands.profile_options import add_profile_options
from pipeline.commands.solve_options import add_solve_options
from pipeline.commands.study_options import given_keys, study_from
from pipeline.console import inform, present, warn_at_once
from pipeline.errors import InputError, WorkError

FAILURES_SHOWN = 5


def register(commands: Commands) -> None:
    parser = add_command(commands, "sweep", run, "solve many specimens, and write a dataset")
    add = parser.add_argument
    add(
        "inputs",
        nargs="*",
        metavar="STUDY.toml | FILE",
        help="a study, or measured files (default: 41 specimens like those of Zhang 2021, or "
        "random maps under --model 3d)",
    )
    add("--out", type=Path, required=True, metavar="DIR", help="a used folder is resumed")
    add("--count", type=whole_number(1), metavar="N", help="specimens in all; raise it to add rows")
    add("--seed", type=whole_number(0), metavar="S", help="(default: the study's, or 0)")
    where = parser.add_mutually_exclusive_group().add_argument
    where("--jobs", type=whole_number(1), metavar="N", help="processes (default: one a core)")
    where("--scheduler", metavar="ADDRESS", help="run on the Dask cluster at tcp://HOST:PORT")
    add(
        "--worker-wait",
        type=positive,
        metavar="SECONDS",
        help="stop when the cluster has had no worker for this long (default: 3600)",
    )
    add("--fields", action="store_true", help="write heights and K to fields.h5, for old rows too")
    add("--parquet", action="store_true", help="write dataset.parquet too")
    add("--timeout", type=positive, metavar="SECONDS", help="for one specimen (default: 1800)")
    add("--attempts", type=whole_number(1), metavar="N", help="for one specimen (default: 3)")
    add("--kf", choices=("point", "line"), help="add Kf by this critical-distance method")
    add("--critical-distance", type=positive, metavar="UM", help="the material's L, for --kf")
    instead = parser.add_argument_group("in place of a sweep").add_mutually_exclusive_group()
    instead.add_argument(
        "--remake",
        type=_ids,
        nargs="+",
        metavar="ID",
        help="write the surface and the mesh of these specimens of DIR: 17, 3,7, 1-20 or all",
    )
    instead.add_argument(
        "--verify",
        type=whole_number(1),
        nargs="?",
        const=10,
        metavar="N",
        help="solve N specimens of DIR again, and compare with what is stored (default: 10)",
    )
    add_solve_options(parser)
    add_profile_options(parser)
    parser.set_defaults(long_cutoff="auto")  # so that "none" can overrule a study


def run(arguments: argparse.Namespace) -> int:
    if arguments.inputs and (arguments.remake or arguments.verify):
        unread = arguments.inputs[0] + " and the rest" * (len(arguments.inputs) > 1)
        warn_at_once([f"The specimens are those stored in {arguments.out}: {unread} is not read."])
    if arguments.remake:
        return _remake(arguments)
    options = given(arguments, ("seed", "jobs", "scheduler"))
    if not arguments.scheduler:
        warn_of_unused(arguments, ("worker_wait",), "Without --scheduler the sweep runs here")
    elif arguments.worker_wait:
        options["worker_wait_s"] = arguments.worker_wait
    if arguments.verify:
        return _verify(arguments, options)
    options |= given(arguments, ("count", "parquet", "fields"))
    study = study_from(arguments.inputs, arguments)
    with aloud(arguments.out):
        result = pipeline.sweep(study, arguments.out, progress=True, **options)
    tell_failures(result.failures, arguments.out)
    present(result, as_json=arguments.json)
    return exit_status(result)


@contextmanager
def aloud(folder: Path | None) -> Iterator[None]:
    """Stop as tidily at the SIGTERM of SLURM or Docker as at Ctrl-C, and say what was kept."""
    is_main = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGTERM, signal.default_int_handler) if is_main else None
    try:
        yield
    except (KeyboardInterrupt, WorkError) as error:
        for note in getattr(error, "__notes__", ()):
            inform(note)
        if folder and isinstance(error, KeyboardInterrupt):
            again = "Run the same command again to resume."
            inform(f"Every finished specimen is safe in {folder}. {again}")
        raise
    finally:
        if is_main:
            signal.signal(signal.SIGTERM, before)


def tell_failures(failures: Sequence[dict[str, Any]], folder: Path | None) -> None:
    for failure in failures[: FAILURES_SHOWN if folder else None]:
        inform("specimen {specimen} failed ({cause}): {message}".format_map(failure))
    if failures and folder:
        inform(
            f"{len(failures):,} failed: see {folder / 'failures.csv'}. "
            "Run the same command again to retry them."
        )


def exit_status(result: pipeline.SweepResult | pipeline.SolvedFiles) -> int:
    is_all_bad = all(failure["cause"] == "bad input" for failure in result.failures)
    if is_all_bad and not result.summary()["rows"]:
        return 2
    return 1 if result.failures else 0


def _remake(arguments: argparse.Namespace) -> int:
    if ignored := given_keys(arguments):
        warn_at_once([f"--remake solves as the sweep did, and ignores {' and '.join(ignored)}."])
    unused = ("count", "seed", "jobs", "scheduler", "worker_wait", "fields", "parquet")
    warn_of_unused(arguments, unused, "--remake solves stored specimens one by one")
    ids = None if None in arguments.remake else chain(*chain(*arguments.remake))
    remade = pipeline.remake(arguments.out, ids, progress=True)
    present(remade, as_json=arguments.json)
    return 0 if remade.converged else 1


def _verify(arguments: argparse.Namespace, options: dict[str, Any]) -> int:
    reason = "--verify solves the stored specimens as they were solved"
    refuse(arguments, ("count", "parquet"), reason)
    if changes := given_keys(arguments):
        raise InputError(f"{reason}. Leave out the option that sets {' and '.join(changes)}.")
    warn_of_unused(arguments, ("fields",), "--verify checks any fields that are stored")
    checked = pipeline.verify_sweep(arguments.out, arguments.verify, progress=True, **options)
    present(checked, as_json=arguments.json)
    return 0 if checked.agrees else 1


def _ids(text: str) -> list[range] | None:
    if text == "all":
        return None
    spans = [re.fullmatch(r"(\d+)(?:-(\d+))?", part.strip()) for part in text.strip(",").split(",")]
    ids = [range(int(span[1]), int(span[2] or span[1]) + 1) for span in spans if span]
    if len(ids) < len(spans) or not all(ids):
        raise argparse.ArgumentTypeError(f"got {text!r}; give ids such as 17, 3,7 or 1-20, or all")
    return ids
