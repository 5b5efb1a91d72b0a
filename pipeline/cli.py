"""The ``roughkt`` command: parse, dispatch, and turn failures into exit statuses."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

import fem
import surrogate
from pipeline import console
from pipeline.commands.parser import Parser
from pipeline.errors import InputError, WorkError

COMMANDS = (
    "run",
    "sweep",
    "generate",
    "profile",
    "solve",
    "converge",
    "estimate",
    "shaft",
    "fit",
    "predict",
    "fatigue",
    "reproduce",
)
FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


class _ShowVersion(argparse.Action):
    """Reading the metadata takes longer than all the rest of ``--help``, so it waits till here."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"roughkt {version('roughkt')}")
        parser.exit()


def build_parser() -> argparse.ArgumentParser:
    parser = Parser(
        prog="roughkt", description="How much a rough surface or a notch raises stress."
    )
    parser.add_argument("--version", action=_ShowVersion, nargs=0, help="print the version")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMANDS:
        import_module(f"pipeline.commands.{name}").register(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    with console.attached():
        return _dispatch(build_parser().parse_args(argv))


def _dispatch(arguments: argparse.Namespace) -> int:
    try:
        return int(arguments.handler(arguments))
    except (InputError, fem.InputError, surrogate.InputError) as error:
        return _fail(error, BAD_INPUT)
    except (WorkError, fem.SolveError) as error:
        return _fail(error, FAILED)
    except (FileNotFoundError, FileExistsError, IsADirectoryError, NotADirectoryError) as error:
        return _fail(f"{error.filename}: {error.strerror}. Check the path.", BAD_INPUT)
    except PermissionError as error:
        return _fail(f"{error.filename}: {error.strerror}. Choose another path.", BAD_INPUT)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}." if error.filename else error, FAILED)
    except MemoryError:
        return _fail("out of memory. Give a looser tolerance or a shorter trace.", FAILED)
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)


def _fail(message: object, status: int) -> int:
    console.inform(f"roughkt: {message}")
    return status
